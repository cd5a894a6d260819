// Draws type arguments from what a changed computed type branches on.
import path from "node:path";
import ts from "typescript";
import { packageRoot } from "../../../../bin/lib/package-root.js";
import { unique } from "../../../support/collections.ts";
import { type FileTree, readText } from "../../../support/files.ts";
import type { Both } from "../both.ts";
import type { Change } from "../changes.ts";
import type { Surface } from "../read.ts";
import { distancesTo } from "./target.ts";
import { instantiate } from "./types.ts";
import { createVocabulary } from "./vocabulary.ts";
import { createWriter } from "./writer.ts";

/** An argument has to pass the conditions of the aliases that lead to the change, too. */
const maxDistance = 2;
const [maxPatterns, maxWrapped, maxNesting, maxParts] = [90, 8, 3, 16];

interface Pattern {
  node: ts.TypeNode;
  /** Makes an argument of what the pattern matches. */
  wrap(text: string): string;
}

function patternsIn(node: ts.Node): Pattern[] {
  const found: Pattern[] = [];
  function match(subject: ts.TypeNode, pattern: ts.TypeNode): void {
    if (ts.isTupleTypeNode(subject) && ts.isTupleTypeNode(pattern)) {
      for (const [index, each] of subject.elements.entries()) match(each, pattern.elements[index] ?? each);
      return;
    }
    const index = ts.isIndexedAccessTypeNode(subject) ? subject.indexType : undefined;
    const key = index && (ts.isLiteralTypeNode(index) ? index.getText() : "a");
    found.push({ node: pattern, wrap: (text) => (key ? `{ ${key}: ${text} }` : text) });
    // As in `"id" extends keyof T`, and `undefined extends T`.
    if (ts.isLiteralTypeNode(subject) && ts.isTypeOperatorNode(pattern))
      found.push({ node: subject, wrap: (text) => `{ ${text}: string }` });
    else if (!key && !ts.isTypeReferenceNode(subject)) found.push({ node: subject, wrap: (text) => text });
  }
  function visit(each: ts.Node): void {
    if (ts.isConditionalTypeNode(each)) match(each.checkType, each.extendsType);
    each.forEachChild(visit);
  }
  visit(node);
  return found;
}

/** The pattern with each `infer` and each type parameter filled by one of the `fills` that fits it, in so many ways. */
function instancesOf({ node }: Pattern, checker: ts.TypeChecker, fills: ts.Type[], ways: number): ts.Type[] {
  const holes = new Set<ts.Type>();
  function visit(each: ts.Node): void {
    const symbol = ts.isIdentifier(each) ? checker.getSymbolAtLocation(each) : undefined;
    if (symbol && symbol.flags & ts.SymbolFlags.TypeParameter) holes.add(checker.getDeclaredTypeOfSymbol(symbol));
    each.forEachChild(visit);
  }
  visit(node);
  const fitting = [...holes].map((hole) => {
    const bound = checker.getBaseConstraintOfType(hole) ?? checker.getUnknownType();
    const literals = bound.isUnion() ? bound.types.filter((each) => each.isLiteral()) : [];
    return [hole, [...literals, ...fills.filter((each) => checker.isTypeAssignableTo(each, bound)), bound]] as const;
  });
  const instances = Array.from({ length: ways }, (_, turn) => {
    const bindings = new Map(fitting.map(([hole, own]) => [hole, own[turn % own.length] as ts.Type]));
    return instantiate(checker, checker.getTypeFromTypeNode(node), bindings);
  });
  return unique(instances).filter(({ flags }) => !(flags & (ts.TypeFlags.Any | ts.TypeFlags.Never)));
}

/** Whether what the pattern selects names one of these. */
function leadsTo({ node }: Pattern, names: Set<string>): boolean {
  const branch = ts.findAncestor(node, ts.isConditionalTypeNode)?.trueType.getText() ?? "";
  return (branch.match(/[\p{IDC}$]+/gu) ?? []).some((word) => names.has(word));
}

/** A mapped or a recursive type hands its argument's parts on. */
const wrapped = (text: string): string[] =>
  ["{ a: # }", "{ a?: # }", "(#)[]", "(#) | undefined", "(#) | number", "[#]"].map((each) =>
    each.replace("#", () => text),
  );

function samplesOn(side: keyof Both<Surface>, surfaces: Both<Surface>, names: string[], changes: Change[]): string[] {
  const own = surfaces[side];
  const [mine, theirs] = side === "base" ? (["base", "head"] as const) : (["head", "base"] as const);
  const nearby = changes.flatMap(({ owner }) =>
    [...(owner ? distancesTo(own, owner[side]) : [])].flatMap(([{ flags, declarations = [] }, distance]) =>
      distance <= maxDistance && flags & ts.SymbolFlags.TypeAlias ? declarations : [],
    ),
  );
  const known = new Set(
    changes.flatMap(({ nodes }) => nodes[theirs].flatMap(patternsIn)).map(({ node }) => node.getText()),
  );
  const { true: old = [], false: fresh = [] } = Object.groupBy(
    changes.flatMap(({ nodes }) => nodes[mine].flatMap(patternsIn)),
    ({ node }) => String(known.has(node.getText())),
  );
  const patterns = side === "base" ? [...fresh, ...old, ...unique(nearby).flatMap(patternsIn)] : fresh;
  if (patterns.length === 0) return [];
  const vocabulary = createVocabulary({ base: own, head: surfaces[theirs] }, names);
  const writer = createWriter(vocabulary);
  const { checker } = own;
  const plain = [
    checker.getStringType(),
    checker.getStringLiteralType("a"),
    ...vocabulary.samples.slice(2).map(({ base }) => base),
  ];
  const written = (pattern: Pattern, types: ts.Type[]): string[] =>
    types.flatMap((each) => writer.type(each) ?? []).map(pattern.wrap);
  const simple = patterns.slice(0, maxPatterns).map((each) => [each, instancesOf(each, checker, plain, 3)] as const);
  const texts = unique(simple.flatMap(([pattern, types]) => written(pattern, types)));
  // What hands its parts on to the change is given each other pattern as a part.
  const nearest = new Set(
    changes.flatMap(({ owner }) =>
      [...(owner ? distancesTo(own, owner[side]) : [])].flatMap(([{ name }, distance]) =>
        distance < maxDistance ? name : [],
      ),
    ),
  );
  const parts = unique(simple.flatMap(([, types]) => types.slice(0, 2)));
  const nested = unique(patterns.filter((each) => leadsTo(each, nearest)))
    .slice(0, maxNesting)
    .flatMap((each) => written(each, instancesOf(each, checker, parts, maxParts)));
  // The last are evaluated first.
  const all = unique([...nested, ...texts, ...texts.slice(0, maxWrapped).flatMap(wrapped)]).reverse();
  return [writer.file(`export type Samples = [${all.join(", ")}];`)];
}

/** More sample files, by name. `names` are those that the surfaces were compiled with. */
export function derivedSamples(surfaces: Both<Surface>, names: string[], changes: Change[]): FileTree {
  const files = (["base", "head"] as const).flatMap((side) => samplesOn(side, surfaces, names, changes));
  const kinds = readText(path.join(packageRoot, "templates", "witness", "kinds.ts"));
  return Object.fromEntries([kinds, ...files].map((text, index) => [`samples-derived-${index}`, text]));
}
