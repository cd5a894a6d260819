// The run as test suites. Only the verdict's own failures and gaps fail in them, so they cannot show another colour.
import { type Finding, type Gap, type Result, withOthers } from "../../model/finding.ts";
import type { CellReport } from "../../model/report.ts";
import type { Verdict } from "../../model/verdict.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { remember } from "../../support/collections.ts";
import type { Block } from "../evidence.ts";
import { plainText } from "../evidence.ts";

export interface TestCase {
  name: string;
  file?: string;
  outcome?: { element: "failure" | "error" | "skipped"; message: string; detail: string };
}

export interface TestSuite {
  name: string;
  cases: TestCase[];
}

/** Before findings and gaps are put in. Whatever did not pass is a skip, which is how JUnit writes an expected failure. */
export function cellSuite(cell: CellReport): TestSuite {
  const skipped = (message = ""): Pick<TestCase, "outcome"> => ({
    outcome: { element: "skipped", message, detail: "" },
  });
  const hasNamedTests = cell.tests.some(({ kind }) => kind !== "file");
  const cases = cell.tests
    .filter(({ kind, status }) => !hasNamedTests || kind !== "file" || status !== "pass")
    .map(({ id, status, knownIssue, reason }) => ({
      name: id,
      file: fileOfTestId(id),
      ...(status !== "pass" && skipped(knownIssue ? `known issue: ${knownIssue}` : reason)),
    }));
  return { name: cell.id, cases: cases.length > 0 ? cases : [{ name: cell.id, ...skipped(cell.reason) }] };
}

export function testSuitesOf(
  results: Result[],
  verdict: Verdict,
  ofCells: TestSuite[],
  entryOf: (item: Finding | Gap) => { label: string; blocks: Block[] },
): TestSuite[] {
  const suites = new Map(ofCells.map(({ name, cases }) => [name, cases]));
  const [cells, failing] = [new Set(suites.keys()), new Set(verdict.failing)];
  function add(item: Finding | Gap, element: "failure" | "error" | "skipped", said: string): void {
    const { label, blocks } = entryOf(item);
    const { name, cells: own = [] } = item.subject;
    const outcome = { element, message: `${label}: ${said || name}`, detail: blocks.map(plainText).join("\n\n") };
    const homes = own.filter((id) => cells.has(id));
    for (const suite of homes.length > 0 ? homes : [item.check]) {
      const cases = remember(suites, suite, () => []);
      const open = homes.length > 0 && cases.find((each) => each.name === name && each.outcome?.element === "skipped");
      if (open) open.outcome = outcome;
      else cases.push({ name, outcome });
    }
  }
  for (const { check, title, findings } of results) {
    if (title) remember(suites, check, () => []).push({ name: title });
    for (const lead of findings.filter((each) => failing.has(each) || each.level !== "note"))
      for (const each of withOthers(lead)) add(each, failing.has(lead) ? "failure" : "skipped", each.summary);
  }
  for (const gap of verdict.gaps) add(gap, "error", gap.reason);
  return [...suites].map(([name, cases]) => ({ name, cases }));
}
