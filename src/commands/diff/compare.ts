import { newWordsOf } from "../../checks/behaviour/changes.ts";
import { compareBehaviour, withProvenFixes, withSuiteCoverage } from "../../checks/behaviour/check.ts";
import { compareOutcomes, firstRegression } from "../../checks/cells/compare.ts";
import { carryFrom, changesCode, deltaOf, likeliestFirst } from "../../checks/cells/reuse/carry.ts";
import type { Delta } from "../../checks/cells/reuse/delta.ts";
import { executeRun, type FixtureRun, prepareRun, type Session } from "../../checks/cells/run.ts";
import { compareSurface, installSides, type Sides } from "../../checks/declarations/check.ts";
import { testsThatReach, withTestsThatReach } from "../../checks/declarations/reaching-tests.ts";
import { declarationsResult } from "../../checks/declarations/result.ts";
import { findWhoIsHit } from "../../checks/dependents/who-is-hit.ts";
import { compareInspections, inspectSide } from "../../checks/inferred-types/compare.ts";
import { comparePushes } from "../../checks/push/compare.ts";
import type { Level } from "../../model/kinds.ts";
import type { Acceptance, Candidate, CellReport, Comparison, Report } from "../../model/report.ts";
import { tallyOf } from "../../report/document.ts";
import { diagnosticsText } from "../../report/evidence.ts";
import { apiLane, behaviourLane, comparingLanes } from "../../suite/fields.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { type Pin, versionLabel } from "../../suite/plan/pins.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { type Suite, vocabularyOf } from "../../suite/suite.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { indent, matchesWildcard } from "../../support/text.ts";
import { type Conclusion, conclude } from "./conclude.ts";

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

/** The compared package, and each companion of which the sides need different releases. */
async function differingPackages(
  suite: Suite,
  { base, head }: DiffOptions,
  runs: FixtureRun[],
  session: Session,
): Promise<Sides[]> {
  const resolver = createResolver(suite.lock, session.source);
  const pinsOf = (name: string): (Pin | undefined)[] =>
    runs.map(({ cells }) => cells.findLast((cell) => !cell.skip && cell.axes[name])?.axes[name]);
  const companions = unique(runs.flatMap(({ cells }) => cells.flatMap((cell) => Object.keys(cell.axes))));
  const [before, after] = pinsOf(base.name);
  const own = {
    name: base.name,
    base: before ?? (await resolver.requested(base.name, base.wanted)),
    head: after ?? (await resolver.requested(head.name, head.wanted)),
  };
  const others = companions.flatMap((name) => {
    const [was, is] = pinsOf(name);
    return name !== base.name && was && is && !is.alias && versionLabel(was) !== versionLabel(is)
      ? { name, base: was, head: is }
      : [];
  });
  return [own, ...others];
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

async function reuseFor([own, ...others]: Sides[], head: FixtureRun, suite: Suite, session: Session): Promise<Reuse> {
  const plain = { session, headSession: session };
  if (!own || !session.useStoredResults || !head.cells.some(({ set }) => set[own.name])) return plain;
  // The cells say why a side cannot be installed.
  const delta = await installSides(own, suite, head.selection.overrides, session)
    .then((installs) => deltaOf(own.name, installs, session))
    .catch(() => undefined);
  if (!delta) return plain;
  return {
    session,
    headSession: { ...session, carry: await carryFrom(own, delta, head, session) },
    delta,
    hasOnePackage: others.length === 0,
  };
}

async function compareSuite(
  sides: [FixtureRun, FixtureRun],
  options: DiffOptions,
  { session, headSession, delta, hasOnePackage }: Reuse,
  rerun: string[],
): Promise<Suited> {
  const base = await executeRun(sides[0], session, rerun);
  const ordered = delta ? likeliestFirst(sides[1], delta) : sides[1];
  const head = await executeRun(ordered, headSession, rerun, { onCell: announcer(base.cells, options, session) });
  // A published package has no app of ours whose types and push could be compared.
  const own = sides.map((side) => ({
    ...side,
    cells: side.cells.filter(({ dependent }) => !dependent),
  })) as typeof sides;
  const inspections = [await inspectSide(own[0], session), await inspectSide(own[1], headSession)] as const;
  const { fixtures, errors, ...types } = compareInspections(...inspections, options.budgetPercent);
  const pushes = await comparePushes(delta && !changesCode(delta) && hasOnePackage ? [] : own, session);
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

function withoutSuite({ profile }: Selection, { command }: Session): Suited {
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

async function haveOneContent({ lock }: Suite, { base, head }: DiffOptions, { source }: Session): Promise<boolean> {
  const { requested } = createResolver(lock, source);
  const [was, is] = await Promise.all([base, head].map(({ name, wanted }) => requested(name, wanted)));
  return was?.source !== undefined && was.source.digest === is?.source?.digest;
}

/** Runs both sides. What it returns gives the report under any accepted entries. */
export async function observe(
  suite: Suite,
  selection: Selection,
  options: DiffOptions,
  session: Session,
  rerun: string[],
): Promise<(accepted: Acceptance[]) => Conclusion> {
  const started = performance.now();
  const { lanes, budgetPercent, failOnChange } = options;
  const { name } = options.base;
  const isTool = name === "typescript" || name in suite.matrix.tools;
  const isTested = isTool || vocabularyOf(suite).packages.includes(name);
  const isSame = options.against !== undefined && lanes.length === 0 && (await haveOneContent(suite, options, session));
  if (isSame && isTested)
    session.progress.say("Both sides publish the same files, so the suite has nothing to compare.");
  const runsSuite = lanes.length === 0 ? isTested && !isSame : lanes.some((lane) => !comparingLanes.includes(lane));
  const isEcosystem = suite.fixtures.some(({ dependent }) => dependent);
  const isWanted = (lane: string): boolean => (lanes.length === 0 ? !isTool && !isEcosystem : lanes.includes(lane));
  const judgesSurface = isWanted(apiLane);
  const sides = runsSuite ? await prepareSides(suite, selection, options, session) : undefined;

  const packages = await differingPackages(suite, options, sides ?? [], session);
  const read = judgesSurface ? packages : isTool || isEcosystem || !runsSuite ? [] : packages.slice(0, 1);
  const [compared, searched, reuse] = await Promise.all([
    Promise.all(
      read.map(async (each) => {
        const found = await compareSurface(each, suite, selection, session, judgesSurface);
        const result = declarationsResult(found.surface);
        if (sides && judgesSurface) session.progress.say(`${result.title}: ${tallyOf(result)}`);
        return found;
      }),
    ),
    Promise.all(
      (isWanted(behaviourLane) ? packages : []).map(
        async (each) => [each, await compareBehaviour(each, suite, selection, session)] as const,
      ),
    ),
    sides ? reuseFor(packages, sides[1], suite, session) : { session, headSession: session },
  ]);
  const surfaces = judgesSurface ? compared.map(({ surface }) => surface) : [];

  const { report, baseCells, ...found } = sides
    ? await compareSuite(sides, options, reuse, rerun)
    : withoutSuite(selection, session);
  const { cells, changes } = compareOutcomes(baseCells, report.cells, name, undefined);
  const failing = new Set(
    cells.filter(({ status, lane }) => status === "fail" && lane === "types").map(({ fixture }) => fixture),
  );
  // The cells say why a fixture could not be staged.
  const reaches = await Promise.all(
    surfaces.map((each) => (sides ? testsThatReach(each, failing, sides[1], session).catch(() => ({})) : {})),
  );

  const behaviours = await Promise.all(
    searched
      .map(([each, behaviour]) => withProvenFixes(behaviour, each, suite, changes))
      .map((each) => (sides ? withSuiteCoverage(each, sides[1], reuse.headSession) : each)),
  );

  const [base, head] = [packages[0]?.base, packages[0]?.head].map((pin) => (pin ? versionLabel(pin) : "")) as [
    string,
    string,
  ];
  const whole: Candidate = {
    package: name,
    base,
    head,
    ...found,
    errors: [...found.errors, ...(judgesSurface ? [] : compared.flatMap(({ surface }) => surface.errors))],
    exportChanges: compared[0]?.exportChanges ?? [],
    surfaces: surfaces.map((each, index) => withTestsThatReach(each, reaches[index] ?? {})),
    behaviours,
    against: options.against,
    leftOut: [
      ...(judgesSurface || isTool ? [] : [`The declarations of ${name}. Add --lane ${apiLane}.`]),
      ...(isWanted(behaviourLane) || isTool || !runsSuite
        ? []
        : [`Its JavaScript, old against new. Add --lane ${behaviourLane}.`]),
      ...(runsSuite || isSame || lanes.length > 0 ? [] : [`How ${name} behaves, since no fixture uses it.`]),
    ],
    budgetPercent,
    failOnChange,
  };
  const [own] = packages;
  const hasRegressions = changes.some(({ kind }) => kind === "regression");
  const installs =
    own && hasRegressions && !isTool
      ? await installSides(own, suite, selection.overrides, session).catch(() => undefined)
      : undefined;
  const clues = {
    newWords: new Set(installs && newWordsOf(name, installs)),
    changes: surfaces.flatMap((each) => each.changes),
    reach: Object.assign({}, ...reaches),
  };
  // The list is of convex's dependents, which say nothing of an unrelated package.
  if (own && options.failOn && isTested)
    whole.dependents = await findWhoIsHit(own, whole, { suite, selection }, session);
  const timing = { ...report.timing, seconds: Math.round(performance.now() - started) / 1000 };
  const comparison = { base: `${name}@${base}`, baseCells, changes, candidate: whole };
  return (accepted) => conclude({ ...report, failOn: options.failOn, timing, comparison }, whole, clues, accepted);
}

/** The report's cells are the head's, in which only a regression counts as a failure. */
export async function diff(...args: Parameters<typeof observe>): Promise<Report> {
  return (await observe(...args))(args[2].accepted).report;
}
