// The one rule that turns the outcomes of a base and a head into a verdict. Nothing else decides what "already fails"
// or "not checked" means.

import type { CellReport, Change, TestReport } from "../../model/report.ts";
import { codegenTest, fileOfTestId } from "../../suite/known-issues.ts";
import { linesOf } from "../../support/text.ts";
import { isOptionalProbe } from "../dependents/probes.ts";
import { isLintFinding } from "../project/tools/lint-ids.ts";
import { worstStatus } from "./cell-report.ts";
import { newErrors, withoutValues } from "./same-failure.ts";

export interface Shortfall {
  reason: string;
  /** The suite meant it: a skip, or codegen that a known issue says fails. It is no pass, and no cause for alarm. */
  isPlanned: boolean;
}

export interface Judgement {
  verdict: "breaks" | "not checked" | "already fails" | "passes";
  /** What kept either side from being checked whole. */
  gap: Shortfall | undefined;
  changes: Change[];
  /** The head's tests that fail anew, with only their new errors. */
  failures: TestReport[];
  /** The head without what says nothing of either side. */
  head: CellReport;
  /** The same, in which only a regression is a `fail`, and only what both sides checked a `pass`. */
  restated: CellReport;
}

export interface Terms {
  /** Whether another message makes a compiler's error another error. By default, on one compiler. */
  wording?: boolean;
  /** A test may stop running, as where no convex-test suits a release. */
  mayStop?: boolean;
  /** The reason, if this regression is intended. `failure` is undefined for a test that no longer runs. */
  accepts?(test: string, failure: TestReport | undefined): string | undefined;
}

/** Known issues aside. */
const fails = (test: TestReport): boolean => test.status !== "error" && test.diagnostics.length > 0;
const ran = (test: TestReport | undefined): boolean => test !== undefined && !["skip", "error"].includes(test.status);
const withTests = (cell: CellReport, tests: TestReport[]): CellReport =>
  tests.length === cell.tests.length
    ? cell
    : { ...cell, tests, status: worstStatus(tests.map(({ status }) => status)) };

/** A cell whose codegen failed has no other test, unless it could go on with a `_generated` of its own. */
const stoppedAtCodegen = ({ tests }: CellReport): boolean =>
  tests.length === 1 && tests.every((test) => test.id === codegenTest && fails(test));

/** Before reports had `gaps`, all that an incomplete cell left out counted. */
export function scopeGapsOf({ scope }: CellReport): string[] {
  const gaps = scope?.gaps ?? (scope?.isIncomplete ? scope.leftOut : []);
  return scope?.isIncomplete && gaps.length === 0 ? ["A failure keeps some code from being checked."] : gaps;
}

/** What kept one side from checking all that it has. */
export function shortfallOf(cell: CellReport): Shortfall | undefined {
  const { status, reason, tests } = cell;
  const stopped = tests.find((test) => test.status === "error");
  if (stopped || status === "error")
    return { reason: stopped?.reason ?? reason ?? "It could not run.", isPlanned: false };
  if (stoppedAtCodegen(cell))
    return { reason: "Codegen fails, so no test ran.", isPlanned: Boolean(tests[0]?.knownIssue) };
  const [gap] = scopeGapsOf(cell);
  if (gap) return { reason: gap, isPlanned: false };
  return status === "skip" || !tests.some(ran) ? { reason: reason ?? "No test ran.", isPlanned: true } : undefined;
}

const nameWithoutValues = (id: string): string => fileOfTestId(id) + withoutValues(id.slice(fileOfTestId(id).length));

/** The base's tests by the ids that they have in the head. Those whose names vary are paired in order. */
function testsOfBase(base: CellReport, head: CellReport): Map<string, TestReport> {
  const onlyIn = (cell: CellReport, other: CellReport): Map<string, TestReport[]> => {
    const shared = new Set(other.tests.map(({ id }) => id));
    const own = cell.lane === "runtime" ? cell.tests.filter(({ id }) => !shared.has(id)) : [];
    return Map.groupBy(own, ({ id }) => nameWithoutValues(id));
  };
  const [gone, added] = [onlyIn(base, head), onlyIn(head, base)];
  return new Map(
    base.tests.map((test) => {
      const name = gone.size > 0 ? nameWithoutValues(test.id) : "";
      const successor = added.get(name)?.[gone.get(name)?.indexOf(test) ?? -1];
      return successor ? [successor.id, { ...test, id: successor.id }] : [test.id, test];
    }),
  );
}

/** Takes out of `cell` what the base shows to be no one's fault. */
function setAside(cell: CellReport, base: CellReport): CellReport {
  // A ctx that a library refuses today was never meant to work, and a project lives with its linter's findings.
  const refused = new Set(
    base.tests
      .filter((test) => fails(test) && (isOptionalProbe(test.id) || isLintFinding(test.id)))
      .map(({ id }) => id),
  );
  const rest = cell.tests.filter(({ id }) => !refused.has(id));
  // Codegen that fails in one way on both sides may need what only a deployment has. The project's own files then serve.
  const [was, is] = [base, cell].map(({ tests, scope }) =>
    scope?.keptGenerated ? tests.find(({ id }) => id === codegenTest) : undefined,
  );
  const isOld = was?.status === "fail" && is?.status === "fail" && newErrors(was, is, true).length === 0;
  if (!isOld || !cell.scope || is.diagnostics.some(({ code }) => code === "push")) return withTests(cell, rest);
  const [cause] = linesOf(is.diagnostics[0]?.message ?? "");
  const leftOut = [
    ...cell.scope.leftOut,
    `Codegen: it stops in the same way at the baseline, so the project's own _generated was kept. ${cause}`,
  ];
  return {
    ...withTests(
      cell,
      rest.filter((test) => test !== is),
    ),
    scope: { ...cell.scope, leftOut },
  };
}

function restate(test: TestReport, failure: TestReport | undefined, accepted: string | undefined): TestReport {
  const { reason: _reason, knownIssues: _all, ...rest } = test;
  if (!ran(test)) return test;
  if (!fails(test)) return { ...rest, status: "pass", knownIssue: null };
  if (failure) return { ...rest, status: "fail", knownIssue: null };
  const known =
    test.status === "known" ? test : { ...rest, knownIssue: null, reason: "It fails the same way on the base." };
  return { ...known, status: "known", ...(accepted !== undefined && { reason: `Accepted: ${accepted}` }) };
}

export function judge(rawBase: CellReport, rawHead: CellReport, terms: Terms = {}): Judgement {
  const [base, head] = [setAside(rawBase, rawBase), setAside(rawHead, rawBase)];
  const { wording = base.typescript === head.typescript, mayStop = false, accepts } = terms;
  const [baseGap, headGap] = [shortfallOf(base), shortfallOf(head)];
  const gaps = [
    headGap,
    baseGap && { ...baseGap, reason: baseGap.isPlanned ? baseGap.reason : `The base could not run. ${baseGap.reason}` },
  ];
  const gap = gaps.find((each) => each && !each.isPlanned) ?? gaps.find(Boolean);
  const [before, after] = [testsOfBase(base, head), new Map(head.tests.map((test) => [test.id, test]))];
  const [changes, failures, accepted]: [Change[], TestReport[], Map<string, string>] = [[], [], new Map()];
  const unjudged = new Set<string>();

  function regress(test: string, failure?: TestReport): void {
    const reason = accepts?.(test, failure);
    if (reason !== undefined) return void accepted.set(test, reason);
    changes.push({ kind: "regression", test, baseCell: base.id, cell: head.id });
    if (failure) failures.push(failure);
  }

  const headRan = !stoppedAtCodegen(head) && (head.tests.length > 0 || head.status !== "error");
  for (const id of new Set([...after.keys(), ...(headRan ? before.keys() : [])])) {
    const [was, is] = [before.get(id), after.get(id)];
    if (is && fails(is)) {
      const diagnostics = newErrors(was, is, wording);
      // A test of a newer API has nothing to be compared with, so its known issue still counts.
      const isNewAndKnown =
        is.status === "known" && (was ? !ran(was) : base.tests.length === 0 || stoppedAtCodegen(base));
      if (was?.status === "error" || (base.status === "error" && base.tests.length === 0)) unjudged.add(id);
      else if (diagnostics.length > 0 && !isNewAndKnown) regress(id, { ...is, diagnostics });
    } else if (was && ran(was) && is?.status !== "error") {
      // A library's file and a finding have an entry only while they fail.
      const passes = ran(is) || (was.kind !== undefined && is === undefined && head.tests.some(ran));
      const knownIssue = was.status === "known" ? was.knownIssue : null;
      if (!passes && was.kind === undefined && !mayStop) regress(id);
      else if (passes && fails(was))
        changes.push({ kind: "fix", test: id, baseCell: base.id, cell: head.id, ...(knownIssue && { knownIssue }) });
    }
  }

  const breaks = changes.some(({ kind }) => kind === "regression");
  const tests = head.tests
    .filter((test) => !(test.status === "stale" && test.kind === "file" && test.diagnostics.length === 0))
    .map(
      (test): TestReport =>
        unjudged.has(test.id)
          ? { ...test, status: "error", reason: gap?.reason }
          : restate(
              test,
              failures.find(({ id }) => id === test.id),
              accepted.get(test.id),
            ),
    );
  const verdict = breaks ? "breaks" : gap ? "not checked" : head.tests.some(fails) ? "already fails" : "passes";
  const status = (
    {
      breaks: "fail",
      "not checked": gap?.isPlanned ? "skip" : "error",
      "already fails": "known",
      passes: "pass",
    } as const
  )[verdict];
  const stopsAnew = verdict === "not checked" && headGap?.isPlanned === false && baseGap?.isPlanned !== false;
  const restated = {
    ...head,
    status,
    tests,
    ...(verdict === "not checked" && { reason: gap?.reason }),
    ...(stopsAnew && { stopsAnew }),
  };
  return { verdict, gap, changes, failures, head, restated };
}
