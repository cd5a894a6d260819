// How `review` runs the suite: only what the change reaches, the head first, and the base only where the head has something to explain.
import { pairingKey } from "../../checks/cells/compare.ts";
import { pairwise } from "../../checks/cells/reuse/cover.ts";
import type { Delta } from "../../checks/cells/reuse/delta.ts";
import { entryPointsIn } from "../../checks/cells/reuse/entries.ts";
import { reachedCells, twinsOf } from "../../checks/cells/reuse/reached.ts";
import { executeRun, type FixtureRun, type Session } from "../../checks/cells/run.ts";
import type { CellReport, Report } from "../../model/report.ts";
import { textOfLane } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { unique } from "../../support/collections.ts";
import { count } from "../../support/text.ts";

type Sides = [FixtureRun, FixtureRun];

export interface Narrowed {
  /** The cells to run. */
  sides: Sides;
  /** Those whose inferred types, and those whose pushes, may differ. */
  inspected: Sides;
  pushing: Sides;
  leftOut: string[];
}

/** Another package may follow the compared one, as the release before it does. Then a cell has no twin. */
function counterpartsOf(cell: Cell, others: Cell[], name: string): Cell[] {
  const twins = twinsOf(cell, others, name);
  return twins.length > 0 ? twins : others.filter((other) => pairingKey(other, name) === pairingKey(cell, name));
}

export async function narrowToChange(
  name: string,
  [base, head]: Sides,
  delta: Delta,
  session: Session,
): Promise<Narrowed> {
  const reach = delta.isOpaque ? undefined : await reachedCells(name, delta, { base, head }, session);
  const reached = reach?.cells ?? head.cells;
  const chosen = pairwise(reached, (cell) => entryPointsIn(textOfLane(head.fixtureOf(cell), cell.lane), name));
  const having = (cells: Cell[]): Sides => [
    { ...base, cells: unique(cells.flatMap((cell) => counterpartsOf(cell, base.cells, name))) },
    { ...head, cells },
  ];
  const runnable = (cells: Cell[]): number => cells.filter(({ skip }) => !skip).length;
  const [unreached, deferred] = [runnable(head.cells) - runnable(reached), reached.length - chosen.length];
  return {
    sides: having(chosen),
    inspected: having(reached),
    pushing: having(head.cells.filter((cell) => reach?.pushing.has(cell.fixture) ?? true)),
    leftOut: [
      ...(unreached > 0 ? [`${count(unreached, "cell")} of the suite that the change cannot reach.`] : []),
      ...(deferred > 0
        ? [
            `${count(deferred, "more cell")}, left to the nightly run or \`diff\`. Each pair of fixture, compiler and flag set ran.`,
          ]
        : []),
    ],
  };
}

/** A known failure or a skip may be due to the head's version number, and then it is news. */
function needsBase({ status, tests }: CellReport, hasOtherVersion: boolean): boolean {
  const expected = hasOtherVersion ? ["pass"] : ["pass", "known", "skip"];
  const isSkippedAtWill = (test: CellReport["tests"][number]): boolean =>
    test.status === "skip" && !/^needs /.test(test.reason ?? "");
  return (
    ![status, ...tests.map((test) => test.status)].every((each) => expected.includes(each)) ||
    tests.some(isSkippedAtWill)
  );
}

export async function runHeadFirst(
  name: string,
  [base, head]: Sides,
  sessions: Record<"session" | "headSession", Session>,
  rerun: string[],
): Promise<[Report, Report]> {
  const ran = await executeRun(head, sessions.headSession, rerun);
  const cells = ran.cells.map((report) => {
    const cell = head.cells.find(({ id }) => id === report.id) as Cell;
    const twins = twinsOf(cell, base.cells, name);
    const ranAlone =
      twins.length > 0 && !twins.some((twin) => needsBase(report, twin.packages[name] !== cell.packages[name]));
    return ranAlone
      ? { report: { ...report, ranAlone }, wanted: [] }
      : { report, wanted: counterpartsOf(cell, base.cells, name) };
  });
  const wanted = unique(cells.flatMap((each) => each.wanted));
  const before = await executeRun({ ...base, cells: wanted }, sessions.session, rerun);
  return [before, { ...ran, cells: cells.map(({ report }) => report) }];
}
