// Says in few words which cells a failure affects, such as "flags = exact and convex = 1.25.4 or 1.27.0".
import compareVersions from "semver/functions/compare.js";
import validVersion from "semver/functions/valid.js";
import type { CellReport } from "../../model/report.ts";
import { versionLabel } from "../../suite/plan/pins.ts";
import { groupsOf, unique } from "../../support/collections.ts";

export type CellAxes = Pick<CellReport, "fixture" | "flags" | "packages" | "typescript" | "sources">;

export function axisValue(cell: CellAxes, axis: string): string {
  if (axis === "flags" || axis === "fixture") return cell[axis] ?? "";
  const version = axis === "typescript" ? cell.typescript : cell.packages[axis];
  return version ? versionLabel({ version, source: cell.sources?.[axis] }) : "";
}

export function sortVersions(values: string[]): string[] {
  const order = (a: string, b: string): number => (validVersion(a) && validVersion(b) ? compareVersions(a, b) : 0);
  return values.toSorted((a, b) => order(a, b) || a.localeCompare(b, "en", { numeric: true }));
}

/** `all` are the cells in which the test ran. The result is true of the `affected` among them, and of no other. */
export function describeAffected(affected: CellAxes[], all: CellAxes[]): string {
  const packages = unique(all.flatMap((cell) => Object.keys(cell.packages)));
  const axes = unique(["flags", "convex", "typescript", ...packages, "fixture"]);
  const hit = new Set(affected);
  const valuesOf = (cells: CellAxes[], axis: string): string[] => unique(cells.map((cell) => axisValue(cell, axis)));

  function alternatives(cells: CellAxes[]): string[] {
    const values = new Map(axes.map((axis) => [axis, valuesOf(cells, axis)]));
    const isExact = (some: string[]): boolean =>
      all.every((cell) => hit.has(cell) || some.some((axis) => !values.get(axis)?.includes(axisValue(cell, axis))));
    if (isExact(axes)) {
      // Companions follow convex, so they are the first to be left unsaid.
      let needed = axes;
      for (const axis of axes.toReversed()) {
        const without = needed.filter((other) => other !== axis);
        if (isExact(without)) needed = without;
      }
      return [needed.map((axis) => describeValues(axis, values.get(axis) ?? [], valuesOf(all, axis))).join(" and ")];
    }
    // Split on an axis, keeping together the values that affect the same cells along the others.
    const splits = axes.flatMap((axis) => {
      const restOf = (cell: CellAxes): string => axes.map((other) => other === axis || axisValue(cell, other)).join();
      const byValue = groupsOf(cells, (cell) => axisValue(cell, axis));
      const parts = groupsOf(byValue, (group) => group.map(restOf).sort().join("\n")).map((groups) => groups.flat());
      return parts.length > 1 ? [parts] : [];
    });
    const [fewest] = splits.sort((a, b) => a.length - b.length);
    return fewest ? fewest.flatMap(alternatives) : ["some cells"];
  }

  return (
    unique(alternatives(affected)).join(", or ") || (affected.length > 1 ? "every cell" : "the one cell that ran it")
  );
}

/** Versions are listed, since a range would speak for releases that did not run. */
function describeValues(axis: string, values: string[], all: string[]): string {
  const others = all.filter((value) => !values.includes(value));
  const isNamed = axis === "flags" || axis === "fixture";
  if (isNamed && others.length === 1 && values.length > 2) return `${axis} != ${others[0]}`;
  return `${axis} = ${(isNamed ? values : sortVersions(values)).map((value) => value || "none").join(" or ")}`;
}
