// Takes cells through the workspace and their lanes, sharing all that can be shared.
import path from "node:path";
import pLimit from "p-limit";
import { removeScratch } from "../../engine/cache.ts";
import { shareCores } from "../../engine/cores.ts";
import { type Install, type Installer, installKey } from "../../engine/installs/install.ts";
import { createStage, stageFixture } from "../../engine/installs/stage.ts";
import type { OutlinedFixture } from "../../engine/outlines.ts";
import { maskedFiles } from "../../engine/outlines.ts";
import type { WorkerLimits, WorkerPool } from "../../engine/worker-pool.ts";
import type { LaneName } from "../../suite/fields.ts";
import { dataOfLane } from "../../suite/fixtures.ts";
import { type Cell, usesNativeCompiler } from "../../suite/plan/cells.ts";
import { groupsOf, type NonEmpty, remember } from "../../support/collections.ts";
import { messageOf } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { inspectLane } from "../inferred-types/lane.ts";
import { packageLane } from "../package/lane.ts";
import { codegenResult, codegenWarnings } from "../push/codegen-result.ts";
import { functionsFolderOf, type Generated, generateFixture, withPushed } from "../push/fixture-codegen.ts";
import { runtimeLane } from "../runtime/lane.ts";
import { tsdLane } from "../tsd/lane.ts";
import { typesLane } from "../types/lane.ts";
import type { CellResult, Lane, StagedCell } from "./lane.ts";
import { createResultStore } from "./stored-results.ts";

const lanes: Record<LaneName, Lane> = {
  types: typesLane,
  tsd: tsdLane,
  runtime: runtimeLane,
  package: packageLane,
  inspect: inspectLane,
  // Loaded late, since fast-check is slow to import.
  agreement: async (batch) => (await import("../types-vs-runtime/lane.ts")).agreementLane(batch),
};

/** Enough for installs to overlap with checking, without a stage on disk for every set at once. */
const setsInFlight = 3;

/** A result of another package set that holds for this cell too. It is asked before the install, and again after codegen. */
export type Carry = (
  cell: Cell,
  stored: (other: Cell) => CellResult | undefined,
  generation?: { outcome: Generated; install: Install },
) => CellResult | undefined;

export interface Runner {
  carry?: Carry | undefined;
  installer: Installer;
  pool: WorkerPool;
  jobs: number;
  limits: WorkerLimits;
  useStoredResults: boolean;
  /** Nothing of the code under test may be executed. */
  executesNothing?: boolean | undefined;
  /** For a script whose cells claim other versions than they have. */
  discardsResults?: boolean;
  /** For a script that only asks whether behaviour differs. */
  bails?: boolean;
  /** Give every cell a program and a request of its own. */
  isolate: boolean;
}

export type OnResult = (cell: Cell, result: CellResult, stored: boolean) => void;

/** Calls `onResult` exactly once for each cell. */
export async function runCells(
  cells: Cell[],
  fixtureOf: (cell: Cell) => OutlinedFixture,
  { installer, pool, jobs, useStoredResults, discardsResults, isolate, carry }: Runner,
  onResult: OnResult,
): Promise<void> {
  const store = createResultStore(installer, fixtureOf, isolate);
  const onCore = shareCores(jobs);
  const fail = (cell: Cell, error: unknown): void => onResult(cell, { tests: [], error: messageOf(error) }, false);

  const generations = new Map<Cell, Generated>();

  /** Adds what codegen said, which is no part of a result that is stored by its input. */
  function finish(cell: Cell, own: CellResult, stored = false): void {
    const [fixture, generated] = [fixtureOf(cell), generations.get(cell)];
    const hasCodegen = generated && fixture.functionsDir !== null && (generated.failure || own.tests.length > 0);
    const result = hasCodegen
      ? {
          ...own,
          tests: [...own.tests, codegenResult(generated, fixture.projectDir, functionsFolderOf(fixture))],
          warnings: [...(own.warnings ?? []), ...codegenWarnings(generated, fixture.projectDir)],
          gaps: generated.unchecked,
        }
      : own;
    generations.delete(cell);
    if (!discardsResults) store.write(cell, { ...result, ...(generated && { generatedDigest: hashData(generated) }) });
    onResult(cell, result, stored);
  }

  async function runBatch(
    staged: NonEmpty<StagedCell>,
    install: Install,
    stage: string,
    toolDir: string,
  ): Promise<void> {
    const ask = <Response>(module: string, request: unknown, scope = toolDir): Promise<Response> =>
      pool.ask(module, scope, request);
    const { lane } = staged[0].cell;
    let results: CellResult[];
    try {
      results = await onCore(`${lane} ${toolDir}`, () => lanes[lane]({ cells: staged, stage, toolDir, isolate, ask }));
    } catch (error) {
      // Running each cell alone charges a crash or a hang to the one that causes it.
      if (staged.length === 1) fail(staged[0].cell, error);
      else await Promise.all(staged.map((one) => runBatch([one], install, stage, toolDir)));
      return;
    }
    staged.forEach((one, index) => {
      const { filesRead, ...result } = results[index] ?? {
        tests: [],
        error: "The lane returned no result for this cell.",
      };
      if (filesRead && !discardsResults) store.writeByInput(one, install, toolDir, filesRead, result);
      finish(one.cell, result);
    });
  }

  async function runSet(setCells: NonEmpty<Cell>): Promise<void> {
    const installing = installer.ensure(setCells[0].set);
    // Started now so that they overlap. Each batch meets its tool's failure below.
    for (const [cell] of groupsOf(setCells, (each) => installKey(each.tool)))
      installer.ensure(cell.tool).catch(() => {});
    let install: Install;
    let stage: string;
    try {
      install = await installing;
      stage = createStage(install);
    } catch (error) {
      for (const cell of setCells) fail(cell, error);
      return;
    }

    const generating = new Map<string, Promise<Generated>>();
    const written = new Set<string>();
    /** Undefined if the cell is finished: its codegen failed, or an earlier result holds for it. */
    async function stageCell(cell: Cell): Promise<StagedCell | undefined> {
      // The key of a result holds a digest of the install, which a new one has only now.
      const same = useStoredResults ? store.read(cell) : undefined;
      if (same) {
        onResult(cell, same, true);
        return undefined;
      }
      const fixture = fixtureOf(cell);
      const outcome: Generated =
        fixture.generated || cell.lane === "package"
          ? { files: fixture.generated ?? {} }
          : await remember(generating, fixture.name, () => onCore(undefined, () => generateFixture(fixture, install)));
      const carried = useStoredResults ? carry?.(cell, store.read, { outcome, install }) : undefined;
      if (carried) {
        onResult(cell, carried, true);
        return undefined;
      }
      if (cell.lane !== "package") generations.set(cell, outcome);
      if (outcome.failure) {
        finish(cell, { tests: [] });
        return undefined;
      }
      const generated = cell.lane === "runtime" ? withPushed(fixture, outcome) : outcome.files;
      const stored = useStoredResults ? store.readByInput({ cell, fixture, generated }, install) : undefined;
      if (stored) {
        finish(cell, stored, true);
        return undefined;
      }
      const dir = path.join(stage, `${cell.lane}.${fixture.name}`);
      if (!written.has(dir))
        stageFixture(
          dir,
          { ...maskedFiles(fixture, cell.lane), ...dataOfLane(fixture, cell.lane), ...generated },
          fixture.links,
        );
      written.add(dir);
      return { cell, fixture, dir, generated };
    }

    // The native compiler answers soonest, so the first verdict comes from it.
    const inOrder = setCells.toSorted((a, b) => Number(usesNativeCompiler(b)) - Number(usesNativeCompiler(a)));
    const batches = groupsOf(inOrder, (cell) => `${cell.lane} ${installKey(cell.tool)} ${cell.flags}`);
    await Promise.all(
      batches.map(async (batch) => {
        const ready = await Promise.all(
          batch.map((cell) =>
            installer
              .ensure(cell.tool)
              .then(async (tool) => {
                const staged = await stageCell(cell);
                return staged ? [{ staged, toolDir: tool.dir }] : [];
              })
              .catch((error) => {
                fail(cell, error);
                return [];
              }),
          ),
        );
        const groups = groupsOf(ready.flat(), ({ staged }) =>
          isolate || staged.cell.lane === "agreement" ? staged.cell.id : "",
        );
        const stagedOf = (group: (typeof groups)[number]) => group.map(({ staged }) => staged) as NonEmpty<StagedCell>;
        await Promise.all(groups.map((group) => runBatch(stagedOf(group), install, stage, group[0].toolDir)));
      }),
    );
    removeScratch(stage);
  }

  const pending = cells.filter((cell) => {
    const stored =
      useStoredResults && !cell.skip && !cell.problem ? (store.read(cell) ?? carry?.(cell, store.read)) : undefined;
    if (stored) onResult(cell, stored, true);
    else if (cell.skip) onResult(cell, { tests: [] }, false);
    else if (cell.problem) fail(cell, cell.problem);
    else return true;
    return false;
  });
  await pLimit(setsInFlight).map(
    groupsOf(pending, (cell) => installKey(cell.set)),
    runSet,
  );
}
