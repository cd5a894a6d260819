import { groupsOf } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { type Cell, usesNativeCompiler } from "./cells.ts";
import { identityOf } from "./pins.ts";

export interface Shard {
  /** From 1. */
  index: number;
  total: number;
}

/** Rough shares of time. Only their ratios matter. */
const weights = { install: 20, nativeCell: 1, otherCell: 4 };

function weightOf(cells: Cell[]): number {
  const runnable = cells.filter((cell) => !cell.skip);
  const checking = runnable.reduce(
    (sum, cell) => sum + (usesNativeCompiler(cell) ? weights.nativeCell : weights.otherCell),
    0,
  );
  return checking > 0 ? checking + weights.install : 0;
}

function byPackageSet(cells: Cell[]): Cell[][] {
  return groupsOf(cells, (cell) => hashData(identityOf(cell.set)));
}

/** More shards than package sets would leave some with nothing to do. */
export function usefulShards(cells: Cell[], wanted: number): number {
  return Math.max(1, Math.min(wanted, byPackageSet(cells).filter((set) => weightOf(set) > 0).length));
}

/** Hands out whole package sets, the heaviest first, each to the shard that has the least so far. */
export function splitIntoShards(cells: Cell[], total: number): Cell[][] {
  const loads: number[] = Array(total).fill(0);
  const shardOf = new Map<Cell, number>();
  for (const set of byPackageSet(cells).sort((a, b) => weightOf(b) - weightOf(a))) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] = (loads[lightest] ?? 0) + weightOf(set);
    for (const cell of set) shardOf.set(cell, lightest);
  }
  return loads.map((_, index) => cells.filter((cell) => shardOf.get(cell) === index));
}
