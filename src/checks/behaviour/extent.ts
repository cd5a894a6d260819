// How much of the changed code ran. To have run is no proof, and not to have run leaves it unproven.
import type { BehaviourReport, Unexecuted } from "../../model/records/behaviour.ts";
import { unique } from "../../support/collections.ts";
import type { ChangedFunction } from "./functions.ts";
import type { Found } from "./search.ts";

type Extent = Required<Pick<BehaviourReport, "unexecuted" | "partlyExecuted" | "spots">>;

export function extentOf(changed: ChangedFunction[], found: Pick<Found, "executed" | "spots" | "loaded">[]): Extent {
  const [executed, ran] = [
    new Set(found.flatMap((each) => each.executed)),
    new Set(found.flatMap((each) => each.spots)),
  ];
  const loaded = new Set(found.flatMap((each) => each.loaded));
  // The library's own code first, or its bundles and its command line bury it.
  const rankOf = ({ file, vendor }: ChangedFunction): number =>
    (vendor ? 4 : 0) + (/[./-](bundle|min|umd|cli|bin)[./]/.test(file) ? 2 : 0) + (loaded.has(file) ? 0 : 1);
  const extent: Extent = { unexecuted: [], partlyExecuted: [], spots: { ran: 0, all: 0 } };
  for (const [index, each] of [...changed.entries()].sort(([, a], [, b]) => rankOf(a) - rankOf(b))) {
    const { file, name, line, end, vendor, spots, isStraight } = each;
    const missed = spots.filter(([offset]) => !ran.has(`${index} ${offset}`));
    const entry = { file, name, line, end, ...(vendor && { vendor }) };
    if (!executed.has(index)) extent.unexecuted.push({ ...entry, ...(!isStraight && { hasBranches: true }) });
    else if (missed.length > 0) extent.partlyExecuted.push({ ...entry, lines: unique(missed.map(([, at]) => at)) });
    if (!vendor)
      extent.spots = { ran: extent.spots.ran + spots.length - missed.length, all: extent.spots.all + spots.length };
  }
  return extent;
}

/** For a run that says which functions it executed, and not which of their branches. */
export function withoutExecuted(found: BehaviourReport, hasRun: (each: Unexecuted) => boolean): BehaviourReport {
  const { true: ran = [], false: unexecuted = [] } = Object.groupBy(found.unexecuted, (each) => String(hasRun(each)));
  const partly = ran.flatMap(({ hasBranches, ...each }) => (hasBranches ? { ...each, lines: [] } : []));
  return { ...found, unexecuted, partlyExecuted: [...(found.partlyExecuted ?? []), ...partly] };
}
