import { newWordsOf } from "../../checks/behaviour/changes.ts";
import { compareBehaviour, withProvenFixes, withSuiteCoverage } from "../../checks/behaviour/check.ts";
import { compareOutcomes } from "../../checks/cells/compare.ts";
import type { FixtureRun, Session } from "../../checks/cells/run.ts";
import { compareSurface, installSides, type Sides } from "../../checks/declarations/check.ts";
import { testsThatReach, withTestsThatReach } from "../../checks/declarations/reaching-tests.ts";
import { declarationsResult } from "../../checks/declarations/result.ts";
import { findWhoIsHit } from "../../checks/dependents/who-is-hit.ts";
import { compareLoading } from "../../checks/loading/check.ts";
import { judgeOwnTests } from "../../checks/own-tests/judge.ts";
import { fails } from "../../checks/own-tests/run.ts";
import { runShippedTests } from "../../checks/own-tests/shipped.ts";
import type { Candidate, Report } from "../../model/report.ts";
import { tallyOf } from "../../report/document.ts";
import { apiLane, behaviourLane, comparingLanes } from "../../suite/fields.ts";
import { type Pin, versionLabel } from "../../suite/plan/pins.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { type Suite, vocabularyOf } from "../../suite/suite.ts";
import { unique } from "../../support/collections.ts";
import { messageOf } from "../../support/errors.ts";
import { type Judge, judgeTogether } from "./accept.ts";
import { narrowToChange } from "./change-first.ts";
import { conclude } from "./conclude.ts";
import { compareSuite, type DiffOptions, prepareSides, reuseFor, withoutSuite } from "./suite.ts";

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

async function haveOneContent({ lock }: Suite, { base, head }: DiffOptions, { source }: Session): Promise<boolean> {
  const { requested } = createResolver(lock, source);
  const [was, is] = await Promise.all([base, head].map(({ name, wanted }) => requested(name, wanted)));
  return was?.source !== undefined && was.source.digest === is?.source?.digest;
}

/** Runs both sides. */
export async function observe(
  suite: Suite,
  selection: Selection,
  options: DiffOptions,
  session: Session,
  rerun: string[],
): Promise<Judge> {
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
  const planned = runsSuite ? await prepareSides(suite, selection, options, session) : undefined;

  const packages = await differingPackages(suite, options, planned ?? [], session);
  const read = judgesSurface ? packages : isTool || isEcosystem || !runsSuite ? [] : packages.slice(0, 1);
  const reading = read.map(async (each) => {
    const found = await compareSurface(each, suite, selection, session, judgesSurface);
    const result = declarationsResult(found.surface);
    if (planned && judgesSurface) session.progress.say(`${result.title}: ${tallyOf(result)}`);
    return found;
  });
  const comparesScripts = isWanted(behaviourLane);
  const startsFromChange = options.against !== undefined && packages.length === 1 && !isEcosystem;
  const reusing = planned ? reuseFor(packages, planned[1], suite, session, startsFromChange) : undefined;
  const change = startsFromChange
    ? reusing?.then(
        ({ delta }) => delta,
        () => undefined,
      )
    : undefined;
  const [compared, loadings, searched, reuse, narrowed] = await Promise.all([
    Promise.all(reading),
    Promise.all(
      (judgesSurface ? reading : []).map((found, index) => {
        const others = found.then(({ surface: { changes }, files, values }) => ({
          changes,
          files,
          values,
          comparesScripts,
        }));
        return compareLoading(read[index] as Sides, others, suite, selection, session);
      }),
    ),
    Promise.all(
      (isWanted(behaviourLane) ? packages : []).map(
        async (each) => [each, await compareBehaviour(each, suite, selection, session, change)] as const,
      ),
    ),
    reusing ?? { session, headSession: session, delta: undefined },
    change?.then((delta) => delta && planned && narrowToChange(name, planned, delta, session)),
  ]);
  const surfaces = judgesSurface ? compared.map(({ surface }) => surface) : [];

  const sides = narrowed?.sides ?? planned;
  const { report, baseCells, ...found } = sides
    ? await compareSuite(sides, options, reuse, rerun, narrowed)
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

  const [own] = packages;
  const hasRegressions = changes.some(({ kind }) => kind === "regression");
  // The suite has tests of its own for its packages.
  const testRuns =
    options.testRuns ??
    (own && comparesScripts && !isTested
      ? await runShippedTests(own, suite, selection, session).catch((error) => ({
          head: { tests: [], error: messageOf(error) },
          sources: {},
        }))
      : undefined);
  const installs =
    own && (hasRegressions || testRuns?.head.tests.some(fails)) && !isTool
      ? await installSides(own, suite, selection.overrides, session).catch(() => undefined)
      : undefined;
  const newWords = new Set(installs && newWordsOf(name, installs));
  const declared =
    compared[0] ?? (own && installs && testRuns && (await compareSurface(own, suite, selection, session, false)));
  const exported = new Set(Object.values(declared?.values.base.import ?? {}).flat());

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
    loadings,
    behaviours,
    ownTests: testRuns && judgeOwnTests(testRuns, { name, exported, newWords }),
    against: options.against,
    leftOut: [
      ...(narrowed?.leftOut ?? []),
      ...(behaviours.some(({ isNarrowed }) => isNarrowed)
        ? ["Any generated program that names no way to the changed functions."]
        : []),
      ...(judgesSurface || isTool ? [] : [`The declarations of ${name}. Add --lane ${apiLane}.`]),
      ...(isWanted(behaviourLane) || isTool || !runsSuite
        ? []
        : [`Its JavaScript, old against new. Add --lane ${behaviourLane}.`]),
      ...(runsSuite || isSame || lanes.length > 0 ? [] : [`How ${name} behaves, since no fixture uses it.`]),
    ],
    budgetPercent,
    failOnChange,
  };
  const clues = {
    newWords,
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
  return judgeTogether([await observe(...args)], args[2].accepted).report;
}
