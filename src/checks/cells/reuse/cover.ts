// A small set of cells in which each fixture meets each compiler and each flag set, and each compiler meets each flag set.
import { type Cell, usesNativeCompiler } from "../../../suite/plan/cells.ts";
import { describePins } from "../../../suite/plan/pins.ts";

function pairsOf({ fixture, set, typescript, flags }: Cell): string[] {
  const code = `${fixture} ${describePins(set)}`;
  return [`${code} on ${typescript}`, `${code} under ${flags}`, `${typescript} under ${flags}`];
}

/** Other lanes have one cell for a fixture, and stay whole. */
export function pairwise(cells: Cell[]): Cell[] {
  const compiled = cells.filter(({ lane, skip }) => lane === "types" && !skip);
  const pairs = new Map(compiled.map((cell) => [cell, pairsOf(cell)]));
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
