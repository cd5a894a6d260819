import type { CellReport, Status } from "../report/format.ts";
import { unique } from "../support/collections.ts";
import { worstStatus } from "../verdicts/cells.ts";
import { axisValue, sortVersions } from "./axes.ts";

export interface Grid {
  columns: string[];
  /** Each square has the worst status of its cells, or null if it has none. */
  rows: { convex: string; typescript: string; squares: (Status | null)[] }[];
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
        return inSquare.length > 0 ? worstStatus(inSquare.map((cell) => cell.status)) : null;
      });
      return { convex, typescript, squares };
    });
  });
  return { columns, rows };
}
