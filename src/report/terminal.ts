import type { CellReport, Report, Status } from "../model/report.ts";
import { groupsOf, unique, uniqueBy } from "../support/collections.ts";
import { exitCodes } from "../support/errors.ts";
import { count, indent, linesOf } from "../support/text.ts";
import { adviceLines } from "./advice.ts";
import { candidateSections } from "./candidate.ts";
import { type Cause, causeOf } from "./causes.ts";
import { changesOf, otherFindingsOf } from "./changes.ts";
import { diagnosticsText, outputText, truncated } from "./diagnostic-text.ts";
import { type EcosystemTable, ecosystemTableOf } from "./ecosystem.ts";
import { cellErrorsOf, type Finding, rerunCommand, type Section, tally } from "./findings.ts";
import { gridLegend, gridOf, squareText } from "./grid.ts";
import { kindNames, releaseDefects, sightingsOf } from "./known-issues.ts";
import { type Paint, painter, type Style } from "./paint.ts";
import { behaviourProblems } from "./problems.ts";
import { describeChecked, leftOutOf } from "./scope.ts";
import { changelogOf, changelogsOf } from "./surface.ts";
import { changelogSections } from "./surface-terminal.ts";
import { isEcosystem } from "./verdicts/ecosystem.ts";
import { verdictOf } from "./verdicts/verdict.ts";

const statusStyles: Record<Status, Style> = {
  pass: "green",
  known: "yellow",
  skip: "dim",
  fail: ["red", "bold"],
  stale: ["magenta", "bold"],
  error: ["red", "bold"],
};

const maxAdvice = 5;

export function renderTerminal(report: Report, color: boolean, verbose = false): string {
  const paint = painter(color);
  const { cells, timing, comparison } = report;
  const verdict = verdictOf(report);
  const isOk = verdict.exitCode === exitCodes.ok;
  const answer = paint(isOk ? ["green", "bold"] : ["red", "bold"], verdict.text);
  const stored = timing.storedCells > 0 ? `, ${timing.storedCells} from stored results` : "";
  const took = `(${timing.seconds.toFixed(1)} s${stored})`;
  const extent = [
    ...(cells.length > 0
      ? [`${tally(cells, "cell")} ${took}`, paint("reset", describeChecked(report))]
      : [`${describeChecked(report)} ${took}`]),
    ...leftOutOf(report).map((line) => paint("yellow", `Not checked: ${line}`)),
  ];
  const isQuietDiff = comparison?.candidate && (cells.length === 0 || (isOk && !verbose));
  // For one upgrade of a project, the verdict says all that a grid would.
  const isOneUpgrade =
    comparison?.project && !verbose && cells.length <= 2 * unique(cells.map(({ lane }) => lane)).length;
  const ecosystem = ecosystemTableOf(report);
  // The causes already name every test of a published package, so one example of each is enough.
  const isBrief = ecosystem !== undefined && !verbose;
  const findings = isBrief ? uniqueBy(otherFindingsOf(report), ({ test }) => causeOf(test)) : otherFindingsOf(report);
  const body = [
    ...changelogsOf(report).flatMap((changelog) => changelogSections(changelog, paint, verbose)),
    ...behaviourProblems(report).map(
      ({ title, detail }) =>
        `${paint(statusStyles.fail, "DIFFERS")} ${paint("bold", title)}\n${indent(paint("reset", detail))}`,
    ),
    ...comparisonSections(report, paint, verbose),
    ...candidateSections(report, { limit: verbose ? Infinity : 20, isWhole: verbose }).map(
      ({ title, lines }) => `${paint("bold", title)}\n${indent(paint("reset", lines.join("\n")))}`,
    ),
    ...findings.map((finding) => findingSection(finding, paint)),
    ...errorSections(cells, report.command, paint),
    ecosystem ? ecosystemSection(ecosystem, paint) : isQuietDiff || isOneUpgrade ? "" : gridSection(report, paint),
    paint(
      "reset",
      (report.releases ?? [])
        .map(changelogOf)
        .map(({ title, tally }) => `${title}: ${tally}`)
        .join("\n"),
    ),
    verbose ? knownIssuesSection(report, paint) : isOk && !comparison ? defectsSection(report, paint) : "",
    verbose || verdict.exitCode === exitCodes.couldNotRun ? skipsSection(cells, paint) : "",
    report.warnings.map((warning) => paint("yellow", `warning: ${warning}`)).join("\n"),
  ];
  // A long report scrolls its first line away, so a failure is said at both ends.
  if (isOk && !comparison?.project) return joinSections([[answer, ...extent].join("\n"), ...body]);
  const advice = adviceLines(report, verbose ? Infinity : maxAdvice).map((line) => paint("reset", line));
  return joinSections([comparison?.project ? "" : answer, ...body, [...extent, answer, ...advice].join("\n")]);
}

function comparisonSections(report: Report, paint: Paint, verbose: boolean): string[] {
  if (!report.comparison || report.cells.length === 0) return [];
  const { headline, regressions, fixes } = changesOf(report);
  const fixSection = ({ title, lines }: Section): string =>
    `${paint("green", "FIXED")} ${paint("bold", title)}${verbose ? `\n${indent(paint("reset", lines.join("\n")))}` : ""}`;
  return [
    [paint("bold", headline), ...regressions.map(({ summary }) => indent(paint("reset", summary)))].join("\n"),
    ...regressions.map((cause) =>
      isEcosystem(report) && !verbose
        ? findingSection(cause.findings[0], paint, "regression")
        : regressionSection(cause, paint, verbose),
    ),
    fixes.map(fixSection).join("\n"),
  ];
}

const maxOfOneCause = 5;

/** The first test in full, and the others of that cause by their messages alone. */
function regressionSection({ findings: [first, ...others] }: Cause, paint: Paint, verbose: boolean): string {
  const section = findingSection(first, paint, "regression");
  if (others.length === 0) return section;
  const entries = others.map(({ test, where }) => {
    const messages = test.diagnostics.map(
      ({ line, message }) => `line ${line}: ${truncated(linesOf(message)[0] ?? "", 300)}`,
    );
    return `${test.id}\n${indent([`in ${where}`, ...messages].join("\n"))}`;
  });
  const hidden = verbose ? 0 : entries.splice(maxOfOneCause).length;
  if (hidden > 0) entries.push(`and ${hidden} more, with --verbose`);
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
    paint("reset", outputText(test)),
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

const maxDefects = 8;

function defectsSection(report: Report, paint: Paint): string {
  const defects = releaseDefects(report).slice(0, maxDefects);
  const lines = defects.map(({ issue }) => `${paint("yellow", issue.title)} ${paint("dim", `(${issue.affects})`)}`);
  const others = report.knownIssues.length - defects.length;
  const more = paint(
    "dim",
    `--verbose lists ${count(others, defects.length > 0 ? "more known issue" : "known issue")}.`,
  );
  if (defects.length === 0) return others > 0 ? more : "";
  return `${paint("bold", "Known defects")}\n${indent([...lines, ...(others > 0 ? [more] : [])].join("\n"))}`;
}

function knownIssuesSection(report: Report, paint: Paint): string {
  const entries = sightingsOf(report).flatMap(({ issue: { title, kind = "defect", affects, link }, tests, cells }) => {
    if (cells.length === 0) return [];
    const extent = `${kindNames[kind]}, ${affects}: ${count(tests.length, "test")} in ${count(cells.length, "cell")}`;
    return [`${paint("yellow", title)}\n${indent(paint("dim", [extent, link].filter(Boolean).join("\n")))}`];
  });
  return entries.length > 0 ? `${paint("bold", "Known issues")}\n${indent(entries.join("\n"))}` : "";
}

const maxSkipReasons = 8;

function skipsSection(cells: CellReport[], paint: Paint): string {
  const skips = [
    ...cells
      .filter((cell) => cell.status === "skip" && !cell.tests.some(({ status }) => status === "skip"))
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

function gridSection(report: Report, paint: Paint): string {
  const grid = gridOf(report);
  const { axes, columns, rows } = grid;
  const table: [Style, string][][] = [
    [...axes, ...columns].map((title) => ["bold", title]),
    ...rows.map(({ values, squares }, index): [Style, string][] => [
      ...values.map((value, axis): [Style, string] => [
        "reset",
        axis === 0 && rows[index - 1]?.values[0] === value ? "" : value,
      ]),
      ...squares.map((square): [Style, string] =>
        square ? [statusStyles[square.status], squareText(square)] : ["reset", ""],
      ),
    ]),
  ];
  const legend = gridLegend(grid);
  return [aligned(table, paint), ...(legend ? [paint("dim", legend)] : [])].join("\n");
}

function ecosystemSection({ releases, rows }: EcosystemTable, paint: Paint): string {
  const body = rows.map(({ dependent, entries }): [Style, string][] => [
    ["reset", dependent],
    ...entries.map((entry): [Style, string] => (entry ? [statusStyles[entry.status], entry.standing] : ["reset", ""])),
  ]);
  return aligned([["convex", ...releases].map((title) => ["bold", title]), ...body], paint);
}

function aligned(table: [Style, string][][], paint: Paint): string {
  const widthOf = (column: number): number => Math.max(...table.map((row) => row[column]?.[1].length ?? 0));
  const line = (row: [Style, string][]): string =>
    row.map(([style, text], column) => paint(style, text) + " ".repeat(widthOf(column) - text.length)).join("  ");
  return table.map((row) => line(row).trimEnd()).join("\n");
}
