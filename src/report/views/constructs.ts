import { axisValue, sortVersions } from "../../checks/cells/axes.ts";
import type { CellReport, ConstructRow } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import type { Table } from "../document.ts";

export interface ConstructTable {
  /** Each with the versions that it was measured on. */
  adapters: { name: string; versions: string }[];
  rows: { construct: string; entries: (ConstructRow | null)[] }[];
}

/** Construct by adapter, from each adapter's last cell on the newest convex that it ran on. */
export function constructTableOf(cells: CellReport[]): ConstructTable | undefined {
  const measured = cells.filter((cell) => cell.constructs?.length);
  const convexes = sortVersions(unique(measured.map((cell) => axisValue(cell, "convex"))));
  const rank = (cell: CellReport): number => convexes.indexOf(axisValue(cell, "convex"));
  const newest = new Map(
    measured
      .toSorted((a, b) => rank(a) - rank(b))
      .flatMap((cell) => (cell.constructs ?? []).map(({ adapter }) => [adapter, cell] as const)),
  );
  if (newest.size === 0) return undefined;
  const columns = [...newest].sort(([a], [b]) => (a < b ? -1 : 1));
  const entriesOf = ([adapter, cell]: [string, CellReport]): ConstructRow[] =>
    (cell.constructs ?? []).filter((row) => row.adapter === adapter);
  return {
    adapters: columns.map(([name, { packages }]) => ({
      name,
      versions: Object.entries(packages)
        .flatMap(([each, version]) => (each === "convex-test" ? [] : `${each} ${version}`))
        .join(", "),
    })),
    rows: unique(columns.flatMap(entriesOf).map((row) => row.construct)).map((construct) => ({
      construct,
      entries: columns.map((column) => entriesOf(column).find((row) => row.construct === construct) ?? null),
    })),
  };
}

export function constructsTable({ adapters, rows }: ConstructTable): Table {
  const square = (row: ConstructRow | null): Table["rows"][number][number] =>
    row?.validator
      ? {
          text: row.agrees ? "agree" : "disagree",
          tone: row.agrees ? "pass" : "fail",
          note: `${row.validator}, typed ${row.type}`,
        }
      : { text: row ? "refused" : "" };
  return {
    type: "table",
    title: "Constructs: whether the validator and the static type agree",
    header: ["Construct", ...adapters.map(({ name, versions }) => `${name} (${versions})`)],
    rows: rows.map(({ construct, entries }) => [{ text: construct }, ...entries.map(square)]),
    isWide: true,
    isDetail: true,
  };
}
