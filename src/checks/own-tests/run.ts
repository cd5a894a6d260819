// Runs a package's tests as the base has them, on either side.

import { messageOf } from "../../support/errors.ts";
import type { FileTree } from "../../support/files.ts";
import type { CellResult, TestResult } from "../cells/lane.ts";

export type TestsRun = Pick<CellResult, "tests" | "error" | "gaps">;

export interface TestRuns {
  head: TestsRun;
  /** Only if the head gave a reason to ask. */
  base?: TestsRun | undefined;
  /** The base's test files, as the results name them. */
  sources: FileTree;
}

/** Tests, and what only tests use. */
export const isOfTests = (file: string): boolean =>
  /\.(test|spec)\.[cm]?[jt]sx?$|\.snap$|(^|\/)(tests?|__tests__|__snapshots__|__mocks__|__fixtures__)\//.test(file);

export const fails = ({ status }: TestResult): boolean => status === "fail" || status === "error";

export const needsBase = ({ tests, error, gaps = [] }: TestsRun): boolean =>
  tests.some(fails) || error !== undefined || gaps.length > 0;

export const attempted = (run: () => Promise<TestsRun>): Promise<TestsRun> =>
  run().then(
    ({ tests, error, gaps }) => ({ tests, error, gaps }),
    (error) => ({ tests: [], error: messageOf(error) }),
  );

/** A test that fails only once is flaky, and says nothing of the head. */
export async function runTwice(run: () => Promise<TestsRun>): Promise<TestsRun> {
  const first = await attempted(run);
  if (!first.tests.some(fails)) return first;
  const passing = new Map((await attempted(run)).tests.filter((test) => !fails(test)).map((test) => [test.id, test]));
  return { ...first, tests: first.tests.map((test) => (fails(test) && passing.get(test.id)) || test) };
}
