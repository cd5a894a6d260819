import path from "node:path";
import type { Diagnostic, Report } from "../model/report.ts";
import { exitCodes } from "../support/errors.ts";
import { printable } from "../support/text.ts";
import { candidateSections } from "./candidate.ts";
import { tally } from "./findings.ts";
import { problemsOf } from "./problems.ts";
import { type Changelog, changelogsOf, entryText, unnameableTitle } from "./surface.ts";
import { isEcosystem } from "./verdicts/ecosystem.ts";
import { verdictOf } from "./verdicts/verdict.ts";

/** GitHub shows ten errors for a step, and one is the verdict. The log shows the rest. */
const maxErrors = 49;

function annotation(level: string, properties: Record<string, string | number | undefined>, message: string): string {
  const escaped = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);
  const listed = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${listed.join(",")}::${escaped(message, /[%\r\n]/g)}\n`;
}

/** GitHub wants a path from the workspace, and has nowhere to show any other. */
function placeIn(root: string | undefined, place: Diagnostic | undefined): Record<string, string | number> {
  const file = place && root !== undefined && path.posix.join(root, place.file);
  const isOwn = place && file && !/^\.\.\/|(^|\/)node_modules\//.test(file);
  return isOwn ? { file, line: place.line, col: place.column } : {};
}

export function ruleAnnotation(level: string, root: string | undefined, diagnostic: Diagnostic): string {
  const title = diagnostic.rule ? `push rule: ${diagnostic.rule}` : "convex codegen";
  return annotation(level, { ...placeIn(root, diagnostic), title }, diagnostic.message);
}

function changelogAnnotations({
  title,
  tally,
  breaking,
  unproven,
  compatible,
  unnameable,
  errors,
}: Changelog): string[] {
  const lines = [
    ...compatible.map(({ reason, names }) => `${names.join(", ")}: ${reason}`),
    ...unnameable.map(({ type, paths }) => `${unnameableTitle}: ${type}, in ${paths.join(", ")}`),
  ];
  return [
    ...errors.map((error) => annotation("error", { title: `not checked: ${title}` }, error)),
    ...[...breaking, ...unproven]
      .slice(0, maxErrors)
      .map((entry) =>
        annotation(
          entry.witness ? "error" : "warning",
          { title: `${entry.state}: ${entry.names.join(", ")}` },
          entryText(entry),
        ),
      ),
    annotation("notice", { title }, [tally, ...lines].join("\n")),
  ];
}

export function renderAnnotations(report: Report): string {
  const { exitCode, text } = verdictOf(report);
  const own = { title: "convex-compat" };
  const root = isEcosystem(report) ? undefined : (report.root ?? ".");
  const problems = problemsOf(report);
  const hidden = problems.length > maxErrors ? ` Only ${maxErrors} of ${problems.length} problems are annotated.` : "";
  return [
    annotation(
      exitCode === exitCodes.ok ? "notice" : "error",
      own,
      `${text}${report.cells.length > 0 ? ` ${tally(report.cells, "cell")}.` : ""}${hidden}`,
    ),
    ...changelogsOf(report).flatMap(changelogAnnotations),
    ...problems.slice(0, maxErrors).flatMap(({ label, title, where, detail, rerun, places = [] }) => {
      if (places.some(({ rule }) => rule)) return places.map((each) => ruleAnnotation("error", root, each));
      const message = [`In ${where}`, detail, rerun && `rerun: ${rerun}`].filter(Boolean).join("\n\n");
      return annotation("error", { ...placeIn(root, places[0]), title: `${label}: ${title}` }, message);
    }),
    ...candidateSections(report, { limit: 5, isWhole: false }).map(({ title, lines }) =>
      annotation("notice", { title }, lines.join("\n")),
    ),
    ...report.warnings.map((warning) => annotation("warning", own, warning)),
  ].join("");
}
