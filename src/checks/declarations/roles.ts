// Whether users are meant to make a value of a type, which shows in where the package takes it and hands it out.
import ts from "typescript";
import type { Surface } from "./read.ts";
import type { Term } from "./terms.ts";

export interface Roles {
  /** The package takes it from users. */
  taken: Set<ts.Symbol>;
  /** Users get it from the package, as a result or as an argument of their callback. */
  handedOut: Set<ts.Symbol>;
}

const signatures = ["method", "function", "constructor"];

const hasSignature = (term: Term | undefined): boolean =>
  term !== undefined && (signatures.includes(term.kind) || term.parts.some(hasSignature));

export function rolesIn({ exports, definitions }: Surface): Roles {
  const roles: Roles = { taken: new Set(), handedOut: new Set() };
  function meet(symbol: ts.Symbol, isTaken: boolean): void {
    const met = isTaken ? roles.taken : roles.handedOut;
    if (met.has(symbol)) return;
    met.add(symbol);
    // What users got from the package and give back, they did not implement: its arguments keep their direction.
    if (!(isTaken && symbol.flags & ts.SymbolFlags.Value)) visit(definitions.get(symbol), isTaken);
  }
  function visit(term: Term | undefined, isTaken: boolean): void {
    if (!term) return;
    if (term.kind === "reference" && term.symbol) meet(term.symbol, isTaken);
    for (const [index, part] of term.parts.entries()) {
      // A signature's parameters and the bounds of its type parameters go the other way. A type's own bounds say nothing.
      if (signatures.includes(term.kind)) visit(part, index < 2 ? !isTaken : isTaken);
      else if (part.kind !== "generics" && !(term.kind === "ConditionalType" && index < 2)) visit(part, isTaken);
    }
  }
  for (const { symbol, isValue } of exports) if (isValue) meet(symbol, false);
  // A type that no value leads to is for generated code, or for the user's annotations. What it mentions is handed out with it.
  const unmet = exports.filter(({ symbol }) => !roles.taken.has(symbol) && !roles.handedOut.has(symbol));
  for (const { symbol } of unmet) if (hasSignature(definitions.get(symbol))) visit(definitions.get(symbol), false);
  return roles;
}
