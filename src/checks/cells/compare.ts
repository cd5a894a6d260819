// Compares the two sides of a diff test by test.
import type { CellReport, Change, TestReport } from "../../model/report.ts";
import { axisValue, type CellAxes } from "./axes.ts";
import { worstStatus } from "./cell-report.ts";
import { judge, type Terms } from "./judge.ts";

/** The same for the cells of two sides that are compared, and so for those that a review has to run. */
export function pairingKey(cell: CellAxes & { lane: string }, varied: string): string {
  const axes = ["fixture", "flags", "convex", "typescript"].filter((axis) => axis !== varied);
  return [cell.lane, ...axes.map((axis) => axisValue(cell, axis))].join(" ");
}

/** A failure that is new whichever base cell this one will be paired with. */
export function firstRegression(base: CellReport[], cell: CellReport, varied: string): TestReport | undefined {
  if (cell.tests.every((test) => test.diagnostics.length === 0)) return undefined;
  const counterparts = base.filter((other) => pairingKey(other, varied) === pairingKey(cell, varied));
  const [first = [], ...others] = counterparts.map((other) => judge(other, cell).failures);
  return first.find(({ id }) => others.every((some) => some.some((test) => test.id === id)));
}

/** Each head cell with the base cells that it answers for. Companions may differ, so they pair by order. */
function pairCells(base: CellReport[], head: CellReport[], varied: string): Map<CellReport, CellReport[]> {
  const keyOf = (cell: CellReport): string => pairingKey(cell, varied);
  const [bases, heads] = [
    Map.groupBy(base, keyOf),
    Map.groupBy(
      head.filter(({ ranAlone }) => !ranAlone),
      keyOf,
    ),
  ];
  return new Map(
    head.map((cell) => {
      const [others, siblings] = [bases.get(keyOf(cell)) ?? [], heads.get(keyOf(cell)) ?? []];
      const index = siblings.indexOf(cell);
      return [
        cell,
        others.slice(Math.min(index, others.length - 1), index === siblings.length - 1 ? undefined : index + 1),
      ];
    }),
  );
}

export function compareOutcomes(
  base: CellReport[],
  head: CellReport[],
  varied: string,
  accepts: Terms["accepts"],
): { cells: CellReport[]; changes: Change[] } {
  const judged = [...pairCells(base, head, varied)].map(([cell, counterparts]) => {
    // A filter may have dropped the base cell, whose tests then count as not run.
    const others = cell.ranAlone
      ? [cell]
      : counterparts.length > 0
        ? counterparts
        : [{ ...cell, status: "skip" as const, tests: [] }];
    // A package outside its peer range on one side is not compared.
    const outside = cell.dependent && others.find(({ status, tests }) => status === "skip" && tests.length === 0);
    const own = outside ? { ...cell, status: outside.status, reason: outside.reason, tests: [] } : cell;
    const all = others.map((other) =>
      judge(other, own, { accepts, mayStop: Boolean(cell.dependent) && own.status === "skip" }),
    );
    const worst = worstStatus(all.map(({ restated }) => restated.status));
    return {
      cell: all.find(({ restated }) => restated.status === worst)?.restated ?? cell,
      changes: all.flatMap(({ changes }) => changes),
    };
  });
  return { cells: judged.map(({ cell }) => cell), changes: judged.flatMap(({ changes }) => changes) };
}
