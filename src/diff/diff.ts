import type { Suite } from "../config/suite.ts";
import type { Acceptance, CellReport, ExportChange, Report } from "../json-report/format.ts";
import { executeRun, type FixtureRun, prepareRun, type Session } from "../pipeline.ts";
import type { Cell } from "../plan/cells.ts";
import { versionLabel } from "../plan/pins.ts";
import type { Selection } from "../plan/selection.ts";
import type { Spec } from "../plan/specs.ts";
import { diagnosticsText } from "../reporters/diagnostic-text.ts";
import { unique, uniqueBy } from "../support/collections.ts";
import { messageOf } from "../support/errors.ts";
import { indent, matchesWildcard } from "../support/text.ts";
import { createAcceptor } from "./accept.ts";
import { compareExports, readExports } from "./exports.ts";
import { compareInspections, inspectSide } from "./inspections.ts";
import { compareOutcomes, firstRegression } from "./outcomes.ts";
import { comparePushes } from "./pushes.ts";

export interface DiffOptions {
  base: Spec;
  head: Spec;
  budgetPercent: number;
  failOnChange: boolean;
  accepted: Acceptance[];
}

async function prepareSides(
  suite: Suite,
  selection: Selection,
  { base, head }: DiffOptions,
  session: Session,
): Promise<[FixtureRun, FixtureRun]> {
  const { name } = base;
  const prepare = (own: Spec, other: Spec): Promise<FixtureRun> => {
    const overrides = { ...selection.overrides, [name]: [own.wanted] };
    return prepareRun(
      suite,
      { ...selection, overrides, otherConvex: name === "convex" ? other.wanted : undefined },
      session.source,
    );
  };
  // Cells without the package cannot change.
  const relevant = (run: FixtureRun): FixtureRun => ({
    ...run,
    cells: run.cells.filter((cell) => usesPackage(run, cell, name)),
  });
  return [relevant(await prepare(base, head)), relevant(await prepare(head, base))];
}

function usesPackage(run: FixtureRun, cell: Cell, name: string): boolean {
  const { packages, pins } = run.fixtureOf(cell);
  return name in { ...cell.set, ...cell.tool, ...packages, ...pins };
}

async function exportChangesOf(name: string, sides: FixtureRun[], session: Session): Promise<ExportChange[]> {
  const sets = sides.map(({ cells }) => cells.find((cell) => cell.set[name] && !cell.skip && !cell.problem)?.set);
  const [base, head] = await Promise.all(
    sets.map(async (set) => set && readExports(name, await session.installer.ensure(set))),
  );
  return base && head ? compareExports(base, head) : [];
}

/** Says the first regression at once, since the rest of the run may take minutes. */
function announcer(base: CellReport[], options: DiffOptions, { progress }: Session): (cell: CellReport) => void {
  let hasSaid = false;
  return (cell) => {
    const test = hasSaid ? undefined : firstRegression(base, cell, options.base.name);
    if (!test || options.accepted.some(({ tests }) => tests?.some((pattern) => matchesWildcard(pattern, test.id))))
      return;
    hasSaid = true;
    progress.say(
      `First regression, in ${cell.id}:\n${indent(`${test.id}\n${diagnosticsText(test.diagnostics.slice(0, 1))}`)}`,
    );
  };
}

/** The report's cells are the head's, in which only a regression counts as a failure. */
export async function diff(
  suite: Suite,
  selection: Selection,
  options: DiffOptions,
  session: Session,
  rerun: string[],
): Promise<Report> {
  const started = performance.now();
  const { name } = options.base;
  const sides = await prepareSides(suite, selection, options, session);
  const base = await executeRun(sides[0], session, rerun);
  const head = await executeRun(sides[1], session, rerun, { onCell: announcer(base.cells, options, session) });
  const acceptor = createAcceptor(options.accepted);
  const { cells, changes } = compareOutcomes(base.cells, head.cells, name, acceptor);

  // A published package has no app of ours whose types and push could be compared.
  const own = sides.map((side) => ({
    ...side,
    cells: side.cells.filter(({ dependent }) => !dependent),
  })) as typeof sides;
  const inspected = compareInspections(
    await inspectSide(own[0], session),
    await inspectSide(own[1], session),
    options.budgetPercent,
  );
  const exportChanges = await exportChangesOf(name, own, session).catch((error) => {
    inspected.errors.push(`The exports could not be read: ${messageOf(error)}`);
    return [];
  });

  const [baseLabel = "", headLabel = ""] = sides.map((side, index) => {
    const pin = side.cells.map((cell) => cell.axes[name]).find(Boolean);
    return pin ? versionLabel(pin) : [options.base, options.head][index]?.wanted;
  });
  const { budgetPercent, failOnChange } = options;
  const { candidate, warnings } = acceptor.finish({
    package: name,
    base: baseLabel,
    head: headLabel,
    ...inspected,
    exportChanges,
    pushChanges: await comparePushes(own, session),
    budgetPercent,
    failOnChange,
  });
  return {
    ...head,
    cells,
    warnings: unique([...base.warnings, ...head.warnings, ...warnings]).sort(),
    otherKnownIssues: undefined,
    knownIssues: uniqueBy([...head.knownIssues, ...base.knownIssues], ({ id }) => id),
    comparison: { base: `${name}@${baseLabel}`, baseCells: base.cells, changes, candidate },
    timing: { seconds: Math.round(performance.now() - started) / 1000, storedCells: head.timing.storedCells },
  };
}
