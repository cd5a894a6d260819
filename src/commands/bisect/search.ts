import semver from "semver";
import { judge } from "../../checks/cells/judge.ts";
import { executeRun, type Session } from "../../checks/cells/run.ts";
import { failureKeys } from "../../checks/cells/same-failure.ts";
import { findBoundary } from "../../checks/releases/boundary.ts";
import type { BisectReport, Outcome, Step } from "../../model/records/bisect.ts";
import type { CellReport, TestReport } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { linesOf } from "../../support/text.ts";
import { issuesResembled } from "../check/resemblance.ts";
import type { Input } from "../inputs/input.ts";
import { narrowedTo } from "../inputs/target.ts";

export interface Ends {
  name: string;
  good: string;
  bad: string;
}

function firstProblem(cell: CellReport): string {
  const [diagnostic] = cell.tests.flatMap((test) => test.diagnostics);
  const text = diagnostic
    ? `${diagnostic.file}:${diagnostic.line}: ${diagnostic.code}: ${diagnostic.message}`
    : cell.reason;
  return linesOf(text ?? cell.status)[0] ?? "";
}

export async function bisect(target: Input, ends: Ends, session: Session): Promise<BisectReport> {
  const { name } = ends;
  const resolver = createResolver({}, session.source);
  const [good = "", bad = ""] = await Promise.all(
    [ends.good, ends.bad].map(async (selector) => {
      const { version, problem } = await resolver.requested(name, selector);
      if (problem) throw new RunError(problem);
      return version;
    }),
  );
  if (good === bad) throw new UsageError(`--good and --bad are both ${good}. Give two different versions.`);
  const { versions: published } = await session.source.versions(name);
  const placeOnly = { position: true, wording: false };
  // A project's old errors may be reworded by any release.
  const likeness = name === "typescript" || target.project ? placeOnly : { position: true, wording: true };
  const warnings = new Set(target.warnings);

  /** One convex, unless it is the package that varies: the pinned one, a project's own, or the newest that fits. */
  async function convexFor(version: string): Promise<Selection["overrides"]> {
    const chosen = target.selection.overrides.convex;
    if (target.project) return {};
    if (name === "convex" || chosen) return chosen ? { convex: chosen } : {};
    const latest = (await createResolver(target.suite.lock, session.source).locked("convex", "latest")).version;
    const peer = name === "typescript" ? null : await resolver.convexPeer(name, version);
    return { convex: [peer === null || inRange(latest, peer) ? latest : peer] };
  }

  async function runAt(
    version: string,
    narrow: (overrides: Selection["overrides"]) => Selection,
  ): Promise<[Cell, CellReport][]> {
    const run = await target.prepare(narrow({ ...(await convexFor(version)), [name]: [version] }));
    const report = await executeRun(run, session, []);
    for (const warning of report.warnings) warnings.add(warning);
    return run.cells.flatMap((cell) =>
      report.cells.filter(({ id }) => id === cell.id).map((each): [Cell, CellReport] => [cell, each]),
    );
  }

  const steps: Step[] = [];
  function record(version: string, cell: CellReport | undefined, outcome: Outcome, reason?: string): Outcome {
    steps.push({ version, outcome, ...(reason && { reason }), packages: cell?.packages ?? {} });
    session.progress.say(`${name}@${version}: ${outcome}${reason ? ` (${reason})` : ""}`);
    return outcome;
  }

  // The bad end runs on every selected compiler and flag set, so that the user need not know which shows the failure.
  const { selection } = target;
  const atBad = await runAt(bad, (overrides) => ({
    ...selection,
    overrides: { ...selection.overrides, ...overrides },
  }));
  const failing = atBad.filter(([, report]) => report.status === "fail");
  if (failing.length === 0) {
    const unjudged = atBad.find(([, { status }]) => status !== "pass")?.[1];
    if (unjudged) throw new RunError(`The bad end, ${name}@${bad}, could not be judged: ${unjudged.reason}`);
    throw new UsageError(
      `The bad end, ${name}@${bad}, passes. Swap --good and --bad, or add the --flags that it fails under.`,
    );
  }

  let refusal: Error | undefined;
  for (const [cell, badReport] of failing) {
    const runNarrowed = async (version: string): Promise<CellReport | undefined> =>
      (await runAt(version, (overrides) => narrowedTo(cell, selection, overrides)))[0]?.[1];
    const goodReport = await runNarrowed(good);
    const gap = goodReport && judge(goodReport, goodReport).gap;
    if (!goodReport || (gap && !goodReport.tests.some(({ status }) => status === "fail"))) {
      refusal ??= new RunError(`The good end, ${name}@${good}, could not be judged: ${gap?.reason ?? "no test ran"}`);
      continue;
    }
    const terms = { wording: likeness.wording, mayStop: true };
    const { failures } = judge(goodReport, badReport, terms);
    // An error that only the good end has may hide the one sought. In a project, it can only within one file.
    const hiding = judge(badReport, goodReport, terms).failures.filter(
      (test) => !target.project || failures.some(({ id }) => id === test.id),
    );
    if (gap || failures.length === 0 || hiding.length > 0) {
      refusal ??= new UsageError(`The good end, ${name}@${good}, fails too: ${firstProblem(goodReport)}`);
      continue;
    }
    record(bad, badReport, "bad");
    record(good, goodReport, "good");

    // The compiler's same error at the same place is the same failure, even with another type's name in it.
    const keysOf = (tests: TestReport[]): Set<string> =>
      new Set(
        tests.flatMap((test) => [
          ...failureKeys(test, likeness),
          ...failureKeys(test, placeOnly).filter((key) => /:\d+ TS/.test(key)),
        ]),
      );

    const tryOn = async (version: string): Promise<Outcome> => {
      const report = await runNarrowed(version);
      if (!report) return record(version, report, "skip", "no test ran");
      const found = judge(goodReport, report, terms);
      if (!keysOf(found.failures).isDisjointFrom(keysOf(failures))) return record(version, report, "bad");
      if (found.verdict === "breaks")
        return record(
          version,
          report,
          "skip",
          `fails differently: ${firstProblem({ ...report, tests: found.failures })}`,
        );
      const unrun = report.tests.find(({ id, status }) => status === "skip" && failures.some((test) => test.id === id));
      const reason = found.gap?.reason ?? unrun?.reason;
      return found.gap || unrun
        ? record(version, report, "skip", linesOf(reason ?? "")[0])
        : record(version, report, "good");
    };

    const [low = "", high = ""] = semver.sort([good, bad]);
    const hasPrerelease = [good, bad].some((end) => semver.prerelease(end));
    const between = semver.sort(
      published.filter(
        (each) => (hasPrerelease || !semver.prerelease(each)) && semver.gt(each, low) && semver.lt(each, high),
      ),
    );
    const versions = [good, ...(good === low ? between : between.reverse()), bad];
    const boundary = await findBoundary(versions, tryOn);
    return {
      formatVersion: 1,
      package: name,
      good: versions[boundary.good] ?? good,
      bad: versions[boundary.bad] ?? bad,
      skipped: versions.slice(boundary.good + 1, boundary.bad),
      lane: cell.lane,
      typescript: name === "typescript" ? null : cell.typescript,
      flags: cell.flags,
      failures,
      knownIssues: issuesResembled([{ ...badReport, tests: failures }], target, goodReport),
      steps,
      warnings: [...warnings],
    };
  }
  throw refusal;
}
