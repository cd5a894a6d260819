// Compares what no assertion needs to cover: resolved types, and the cost of checking.

import { absent, findDifferences } from "../../engine/compilers/explain/differences.ts";
import { printShape } from "../../engine/compilers/explain/shape.ts";
import type { Cost, TypeChange } from "../../model/report.ts";
import { isCode } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { groupsOf, unique, uniqueBy } from "../../support/collections.ts";
import type { CellResult, Inspection } from "../cells/lane.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import { runCells } from "../cells/run-cells.ts";

/** The flag sets under which inferred types differ for users. */
const tellingFlags = ["default", "exact"];

export type Inspections = Map<string, { cell: Cell; result: CellResult }>;

/** For each fixture with code of its own: its last compiler, which is the fastest, under at most two flag sets. */
function cellsToInspect({ cells, fixtureOf }: FixtureRun): Cell[] {
  const compiled = cells.filter((cell) => cell.lane === "types" && !cell.skip && fixtureOf(cell).sources.some(isCode));
  return groupsOf(compiled, (cell) => cell.fixture).flatMap((own) => {
    const last = uniqueBy(own.toReversed(), (cell) => cell.flags ?? "").reverse();
    const telling = last.filter((cell) => tellingFlags.includes(cell.flags ?? ""));
    return (telling.length > 0 ? telling : last.slice(0, 1)).map((cell): Cell => ({ ...cell, lane: "inspect" }));
  });
}

export async function inspectSide(run: FixtureRun, session: Session): Promise<Inspections> {
  const cells = cellsToInspect(run);
  const results = new Map<Cell, CellResult>();
  await runCells(cells, run.fixtureOf, session, (cell, result) => results.set(cell, result));
  return new Map(
    cells.map((cell) => [`${cell.fixture} ${cell.flags}`, { cell, result: results.get(cell) ?? { tests: [] } }]),
  );
}

function typeChangesOf(cell: Cell, base: Inspection, head: Inspection): TypeChange[] {
  return unique(Object.keys({ ...base.types, ...head.types })).flatMap((name) => {
    const [before, after] = [base.types[name], head.types[name]];
    const differences =
      before && after
        ? findDifferences(before, after, name)
        : [{ path: name, expected: before ? printShape(before) : absent, actual: after ? printShape(after) : absent }];
    return differences.map(({ path, expected, actual }) => ({
      fixture: cell.fixture,
      flags: [cell.flags ?? ""],
      path,
      base: expected,
      head: actual,
    }));
  });
}

export function compareInspections(
  base: Inspections,
  head: Inspections,
  budgetPercent: number,
): { fixtures: number; typeChanges: TypeChange[]; costs: Cost[]; errors: string[] } {
  const changes: TypeChange[] = [];
  const costs: Cost[] = [];
  const errors: string[] = [];
  const fixtures = new Set<string>();
  for (const [key, { cell, result }] of head) {
    const other = base.get(key);
    // A failure of codegen is reported as a test.
    if (!other || other.result.tests.length + result.tests.length > 0) continue;
    const [before, after] = [other.result.inspection, result.inspection];
    if (!before || !after) {
      errors.push(`The types of ${cell.fixture} could not be read: ${other.result.error ?? result.error}`);
      continue;
    }
    fixtures.add(cell.fixture);
    changes.push(...typeChangesOf(cell, before, after));
    if (other.cell.typescript !== cell.typescript || costs.some(({ fixture }) => fixture === cell.fixture)) continue;
    const counts = { base: before.instantiations, head: after.instantiations };
    if (counts.base === 0 || counts.head === 0)
      errors.push(`${cell.fixture} has a count of zero instantiations, so nothing was measured.`);
    else
      costs.push({
        fixture: cell.fixture,
        typescript: cell.typescript ?? "",
        ...counts,
        overBudget: counts.head * 100 > counts.base * (100 + budgetPercent),
      });
  }
  const merged = groupsOf(changes, ({ flags: _flags, ...change }) => JSON.stringify(change));
  return {
    fixtures: fixtures.size,
    typeChanges: merged.map((group) => ({ ...group[0], flags: group.flatMap(({ flags }) => flags) })),
    costs,
    errors: unique(errors),
  };
}
