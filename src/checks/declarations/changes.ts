// Lists every declaration that differs between two surfaces, member by member.

import path from "node:path";
import ts from "typescript";
import { groupsOf, remember, unique } from "../../support/collections.ts";
import type { Both } from "./both.ts";
import { type Edit, editsBetween, type Flow, flowOf, memberAdded } from "./edits.ts";
import { type Member, splitMembers } from "./members.ts";
import { inline, keyOf, normalize, referencesIn } from "./normal-form.ts";
import type { Export, Surface } from "./read.ts";
import type { Term } from "./terms.ts";

export interface Change {
  /** Such as `GenericQueryCtx.runQuery`. */
  path: string;
  /** Undefined for a declaration that is not exported. */
  specifier: string | undefined;
  edits: Edit[];
  /** The two mean the same, so nothing needs to be tried. */
  isRewording?: boolean;
  /** Where it is written. */
  nodes: Both<ts.Node[]>;
  /** The declaration that changed, or whose member did. */
  owner?: Both<ts.Symbol>;
  member?: string;
  /** How users meet it. */
  flow?: Flow;
  /** Where a removed member was. */
  headBody?: ts.Node | undefined;
  lost?: Export;
  gained?: Export;
  /** It is to the globals, or to another module. */
  isAugmentation?: boolean;
}

export const exportKey = ({ specifier, path }: Export): string => `${specifier} ${path.join(".")}`;

export function declaredName(symbol: ts.Symbol): string {
  const [first] = symbol.declarations ?? [];
  if (first && ts.isSourceFile(first)) return path.basename(first.fileName);
  return (first && ts.getNameOfDeclaration(first)?.getText()) ?? symbol.name;
}

/** Exports pair by where users find them, and the rest by name, or by file where a name is taken twice. */
function pairsOf({ base, head }: Both<Surface>): Both<ts.Symbol>[] {
  const heads = new Map(head.exports.map((each) => [exportKey(each), each.symbol]));
  const exported = base.exports.flatMap((each) => {
    const other = heads.get(exportKey(each));
    return other ? [{ base: each.symbol, head: other }] : [];
  });
  const pairs = [...Map.groupBy(exported, (pair) => pair.base)].flatMap(([symbol, same]) =>
    unique(same.map((pair) => pair.head)).map((other) => ({ base: symbol, head: other })),
  );
  const withFile = (symbol: ts.Symbol): string =>
    `${declaredName(symbol)} ${symbol.declarations?.[0]?.getSourceFile().fileName.replace(/.*node_modules\//, "")}`;
  for (const nameOf of [withFile, declaredName]) {
    const left = (side: "base" | "head", { definitions }: Surface): Map<string, ts.Symbol[]> => {
      const taken = new Set(pairs.map((pair) => pair[side]));
      return Map.groupBy(new Set(definitions.keys()).difference(taken), nameOf);
    };
    const others = left("head", head);
    for (const [name, symbols] of left("base", base)) {
      const found = others.get(name) ?? [];
      if (found.length === symbols.length)
        pairs.push(...symbols.map((symbol, index) => ({ base: symbol, head: found[index] as ts.Symbol })));
    }
  }
  return pairs;
}

/** How users meet each declaration. They can write any type that they can name, and only receive a class or a value. */
function flowsIn({ exports, definitions }: Surface): (symbol: ts.Symbol) => Flow {
  const flows = new Map<ts.Symbol, Flow>();
  function meet(symbol: ts.Symbol, met: Flow): void {
    const wanted = symbol.flags & ts.SymbolFlags.Value ? "receive" : met === "computed" ? "both" : met;
    const known = flows.get(symbol);
    if (known === wanted || known === "both") return;
    flows.set(symbol, known ? "both" : wanted);
    visit(definitions.get(symbol) as Term, flows.get(symbol) as Flow);
  }
  function visit(term: Term, flow: Flow): void {
    if (term.kind === "reference" && term.symbol) meet(term.symbol, flow);
    for (const [index, part] of term.parts.entries()) visit(part, flowOf(term, index, flow));
  }
  for (const { symbol } of exports) meet(symbol, "both");
  return (symbol) => flows.get(symbol) ?? "both";
}

function exportChanges({ base, head }: Both<Surface>): Change[] {
  const missingFrom = (other: Surface, own: Surface): [Export, Export | undefined][] => {
    const others = new Map(other.exports.map((each) => [exportKey(each), each]));
    const isMissing = (each: Export): boolean => {
      const found = others.get(exportKey(each));
      return !found || (each.isValue && !found.isValue) || (each.isType && !found.isType);
    };
    // A namespace that comes or goes takes what it holds with it.
    const isInMissing = (each: Export): boolean =>
      each.path.length > 1 && !others.has(exportKey({ ...each, path: each.path.slice(0, -1) }));
    return own.exports
      .filter((each) => isMissing(each) && !isInMissing(each))
      .map((each) => [each, others.get(exportKey(each))]);
  };
  const nodesOf = ({ symbol }: Export): ts.Node[] =>
    (symbol.declarations ?? []).filter((each) => !ts.isSourceFile(each));
  const named = (each: Export): Pick<Change, "path" | "specifier"> => ({
    path: each.path.join("."),
    specifier: each.specifier,
  });
  return [
    ...missingFrom(head, base).map(([lost, kept]): Change => {
      const phrase = kept ? `no longer a ${kept.isValue ? "type" : "value"}` : "removed";
      return { ...named(lost), edits: [{ phrase, isHarmless: false }], nodes: { base: nodesOf(lost), head: [] }, lost };
    }),
    ...missingFrom(base, head).map(([gained]): Change => {
      const edits = [{ phrase: "a new export", isHarmless: true }];
      return { ...named(gained), edits, isRewording: true, nodes: { base: [], head: nodesOf(gained) }, gained };
    }),
  ];
}

const nodesOf = (term: Term | undefined): ts.Node[] => term?.parts.flatMap(({ node }) => node ?? []) ?? [];

/** The names in a term that its key leaves out. */
function namesIn(term: Term): string[] {
  const own = [...(term.binds ?? []), term.symbol].flatMap((symbol) => (symbol ? declaredName(symbol) : []));
  return [...own, ...term.parts.flatMap(namesIn)];
}

const maxInlining = 4;

export function listChanges(surfaces: Both<Surface>): Change[] {
  const pairs = pairsOf(surfaces);
  const ids = new Map<ts.Symbol, string>();
  // Two names for what was one declaration still mean the same thing to those that refer to it.
  for (const [index, { base, head }] of pairs.entries())
    remember(ids, head, () => remember(ids, base, () => `#${index}`));
  const idOf = (symbol: ts.Symbol): string => remember(ids, symbol, () => `unpaired ${ids.size}`);
  const definitionOf = (symbol: ts.Symbol): Term =>
    (surfaces.base.definitions.get(symbol) ?? surfaces.head.definitions.get(symbol)) as Term;
  const flowOfSymbol = flowsIn(surfaces.base);
  const keyIn = (term: Term): string => keyOf(normalize(term, idOf));
  const keysIn = (terms: Term[]): string => terms.map(keyIn).sort().join();

  /** A declaration that only has another name, and is not exported under both. */
  function pairRenamed(): void {
    const unpaired = (surface: Surface): ts.Symbol[] =>
      [...surface.definitions.keys()].filter((each) => !idOf(each).startsWith("#"));
    for (const base of unpaired(surfaces.base)) {
      const head = unpaired(surfaces.head).find((other) => {
        const asOne = (symbol: ts.Symbol): string => (symbol === base || symbol === other ? "itself" : idOf(symbol));
        return keyOf(normalize(definitionOf(base), asOne)) === keyOf(normalize(definitionOf(other), asOne));
      });
      if (!head) continue;
      const id = `#${idOf(base)}`;
      ids.set(base, id).set(head, id);
      pairRenamed();
      return;
    }
  }
  pairRenamed();

  /** Undefined if the two are written alike. */
  function compare(base: Term, head: Term, flow: Flow): Pick<Change, "edits" | "isRewording"> | undefined {
    const reworded = (phrase: string): Pick<Change, "edits" | "isRewording"> => ({
      edits: [{ phrase, isHarmless: true }],
      isRewording: true,
    });
    if (keyIn(base) === keyIn(head))
      return namesIn(base).sort().join() === namesIn(head).sort().join() ? undefined : reworded("only renamed inside");
    const attempts = editsWithInlining(base, head, flow, maxInlining);
    if (attempts.some((edits) => edits.length === 0)) return reworded("the same type, written another way");
    return { edits: attempts.find((edits) => edits.every((each) => each.isHarmless)) ?? attempts[0] ?? [] };
  }

  /** The edits as written, and then with the aliases written out that one side names more often than the other. */
  function editsWithInlining(base: Term, head: Term, flow: Flow, depth: number): Edit[][] {
    const edits = editsBetween(normalize(base, idOf), normalize(head, idOf), flow);
    const opened = (own: Term, other: Term): Term | undefined => {
      const [here, there] = [own, other].map((term) => Map.groupBy(referencesIn(term), idOf));
      const isSurplus = (symbol: ts.Symbol): boolean =>
        Boolean(symbol.flags & ts.SymbolFlags.TypeAlias) &&
        (here?.get(idOf(symbol))?.length ?? 0) > (there?.get(idOf(symbol))?.length ?? 0);
      return referencesIn(own).some(isSurplus) ? inline(own, definitionOf, isSurplus) : undefined;
    };
    const [was, is] = depth > 0 && edits.length > 0 ? [opened(base, head), opened(head, base)] : [];
    return [
      edits,
      ...(was ? editsWithInlining(was, head, flow, depth - 1) : []),
      ...(is ? editsWithInlining(base, is, flow, depth - 1) : []),
    ];
  }

  function changesOf(owner: Both<ts.Symbol>): Change[] {
    const [before, after] = [definitionOf(owner.base), definitionOf(owner.head)];
    const heads = new Set(surfaces.head.exports.filter(({ symbol }) => symbol === owner.head).map(exportKey));
    const exported = surfaces.base.exports.find((each) => each.symbol === owner.base && heads.has(exportKey(each)));
    const name =
      exported?.path
        .join(".")
        .replace(/^(default|export=)$/, declaredName(owner.base).replace(/^_default$/, "default")) ??
      declaredName(owner.base);
    const flow = flowOfSymbol(owner.base);
    const place = { path: name, specifier: exported?.specifier, owner, flow };
    const whole = { ...place, nodes: { base: nodesOf(before), head: nodesOf(after) } };
    const wholly = compare(before, after, flow);
    if (!wholly || wholly.isRewording) return wholly ? [{ ...whole, ...wholly }] : [];
    const [was, is] = [splitMembers(before, definitionOf), splitMembers(after, definitionOf)];
    if (keysIn(was.rest) !== keysIn(is.rest) || !was.body !== !is.body) return [{ ...whole, ...wholly }];

    const header = compare(was.header, is.header, flow);
    const hasSameParents = keysIn(was.parents) === keysIn(is.parents);
    const scoped = ({ term, binds }: Member): Term => ({ kind: "extension", binds, parts: [term] });
    const members = unique([...was.members.keys(), ...is.members.keys()]).flatMap((member): Change[] => {
      const [old, current] = [was.members.get(member), is.members.get(member)];
      // The parent's own entry has it.
      if (hasSameParents && [old, current].every((each) => !each || each.parent)) return [];
      const common = {
        ...place,
        path: `${name}${/^[[(]/.test(member) ? "" : "."}${member.replace(/^static /, "")}`,
        member,
        nodes: { base: nodesOf(old?.term), head: nodesOf(current?.term) },
        headBody: is.body,
      };
      const own = ["class", "constant"].includes((old ?? current)?.owner ?? "") ? "receive" : flow;
      if (!current) return [{ ...common, edits: [{ phrase: "removed", isHarmless: false }] }];
      if (!old) {
        // A class without a constructor has one all the same.
        const isFirst = member === "constructor" && current.owner === "class";
        const [made] = current.term.parts;
        const isFree =
          !made?.flags?.length && made?.parts[1]?.parts.every(({ flags }) => flags?.length) && was.rest.length === 0;
        return [
          {
            ...common,
            edits: [
              isFirst ? { phrase: "a new constructor", isHarmless: isFree === true } : memberAdded(current.term, own),
            ],
          },
        ];
      }
      const found = compare(scoped(old), scoped(current), own);
      if (found && !found.isRewording) return [{ ...common, ...found, flow: own }];
      if (!old.parent === !current.parent) return found ? [{ ...common, ...found }] : [];
      const phrase = current.parent
        ? `moved to a parent type, ${declaredName(current.parent)}`
        : "moved here from a parent type";
      return [{ ...common, edits: [{ phrase, isHarmless: true }], isRewording: true }];
    });
    if (header) return [{ ...whole, ...header }, ...members];
    if (members.length > 0) return members;
    // Which class a class extends matters beyond its members.
    const isHarmless = !(owner.base.flags & ts.SymbolFlags.Class);
    return [{ ...whole, edits: [{ phrase: "the same members, from other parent types", isHarmless }] }];
  }

  const augmentations = groupsOf(
    [...surfaces.base.augmentations, ...surfaces.head.augmentations],
    ({ name }) => name,
  ).flatMap((group): Change[] => {
    const [before, after] = [surfaces.base, surfaces.head].map((each) =>
      group.filter((one) => each.augmentations.includes(one)),
    ) as [Surface["augmentations"], Surface["augmentations"]];
    if (keysIn(before.map(({ term }) => term)) === keysIn(after.map(({ term }) => term))) return [];
    const nodes = { base: before.map(({ node }) => node), head: after.map(({ node }) => node) };
    const [was, is] = [before, after].map((some) => new Set(some.flatMap(({ leaves }) => leaves.map(keyIn))));
    const isHarmless = was?.isSubsetOf(is as Set<string>) === true;
    const edits = [{ phrase: isHarmless ? "a new declaration" : "changed", isHarmless }];
    return [{ path: group[0].name, specifier: undefined, edits, nodes, isAugmentation: true }];
  });
  return [...exportChanges(surfaces), ...pairs.flatMap(changesOf), ...augmentations];
}
