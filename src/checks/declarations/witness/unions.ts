import ts from "typescript";
import type { Both } from "../both.ts";
import { isObject, membersOf, propertiesOf, textOf } from "./types.ts";
import type { Pair } from "./vocabulary.ts";

/** The properties with one literal value, as comparisons such as `.kind === "a"`. */
export function tagsOf(checker: ts.TypeChecker, type: ts.Type): string[] {
  return [...(isObject(type) ? propertiesOf(checker, type).values() : [])].flatMap(({ access, symbol }) => {
    const value = checker.getTypeOfSymbol(symbol);
    const isTag = value.flags & ts.TypeFlags.Literal && !(value.flags & ts.TypeFlags.EnumLike);
    return isTag ? `${access} === ${textOf(checker, value)}` : [];
  });
}

/** Each member of the base's union with the most similar of the head's, or else with the head's whole union. */
export function pairMembers({ base, head }: Pair, checkers: Both<ts.TypeChecker>): Pair[] {
  const traitsOf = (checker: ts.TypeChecker, type: ts.Type): string[] =>
    isObject(type)
      ? [
          type.symbol?.name ?? "",
          ...propertiesOf(checker, type).keys(),
          ...tagsOf(checker, type).flatMap((tag) => Array(9).fill(tag)),
        ]
      : [];
  const unchanged = new Set(membersOf(base).map((member) => textOf(checkers.base, member)));
  const byText = new Map(membersOf(head).map((member) => [textOf(checkers.head, member), member]));
  const changed = [...byText].flatMap(([text, member]) => (unchanged.has(text) ? [] : member));
  return membersOf(base).map((member) => {
    const same = byText.get(textOf(checkers.base, member));
    if (same) return { base: member, head: same };
    const traits = traitsOf(checkers.base, member);
    const likeness = (other: ts.Type): number =>
      traitsOf(checkers.head, other).filter((each) => traits.includes(each)).length;
    const [closest] = changed.filter(likeness).sort((a, b) => likeness(b) - likeness(a));
    return { base: member, head: closest ?? head };
  });
}

const maxCaseDepth = 4;

/** Two objects are told apart by `if` and `else`, which a third one breaks. */
function isAnotherCase(member: ts.Type, known: ts.Type[]): boolean {
  const kind = member.flags & ts.TypeFlags.StringOrNumberLiteral;
  return kind
    ? known.filter(({ flags }) => flags & kind).length >= 2
    : isObject(member) && known.filter(isObject).length >= 3;
}

/** Whether all that differs is a list of cases that has grown, which only code that names every case notices. */
export function onlyGainsCases(whole: Pair, checkers: Both<ts.TypeChecker>): boolean {
  let hasGained = false;
  function partsOf(checker: ts.TypeChecker, type: ts.Type): Map<string, ts.Type> {
    const [call, ...overloads] = type.getCallSignatures();
    if (checker.isArrayLikeType(type) || type.symbol?.name === "Promise")
      return new Map(checker.getTypeArguments(type as ts.TypeReference).map((each, index) => [`${index}`, each]));
    const members = [...propertiesOf(checker, type).values()].map(
      ({ key, symbol, isOptional }) => [`${key} ${isOptional}`, checker.getTypeOfSymbol(symbol)] as const,
    );
    if (!call || overloads.length > 0) return new Map(members);
    const parameters = call.parameters.map((each) => textOf(checker, checker.getTypeOfSymbol(each)));
    return new Map([...members, [`(${parameters})`, call.getReturnType()]]);
  }
  function fits({ base, head }: Pair, depth: number): boolean {
    if (textOf(checkers.base, base, true) === textOf(checkers.head, head, true)) return true;
    if (base.isUnion()) {
      const known = new Set(base.types.map((each) => textOf(checkers.base, each)));
      const gained = membersOf(head).filter((each) => !known.delete(textOf(checkers.head, each)));
      hasGained ||= gained.length > 0;
      return known.size === 0 && gained.every((each) => isAnotherCase(each, base.types));
    }
    if (depth === 0 || !isObject(base) || !isObject(head)) return false;
    const [was, is] = [partsOf(checkers.base, base), partsOf(checkers.head, head)];
    return [...was].every(
      ([key, type]) => is.has(key) && fits({ base: type, head: is.get(key) as ts.Type }, depth - 1),
    );
  }
  return fits(whole, maxCaseDepth) && hasGained;
}
