import { isUnexpected } from "../checks/cells/cell-report.ts";
import type { CellReport, Report, TestReport } from "../model/report.ts";
import { fileOfTestId } from "../suite/known-issues.ts";
import { exitCodes } from "../support/errors.ts";
import { linesOf, printable } from "../support/text.ts";
import { candidateSections } from "./candidate.ts";
import { diagnosticsText } from "./diagnostic-text.ts";
import { rerunCommand } from "./findings.ts";
import { behaviourProblems } from "./problems.ts";
import { changelogsOf, entryText } from "./surface.ts";
import { verdictOf } from "./verdicts/verdict.ts";

interface TestCase {
  name: string;
  file?: string;
  outcome?: { element: "failure" | "error" | "skipped"; message: string; detail: string };
}

/** XML 1.0 cannot hold control characters or lone surrogates, even as references. */
function escaped(text: string): string {
  const legal = printable(text.toWellFormed()).replace(/[\uFFFE\uFFFF]/g, "\uFFFD");
  return legal.replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .flatMap(([key, value]) => (value === undefined ? [] : ` ${key}="${escaped(String(value))}"`))
    .join("");
}

function caseOf(test: TestReport, cell: CellReport, report: Report, isRegression: boolean): TestCase {
  const named = { name: test.id, file: fileOfTestId(test.id) };
  if (test.status === "pass") return named;
  if (!isUnexpected(test.status) && !isRegression) {
    const message = test.knownIssue ? `known issue: ${test.knownIssue}` : (test.reason ?? "");
    return { ...named, outcome: { element: "skipped", message, detail: "" } };
  }
  const stale = test.status === "stale" ? `The known issue ${test.knownIssue} is out of date.` : "";
  const stopped = test.status === "skip" ? "It no longer runs:" : "";
  const [cause] = linesOf(test.diagnostics[0]?.message ?? "");
  const message = [stale, stopped, test.reason, cause].filter(Boolean).join(" ");
  const detail = `${diagnosticsText(test.diagnostics)}\n\nrerun: ${rerunCommand(report.command, cell, test)}`.trim();
  return { ...named, outcome: { element: test.status === "error" ? "error" : "failure", message, detail } };
}

function casesOf(cell: CellReport, report: Report, regressions: Set<string>): TestCase[] {
  const hasNamedTests = cell.tests.some(({ kind }) => kind !== "file");
  const tests = cell.tests.filter(({ kind, status }) => !hasNamedTests || kind !== "file" || status !== "pass");
  const cases = tests.map((test) => caseOf(test, cell, report, regressions.has(`${cell.id}\n${test.id}`)));
  const showsStatus =
    cases.length > 0 &&
    (!isUnexpected(cell.status) || cases.some(({ outcome }) => outcome && outcome.element !== "skipped"));
  if (showsStatus) return cases;
  const element = cell.status === "skip" ? "skipped" : cell.status === "error" ? "error" : "failure";
  const message = element === "failure" ? `Tests no longer run. ${cell.reason ?? ""}` : (cell.reason ?? "");
  return [...cases, { name: cell.id, outcome: { element, message, detail: "" } }];
}

function counts(cases: TestCase[]): Record<string, number> {
  const having = (element: string): number => cases.filter(({ outcome }) => outcome?.element === element).length;
  return { tests: cases.length, failures: having("failure"), errors: having("error"), skipped: having("skipped") };
}

function suiteXml(name: string, cases: TestCase[]): string {
  const lines = cases.map(({ outcome, ...own }) => {
    const start = `    <testcase${attributes({ classname: name, ...own, time: 0 })}`;
    if (!outcome) return `${start}/>\n`;
    const { element, message, detail } = outcome;
    return `${start}><${element}${attributes({ message })}>${escaped(detail)}</${element}></testcase>\n`;
  });
  return `  <testsuite${attributes({ name, ...counts(cases), time: 0 })}>\n${lines.join("")}  </testsuite>\n`;
}

/** A suite for each cell. A known failure is a skip, which is how JUnit writes an expected failure. */
export function renderJunit(report: Report): string {
  const regressions = new Set(
    report.comparison?.changes.filter(({ kind }) => kind === "regression").map(({ cell, test }) => `${cell}\n${test}`),
  );
  const suites = report.cells.map((cell): [string, TestCase[]] => [cell.id, casesOf(cell, report, regressions)]);
  for (const { title, breaking, unproven, errors } of changelogsOf(report)) {
    const cases = [...breaking, ...unproven].map(
      (entry): TestCase => ({
        name: entry.names.join(", "),
        outcome: { element: entry.witness ? "failure" : "skipped", message: entry.state, detail: entryText(entry) },
      }),
    );
    const whole: TestCase = {
      name: "its declarations are compared",
      ...(errors[0] && { outcome: { element: "error", message: errors[0], detail: errors.join("\n") } }),
    };
    suites.push([`api ${title}`, [whole, ...cases]]);
  }
  const differing = behaviourProblems(report).map(
    ({ title, label, detail }): TestCase => ({ name: title, outcome: { element: "failure", message: label, detail } }),
  );
  if (differing.length > 0) suites.push(["behaviour", differing]);
  const { exitCode, text } = verdictOf(report);
  // A CI system that reads only this file must not show green for a run that exited otherwise.
  if (exitCode !== exitCodes.ok && !report.cells.some(({ status }) => isUnexpected(status))) {
    const detail = candidateSections(report, { limit: 20, isWhole: true })
      .flatMap(({ title, lines }) => [title, ...lines])
      .join("\n");
    const element = exitCode === exitCodes.failed ? "failure" : "error";
    suites.push(["convex-compat", [{ name: "the run as a whole", outcome: { element, message: text, detail } }]]);
  }
  const totals = {
    name: "convex-compat",
    ...counts(suites.flatMap(([, cases]) => cases)),
    time: report.timing.seconds,
  };
  const body = suites.map(([name, cases]) => suiteXml(name, cases)).join("");
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes(totals)}>\n${body}</testsuites>\n`;
}
