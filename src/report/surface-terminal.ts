import { count, indent, listed } from "../support/text.ts";
import type { Paint } from "./paint.ts";
import { type Changelog, type Entry, entryText, unnameableTitle } from "./surface.ts";

const maxInFull = 6;

export function changelogSections(changelog: Changelog, paint: Paint, verbose: boolean): string[] {
  const { title, tally, breaking, unproven, compatible, unnameable, errors } = changelog;
  const list = (heading: string, lines: string[]): string =>
    lines.length > 0 ? `${paint("bold", heading)}\n${indent(paint("reset", lines.join("\n")))}` : "";
  const entries = (label: string, some: Entry[]): string[] => {
    const hidden = verbose ? [] : some.slice(maxInFull);
    return [
      ...some
        .filter((entry) => !hidden.includes(entry))
        .map(
          (entry) => `${label} ${paint("bold", entry.names.join(", "))}\n${indent(paint("reset", entryText(entry)))}`,
        ),
      list(
        `${count(hidden.length, `more ${some[0]?.state} change`)}, in full with --verbose`,
        hidden.map(({ names, sentences }) => `${names.join(", ")}. ${sentences.join(" ")}`),
      ),
    ];
  };
  return [
    paint("bold", `Declarations of ${title}: ${tally}.`),
    list("Not checked", errors),
    ...entries(paint(["red", "bold"], "BREAKING"), breaking),
    breaking.length > 0
      ? paint("dim", "--witnesses FOLDER writes this code to files, to bisect or to export as repros.")
      : "",
    ...entries(paint(["yellow", "bold"], "UNPROVEN"), unproven),
    list(
      "Compatible",
      compatible.map(({ reason, names }) => `${listed(names, verbose ? Infinity : 8)}: ${reason}`),
    ),
    list(
      unnameableTitle,
      unnameable.map(({ type, paths }) => `${type}, in ${listed(paths, 2)}`),
    ),
  ];
}
