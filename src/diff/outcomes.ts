// Compares the two sides of a diff test by test.
import type { CellReport, Change, TestReport } from "../json-report/format.ts";
import { axisValue } from "../reporters/axes.ts";
import { compareCells, couldRun, withOnlyNewErrors, withOnlyRegressionsFailing } from "../verdicts/compare.ts";
import type { Acceptor } from "./accept.ts";

function pairingKey(cell: CellReport, varied: string): string {
  const axes = ["fixture", "flags", "convex", "typescript"].filter((axis) => axis !== varied);
  return [cell.lane, ...axes.map((axis) => axisValue(cell, axis))].join(" ");
}

/** A failure that is new whichever base cell this one will be paired with. */
export function firstRegression(base: CellReport[], cell: CellReport, varied: string): TestReport | undefined {
  const failing = cell.tests.filter((test) => test.diagnostics.length > 0);
  const counterparts =
    failing.length > 0 ? base.filter((other) => pairingKey(other, varied) === pairingKey(cell, varied)) : [];
  const changes = counterparts.map((other) => compareCells(other, cell).filter(({ kind }) => kind === "regression"));
  const first = failing.find(
    ({ id }) => changes.length > 0 && changes.every((some) => some.some(({ test }) => test === id)),
  );
  return (
    first &&
    withOnlyNewErrors(
      counterparts[0]?.tests.find(({ id }) => id === first.id),
      first,
    )
  );
}

/** Each head cell with the base cells that it answers for. Companions may differ, so they pair by order. */
function pairCells(base: CellReport[], head: CellReport[], varied: string): Map<CellReport, CellReport[]> {
  const keyOf = (cell: CellReport): string => pairingKey(cell, varied);
  const [bases, heads] = [Map.groupBy(base, keyOf), Map.groupBy(head, keyOf)];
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
  acceptor: Acceptor,
): { cells: CellReport[]; changes: Change[] } {
  const changes: Change[] = [];
  const cells = [...pairCells(base, head, varied)].map(([cell, counterparts]): CellReport => {
    const broken = counterparts.find((other) => !couldRun(other));
    if (!couldRun(cell) || (cell.dependent && cell.status === "skip")) return cell;
    const outside = cell.dependent && counterparts.find(({ status, tests }) => status === "skip" && tests.length === 0);
    if (outside) return { ...cell, status: "skip", reason: outside.reason, tests: [] };
    if (broken) return { ...cell, status: "error", reason: `The base could not run. ${broken.reason}`, tests: [] };

    // A filter may have dropped the base cell, whose tests then count as not run.
    const others = counterparts.length > 0 ? counterparts : [{ ...cell, tests: [] }];
    const reasons = new Map<string, string>();
    const own = others.flatMap((other) =>
      compareCells(other, cell).filter((change) => {
        const reason = change.kind === "regression" ? acceptor.reasonFor(change, other, cell) : undefined;
        if (reason !== undefined) reasons.set(change.test, `Accepted: ${reason}`);
        return reason === undefined;
      }),
    );
    changes.push(...own);
    const judged = withOnlyRegressionsFailing(cell, own);
    const tests = judged.tests.map((test) =>
      test.status === "known" && reasons.has(test.id) ? { ...test, reason: reasons.get(test.id) } : test,
    );
    return { ...judged, tests };
  });
  return { cells, changes };
}
