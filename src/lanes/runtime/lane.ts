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

function hasFailure({ diagnostics, tests }: FileOutcome = { diagnostics: [], tests: [] }): boolean {
  return [{ diagnostics }, ...tests].some((each) => each.diagnostics.length > 0);
}

function betterOf(first: FileOutcome, second: FileOutcome): FileOutcome {
  const [some, others] = second.diagnostics.length > 0 ? [first, second] : [second, first];
  const passed = (name: string, index: number): FileOutcome["tests"][number] | undefined =>
    others.tests[index]?.status === "pass" && others.tests[index].name === name ? others.tests[index] : undefined;
  return { ...some, tests: some.tests.map((test, index) => passed(test.name, index) ?? test) };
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
    const run = (some: string[]): Promise<typeof outcomes> =>
      some.length > 0
        ? ask(siblingModule(import.meta.url, "worker"), { ...request, files: some })
        : Promise.resolve({});
    Object.assign(outcomes, await run(files));
    const suspects = first?.fixture.mayBeFlaky ? files.filter((file) => hasFailure(outcomes[file])) : [];
    for (const [file, again] of Object.entries(await run(suspects)))
      outcomes[file] = betterOf(outcomes[file] ?? again, again);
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
