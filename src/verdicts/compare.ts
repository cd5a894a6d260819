import { codegenTest, fileOfTestId } from "../config/known-issues.ts";
import type { CellReport, Change, Diagnostic, TestReport } from "../json-report/format.ts";
import { worstStatus } from "./cells.ts";
import { failureKeys } from "./same-failure.ts";

/** Known issues aside. */
function fails(test: TestReport): boolean {
  return test.status !== "error" && test.diagnostics.length > 0;
}

function ran(test: TestReport | undefined): boolean {
  return test !== undefined && test.status !== "skip" && test.status !== "error";
}

export function couldRun(cell: CellReport): boolean {
  return cell.status !== "error" || cell.tests.length > 0;
}

/** A cell whose codegen failed has no other test, unless it could go on with a `_generated` of its own. */
function stoppedAtCodegen({ tests }: CellReport): boolean {
  return tests.length === 1 && tests.every((test) => test.id === codegenTest && fails(test));
}

function newErrors(before: TestReport | undefined, test: TestReport, wording: boolean): Diagnostic[] {
  const likeness = { position: true, wording };
  const earlier = before ? failureKeys(before, likeness) : [];
  // Counted, since a library file may have several errors with one key.
  const isNew = (key: string): boolean => {
    const index = earlier.indexOf(key);
    return index < 0 || earlier.splice(index, 1).length === 0;
  };
  return test.diagnostics.filter(
    (each) => failureKeys({ ...test, diagnostics: [each] }, likeness).filter(isNew).length > 0,
  );
}

/** Whether `test` fails in a way that `before` does not. */
export function failsAnew(before: TestReport | undefined, test: TestReport, wording: boolean): boolean {
  return newErrors(before, test, wording).length > 0;
}

/** An error that the base has too must not be given as the cause. */
export function withOnlyNewErrors(before: TestReport | undefined, test: TestReport): TestReport {
  const diagnostics = newErrors(before, test, true);
  return diagnostics.length > 0 ? { ...test, diagnostics } : test;
}

/** A runtime test's name may hold a time or a random value, so its words with digits do not tell it apart. */
function nameWithoutValues(id: string): string {
  const file = fileOfTestId(id);
  return file + id.slice(file.length).replace(/[\w-]+/g, (word) => (/\d/.test(word) ? "#" : word));
}

/** The base's tests by the ids that they have in the head. Those whose names vary are paired in order. */
export function testsOfBase(base: CellReport, head: CellReport): Map<string, TestReport> {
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

/** What changed between two runs of the same tests, by their raw outcomes. */
export function compareCells(
  base: CellReport,
  head: CellReport,
  { wording = base.typescript === head.typescript } = {},
): Change[] {
  if (!couldRun(base) || !couldRun(head)) return [];
  const [before, after] = [testsOfBase(base, head), new Map(head.tests.map((test) => [test.id, test]))];
  const ids = new Set([...after.keys(), ...(stoppedAtCodegen(head) ? [] : before.keys())]);
  return [...ids].flatMap((id): Change[] => {
    const [was, is] = [before.get(id), after.get(id)];
    const change = { test: id, baseCell: base.id, cell: head.id };
    if (is && fails(is)) {
      // A test of a newer API has nothing to be compared with, so its known issue still counts.
      const isNewAndKnown =
        is.status === "known" && (was ? !ran(was) : base.tests.length === 0 || stoppedAtCodegen(base));
      const isRegression = failsAnew(was, is, wording) && !isNewAndKnown;
      return isRegression ? [{ kind: "regression", ...change }] : [];
    }
    if (!was || !ran(was) || is?.status === "error") return [];
    // A library's file and a finding have an entry only while they fail.
    const passes = ran(is) || (was.kind !== undefined && is === undefined && head.tests.some(ran));
    if (!passes) return was.kind !== undefined ? [] : [{ kind: "regression", ...change }];
    const knownIssue = was.status === "known" ? was.knownIssue : null;
    return fails(was) ? [{ kind: "fix", ...change, ...(knownIssue && { knownIssue }) }] : [];
  });
}

function restated(test: TestReport, isRegression: boolean): TestReport {
  const { reason: _reason, knownIssues: _all, ...rest } = test;
  if (test.status === "skip" || test.status === "error") return test;
  if (test.diagnostics.length === 0) return { ...rest, status: "pass", knownIssue: null };
  if (isRegression) return { ...rest, status: "fail", knownIssue: null };
  return test.status === "known"
    ? test
    : { ...rest, status: "known", knownIssue: null, reason: "It fails the same way on the base." };
}

/** What fails on the base too is known, and nothing is stale. */
export function withOnlyRegressionsFailing(cell: CellReport, changes: Change[]): CellReport {
  if (!couldRun(cell)) return cell;
  const regressed = new Set(
    changes.filter((each) => each.kind === "regression" && each.cell === cell.id).map(({ test }) => test),
  );
  const tests = cell.tests
    .filter((test) => !(test.status === "stale" && test.kind === "file" && test.diagnostics.length === 0))
    .map((test) => restated(test, regressed.has(test.id)));
  const status =
    regressed.size > 0 ? "fail" : cell.status === "skip" ? "skip" : worstStatus(tests.map((test) => test.status));
  return { ...cell, status, tests };
}
