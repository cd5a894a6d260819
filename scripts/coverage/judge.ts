import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { StagedCell, TestResult } from "../../src/lanes/lane.ts";
import { runtimeLane } from "../../src/lanes/runtime/lane.ts";
import { typesLane } from "../../src/lanes/types/lane.ts";
import type { Session } from "../../src/pipeline.ts";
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

  async function judge({ file }: Mutant): Promise<Verdict> {
    const [likeliest, ...others] = target.fixturesFor(file);
    const turnOf = ({ cell }: StagedCell): number => {
      if (cell.flags === "lib-check") return 2;
      return cell.fixture === likeliest ? 0 : others.length === 0 || others.includes(cell.fixture) ? 1 : -1;
    };
    for (const turn of [0, 1, 2]) {
      const cells = bench.cells.filter((staged) => turnOf(staged) === turn);
      const failed = cells.length > 0 ? await newFailures(cells) : [];
      if (failed.length > 0)
        return failed.every((id) => id.startsWith("node_modules/")) ? "killed by lib-check" : "killed";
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
