import ts from "typescript";
import type { Both } from "../changes.ts";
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
