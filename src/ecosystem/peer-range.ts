// Tests the range that a library declares on convex: at both ends, and by bisecting towards an end that fails.
import semver from "semver";
import { findBoundary } from "../bisect/search.ts";
import type { Outcome } from "../json-report/bisect.ts";
import type { CellReport } from "../json-report/format.ts";
import type { PeerRangeReport } from "../json-report/peer-range.ts";
import { executeRun, type Session } from "../pipeline.ts";
import { isOptionalProbe } from "../project-runner/probe.ts";
import { causeOf } from "../reporters/causes.ts";
import type { Subject } from "../subjects/subject.ts";
import { RunError } from "../support/errors.ts";
import { linesOf } from "../support/text.ts";
import { compareCells, couldRun } from "../verdicts/compare.ts";

/** A release holds if it breaks nothing that works on `reference`, the convex that the library is developed with. */
export async function testPeerRange(
  subject: Subject,
  { declared, reference }: { declared: string; reference: string },
  session: Session,
): Promise<PeerRangeReport> {
  const { versions } = await session.source.versions("convex");
  const admitted = semver.sort(versions.filter((version) => semver.satisfies(version, declared)));
  if (admitted.length === 0) throw new RunError(`No release of convex is in the declared range ${declared}.`);

  async function cellsOn(version: string): Promise<CellReport[]> {
    const overrides = { ...subject.selection.overrides, convex: [version] };
    return (await executeRun(await subject.prepare({ ...subject.selection, overrides }), session, [])).cells;
  }
  const base = await cellsOn(reference);
  const unusable = base.find((cell) => !couldRun(cell));
  if (unusable) throw new RunError(`It could not run on its own convex, ${reference}. ${unusable.reason}`);

  const tried: PeerRangeReport["tried"] = [];
  async function judge(version: string): Promise<Outcome> {
    const cells = version === reference ? base : await cellsOn(version);
    // Tests stop running where no convex-test suits a release, which is no fault of the library.
    const broken = cells.flatMap((cell) => {
      const before = base.find(({ lane, flags }) => lane === cell.lane && flags === cell.flags);
      const ids = before
        ? compareCells(before, cell, { wording: false }).filter(({ kind }) => kind === "regression")
        : [];
      return cell.tests.filter(({ id, status }) => status === "fail" && ids.some(({ test }) => test === id));
    });
    const unjudged = cells.find(
      ({ status }) => status === "error" || (status === "skip" && !cells.some(({ tests }) => tests.length > 0)),
    );
    const [first] = broken;
    const outcome = first ? "bad" : unjudged ? "skip" : "good";
    const reason = first ? `${first.id}: ${causeOf(first)}` : linesOf(unjudged?.reason ?? "")[0];
    tried.push({ version, outcome, ...(reason && { reason }) });
    session.progress.say(`convex@${version}: ${outcome}`);
    return outcome;
  }

  /** `releases` run outwards from the reference. Returns the farthest that was seen to hold. */
  async function reach(releases: string[]): Promise<string> {
    const end = releases.at(-1);
    if (end === undefined || (await judge(end)) === "good") return end ?? reference;
    const path = [reference, ...releases];
    return path[(await findBoundary(path, judge)).good] ?? reference;
  }
  await judge(reference);
  const from = await reach(admitted.filter((version) => semver.lt(version, reference)).reverse());
  const to = await reach(admitted.filter((version) => semver.gt(version, reference)));
  return {
    formatVersion: 1,
    declared,
    reference,
    held: `>=${from} <=${to}`,
    tried: tried.sort((a, b) => semver.compare(a.version, b.version)),
    alreadyFailing: base.flatMap(({ tests }) =>
      tests.filter(({ id, status }) => status === "fail" && !isOptionalProbe(id)).map(({ id }) => id),
    ),
  };
}
