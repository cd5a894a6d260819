import type { CellReport, Status } from "../json-report/format.ts";
import { unique } from "../support/collections.ts";
import { worstStatus } from "../verdicts/cells.ts";
import { axisValue, sortVersions } from "./axes.ts";

export interface Square {
  /** The worst of its cells. */
  status: Status;
  /** How many tests fail in that way. One known issue may colour every square, and this tells them apart. */
  failing: number;
}

export interface Grid {
  columns: string[];
  /** A square without cells is null. */
  rows: { convex: string; typescript: string; squares: (Square | null)[] }[];
}

export const gridLegend = "A number counts the tests that fail in that way.";

export function hasCounts({ rows }: Grid): boolean {
  return rows.some(({ squares }) => squares.some((square) => square?.failing));
}

export function squareText({ status, failing }: Square, word: string = status): string {
  return failing > 0 ? `${word} ${failing}` : word;
}

function squareOf(cells: CellReport[]): Square {
  const status = worstStatus(cells.map((cell) => cell.status));
  const tests = status === "known" || status === "fail" ? cells.flatMap((cell) => cell.tests) : [];
  return { status, failing: tests.filter((test) => test.status === status).length };
}

/** A row for each convex and compiler. Lanes that have no compiler stand in the first row of their convex. */
export function gridOf(cells: CellReport[]): Grid {
  const columnOf = (cell: CellReport): string => cell.flags ?? `(${cell.lane})`;
  const columns = unique(cells.toSorted((a, b) => Number(!a.flags) - Number(!b.flags)).map(columnOf));
  const byConvex = Map.groupBy(cells, (cell) => axisValue(cell, "convex"));
  const rows = sortVersions([...byConvex.keys()]).flatMap((convex) => {
    const own = byConvex.get(convex) ?? [];
    const compilers = sortVersions(unique(own.map((cell) => axisValue(cell, "typescript"))).filter(Boolean));
    return (compilers.length > 0 ? compilers : [""]).map((typescript, index) => {
      const inRow = own.filter((cell) =>
        cell.typescript ? axisValue(cell, "typescript") === typescript : index === 0,
      );
      const squares = columns.map((column) => {
        const inSquare = inRow.filter((cell) => columnOf(cell) === column);
        return inSquare.length > 0 ? squareOf(inSquare) : null;
      });
      return { convex, typescript, squares };
    });
  });
  return { columns, rows };
}
