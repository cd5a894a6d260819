// The one-line witnesses of what no type shows: how a value may be made, assigned or imported, and what is global.
import ts from "typescript";
import type { Change } from "../changes.ts";
import { type Export, statementsOf } from "../read.ts";
import { callsOf } from "./calls.ts";
import { type Candidate, createSearch, type Search, top } from "./search.ts";
import type { Target } from "./target.ts";
import { parametersOf, propertiesOf, typeParametersOf } from "./types.ts";
import { give, misuse, use } from "./uses.ts";
import type { Pair, Vocabulary } from "./vocabulary.ts";
import { createWriter, type Writer } from "./writer.ts";

/** For an export that has itself changed. */
export function usePlainly(search: Search, { symbol, path }: Export, name: string, pair: Pair): void {
  const { writer } = search;
  if (symbol.flags & ts.SymbolFlags.Enum) {
    search.propose({ ...top, hits: "reads" }, `Object.keys(${name});`);
    const cases = [...(symbol.exports?.values() ?? [])].map((each) => `${name}.${each.name}`).join(" | ");
    search.propose(
      { ...top, hits: "reads", unusual: "list of cases" },
      `${writer.declare("value", name)} satisfies ${cases};`,
    );
  }
  if (symbol.flags & ts.SymbolFlags.Variable && path.length > 1) {
    const place = { ...top, ...pair, hits: "writes" as const, wrap: (code: string): string => `${name} = ${code};` };
    search.propose(place, writer.filler(pair.base));
    give(search, place, "value");
  }
  for (const { parameters } of callsOf(search, pair, ts.SignatureKind.Construct)) {
    const values = parameters.base.flatMap((each) => (each.isOptional ? [] : writer.value(each.type, each.name)));
    search.propose({ ...top, hits: "calls" }, `new ${name}(${values.join(", ")});`);
  }
}

/** What `export =` gave can still be imported, as something else. */
function usesOfModule(checker: ts.TypeChecker, writer: Writer, symbol: ts.Symbol, name: string): string[] {
  const type = checker.getTypeOfSymbol(symbol);
  const written = (start: string, signature: ts.Signature): string =>
    `${start}(${parametersOf(checker, signature, new Map())
      .flatMap((each) => (each.isOptional ? [] : writer.filler(each.type)))
      .join(", ")});`;
  return [
    ...type.getCallSignatures().map((each) => written(name, each)),
    ...type.getConstructSignatures().map((each) => written(`new ${name}`, each)),
    ...[...propertiesOf(checker, type).values()].slice(0, 5).map(({ access }) => `${name}${access};`),
  ];
}

/** For an export that is gone, or is no longer both a value and a type. */
function candidatesForLoss(vocabulary: Vocabulary, lost: NonNullable<Change["lost"]>): Candidate[] {
  const { base: checker } = vocabulary.checkers;
  const writer = createWriter({ ...vocabulary, definitions: new Map() });
  const name = writer.name(lost) ?? "";
  const anys = typeParametersOf(checker, lost.symbol).map(() => "any");
  const type = `${name}${anys.length > 0 ? `<${anys.join(", ")}>` : ""}`;
  const isModule = /^(export=|default)$/.test(lost.path.join());
  const bodies = [
    ...(lost.isValue ? [`${name};`, ...(isModule ? usesOfModule(checker, writer, lost.symbol, name) : [])] : []),
    ...(lost.isType ? [`export type Mine = ${type};`] : []),
    ...(lost.isValue || lost.path.length > 1 ? [] : [`export type { ${name} };`]),
  ];
  // A re-export of something that is gone is `any`, and no error where declarations are not checked.
  const inferred = lost.isValue ? name : `(stub as ${type})`;
  const candidate = (hits: Candidate["hits"], body: string): Candidate => ({
    code: writer.file(body),
    hits,
    cost: body.length,
  });
  return [...bodies.map((body) => candidate("imports", body)), candidate("infers", misuse(inferred))];
}

const maxEntries = 3;

/** Uses what an augmentation declares, as the same name has it on each side. */
function candidatesForAugmentation(vocabulary: Vocabulary, target: Target): Candidate[] {
  const search = createSearch(vocabulary, target, 0);
  const { checkers, surfaces } = vocabulary;
  const { nodes } = target.change;
  const declaredIn = (node: ts.Node): ts.Identifier[] =>
    statementsOf(node)
      .flatMap((each) => (ts.isVariableStatement(each) ? [...each.declarationList.declarations] : [each]))
      .map((each) => Object(each).name)
      .filter((name) => name && ts.isIdentifier(name));
  const heads = new Map(nodes.head.flatMap(declaredIn).map((each) => [each.text, each]));
  function explore(name: string, base: ts.Symbol | undefined, head: ts.Symbol | undefined, module?: string): void {
    const reading = { ...top, hits: "reads" as const, node: base?.declarations?.find(target.isHere) };
    if (base && base.flags & ts.SymbolFlags.Value) {
      const value = module ? search.writer.declare(name, `typeof import(${module}).${name}`) : name;
      search.propose(reading, `${value};`);
      if (head)
        use(
          search,
          { ...reading, base: checkers.base.getTypeOfSymbol(base), head: checkers.head.getTypeOfSymbol(head) },
          value,
        );
    }
    if (base && base.flags & ts.SymbolFlags.Type) {
      const anys = typeParametersOf(checkers.base, base).map(() => "any");
      const text = `${module ? `import(${module}).` : ""}${name}${anys.length > 0 ? `<${anys.join(", ")}>` : ""}`;
      const [type, value] = [checkers.base.getDeclaredTypeOfSymbol(base), search.writer.declare(name, text)];
      const own = [...propertiesOf(checkers.base, type).values()].filter(({ symbol }) =>
        symbol.declarations?.some(target.isHere),
      );
      for (const access of ["", ...own.map((each) => each.access)]) search.propose(reading, `${value}${access};`);
      if (head) use(search, { ...reading, base: type, head: checkers.head.getDeclaredTypeOfSymbol(head) }, value);
    }
    if (base && base.flags & ts.SymbolFlags.Namespace)
      for (const inner of checkers.base
        .getExportsOfModule(base)
        .filter((each) => each.declarations?.some(target.isHere)))
        explore(
          `${name}.${inner.name}`,
          inner,
          head && checkers.head.tryGetMemberInModuleExports(inner.name, head),
          module,
        );
  }
  for (const node of nodes.base) {
    const module = ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name) ? node.name.getText() : undefined;
    for (const name of declaredIn(node)) {
      const other = heads.get(name.text);
      explore(
        name.text,
        checkers.base.getSymbolAtLocation(name),
        other && checkers.head.getSymbolAtLocation(other),
        module,
      );
    }
  }
  const { specifiers, side } = surfaces.base;
  const isHome = (specifier: string): boolean =>
    nodes.base.some((node) => node.getSourceFile().fileName === side.entry(specifier).file);
  const entries = [...specifiers.filter(isHome), ...specifiers].slice(0, maxEntries);
  return search
    .run()
    .flatMap((each) => entries.map((entry) => ({ ...each, code: `import ${JSON.stringify(entry)};\n${each.code}` })));
}

/** For a change that no export leads to. */
export function candidatesWithoutRoot(vocabulary: Vocabulary, target: Target): Candidate[] {
  const { lost, isAugmentation } = target.change;
  return lost
    ? candidatesForLoss(vocabulary, lost)
    : isAugmentation
      ? candidatesForAugmentation(vocabulary, target)
      : [];
}
