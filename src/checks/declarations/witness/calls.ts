// Pairs the signatures of a function's two sides.
import ts from "typescript";
import type { Both } from "../both.ts";
import { chooseArguments } from "./generics.ts";
import type { Search } from "./search.ts";
import { constraintOf, instantiate, type Parameter, parametersOf } from "./types.ts";
import type { Pair } from "./vocabulary.ts";

export function onBoth<T>(
  { checkers }: Search,
  pair: Pair,
  ask: (checker: ts.TypeChecker, type: ts.Type) => T,
): Both<T> {
  return { base: ask(checkers.base, pair.base), head: ask(checkers.head, pair.head) };
}

export function isWhole<T>(both: Both<T | undefined>): both is Both<T> {
  return both.base !== undefined && both.head !== undefined;
}

/** A signature of both sides, with its type parameters filled in. */
export interface Call {
  typeArguments: string;
  parameters: Both<Parameter[]>;
  result: Pair;
  /** What the base's call narrows: an argument, or without an `index` the object that it is called on. */
  guard: { isAssertion: boolean; index: number | undefined; type: ts.Type | undefined } | undefined;
  /** Whether the call itself may now be refused, or mean something else. */
  isSuspect: boolean;
}

export function callsOf(search: Search, pair: Pair, kind: ts.SignatureKind, attempt = search.attempt): Call[] {
  const { checkers, target, vocabulary, writer } = search;
  const { base, head } = onBoth(search, pair, (checker, type) => checker.getSignaturesOfType(type, kind));
  const [before = [], after = []] =
    base.length === head.length
      ? []
      : [
          base.map((each) => checkers.base.signatureToString(each)),
          head.map((each) => checkers.head.signatureToString(each)),
        ];
  const twins = base.flatMap((signature, index) => {
    const moved = after.indexOf(before[index] ?? "");
    // A new overload ahead of this one may take its calls.
    const own =
      moved < 0
        ? [head[index] ?? head.at(-1)]
        : head.filter((_, at) => at === moved || (at < moved && !before.includes(after[at] ?? "")));
    return own.map((other) => ({ signature, other }));
  });
  return twins.map(({ signature, other }) => {
    const generics = { base: signature.typeParameters ?? [], head: other?.typeParameters ?? [] };
    const typesOf = (checker: ts.TypeChecker, own: ts.Signature): ts.Type[] => [
      own.getReturnType(),
      ...own.parameters.map((each) => checker.getTypeOfSymbol(each)),
    ];
    const others = other ? typesOf(checkers.head, other) : [];
    const types = typesOf(checkers.base, signature).flatMap((type, at) =>
      others[at] ? { base: type, head: others[at] } : [],
    );
    const bindings = chooseArguments({ parameters: generics, types }, attempt, vocabulary, writer);
    const predicate = checkers.base.getTypePredicateOfSignature(signature);
    const bounds = generics.base.flatMap((each, position) => {
      const twin = generics.head[position];
      const both = { base: constraintOf(checkers.base, each), head: twin && constraintOf(checkers.head, twin) };
      return isWhole(both) ? both : [];
    });
    return {
      typeArguments: bindings.text,
      parameters: {
        base: parametersOf(checkers.base, signature, bindings.base),
        head: other ? parametersOf(checkers.head, other, bindings.head) : [],
      },
      result: {
        base: instantiate(checkers.base, signature.getReturnType(), bindings.base),
        head: other ? instantiate(checkers.head, other.getReturnType(), bindings.head) : checkers.head.getUnknownType(),
      },
      guard: predicate && {
        isAssertion: predicate.kind >= ts.TypePredicateKind.AssertsThis,
        index: predicate.parameterIndex,
        type: predicate.type && instantiate(checkers.base, predicate.type, bindings.base),
      },
      isSuspect:
        target.isHere(signature.declaration) ||
        target.differs(pair) ||
        head.length !== base.length ||
        bounds.some((each) => target.distanceOf(each) < Infinity),
    };
  });
}
