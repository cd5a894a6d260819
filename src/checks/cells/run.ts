// config -> plan -> workspace -> lanes -> verdicts. Commands hand the resulting report to the reporters.

import { assertionsDigest, harnessDigest } from "../../engine/harness-digest.ts";
import type { OutlinedFixture } from "../../engine/outlines.ts";
import { outlineFixture } from "../../engine/outlines.ts";
import { type CellReport, knownIssuesOfTest, type Report } from "../../model/report.ts";
import { codegenTest } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { mayMatchInFiles, noMatchError } from "../../suite/plan/filters.ts";
import { identityOf } from "../../suite/plan/pins.ts";
import { makePlan, type Plan } from "../../suite/plan/plan.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { type Shard, splitIntoShards } from "../../suite/plan/shards.ts";
import { type Suite, vocabularyOf } from "../../suite/suite.ts";
import { remember, unique } from "../../support/collections.ts";
import { portablePath } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { judgeCell } from "./cell-report.ts";
import { describeKnownIssue } from "./known-issues.ts";
import type { Progress } from "./progress.ts";
import { type OnResult, type Runner, runCells } from "./run-cells.ts";

/** What lasts from one run to the next within a command: installs, workers and the progress display. */
export interface Session extends Runner {
  source: PackageSource;
  offline: boolean;
  progress: Progress;
  /** How the user starts the harness. */
  command: string[];
}

export interface Run extends Plan {
  suite: Suite;
  selection: Selection;
  /** Calls `onResult` exactly once for each of these cells. */
  execute(cells: Cell[], runner: Runner, onResult: OnResult): Promise<void>;
}

export interface FixtureRun extends Run {
  fixtureOf(cell: Cell): OutlinedFixture;
}

/** Plans the cells that a selection needs, leaving out those in which its filters can match nothing. */
export async function prepareRun(suite: Suite, selection: Selection, source: PackageSource): Promise<FixtureRun> {
  const plan = await makePlan(suite, selection, source);
  const names = vocabularyOf(suite);
  const planned = new Set(plan.cells.map((cell) => cell.fixture));
  const fixtures = new Map(
    suite.fixtures.filter(({ name }) => planned.has(name)).map((each) => [each.name, outlineFixture(each, names)]),
  );
  const fixtureOf = (cell: Cell): OutlinedFixture => fixtures.get(cell.fixture) as OutlinedFixture;

  const verdicts = new Map<string, boolean>();
  const mayMatch = (cell: Cell, filter: string): boolean =>
    remember(verdicts, `${cell.lane} ${cell.fixture} ${filter}`, () => {
      const { lanes, outlines, functionsDir } = fixtureOf(cell);
      if (filter === codegenTest) return functionsDir !== null;
      const files = lanes[cell.lane]?.tests ?? [];
      if (cell.lane === "package") return mayMatchInFiles(filter, []);
      if (cell.lane === "runtime" || cell.lane === "agreement") return mayMatchInFiles(filter, files);
      const ids = files.flatMap((file) => [file, ...(outlines[file]?.tests ?? []).map((test) => test.id)]);
      return ids.some((id) => id.includes(filter));
    });
  const { filters } = selection;
  const hopeless = filters.find((filter) => !plan.cells.some((cell) => mayMatch(cell, filter)));
  if (hopeless !== undefined) throw noMatchError(hopeless);
  const cells = plan.cells.filter((cell) => filters.length === 0 || filters.some((filter) => mayMatch(cell, filter)));
  const warnings = [...plan.warnings, ...[...fixtures.values()].flatMap((each) => each.warnings)];
  return {
    warnings,
    cells,
    suite,
    selection,
    fixtureOf,
    execute: (some, runner, onResult) => runCells(some, fixtureOf, runner, onResult),
  };
}

/** `rerun` is the command and the arguments, other than axes, that a cell needs in order to run again. */
export async function executeRun(
  run: Run,
  session: Session,
  rerun: string[],
  { shard, onCell }: { shard?: Shard | undefined; onCell?(cell: CellReport): void } = {},
): Promise<Report> {
  const started = performance.now();
  const { filters, profile } = run.selection;
  const judging = { knownIssues: run.suite.knownIssues, filters, rerun };
  const reports = new Map<Cell, CellReport | undefined>();
  const warnings = [...run.warnings];
  let storedCells = 0;
  const own = shard ? (splitIntoShards(run.cells, shard.total)[shard.index - 1] ?? []) : run.cells;
  session.progress.expect(own.length);
  try {
    await run.execute(own, session, (cell, result, stored) => {
      const report = judgeCell(cell, result, judging);
      reports.set(cell, report);
      warnings.push(...(result.warnings ?? []));
      if (stored && report) storedCells++;
      session.progress.finished(report, stored);
      if (report) onCell?.(report);
    });
  } finally {
    session.progress.clear();
  }

  const cells = run.cells.flatMap((cell) => reports.get(cell) ?? []);
  const allRan = cells.every(
    ({ status, tests }) => status !== "error" && !tests.some((test) => test.kind === "file" && test.status === "fail"),
  );
  const someRan = cells.length === 0 || cells.some((cell) => cell.tests.length > 0);
  const unmatched = filters.find(
    (filter) => !cells.some((cell) => cell.tests.some((test) => test.id.includes(filter))),
  );
  // A shard sees only a part of the tests.
  if (unmatched !== undefined && allRan && someRan && !shard) throw noMatchError(unmatched);

  const issues = run.suite.knownIssues.map((issue) => describeKnownIssue(issue, run.suite.flagSets));
  const cited = new Set(cells.flatMap((cell) => cell.tests.flatMap(knownIssuesOfTest)));
  return {
    formatVersion: 1,
    command: session.command,
    root: portablePath(run.suite.sourceRoot ?? run.suite.root),
    profile,
    warnings: unique(warnings).sort(),
    cells,
    knownIssues: issues.filter(({ id }) => cited.has(id)),
    otherKnownIssues: issues.filter(({ id }) => !cited.has(id)),
    ...(shard && {
      shard: {
        ...shard,
        plan: planDigest(run, rerun),
        positions: run.cells.flatMap((cell, index) => (reports.get(cell) ? index : [])),
      },
    }),
    timing: { seconds: Math.round(performance.now() - started) / 1000, storedCells },
  };
}

/** Covers all that decides a run's results, so that shards of different runs cannot be merged. */
function planDigest({ cells, selection, suite }: Run, rerun: string[]): string {
  const planned = cells.map(({ id, set, tool, compilerOptions, generation, skip }) => [
    id,
    identityOf(set),
    identityOf(tool),
    compilerOptions,
    generation,
    skip,
  ]);
  return hashData([
    harnessDigest("checks/cells/run"),
    assertionsDigest(),
    planned,
    selection.filters,
    rerun,
    suite.fixtures,
    suite.knownIssues,
  ]);
}
