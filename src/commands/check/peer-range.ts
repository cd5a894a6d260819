// Tests the range that a library declares on convex: at both ends, and by bisecting towards an end that fails.
import semver from "semver";
import { causeOf } from "../../checks/cells/causes.ts";
import { judge } from "../../checks/cells/judge.ts";
import { executeRun, type Session } from "../../checks/cells/run.ts";
import { findBoundary } from "../../checks/releases/boundary.ts";
import type { Outcome } from "../../model/records/bisect.ts";
import type { PeerRangeReport } from "../../model/records/peer-range.ts";
import type { CellReport } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { RunError } from "../../support/errors.ts";
import { linesOf } from "../../support/text.ts";
import type { Input } from "../inputs/input.ts";

const tester = "convex-test";

/** A release holds if it breaks nothing that works on `reference`, the convex that the library is developed with. */
export async function testPeerRange(
  input: Input,
  { declared, reference }: { declared: string; reference: string },
  session: Session,
): Promise<PeerRangeReport> {
  const { versions } = await session.source.versions("convex");
  const admitted = semver.sort(versions.filter((version) => semver.satisfies(version, declared)));
  if (admitted.length === 0) throw new RunError(`No release of convex is in the declared range ${declared}.`);

  async function cellsOn(version: string, defaults: Selection["overrides"] = {}): Promise<CellReport[]> {
    const overrides = { ...defaults, ...input.selection.overrides, convex: [version] };
    return (await executeRun(await input.prepare({ ...input.selection, overrides }), session, [])).cells;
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
    const cells = version === reference ? base : await cellsWithTester(version);
    const twinIn = (some: CellReport[], cell: CellReport): CellReport | undefined =>
      some.find(({ lane, flags, fixture }) => lane === cell.lane && flags === cell.flags && fixture === cell.fixture);
    // A test that stops running is no fault of the library, and no proof for it.
    const judgements = cells.map((cell) =>
      judge(twinIn(base, cell) ?? { ...cell, status: "skip", tests: [] }, cell, { wording: false, mayStop: true }),
    );
    const [first] = judgements.flatMap(({ failures }) => failures);
    const gaps = judgements.flatMap(({ gap }) => gap ?? []);
    const gap = gaps.find(({ isPlanned }) => !isPlanned) ?? (gaps.length === judgements.length ? gaps[0] : undefined);
    const unrun = base.find((cell) => cell.status !== "skip" && (twinIn(cells, cell)?.status ?? "skip") === "skip");
    const lack =
      unrun && `its ${unrun.lane} lane did not run: ${twinIn(cells, unrun)?.reason ?? `no ${tester} suits it`}`;
    const outcome = first ? "bad" : gap || lack ? "skip" : "good";
    const reason = first ? `${first.id}: ${causeOf(first)}` : linesOf(gap?.reason ?? lack ?? "")[0];
    tried.push({ version, outcome, ...(reason && { reason }) });
    session.progress.say(`convex@${version}: ${outcome}`);
    // What did run holds, so there is no break to search for.
    return first || gap ? outcome : "good";
  }

  /** `releases` run outwards from the reference. */
  async function searchIn(releases: string[]): Promise<void> {
    const end = releases.at(-1);
    if (end !== undefined && (await tryOn(end)) !== "good") await findBoundary([reference, ...releases], tryOn);
  }
  await tryOn(reference);
  await searchIn(admitted.filter((version) => semver.lt(version, reference)).reverse());
  await searchIn(admitted.filter((version) => semver.gt(version, reference)));
  const held = semver.sort([
    reference,
    ...tried.flatMap(({ version, outcome }) => (outcome === "good" ? version : [])),
  ]);
  return {
    formatVersion: 1,
    declared,
    reference,
    held: `>=${held[0]} <=${held.at(-1)}`,
    tried: tried.sort((a, b) => semver.compare(a.version, b.version)),
    ...(input.project?.gaps[0] && { unchecked: input.project.gaps }),
    ...(input.project?.leftOut[0] && { leftOut: input.project.leftOut }),
    alreadyFailing: base.flatMap((cell) =>
      judge(cell, cell)
        .restated.tests.filter(({ status }) => status === "known")
        .map(({ id }) => id),
    ),
  };
}
