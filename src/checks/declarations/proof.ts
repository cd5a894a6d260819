// Shows a change harmless by what its types come to, where their wording could not.
import ts from "typescript";
import type { Both } from "./both.ts";
import type { Change } from "./changes.ts";
import type { Surface } from "./read.ts";
import { createRelation } from "./relation.ts";
import { instantiate, typeParametersOf } from "./witness/types.ts";

/** No modifier shows in a type. */
const isOfTypes =
  /(another|wider|narrower) type$|another constraint|another default|other arguments$|accepts less$|a new overload/;

/** Whether users can extend a class in which this member is still abstract. */
function isOwed(member: string, { exports, checker }: Surface): boolean {
  const isAbstract = (node: ts.Declaration): boolean =>
    Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract);
  return exports.some(({ symbol, isValue }) => {
    const type = isValue ? checker.getTypeOfSymbol(symbol) : undefined;
    return type
      ?.getConstructSignatures()
      .some((each) => each.getReturnType().getProperty(member)?.declarations?.some(isAbstract));
  });
}

/** The reason, if there is one. */
export function whyHarmless(change: Change, surfaces: Both<Surface>): string | undefined {
  const { member = "", edits } = change;
  if (edits.every(({ phrase }) => phrase === "a new abstract member") && !isOwed(member, surfaces.head))
    return "a new abstract member, which each class that users can extend has";
  return holdsWhenComputed(change, surfaces)
    ? "as the compiler computes it, it takes and gives all that it did"
    : undefined;
}

function holdsWhenComputed({ owner, member, edits, flow = "both" }: Change, surfaces: Both<Surface>): boolean {
  const harmful = edits.filter(({ isHarmless }) => !isHarmless);
  if (!owner || !harmful.every(({ phrase }) => isOfTypes.test(phrase))) return false;
  const checkers = { base: surfaces.base.checker, head: surfaces.head.checker };
  const { holds, pairParameters } = createRelation(checkers);
  const defaults = pairParameters({
    base: typeParametersOf(checkers.base, owner.base),
    head: typeParametersOf(checkers.head, owner.head),
  });
  if (!defaults) return false;
  const isType = Boolean(owner.base.flags & ts.SymbolFlags.Type);
  const isValue = Boolean(owner.base.flags & ts.SymbolFlags.Value);
  if (!member && isType && harmful.every(({ phrase }) => /^another (constraint|default)/.test(phrase))) return true;
  // To compare either with itself by name would prove nothing.
  if (!member && owner.base.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.Enum))
    return false;

  function typesOn(side: "base" | "head"): (ts.Type | undefined)[] {
    const [checker, symbol] = [checkers[side], owner?.[side] as ts.Symbol];
    const [declared, value] = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)];
    if (!member) return [...(isType ? [declared] : []), ...(isValue ? [value] : [])];
    // Asked by name, any type has the members of `Object`.
    const properties = (isType && !member.startsWith("static ") ? declared : value).getProperties();
    const property = properties.find(({ name }) => name === member.replace(/^static /, ""));
    return [property && checker.getTypeOfSymbol(property)];
  }
  const others = typesOn("head");
  return typesOn("base").every((base, at) => {
    const head = others[at] && instantiate(checkers.head, others[at], defaults);
    return base && head && holds({ base, head }, flow);
  });
}
