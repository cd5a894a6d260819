import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { mapValues, unique } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import { linesOf } from "../../support/text.ts";
import { localizerOf } from "../cells/attribute.ts";
import type { Batch, CellResult, TestResult } from "../cells/lane.ts";
import { resultsOfFile, type VitestRun } from "./results.ts";
import type { VitestRequest } from "./worker.ts";

/** Each list begins with the file's own entry. */
function betterOf(first: TestResult[], second: TestResult[]): TestResult[] {
  const [some, others] = second[0]?.status === "pass" ? [second, first] : [first, second];
  return some.map((test) => others.find(({ id, status }) => id === test.id && status === "pass") ?? test);
}

const unpublished: [RegExp, string][] = [
  [/^(Cannot find module|ENOENT: .*) '\/?published\/(?!src\/)/, "needs a file that the package does not publish"],
  [
    /^\$\w+ is not defined|is not exported under the conditions .*svelte/,
    "needs Svelte's compiler, from a configuration that the package does not publish",
  ],
];

/** A published test that lacks its authors' set-up says nothing of convex. */
function unlessUnpublished(test: TestResult): TestResult {
  const [, reason] = unpublished.find(([sign]) => test.diagnostics.some(({ message }) => sign.test(message))) ?? [];
  return reason
    ? { id: test.id, ...(test.kind && { kind: test.kind }), status: "skip", reason, diagnostics: [] }
    : test;
}

export async function runtimeLane({ cells, stage, toolDir, ask }: Batch): Promise<CellResult[]> {
  const [first] = cells;
  const files = cells.flatMap((staged) =>
    (staged.fixture.lanes.runtime?.tests ?? []).map((id) => ({
      staged,
      id,
      file: path.join(staged.dir, id),
      tests: [] as TestResult[],
    })),
  );
  const aliases = mapValues(first?.fixture.aliases ?? {}, (target) => toPosix(path.join(first?.dir ?? "", target)));

  const executedFile = path.join(stage, `executed-${randomUUID()}.jsonl`);
  writeFileSync(executedFile, "");

  async function run(some: typeof files, isStrict: boolean): Promise<void> {
    if (some.length === 0) return;
    const request = {
      toolDir,
      root: stage,
      files: some.map(({ file }) => file),
      packages: first?.cell.packages ?? {},
      isStrict,
      // Published tests mock convex beneath convex-helpers. The package lane shows whether Node can load it.
      inlined: first?.fixture.dependent ? ["convex-helpers"] : [],
      aliases,
      executedFile,
    };
    const outcome = await ask<VitestRequest, VitestRun>(siblingModule(import.meta.url, "worker"), request);
    for (const each of some) {
      const unrun: TestResult = {
        id: each.id,
        kind: "file",
        status: "error",
        reason: "vitest did not run it.",
        diagnostics: [],
      };
      const tests = resultsOfFile(outcome, each.file, localizerOf(each.staged)) ?? [unrun];
      each.tests = each.tests.length > 0 ? betterOf(each.tests, tests) : tests;
    }
  }

  for (const isStrict of [true, false]) {
    const own = files.filter(({ staged, id }) => staged.fixture.strictTests.includes(id) === isStrict);
    await run(own, isStrict);
    if (first?.fixture.mayBeFlaky)
      await run(
        own.filter(({ tests }) => tests.some(({ diagnostics }) => diagnostics.length > 0)),
        isStrict,
      );
  }
  const records: [test: string, file?: string, ends?: number[]][] = linesOf(readFileSync(executedFile, "utf8"))
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const byTest = Map.groupBy(records, ([test]) => path.resolve(test));
  return cells.map((staged) => {
    const own = files.filter((each) => each.staged === staged);
    const executed: Record<string, number[]> = {};
    for (const [, file, ends = []] of own.flatMap((each) => byTest.get(each.file) ?? []))
      if (file) executed[file] = unique([...(executed[file] ?? []), ...ends]);
    return {
      tests: own.flatMap(({ tests }) => (staged.fixture.dependent ? tests.map(unlessUnpublished) : tests)),
      executed,
      isAllRecorded: own.every(({ file }) => byTest.has(file)),
    };
  });
}
