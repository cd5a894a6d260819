// Checks the entry points of installed packages, as each kind of consumer loads them.
import { mkdirSync } from "node:fs";
import { siblingModule } from "../../support/processes.ts";
import { localizerOf } from "../cells/attribute.ts";
import type { Batch, CellResult, TestResult } from "../cells/lane.ts";
import type { PackageRequest } from "./worker.ts";

export async function packageLane({ cells, toolDir, ask }: Batch): Promise<CellResult[]> {
  const results: CellResult[] = [];
  for (const staged of cells) {
    const { entryPointsOf = [], nodeOnly = [], onlyLoads = false } = staged.fixture;
    const localize = localizerOf(staged).diagnostic;
    const tests: TestResult[] = [];
    mkdirSync(staged.dir, { recursive: true });
    for (const name of entryPointsOf) {
      const request: PackageRequest = {
        name,
        folder: staged.dir,
        toolDir,
        nodeOnly,
        onlyLoads,
      };
      tests.push(...(await ask<PackageRequest, TestResult[]>(siblingModule(import.meta.url, "worker"), request)));
    }
    results.push({
      tests: tests.map((test) => ({
        ...test,
        diagnostics: test.diagnostics.map((each) => ({ ...localize(each), source: undefined })),
      })),
    });
  }
  return results;
}
