import { type Mark, squareOf } from "../../../templates/html/square.js";
import { axisValue, sortVersions } from "../../checks/cells/axes.ts";
import { type CellReport, knownIssuesOfTest, type Report } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count } from "../../support/text.ts";
import type { Table } from "../document.ts";
import { releaseDefects } from "./known-issues.ts";

export interface Grid {
  /** convex, the compiler, and any other package that varies by itself. */
  axes: string[];
  columns: string[];
  /** A square without cells is null. */
  rows: { values: string[]; squares: (Mark | null)[] }[];
}

/** A known failure marks a cell only if it tells one release from another. */
export function markerOf(report: Report): (cell: CellReport) => Mark {
  const telling = new Set(releaseDefects(report).map(({ issue }) => issue.id));
  return ({ status, tests }) => {
    const own = status === "known" || status === "fail" ? tests.filter((test) => test.status === status) : [];
    const failing = own.filter(
      (test) => !test.knownIssue || knownIssuesOfTest(test).some((id) => telling.has(id)),
    ).length;
    return { status: status === "known" && failing === 0 ? "pass" : status, failing };
  };
}

/** The packages that have several versions in cells which are otherwise the same. */
export function companionAxes(cells: CellReport[]): string[] {
  const alike = groupsOf(cells, (cell) =>
    [cell.lane, ...["fixture", "flags", "convex", "typescript"].map((axis) => axisValue(cell, axis))].join(),
  );
  return unique(cells.flatMap(({ packages }) => Object.keys(packages))).filter((name) =>
    alike.some((group) => unique(group.map((cell) => axisValue(cell, name))).length > 1),
  );
}

/** A row for each mix of versions. Lanes that have no compiler stand in the first row of their packages. */
export function gridOf(report: Report): Grid {
  const { cells } = report;
  const markOf = markerOf(report);
  const columnOf = (cell: CellReport): string => cell.flags ?? `(${cell.lane})`;
  const columns = unique(cells.toSorted((a, b) => Number(!a.flags) - Number(!b.flags)).map(columnOf));
  const axes = ["convex", ...companionAxes(cells), "typescript"];

  function rowsOf(own: CellReport[], values: string[]): Grid["rows"] {
    const axis = axes[values.length];
    if (axis === undefined) {
      const byColumn = Map.groupBy(own, columnOf);
      return [
        {
          values,
          squares: columns
            .map((column) => byColumn.get(column))
            .map((some) => (some ? squareOf(some.map(markOf)) : null)),
        },
      ];
    }
    const all = sortVersions(unique(own.map((cell) => axisValue(cell, axis))));
    const fallback = (axis === "typescript" && all.find(Boolean)) || "";
    const byValue = Map.groupBy(own, (cell) => axisValue(cell, axis) || fallback);
    return all.flatMap((value) => (byValue.has(value) ? rowsOf(byValue.get(value) ?? [], [...values, value]) : []));
  }
  return { axes, columns, rows: cells.length > 0 ? rowsOf(cells, []) : [] };
}

export function gridTable(report: Report): Table {
  const { axes, columns, rows } = gridOf(report);
  const textOf = ({ status, failing }: Mark): string => (failing > 0 ? `${status} ${failing}` : status);
  const counted = rows.flatMap(({ squares }) => squares.filter((square) => square?.failing)) as Mark[];
  const example = counted.find(({ status }) => status === "known") ?? counted[0];
  const cause = example?.status === "known" ? " through known defects of that release, which others do not have" : "";
  return {
    type: "table",
    title: "The matrix",
    header: [...axes, ...columns],
    rows: rows.map(({ values, squares }) => [
      ...values.map((text) => ({ text })),
      ...squares.map((square) => (square ? { text: textOf(square), tone: square.status } : { text: "" })),
    ]),
    legend:
      example &&
      `"${textOf(example)}" means that ${count(example.failing, "test")} ${example.failing === 1 ? "fails" : "fail"}${cause}.`,
  };
}
