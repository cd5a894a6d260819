// Rewrites terms, so that two that mean the same also read the same.
import type ts from "typescript";
import { remember, uniqueBy } from "../../support/collections.ts";
import type { Term } from "./terms.ts";

export type Definitions = (symbol: ts.Symbol) => Term;

export function referencesIn(term: Term, found: ts.Symbol[] = []): ts.Symbol[] {
  if (term.kind === "reference" && term.symbol) found.push(term.symbol);
  for (const part of term.parts) referencesIn(part, found);
  return found;
}

function substitute(term: Term, values: Map<ts.Symbol | undefined, Term>): Term {
  if (term.kind === "variable") return values.get(term.symbol) ?? term;
  return { ...term, parts: term.parts.map((part) => substitute(part, values)) };
}

/** The body of the one type that a reference names, with its arguments filled in. */
export function bodyOf(reference: Term, definitions: Definitions, kinds: string[]): Term | undefined {
  if (reference.kind !== "reference" || !reference.symbol || reference.flags?.includes("typeof")) return undefined;
  const types = definitions(reference.symbol).parts.filter(({ kind }) => kind !== "constant" && kind !== "method");
  const [{ kind = "", binds = [], parts: [generics, body] = [] } = {}] = types;
  if (types.length !== 1 || !kinds.includes(kind) || !body) return undefined;
  const values = new Map<ts.Symbol | undefined, Term>();
  binds.forEach((symbol, index) => {
    const value = reference.parts[index] ?? generics?.parts[index]?.parts[1];
    if (value) values.set(symbol, index < reference.parts.length ? value : substitute(value, values));
  });
  return substitute(body, values);
}

const sizes = new WeakMap<Term, number>();
const sizeOf = (term: Term): number =>
  remember(sizes, term, () => term.parts.reduce((sum, part) => sum + sizeOf(part), 1));

/** Recursive aliases grow exponentially when they are written out. */
const maxGrowth = 2_000;

/** Writes out, one level deep, the aliases that are `wanted`. Undefined if that would be too long. */
export function inline(
  whole: Term,
  definitions: Definitions,
  wanted: (symbol: ts.Symbol) => boolean,
): Term | undefined {
  function open(term: Term): Term {
    const inner = { ...term, parts: term.parts.map(open) };
    return (term.symbol && wanted(term.symbol) && bodyOf(inner, definitions, ["alias"])) || inner;
  }
  const opened = open(whole);
  return sizeOf(opened) > sizeOf(whole) + maxGrowth ? undefined : opened;
}

const keys = new WeakMap<Term, string>();

/** Equal for terms in normal form that mean the same. */
export function keyOf(term: Term | undefined): string {
  if (!term) return "";
  const { kind, label = "", flags = [], parts } = term;
  return remember(keys, term, () => `${kind} ${label} ${flags}(${parts.map(keyOf)})`);
}

const byKey = (a: Term, b: Term): number => (keyOf(a) < keyOf(b) ? -1 : 1);

/** Labels each reference by `idOf` and each type parameter by its place, and sorts what has no order. */
export function normalize(term: Term, idOf: (symbol: ts.Symbol) => string, scopes: Term["binds"][] = []): Term {
  if (term.kind === "variable") {
    const depth = scopes.findLastIndex((scope) => scope?.includes(term.symbol));
    return { ...term, label: `${depth}.${scopes[depth]?.indexOf(term.symbol) ?? term.symbol?.name}` };
  }
  const parts = term.parts.map((part) => normalize(part, idOf, term.binds ? [...scopes, term.binds] : scopes));
  if (term.symbol) return { ...term, label: idOf(term.symbol), parts };
  if (term.kind === "object") return { ...term, parts: parts.sort(byKey) };
  const flat = parts.flatMap((part) => (part.kind === term.kind ? part.parts : part));
  if (term.kind === "union") return { ...term, parts: uniqueBy(flat.sort(byKey), keyOf) };
  return { ...term, parts: term.kind === "intersection" ? flat : parts };
}
