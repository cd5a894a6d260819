// The changes to a package's declarations as a changelog, in plain text for every format to lay out.
import { diffLines } from "diff";
import { rootCause } from "../checks/cells/same-failure.ts";
import type { Audience, SurfaceChange, SurfaceReport } from "../model/records/declarations.ts";
import type { Report } from "../model/report.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { count, indent, linesOf, listed } from "../support/text.ts";
import { truncated } from "./diagnostic-text.ts";

/** A breaking or unproven change, or several that one witness shows. Text between backticks is code. */
export interface Entry {
  state: SurfaceChange["state"];
  names: string[];
  sentences: string[];
  /** Lines that begin with `- `, `+ ` or two spaces. */
  difference: string;
  witness?: { heading: string; code: string; error: string } | undefined;
}

export interface Changelog {
  /** Such as "convex 1.40.0 -> 1.41.0". */
  title: string;
  release: string;
  tally: string;
  breaking: Entry[];
  unproven: Entry[];
  /** One for each reason. */
  compatible: { reason: string; names: string[] }[];
  unnameable: { type: string; paths: string[] }[];
  errors: string[];
}

const audiences: Record<Audience, string> = {
  imports: "imports it",
  calls: "calls it",
  reads: "reads it",
  passes: "passes it on",
  writes: "assigns to it",
  builds: "builds a value of it",
  implements: "implements or mocks it",
  extends: "extends it",
  assigns: "gives one type where a related one is expected",
  names: "gives it type arguments",
  infers: "relies on its type, which is now `any`",
};

const maxContext = 2;

function differenceOf({ base, head }: SurfaceChange): string {
  // A chain of conditional types prints on one line, in which a change would be lost.
  const spread = (text: string | null): string =>
    text === null ? "" : `${text.replace(/^.{160,}$/gm, (line) => line.replaceAll(" : ", "\n  : "))}\n`;
  const parts = diffLines(spread(base), spread(head));
  return parts
    .flatMap(({ value, added, removed }) => {
      const lines = linesOf(value.trimEnd()).map((line) => `${added ? "+" : removed ? "-" : " "} ${line}`);
      const isLong = !added && !removed && lines.length > 2 * maxContext + 1;
      return isLong ? [...lines.slice(0, maxContext), "  ...", ...lines.slice(-maxContext)] : lines;
    })
    .join("\n");
}

function testsSentence(tests: string[] | undefined): string[] {
  if (!tests) return [];
  return [
    tests.length === 0 ? "No test reaches this." : `Reached by ${count(tests.length, "test")}: ${listed(tests, 2)}.`,
  ];
}

const sentence = (phrase: string): string => `${phrase.replace(/^./, (first) => first.toUpperCase())}.`;

function entryOf(group: [SurfaceChange, ...SurfaceChange[]]): Entry {
  const [{ state, witness, tests, reaches }] = group;
  const hits = unique(group.flatMap((change) => change.hits ?? [])).map((each) => audiences[each]);
  const [first = "", ...reasons] = linesOf(witness?.error ?? "");
  return {
    state,
    names: group.map(({ name }) => name),
    sentences: [
      sentence(unique(group.map(({ summary }) => summary)).join("; ")),
      ...(reaches?.length
        ? [`It is not exported, and reaches ${reaches.map((each) => `\`${each}\``).join(", ")}.`]
        : []),
      ...(hits.length > 0 ? [`It breaks code that ${hits.join(", and code that ")}.`] : []),
      ...testsSentence(tests),
    ],
    difference: group.map(differenceOf).filter(Boolean).join("\n"),
    witness: witness && {
      heading: `This no longer compiles (TypeScript ${witness.typescript}, flags ${[witness.flags, ...witness.set].join(", ")})`,
      code: witness.code.trimEnd(),
      error: [truncated(first, 300), ...(reasons.length > 0 ? [`  ${rootCause(witness.error)}`] : [])].join("\n"),
    },
  };
}

export function changelogOf({
  package: name,
  base,
  head,
  changes,
  unnameable,
  errors,
  declarations,
}: SurfaceReport): Changelog {
  const having = (wanted: SurfaceChange["state"]): SurfaceChange[] => changes.filter(({ state }) => state === wanted);
  const counts = (["breaking", "unproven", "compatible"] as const).flatMap((state) =>
    having(state).length > 0 ? `${having(state).length} ${state}` : [],
  );
  const whole =
    changes.length > 0
      ? `${count(changes.length, "change")} (${counts.join(", ")})`
      : `no change in ${count(declarations, "declaration")}`;
  return {
    title: `${name} ${base} -> ${head}`,
    release: `${name} ${head}`,
    tally: errors.length === 0 ? whole : changes.length > 0 ? `${whole}, and not all was checked` : "not checked",
    breaking: groupsOf(having("breaking"), (change) => change.witness?.code ?? change.name).map(entryOf),
    unproven: having("unproven").map((change) => entryOf([change])),
    compatible: groupsOf(having("compatible"), ({ summary }) => summary).map((group) => ({
      reason: group[0].summary,
      names: group.map(({ entryPoint, path }) =>
        group[0].base === null && entryPoint && !path.includes(".") ? `${path} (${entryPoint})` : path,
      ),
    })),
    unnameable: groupsOf(unnameable, ({ type }) => type).map((group) => ({
      type: group[0].type,
      paths: group.map(({ path }) => path),
    })),
    errors,
  };
}

export function changelogsOf({ comparison }: Report): Changelog[] {
  return (comparison?.candidate?.surfaces ?? []).map(changelogOf);
}

const maxDifferenceLines = 14;

export function entryText({ sentences, difference, witness }: Entry): string {
  const lines = linesOf(difference).map((line) => truncated(line, 400));
  const hidden = lines.splice(maxDifferenceLines).length;
  const shown = [...lines, ...(hidden > 0 ? [`... ${hidden} more lines in the JSON report`] : [])].join("\n");
  const proof = witness && `${witness.heading}:\n${indent(witness.code)}\n${witness.error}`;
  return [sentences.join(" "), shown, proof].filter(Boolean).join("\n\n");
}

export const unnameableTitle = "Newly in a public signature, and not exported";

/** For the log, while the cells are still to run. */
export function briefSurface(surface: SurfaceReport): string {
  const { title, tally, breaking } = changelogOf(surface);
  const names = breaking.flatMap((entry) => entry.names);
  return `Declarations of ${title}: ${tally}${names.length > 0 ? `\n${indent(`Breaking: ${listed(names)}`)}` : ""}`;
}
