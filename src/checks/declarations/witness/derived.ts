// Draws type arguments from what a changed computed type branches on.
import path from "node:path";
import ts from "typescript";
import { packageRoot } from "../../../../bin/lib/package-root.js";
import { unique, uniqueBy } from "../../../support/collections.ts";
import { type FileTree, readText } from "../../../support/files.ts";
import type { Both } from "../both.ts";
import type { Change } from "../changes.ts";
import type { Surface } from "../read.ts";
import { distancesTo } from "./target.ts";
import { instantiate } from "./types.ts";
import { createVocabulary } from "./vocabulary.ts";
import { createWriter, type Writer } from "./writer.ts";

/** An argument has to pass the conditions of the aliases that lead to the change, too. */
const maxDistance = 2;
const [maxPatterns, maxWrapped, maxNesting] = [90, 8, 4];
const [plainWays, nestedWays] = [3, 24];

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

function holesIn(node: ts.Node, checker: ts.TypeChecker, holes = new Set<ts.Type>()): Set<ts.Type> {
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol && symbol.flags & ts.SymbolFlags.TypeParameter) holes.add(checker.getDeclaredTypeOfSymbol(symbol));
  node.forEachChild((child) => void holesIn(child, checker, holes));
  return holes;
}

interface Instance {
  text: string;
  /** Unless a part of it exists only as text. */
  type?: ts.Type;
}

/** The pattern with each `infer` and each type parameter filled by the `fills` that fit it, in so many ways. */
function instancesOf(
  { node, wrap }: Pattern,
  checker: ts.TypeChecker,
  writer: Writer,
  fills: ts.Type[],
  ways: number,
): Instance[] {
  const fitting = (bound: ts.Type): ts.Type[] => fills.filter((each) => checker.isTypeAssignableTo(each, bound));
  const choices = [...holesIn(node, checker)].map((hole, index) => {
    const bound = checker.getBaseConstraintOfType(hole) ?? checker.getUnknownType();
    const literals = bound.isUnion() ? bound.types.filter((each) => each.isLiteral()) : [];
    // The compiler makes no map or tuple on request, so a mark stands for one until the type is written.
    const [item, frame] = checker.isArrayLikeType(bound)
      ? [bound.getNumberIndexType(), "[#]"]
      : [bound.getStringIndexType(), "{ a: # }"];
    const held = (item && ways > plainWays ? fitting(item) : []).flatMap((each) => writer.type(each) ?? []);
    const mark = checker.getStringLiteralType(`hole ${index}`);
    const own =
      held.length > 0
        ? held.map((text) => ({ type: mark, text: frame.replace("#", () => text) }))
        : [...literals, ...fitting(bound), bound].map((type) => ({ type, text: undefined }));
    return { hole, own };
  });
  const instances = Array.from({ length: ways }, (_, turn): Instance[] => {
    const chosen = choices.map(({ hole, own }) => ({ hole, ...(own[turn % own.length] as (typeof own)[number]) }));
    const type = instantiate(
      checker,
      checker.getTypeFromTypeNode(node),
      new Map(chosen.map((each) => [each.hole, each.type])),
    );
    const marked = type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never) ? undefined : writer.type(type);
    const text = marked?.replace(/"hole (\d+)"/g, (_, index) => chosen[index]?.text ?? "");
    return text ? [{ text: wrap(text), ...(text === marked && { type }) }] : [];
  });
  return uniqueBy(instances.flat(), ({ text }) => text);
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
  const simple = patterns.slice(0, maxPatterns).map((each) => instancesOf(each, checker, writer, plain, plainWays));
  const texts = unique(simple.flat().map(({ text }) => text));
  // What hands its parts on to the change is given each other pattern as a part.
  const nearest = new Set(
    changes.flatMap(({ owner }) =>
      [...(owner ? distancesTo(own, owner[side]) : [])].flatMap(([{ name }, distance]) =>
        distance < maxDistance ? name : [],
      ),
    ),
  );
  const parts = unique([0, 1].flatMap((turn) => simple.flatMap((each) => each[turn]?.type ?? [])));
  const nested = uniqueBy(
    patterns.filter((each) => leadsTo(each, nearest)),
    ({ node }) => node.getText(),
  )
    .slice(0, maxNesting)
    .flatMap((each) => instancesOf(each, checker, writer, parts, nestedWays).map(({ text }) => text));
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
