import path from "node:path";
import type { Batch, CellResult } from "../cells/lane.ts";
import { compilerWorker, rootFiles } from "../types/lane.ts";
import type { InspectRequest } from "./inspect.ts";

export async function inspectLane({ cells, stage, toolDir, ask }: Batch): Promise<CellResult[]> {
  const results: CellResult[] = [];
  for (const staged of cells) {
    const { cell, dir, fixture } = staged;
    const request: InspectRequest = {
      compilerDir: path.join(toolDir, "node_modules", "typescript"),
      stage,
      options: cell.compilerOptions ?? {},
      roots: rootFiles(staged).map((file) => path.join(dir, file)),
      generatedDir:
        fixture.functionsDir &&
        path.posix.join(path.basename(dir), fixture.projectDir, fixture.functionsDir, "_generated"),
    };
    results.push({ tests: [], ...(await ask<InspectRequest, Omit<CellResult, "tests">>(compilerWorker, request)) });
  }
  return results;
}
