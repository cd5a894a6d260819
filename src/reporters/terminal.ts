import { styleText } from "node:util";
import { type CellReport, knownIssuesOfTest, type Report, type Status } from "../json-report/format.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { exitCodes } from "../support/errors.ts";
import { count, indent, printable } from "../support/text.ts";
import { verdictOf } from "../verdicts/verdict.ts";
import { candidateSections } from "./candidate.ts";
import type { Cause } from "./causes.ts";
import { changesOf, otherFindingsOf } from "./changes.ts";
import { diagnosticsText } from "./diagnostic-text.ts";
import { cellErrorsOf, type Finding, occurrencesOf, rerunCommand, type Section, tally } from "./findings.ts";
import { gridLegend, gridOf, hasCounts, squareText } from "./grid.ts";
import { describeChecked, leftOutOf } from "./scope.ts";

type Style = Parameters<typeof styleText>[0];
export type Paint = (style: Style, text: string) => string;

const statusStyles: Record<Status, Style> = {
  pass: "green",
  known: "yellow",
  skip: "dim",
  fail: ["red", "bold"],
  stale: ["magenta", "bold"],
  error: ["red", "bold"],
};

/** Painting with `reset` only makes the text printable. */
export function painter(color: boolean): Paint {
  return (style, text) =>
    color && style !== "reset" ? styleText(style, printable(text), { validateStream: false }) : printable(text);
}

export function renderTerminal(report: Report, color: boolean): string {
  const paint = painter(color);
  const { cells, timing } = report;
  const verdict = verdictOf(report);
  const stored = timing.storedCells > 0 ? `, ${timing.storedCells} from stored results` : "";
  const sections = [
    ...comparisonSections(report, paint),
    ...otherFindingsOf(report).map((finding) => findingSection(finding, paint)),
    ...errorSections(cells, report.command, paint),
    knownIssuesSection(report, paint),
    skipsSection(cells, paint),
    gridSection(cells, paint),
    report.warnings.map((warning) => paint("yellow", `warning: ${warning}`)).join("\n"),
    [
      `${tally(cells, "cell")} (${timing.seconds.toFixed(1)} s${stored})`,
      paint("reset", describeChecked(report)),
      ...leftOutOf(report).map((line) => paint("yellow", `Not checked: ${line}`)),
      paint(verdict.exitCode === exitCodes.ok ? ["green", "bold"] : ["red", "bold"], verdict.text),
    ].join("\n"),
  ];
  return joinSections(sections);
}

function comparisonSections(report: Report, paint: Paint): string[] {
  if (!report.comparison) return [];
  const { headline, regressions, fixes } = changesOf(report);
  const fixSection = ({ title, lines }: Section): string =>
    `${paint("green", "FIXED")} ${paint("bold", title)}\n${indent(paint("reset", lines.join("\n")))}`;
  return [
    [paint("bold", headline), ...regressions.map(({ summary }) => indent(paint("reset", summary)))].join("\n"),
    ...regressions.map((cause) => regressionSection(cause, paint)),
    ...fixes.map(fixSection),
    ...candidateSections(report).map(
      ({ title, lines }) => `${paint("bold", title)}\n${indent(paint("reset", lines.join("\n")))}`,
    ),
  ];
}

/** The first test in full, and the others of that cause by their messages alone. */
function regressionSection({ findings: [first, ...others] }: Cause, paint: Paint): string {
  const section = findingSection(first, paint, "regression");
  if (others.length === 0) return section;
  const entries = others.map(({ test, where }) => {
    const messages = test.diagnostics.map(({ line, message }) => `line ${line}: ${indent(message).trimStart()}`);
    return `${test.id}\n${indent([`in ${where}`, ...messages].join("\n"))}`;
  });
  return `${section}\n\n${indent(`${paint("bold", "With the same cause")}\n${indent(paint("reset", entries.join("\n")))}`)}`;
}

export function joinSections(sections: string[]): string {
  return `\n${sections.filter(Boolean).join("\n\n")}\n`;
}

export function findingSection(
  { test, cells, where, rerun }: Finding,
  paint: Paint,
  label: string = test.status,
): string {
  const advice = test.status === "stale" ? ` Narrow or remove known-issues/${test.knownIssue}.json.` : "";
  const body = [
    paint("reset", `in ${where} (${count(cells.length, "cell")})`),
    test.reason ? paint("reset", test.reason + advice) : "",
    paint("reset", diagnosticsText(test.diagnostics)),
    paint("dim", `rerun: ${rerun}`),
  ];
  const title = `${paint(statusStyles[test.status], label.toUpperCase())} ${paint("bold", test.id)}`;
  return `${title}\n${indent(body.filter(Boolean).join("\n\n"))}`;
}

export function errorSections(cells: CellReport[], command: string[], paint: Paint): string[] {
  return cellErrorsOf(cells).map(({ reason, cells: [first, ...others] }) => {
    const title = `${first.id}${others.length > 0 ? ` and ${count(others.length, "other cell")}` : ""}`;
    const body = `${paint("reset", reason)}\n\n${paint("dim", `rerun: ${rerunCommand(command, first)}`)}`;
    return `${paint(statusStyles.error, "ERROR")} ${paint("bold", title)}\n${indent(body)}`;
  });
}

function knownIssuesSection({ cells, knownIssues }: Report, paint: Paint): string {
  const known = occurrencesOf(cells).filter(({ test }) => test.status === "known");
  const entries = knownIssues.flatMap(({ id, title, affects, link }) => {
    const own = known.filter(({ test }) => knownIssuesOfTest(test).includes(id));
    if (own.length === 0) return [];
    const tests = count(unique(own.map(({ test }) => test.id)).length, "test");
    const extent = `${affects}: ${tests} in ${count(unique(own.map(({ cell }) => cell)).length, "cell")}`;
    return [`${paint("yellow", title)}\n${indent(paint("dim", [extent, link].filter(Boolean).join("\n")))}`];
  });
  return entries.length > 0 ? `${paint("bold", "Known issues")}\n${indent(entries.join("\n"))}` : "";
}

const maxSkipReasons = 8;

function skipsSection(cells: CellReport[], paint: Paint): string {
  const skips = [
    ...cells
      .filter((cell) => cell.status === "skip" && cell.tests.length === 0)
      .map(({ reason }) => ({ reason, noun: "cell" })),
    ...cells.flatMap((cell) =>
      cell.tests.filter((test) => test.status === "skip").map(({ reason }) => ({ reason, noun: "test" })),
    ),
  ];
  const lines = groupsOf(skips, ({ reason, noun }) => noun + reason).map(
    (group) => `${count(group.length, group[0].noun)}: ${group[0].reason}`,
  );
  const hidden = lines.splice(maxSkipReasons).length;
  if (hidden > 0) lines.push(`and ${count(hidden, "more reason")} in the JSON report`);
  return lines.length > 0 ? `${paint("bold", "Skipped")}\n${indent(paint("dim", lines.join("\n")))}` : "";
}

function gridSection(cells: CellReport[], paint: Paint): string {
  const grid = gridOf(cells);
  const { columns, rows } = grid;
  const table: [Style, string][][] = [
    ["convex", "typescript", ...columns].map((title) => ["bold", title]),
    ...rows.map(({ convex, typescript, squares }, index): [Style, string][] => [
      ["reset", rows[index - 1]?.convex === convex ? "" : convex],
      ["reset", typescript],
      ...squares.map((square): [Style, string] =>
        square ? [statusStyles[square.status], squareText(square)] : ["reset", ""],
      ),
    ]),
  ];
  const widthOf = (column: number): number => Math.max(...table.map((row) => row[column]?.[1].length ?? 0));
  const line = (row: [Style, string][]): string =>
    row.map(([style, text], column) => paint(style, text) + " ".repeat(widthOf(column) - text.length)).join("  ");
  const legend = hasCounts(grid) ? [paint("dim", gridLegend)] : [];
  return [...table.map((row) => line(row).trimEnd()), ...legend].join("\n");
}
