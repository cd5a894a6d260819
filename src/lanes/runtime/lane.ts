import path from "node:path";
import { mapValues } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import { withoutLocalPaths } from "../../workspace/stage.ts";
import { createLocalizer } from "../attribute.ts";
import type { Batch, CellResult, StagedCell, TestResult } from "../lane.ts";
import type { FileOutcome, VitestRequest } from "./worker.ts";

function testFilesOf({ fixture }: StagedCell): string[] {
  return fixture.lanes.runtime?.tests ?? [];
}

export async function runtimeLane({ cells, stage, toolDir, ask }: Batch): Promise<CellResult[]> {
  const [first] = cells;
  const outcomes: Record<string, FileOutcome> = {};
  for (const isStrict of [true, false]) {
    const files = cells.flatMap((staged) =>
      testFilesOf(staged)
        .filter((file) => staged.fixture.strictTests.includes(file) === isStrict)
        .map((file) => path.join(staged.dir, file)),
    );
    const request: VitestRequest = {
      toolDir,
      root: stage,
      files,
      packages: first?.cell.packages ?? {},
      isStrict,
      aliases: mapValues(first?.fixture.aliases ?? {}, (target) => toPosix(path.join(first?.dir ?? "", target))),
    };
    if (files.length > 0) Object.assign(outcomes, await ask(siblingModule(import.meta.url, "worker"), request));
  }
  return cells.map((staged) => ({
    tests: testFilesOf(staged).flatMap((file) => resultsOfFile(staged, file, outcomes[path.join(staged.dir, file)])),
  }));
}

function resultsOfFile(staged: StagedCell, file: string, outcome: FileOutcome | undefined): TestResult[] {
  if (!outcome) return [{ id: file, kind: "file", status: "error", reason: "vitest did not run it.", diagnostics: [] }];
  const localize = createLocalizer(staged);
  const seen = new Map<string, number>();
  const tests = outcome.tests.map(({ name, status, reason, diagnostics }): TestResult => {
    const repeat = (seen.get(name) ?? 0) + 1;
    seen.set(name, repeat);
    return {
      id: `${file} > ${name}${repeat > 1 ? ` (${repeat})` : ""}`,
      status,
      ...(reason && { reason: withoutLocalPaths(reason, staged.dir) }),
      diagnostics: diagnostics.map(localize),
    };
  });
  const diagnostics = outcome.diagnostics.map(localize);
  return [{ id: file, kind: "file", status: diagnostics.length > 0 ? "fail" : "pass", diagnostics }, ...tests];
}
