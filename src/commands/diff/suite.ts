import { firstRegression } from "../../checks/cells/compare.ts";
import { carryFrom, changesCode, deltaOf, likeliestFirst } from "../../checks/cells/reuse/carry.ts";
import type { Delta } from "../../checks/cells/reuse/delta.ts";
import { executeRun, type FixtureRun, prepareRun, type Session } from "../../checks/cells/run.ts";
import { installSides, type Sides } from "../../checks/declarations/check.ts";
import { compareInspections, inspectSide } from "../../checks/inferred-types/compare.ts";
import type { TestRuns } from "../../checks/own-tests/run.ts";
import { comparePushes } from "../../checks/push/compare.ts";
import type { Level } from "../../model/kinds.ts";
import type { Acceptance, Candidate, CellReport, Comparison, Report } from "../../model/report.ts";
import { diagnosticsText } from "../../report/evidence.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import type { Suite } from "../../suite/suite.ts";
import { uniqueBy } from "../../support/collections.ts";
import { indent, matchesWildcard } from "../../support/text.ts";
import { type Narrowed, runHeadFirst } from "./change-first.ts";

export interface DiffOptions {
  base: Spec;
  head: Spec;
  /** As the user named them. The selection has those that are made of cells. */
  lanes: string[];
  budgetPercent: number;
  failOnChange: boolean;
  accepted: Acceptance[];
  failOn?: Level | undefined;
  /** What `review` built the base from. */
  against?: string | undefined;
  /** What `review` made of the tests in the base's checkout. */
  testRuns?: TestRuns | undefined;
}

export async function prepareSides(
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

type Suited = Pick<Candidate, "typeChanges" | "costs" | "errors" | "pushChanges" | "compared"> &
  Pick<Comparison, "baseCells"> & { report: Report };

interface Reuse {
  session: Session;
  /** Takes over the base's results where it can. */
  headSession: Session;
  delta?: Delta;
  /** No companion differs. */
  hasOnePackage?: boolean;
}

export async function reuseFor(
  [own, ...others]: Sides[],
  head: FixtureRun,
  suite: Suite,
  session: Session,
  findsCallers: boolean,
): Promise<Reuse> {
  const plain = { session, headSession: session };
  if (!own || !head.cells.some(({ set }) => set[own.name])) return plain;
  // The cells say why a side cannot be installed.
  const delta = await installSides(own, suite, head.selection.overrides, session)
    .then((installs) => deltaOf(own.name, installs, session, { findsCallers }))
    .catch(() => undefined);
  if (!delta) return plain;
  return {
    session,
    headSession: session.useStoredResults ? { ...session, carry: await carryFrom(own, delta, head, session) } : session,
    delta,
    hasOnePackage: others.length === 0,
  };
}

export async function compareSuite(
  sides: [FixtureRun, FixtureRun],
  options: DiffOptions,
  { session, headSession, delta, hasOnePackage }: Reuse,
  rerun: string[],
  narrowed?: Narrowed,
): Promise<Suited> {
  const ordered = delta ? likeliestFirst(sides[1], delta) : sides[1];
  async function runBaseFirst(): Promise<[Report, Report]> {
    const before = await executeRun(sides[0], session, rerun);
    return [
      before,
      await executeRun(ordered, headSession, rerun, { onCell: announcer(before.cells, options, session) }),
    ];
  }
  const [base, head] = await (narrowed
    ? runHeadFirst(options.base.name, [sides[0], ordered], { session, headSession }, rerun)
    : runBaseFirst());
  // A published package has no app of ours whose types and push could be compared.
  const own = (narrowed?.inspected ?? sides).map((side) => ({
    ...side,
    cells: side.cells.filter(({ dependent }) => !dependent),
  })) as typeof sides;
  const inspections = [await inspectSide(own[0], session), await inspectSide(own[1], headSession)] as const;
  const { fixtures, errors, ...types } = compareInspections(...inspections, options.budgetPercent);
  const isSameCode = session.useStoredResults && delta && !changesCode(delta) && hasOnePackage;
  const pushes = await comparePushes(narrowed?.pushing ?? (isSameCode ? [] : own), session);
  return {
    ...types,
    errors: [...errors, ...pushes.errors],
    pushChanges: pushes.changes,
    compared: { types: fixtures, pushes: pushes.fixtures, pushErrors: pushes.errors },
    baseCells: base.cells,
    report: {
      ...head,
      warnings: [...base.warnings, ...head.warnings],
      otherKnownIssues: undefined,
      knownIssues: uniqueBy([...head.knownIssues, ...base.knownIssues], ({ id }) => id),
    },
  };
}

export function withoutSuite({ profile }: Selection, { command }: Session): Suited {
  const report: Report = {
    formatVersion: 1,
    command,
    profile,
    warnings: [],
    cells: [],
    knownIssues: [],
    timing: { seconds: 0, storedCells: 0 },
  };
  return { typeChanges: [], costs: [], errors: [], baseCells: [], report };
}
