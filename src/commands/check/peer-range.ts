// Tests the range that a library declares on convex: at both ends, and by bisecting towards an end that fails.
import semver from "semver";
import { findBoundary } from "../../checks/cells/boundary.ts";
import { judge } from "../../checks/cells/judge.ts";
import { executeRun, type Session } from "../../checks/cells/run.ts";
import type { Outcome } from "../../model/records/bisect.ts";
import type { PeerRangeReport } from "../../model/records/peer-range.ts";
import type { CellReport } from "../../model/report.ts";
import { causeOf } from "../../report/causes.ts";
import { inRange } from "../../suite/conditions.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { RunError } from "../../support/errors.ts";
import { linesOf } from "../../support/text.ts";
import type { Subject } from "../inputs/input.ts";

const tester = "convex-test";

/** A release holds if it breaks nothing that works on `reference`, the convex that the library is developed with. */
export async function testPeerRange(
  subject: Subject,
  { declared, reference }: { declared: string; reference: string },
  session: Session,
): Promise<PeerRangeReport> {
  const { versions } = await session.source.versions("convex");
  const admitted = semver.sort(versions.filter((version) => semver.satisfies(version, declared)));
  if (admitted.length === 0) throw new RunError(`No release of convex is in the declared range ${declared}.`);

  async function cellsOn(version: string, defaults: Selection["overrides"] = {}): Promise<CellReport[]> {
    const overrides = { ...defaults, ...subject.selection.overrides, convex: [version] };
    return (await executeRun(await subject.prepare({ ...subject.selection, overrides }), session, [])).cells;
  }
  const base = await cellsOn(reference);

  /** The library's own convex-test may need a newer convex than the library does. */
  async function cellsWithTester(version: string): Promise<CellReport[]> {
    const resolver = createResolver({}, session.source);
    const own = base.find(({ packages }) => packages[tester])?.packages[tester];
    const admitted = own && (await resolver.convexPeer(tester, own));
    if (!admitted || inRange(version, admitted)) return cellsOn(version);
    const suited = await resolver.automatic(tester, "*", [{ version }]);
    if (suited) return cellsOn(version, { [tester]: [suited.version] });
    return (await cellsOn(version)).filter(({ lane }) => lane !== "runtime");
  }
  const unusable = base.map((cell) => judge(cell, cell).gap).find((gap) => gap && !gap.isPlanned);
  if (unusable) throw new RunError(`It could not be checked on its own convex, ${reference}. ${unusable.reason}`);

  const tried: PeerRangeReport["tried"] = [];
  async function tryOn(version: string): Promise<Outcome> {
    const judgements = (version === reference ? base : await cellsWithTester(version)).map((cell) => {
      const before = base.find(({ lane, flags }) => lane === cell.lane && flags === cell.flags);
      // Tests stop running where no convex-test suits a release, which is no fault of the library.
      return judge(before ?? { ...cell, status: "skip", tests: [] }, cell, { wording: false, mayStop: true });
    });
    const [first] = judgements.flatMap(({ failures }) => failures);
    const gaps = judgements.flatMap(({ gap }) => gap ?? []);
    const gap = gaps.find(({ isPlanned }) => !isPlanned) ?? (gaps.length === judgements.length ? gaps[0] : undefined);
    const outcome = first ? "bad" : gap ? "skip" : "good";
    const reason = first ? `${first.id}: ${causeOf(first)}` : linesOf(gap?.reason ?? "")[0];
    tried.push({ version, outcome, ...(reason && { reason }) });
    session.progress.say(`convex@${version}: ${outcome}`);
    return outcome;
  }

  /** `releases` run outwards from the reference. Returns the farthest that was seen to hold. */
  async function reach(releases: string[]): Promise<string> {
    const end = releases.at(-1);
    if (end === undefined || (await tryOn(end)) === "good") return end ?? reference;
    const path = [reference, ...releases];
    return path[(await findBoundary(path, tryOn)).good] ?? reference;
  }
  await tryOn(reference);
  const from = await reach(admitted.filter((version) => semver.lt(version, reference)).reverse());
  const to = await reach(admitted.filter((version) => semver.gt(version, reference)));
  return {
    formatVersion: 1,
    declared,
    reference,
    held: `>=${from} <=${to}`,
    tried: tried.sort((a, b) => semver.compare(a.version, b.version)),
    alreadyFailing: base.flatMap((cell) =>
      judge(cell, cell)
        .restated.tests.filter(({ status }) => status === "known")
        .map(({ id }) => id),
    ),
  };
}
