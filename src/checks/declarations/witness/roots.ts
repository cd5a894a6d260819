// Where a witness starts: an export that leads to the change, in each of the ways that people use one.

import ts from "typescript";
import { declaredName } from "../changes.ts";
import type { Export } from "../read.ts";
import { callsOf } from "./calls.ts";
import { chooseArguments, constraintsAttempt } from "./generics.ts";
import { usePlainly } from "./plain.ts";
import { block, type Candidate, createSearch, type Place, type Search, top } from "./search.ts";
import type { Target } from "./target.ts";
import { hasBehaviour, instantiate, isObject, parametersOf, propertiesOf, typeParametersOf } from "./types.ts";
import { annotated, give, stopsFitting, use } from "./uses.ts";
import type { Pair, Vocabulary } from "./vocabulary.ts";

const maxRelatives = 6;

/** The exports that lead to the change, nearest first. */
export function rootsOf({ exports }: Vocabulary, { distances }: Target): Export[] {
  const leading = exports.filter(({ symbol }) => distances.has(symbol));
  return leading.sort((a, b) => (distances.get(a.symbol) ?? 0) - (distances.get(b.symbol) ?? 0));
}

/** Whether a member that leads to the change has any of the type's parameters. If not, other arguments show nothing new. */
function passesOnArguments({ declarations = [] }: ts.Symbol, { distances, isHere }: Target): boolean {
  const leading = new Set(distances.keys().map(declaredName));
  return declarations.some((each) => {
    if (!ts.isInterfaceDeclaration(each) && !ts.isClassDeclaration(each)) return true;
    const parameters = new Set(["this", ...(each.typeParameters ?? []).map(({ name }) => name.text)]);
    return [...each.members, ...(each.heritageClauses ?? []), ...(each.typeParameters ?? [])].some((part) => {
      const words = new Set(part.getText().match(/[\p{IDC}$]+/gu));
      return isHere(part) || (!words.isDisjointFrom(parameters) && !words.isDisjointFrom(leading));
    });
  });
}

/** An exported type with arguments, and how it is written. */
function applied(search: Search, exported: Export, attempt = search.attempt): (Pair & { text: string }) | undefined {
  const { vocabulary, checkers, writer } = search;
  const name = exported.isType ? writer.name(exported) : undefined;
  if (!name) return undefined;
  const symbols = vocabulary.symbolsOf(exported);
  const parameters = {
    base: typeParametersOf(checkers.base, symbols.base),
    head: typeParametersOf(checkers.head, symbols.head),
  };
  const declared = {
    base: checkers.base.getDeclaredTypeOfSymbol(symbols.base),
    head: checkers.head.getDeclaredTypeOfSymbol(symbols.head),
  };
  const own = attempt > constraintsAttempt && !passesOnArguments(exported.symbol, search.target) ? 0 : attempt;
  const bindings = chooseArguments({ parameters, types: [declared] }, own, vocabulary, writer);
  const on = (side: "base" | "head"): ts.Type => instantiate(checkers[side], declared[side], bindings[side]);
  return { base: on("base"), head: on("head"), text: name + bindings.text };
}

/** The last word of a type's name. */
const hintOf = (text: string): string =>
  /(\p{Lu}?\p{Ll}+\d*|\p{Lu}{2,})(<|$)/u.exec(text)?.[1]?.toLowerCase() ?? "value";

const wordsOf = ({ name }: ts.Symbol): string[] =>
  (name.match(/[A-Z]?[a-z]{2,}/g) ?? []).filter((word) => word !== "Generic");

/** Whether one may be meant to fit the other. Two types can have one shape by chance, and two classes often do. */
function areKin(checker: ts.TypeChecker, one: ts.Symbol, other: ts.Symbol): boolean {
  const inherits = (child: ts.Symbol, parent: ts.Symbol): boolean =>
    (checker.getDeclaredTypeOfSymbol(child).getBaseTypes() ?? []).some(
      ({ symbol }) => symbol && (symbol === parent || inherits(symbol, parent)),
    );
  const areClasses = one.flags & other.flags & ts.SymbolFlags.Class;
  return (
    inherits(one, other) ||
    inherits(other, one) ||
    (!areClasses && wordsOf(one).some((word) => wordsOf(other).includes(word)))
  );
}

/** One type where another is expected: the same generic with other arguments, or a type with much the same members. */
function assign(search: Search, exported: Export, own: Pair & { text: string }): void {
  const { vocabulary, checkers, writer, target } = search;
  const propose = (source: string, expected: string): void =>
    search.propose({ ...top, hits: "assigns" }, `${writer.declare(hintOf(source), source)} satisfies ${expected};`);
  const keysOf = (type: ts.Type): Set<string> =>
    new Set(isObject(type) ? propertiesOf(checkers.base, type).keys() : []);
  const keys = keysOf(own.base);
  const likenessOf = ({ isType, symbol }: Export): number => {
    if (!isType || symbol === exported.symbol || keys.size === 0 || !areKin(checkers.base, symbol, exported.symbol))
      return 0;
    const others = keysOf(checkers.base.getDeclaredTypeOfSymbol(symbol));
    const shared = keys.intersection(others).size;
    return 2 * shared > Math.min(keys.size, others.size) ? shared / keys.union(others).size : 0;
  };
  const related = vocabulary.exports
    .map((each) => ({ each, likeness: likenessOf(each) }))
    .filter(({ likeness }) => likeness > 0)
    .sort((a, b) => b.likeness - a.likeness)
    .slice(0, maxRelatives)
    .map(({ each }) => each);
  const others = [applied(search, exported, constraintsAttempt), ...related.map((each) => applied(search, each))];
  const member = target.change.owner?.base === exported.symbol ? target.change.member : undefined;
  for (const other of others.filter((each) => each !== undefined)) {
    const partOf = ({ base, head }: Pair): Pair | undefined => {
      const [was, is] = [base.getProperty(member ?? ""), head.getProperty(member ?? "")];
      return was && is && { base: checkers.base.getTypeOfSymbol(was), head: checkers.head.getTypeOfSymbol(is) };
    };
    for (const [source, expected] of [
      [own, other],
      [other, own],
    ] as const) {
      const [from, to] = [partOf(source), partOf(expected)];
      if (stopsFitting(search, source, expected)) propose(source.text, expected.text);
      else if (from && to && stopsFitting(search, from, to))
        propose(source.text, `Pick<${expected.text}, ${JSON.stringify(member)}>`);
    }
  }
}

/** An abstract class that the package extends itself, and never takes, is not for users to extend. */
function isImplemented({ vocabulary }: Search, { base }: Pair): boolean {
  return (
    !vocabulary.roles.taken.has(base.symbol) &&
    vocabulary.exports.some(
      ({ symbol }) =>
        symbol !== base.symbol &&
        symbol.flags & ts.SymbolFlags.Class &&
        vocabulary.checkers.base
          .getDeclaredTypeOfSymbol(symbol)
          .getBaseTypes()
          ?.some((each) => each.symbol === base.symbol),
    )
  );
}

function extend(search: Search, own: Pair & { text: string }, { declarations = [] }: ts.Symbol): void {
  const { checkers, writer, target } = search;
  const isAbstract = declarations.some((each) => ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Abstract);
  const start = {
    ...top,
    hits: "extends" as const,
    unusual: isAbstract && !isImplemented(search, own) ? undefined : ("subclass" as const),
  };
  const subclass = (modifier: string, body: string): string =>
    `export ${modifier}class Mine extends ${own.text} ${body ? block(body) : "{}"}`;
  const place: Place = { ...start, ...own, wrap: (code) => subclass("abstract ", code) };
  const properties = [...propertiesOf(checkers.base, own.base).values()];
  const owed = properties.filter(({ modifiers }) => modifiers & ts.ModifierFlags.Abstract);
  search.propose(start, subclass("", owed.map(({ key }) => `${key} = stub;`).join("\n")));
  const made = {
    base: checkers.base.getTypeOfSymbol(own.base.symbol),
    head: checkers.head.getTypeOfSymbol(own.head.symbol),
  };
  const constructors =
    target.change.member === "constructor" ? callsOf(search, made, ts.SignatureKind.Construct, constraintsAttempt) : [];
  for (const { parameters } of constructors) {
    const values = parameters.base.map(({ name, type }) =>
      writer.declare(name, type.flags & ts.TypeFlags.Any ? "unknown" : (writer.type(type) ?? "any")),
    );
    search.propose(place, `constructor() ${block(`super(${values.join(", ")});`)}`);
  }
  if (properties.some(({ modifiers }) => modifiers & ts.ModifierFlags.Protected))
    use(search, { ...place, wrap: (code) => place.wrap(`own(): void ${block(code)}`) }, "this");
  for (const { key, symbol, isMethod, modifiers } of properties.filter((each) =>
    target.isHere(each.symbol.valueDeclaration),
  )) {
    const [base, other] = [checkers.base.getTypeOfSymbol(symbol), own.head.getProperty(symbol.name)];
    const [call] = other
      ? callsOf(search, { base, head: checkers.head.getTypeOfSymbol(other) }, ts.SignatureKind.Call, constraintsAttempt)
      : [];
    const access = modifiers & ts.ModifierFlags.Protected ? "protected " : "";
    if (access && !isMethod) search.propose(place, `protected override ${key} = stub;`);
    if (!isMethod || !call) continue;
    const result = writer.type(call.result.base) ?? "any";
    search.propose(
      place,
      `${access}override ${key}(${annotated(search, call.parameters.base)}): ${result} ${block("return stub;")}`,
    );
  }
}

/** A method that returns `this` keeps what users have added to the type. */
function chain(search: Search, own: Pair & { text: string }): void {
  const { checkers, writer, target } = search;
  for (const { access, symbol } of propertiesOf(checkers.base, own.base).values()) {
    const returnsThis = (each: ts.Node): boolean => Object(each).type?.kind === ts.SyntaxKind.ThisType;
    if (!symbol.declarations?.some((each) => target.isHere(each) && returnsThis(each))) continue;
    const [signature] = checkers.base.getTypeOfSymbol(symbol).getCallSignatures();
    const parameters = signature ? parametersOf(checkers.base, signature, new Map()) : [];
    const values = parameters.flatMap(({ type, isOptional }) => (isOptional ? [] : writer.filler(type)));
    const mine = writer.declare("mine", `${own.text} & { own: true }`);
    const code = `${mine}${access}${signature ? `(${values.join(", ")})` : ""}.own;`;
    search.propose({ ...top, hits: "extends", unusual: "subclass" }, code);
  }
}

export function candidatesFrom(
  vocabulary: Vocabulary,
  target: Target,
  exported: Export,
  attempt: number,
  isWary: boolean,
): Candidate[] {
  const search = createSearch(vocabulary, target, attempt);
  const { checkers, writer } = search;
  const symbols = vocabulary.symbolsOf(exported);
  const name = writer.name(exported);
  if (name && exported.isValue) {
    const pair = {
      base: checkers.base.getTypeOfSymbol(symbols.base),
      head: checkers.head.getTypeOfSymbol(symbols.head),
    };
    use(search, { ...top, ...pair, hits: "reads" }, name);
    if (target.change.owner?.base === exported.symbol) usePlainly(search, exported, name, pair);
  }
  const own = applied(search, exported);
  if (!own) return search.run();

  const hint = hintOf(own.text);
  const isClass = Boolean(exported.symbol.flags & ts.SymbolFlags.Class);
  use(search, { ...top, ...own, hits: "reads" }, writer.declare(hint, own.text));
  const wrap = (code: string): string => `export const mine: ${own.text} = ${code};`;
  const { taken, handedOut } = vocabulary.roles;
  const hits = hasBehaviour(checkers.base, own.base) ? "implements" : "builds";
  // Plain data that the package neither takes nor hands out can only be for users to write.
  const isForUsers = taken.has(exported.symbol) || (hits === "builds" && !handedOut.has(exported.symbol));
  if (!isClass) give(search, { ...top, ...own, hits, unusual: isForUsers ? undefined : "mock", wrap }, hint);
  else if (exported.isValue && attempt <= constraintsAttempt) extend(search, own, exported.symbol);
  if (attempt === 0) chain(search, own);
  if (typeParametersOf(checkers.head, symbols.head).length > 0 || own.text.endsWith(">"))
    search.propose(
      { ...top, hits: "names", unusual: attempt > 0 ? "type argument" : undefined },
      `export type Mine = ${own.text};`,
    );
  // Only an alias of an object type has an implicit index signature.
  if (symbols.base.flags & ts.SymbolFlags.TypeAlias && symbols.head.flags & ts.SymbolFlags.Interface)
    search.propose({ ...top, hits: "passes" }, `${writer.declare(hint, own.text)} satisfies Record<string, unknown>;`);
  if (attempt <= constraintsAttempt && !isWary) assign(search, exported, own);
  return search.run();
}
