// Tells a search how near a type is to the change that it looks for.
import ts from "typescript";
import { remember } from "../../../support/collections.ts";
import { type Change, declaredName } from "../changes.ts";
import { referencesIn } from "../normal-form.ts";
import type { Surface } from "../read.ts";
import { isCutShort, textOf } from "./types.ts";
import type { Pair, Vocabulary } from "./vocabulary.ts";

export interface Target {
  change: Change;
  /** The declarations that lead to the change, with the number of steps. */
  distances: Map<ts.Symbol, number>;
  /** Whether the change is in this declaration, or this declaration in it. */
  isHere(node: ts.Node | undefined): boolean;
  /** Whether the two look different without following any name. */
  differs(pair: Pair): boolean;
  /** Zero where the change may show at once, and Infinity where it cannot. `node` declares the member that has the type. */
  distanceOf(pair: Pair, node?: ts.Node): number;
}

const referrers = new WeakMap<Surface, Map<ts.Symbol, ts.Symbol[]>>();

export function distancesTo(surface: Surface, symbol: ts.Symbol): Map<ts.Symbol, number> {
  const users = remember(referrers, surface, () => {
    const found = new Map<ts.Symbol, ts.Symbol[]>();
    for (const [user, term] of surface.definitions)
      for (const used of referencesIn(term)) remember(found, used, () => []).push(user);
    return found;
  });
  const distances = new Map([[symbol, 0]]);
  for (const [used, distance] of distances)
    for (const user of users.get(used) ?? []) remember(distances, user, () => distance + 1);
  return distances;
}

const words = new Map<string, string[]>();

export function createTarget(change: Change, all: Change[], { surfaces, checkers }: Vocabulary): Target {
  const distances = change.owner ? distancesTo(surfaces.base, change.owner.base) : new Map<ts.Symbol, number>();
  const byName = new Map([...distances].toReversed().map(([symbol, distance]) => [declaredName(symbol), distance]));
  const otherMembers = new Set(
    all.flatMap((each) => (each === change || !each.member || each.isRewording ? [] : each.nodes.base)),
  );
  const isHere = (node: ts.Node | undefined): boolean =>
    ts.findAncestor(node, (each) => change.nodes.base.includes(each)) !== undefined;

  function differs({ base, head }: Pair): boolean {
    if (textOf(checkers.base, base) !== textOf(checkers.head, head)) return true;
    // An alias that does not lead to the change can only show another one.
    const mayShow = base.aliasSymbol ? distances.has(base.aliasSymbol) : base.isUnion();
    return mayShow && textOf(checkers.base, base, true) !== textOf(checkers.head, head, true);
  }

  function distanceOf(pair: Pair, node?: ts.Node): number {
    if (isHere(node) || (!otherMembers.has(node as ts.Node) && differs(pair))) return 0;
    const text = textOf(checkers.base, pair.base);
    const names = remember(words, text, () => [...new Set(text.match(/[\p{IDS}_$][\p{IDC}$]*/gu))]);
    return 1 + Math.min(isCutShort(text) ? 3 : Infinity, ...names.map((name) => byName.get(name) ?? Infinity));
  }

  return { change, distances, isHere, differs, distanceOf };
}
