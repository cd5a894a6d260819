// A small set of cells in which each fixture meets each compiler and each flag set, and each compiler meets each flag set.
import semver from "semver";
import { type Cell, usesNativeCompiler } from "../../../suite/plan/cells.ts";
import { describePins } from "../../../suite/plan/pins.ts";

const codeOf = ({ fixture, set }: Cell): string => `${fixture} ${describePins(set)}`;
const isStrict = ({ compilerOptions }: Cell): boolean => compilerOptions?.strict !== false;

/** A pair counts only where the fewest tests are skipped: a flag set on the newest compiler, and a compiler under `strict`. */
function pairsOf(cell: Cell, siblings: Cell[], entryPoints: string[]): string[] {
  const { typescript, flags, compilerOptions } = cell;
  const isNewest = siblings.every(
    (other) => other.flags !== flags || semver.gte(typescript ?? "0.0.0", other.typescript ?? "0.0.0"),
  );
  const isTelling = isStrict(cell) || !siblings.some((other) => other.typescript === typescript && isStrict(other));
  const setting = `${typescript} under ${flags}`;
  return [
    setting,
    ...(isTelling ? [`${codeOf(cell)} on ${typescript}`] : []),
    ...(isNewest ? [`${codeOf(cell)} under ${flags}`] : []),
    // There the compiler judges a declaration file by itself, so each has to meet each compiler.
    ...(compilerOptions?.skipLibCheck === true ? [] : entryPoints.map((each) => `${each} on ${setting}`)),
  ];
}

/** Other lanes have one cell for a fixture, and stay whole. */
export function pairwise(cells: Cell[], entryPointsOf: (cell: Cell) => string[]): Cell[] {
  const compiled = cells.filter(({ lane, skip }) => lane === "types" && !skip);
  const byCode = Map.groupBy(compiled, codeOf);
  const pairs = new Map(
    compiled.map((cell) => [cell, pairsOf(cell, byCode.get(codeOf(cell)) ?? [], entryPointsOf(cell))]),
  );
  const open = new Set([...pairs.values()].flat());
  // Of equal gains, the fastest compiler's is taken.
  const gainOf = (cell: Cell): number => {
    const gain = pairs.get(cell)?.filter((pair) => open.has(pair)).length ?? 0;
    return gain && gain + (usesNativeCompiler(cell) ? 0.5 : 0);
  };
  const chosen = new Set<Cell>();
  while (open.size > 0) {
    const best = compiled.reduce((most, cell) => (gainOf(cell) > gainOf(most) ? cell : most));
    chosen.add(best);
    for (const pair of pairs.get(best) ?? []) open.delete(pair);
  }
  return cells.filter((cell) => chosen.has(cell) || !pairs.has(cell));
}
