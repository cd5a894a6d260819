import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { StagedCell } from "../../src/lanes/lane.ts";
import { typesLane } from "../../src/lanes/types/lane.ts";
import type { Session } from "../../src/pipeline.ts";
import { remember } from "../../src/support/collections.ts";
import { RunError } from "../../src/support/errors.ts";
import type { Mutant } from "./mutants.ts";
import type { Workbench } from "./workbench.ts";

/** A mutant that only lib-check kills is a declaration file that does not compile. */
export type Verdict = "killed" | "killed by lib-check" | "survived";

export const judgingFlags = ["exact", "lib-check"];

/** Trying the likeliest fixture first only saves time: a survivor has been through them all. */
function likeliestFixture({ file }: Mutant): string {
  if (/^(values|react)\//.test(file)) return file.startsWith("values") ? "values" : "clients";
  return /schema|data_?model|database|query|_builder|search|pagination|system_fields/.test(file)
    ? "database"
    : "functions";
}

/** Returns a function that applies a mutant to the workbench and runs the suite, one mutant at a time. */
export async function createJudge(session: Session, bench: Workbench): Promise<(mutant: Mutant) => Promise<Verdict>> {
  async function failures(cells: StagedCell[]): Promise<string[]> {
    // Without assertions to explain, a failure costs no more than a pass.
    const ask = <Response>(module: string, request: unknown): Promise<Response> =>
      session.pool.ask(module, bench.toolDir, { ...(request as object), assertions: {} });
    const results = await typesLane({ cells, stage: bench.stage, toolDir: bench.toolDir, isolate: false, ask });
    return results.flatMap(({ tests, error }) => {
      if (error) throw new RunError(error);
      return tests.filter(({ status }) => status === "fail").map(({ id }) => id);
    });
  }

  const withFlags = (flags: string): StagedCell[] => bench.cells.filter(({ cell }) => cell.flags === flags);
  const failingAlready = new Map<string, string[]>();
  for (const flags of judgingFlags) failingAlready.set(flags, await failures(withFlags(flags)));
  const newFailures = async (flags: string, cells: StagedCell[]): Promise<string[]> =>
    (await failures(cells)).filter((id) => !failingAlready.get(flags)?.includes(id));

  const originals = new Map<string, string>();
  return async (mutant) => {
    const file = path.join(bench.declarations, mutant.file);
    const original = remember(originals, file, () => readFileSync(file, "utf8"));
    writeFileSync(file, original.slice(0, mutant.start) + mutant.replacement + original.slice(mutant.end));
    try {
      const isLikeliest = ({ cell }: StagedCell): boolean => cell.fixture === likeliestFixture(mutant);
      for (const wanted of [true, false]) {
        const cells = withFlags("exact").filter((staged) => isLikeliest(staged) === wanted);
        if ((await newFailures("exact", cells)).length > 0) return "killed";
      }
      const failed = await newFailures("lib-check", withFlags("lib-check"));
      if (failed.length === 0) return "survived";
      return failed.every((id) => id.startsWith("node_modules/")) ? "killed by lib-check" : "killed";
    } finally {
      writeFileSync(file, original);
    }
  };
}
