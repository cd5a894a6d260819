import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { StagedCell, TestResult } from "../../src/checks/cells/lane.ts";
import type { Session } from "../../src/checks/cells/run.ts";
import { runtimeLane } from "../../src/checks/runtime/lane.ts";
import { typesLane } from "../../src/checks/types/lane.ts";
import { fileOfTestId } from "../../src/suite/known-issues.ts";
import { groupsOf, remember } from "../../src/support/collections.ts";
import { RunError } from "../../src/support/errors.ts";
import type { Mutant } from "./mutants.ts";
import type { Target } from "./targets.ts";
import type { Workbench } from "./workbench.ts";

/** A mutant that only lib-check kills is a declaration file that does not compile. */
export type Verdict = "killed" | "killed by lib-check" | "killed by a crash or a hang" | "survived";

const lanes = { types: typesLane, runtime: runtimeLane };

/** Returns a function that applies a mutant to the workbench and runs the suite, one mutant at a time. */
export async function createJudge(
  session: Session,
  bench: Workbench,
  target: Target,
): Promise<(mutant: Mutant) => Promise<Verdict>> {
  /** vitest stops after `bail` failures, or never for 0. */
  async function failures(cells: StagedCell[], bail: number): Promise<string[]> {
    // Without assertions to explain, a failure costs no more than a pass.
    const quick = { assertions: {}, limits: { bail, testTimeout: 5000 } };
    const ask = <Response>(module: string, request: unknown): Promise<Response> =>
      session.pool.ask(module, bench.toolDir, { ...(request as object), ...quick });
    const results = await lanes[target.lane]({
      cells,
      stage: bench.stage,
      toolDir: bench.toolDir,
      isolate: false,
      ask,
    });
    return results.flatMap(({ tests, error }) => {
      if (error) throw new RunError(error);
      // When vitest bails it may lose the last failure, but not the tests that it then leaves out.
      const isLeftOut = ({ status, reason }: TestResult): boolean =>
        status === "error" || reason === "not run by vitest";
      return tests.filter((test) => test.diagnostics.length > 0 || isLeftOut(test)).map(({ id }) => id);
    });
  }

  const failingAlready = new Map<string, string[]>();
  async function newFailures(cells: StagedCell[]): Promise<string[]> {
    const known = failingAlready.get(String(cells[0]?.cell.flags)) ?? [];
    const own = known.filter((id) => cells.some(({ fixture }) => id.includes(`/${fixture.name}/`)));
    return (await failures(cells, own.length + 1)).filter((id) => !known.includes(id));
  }
  for (const cells of groupsOf(bench.cells, ({ cell }) => String(cell.flags)))
    failingAlready.set(String(cells[0].cell.flags), await failures(cells, 0));

  /** By declaration and by file: the test file that last killed one of its mutants, and is the quickest to try. */
  const killers = new Map<string, string>();
  function onlyFile(file: string | undefined): StagedCell[] {
    const staged = bench.cells.find(({ fixture }) => fixture.lanes.types?.tests.includes(file ?? ""));
    const types = staged?.fixture.lanes.types;
    if (!file || !staged || !types) return [];
    return [{ ...staged, fixture: { ...staged.fixture, lanes: { types: { ...types, tests: [file] } } } }];
  }

  async function judge({ file, id }: Mutant): Promise<Verdict> {
    const declaration = /^\S+ \w*/.exec(id)?.[0] ?? file;
    const own = bench.cells.filter(({ cell }) => cell.flags !== "lib-check");
    const likely = target.fixturesFor(file).map((name) => own.filter(({ cell }) => cell.fixture === name));
    const turns = [
      onlyFile(killers.get(declaration) ?? killers.get(file)),
      ...likely,
      own.filter((staged) => !likely.flat().includes(staged)),
      bench.cells.filter((staged) => !own.includes(staged)),
    ];
    for (const cells of turns.filter(({ length }) => length > 0)) {
      const failed = await newFailures(cells);
      const test = failed.find((each) => !each.startsWith("node_modules/"));
      if (test) for (const key of [declaration, file]) killers.set(key, fileOfTestId(test));
      if (failed.length > 0) return test ? "killed" : "killed by lib-check";
    }
    return "survived";
  }

  const originals = new Map<string, string>();
  return async (mutant) => {
    const file = path.join(bench.root, mutant.file);
    const original = remember(originals, file, () => readFileSync(file, "utf8"));
    writeFileSync(file, original.slice(0, mutant.start) + mutant.replacement + original.slice(mutant.end));
    try {
      return await judge(mutant);
    } catch (error) {
      if (target.lane === "runtime" && error instanceof RunError) return "killed by a crash or a hang";
      throw error;
    } finally {
      writeFileSync(file, original);
    }
  };
}
