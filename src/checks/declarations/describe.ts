// Turns changes into plain data.
import ts from "typescript";
import type { SurfaceChange, SurfaceReport } from "../../model/records/declarations.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import type { Both } from "./both.ts";
import { type Change, declaredName, exportKey } from "./changes.ts";
import { referencesIn } from "./normal-form.ts";
import type { Surface } from "./read.ts";
import { packageOf } from "./side.ts";
import type { Term } from "./terms.ts";
import { distancesTo } from "./witness/target.ts";

const printer = ts.createPrinter({ removeComments: true });
const maxPhrases = 3;
const maxReached = 5;

function textOf(nodes: ts.Node[]): string | null {
  const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  // Some entry points are source, whose bodies are no part of the surface.
  const texts = nodes.map((node) =>
    ts.isFunctionLike(node) && "body" in node && node.body
      ? print(node).replace(print(node.body), "").trimEnd()
      : print(node),
  );
  return (
    texts
      .join("\n")
      .replace(/^(export )?(declare )?/gm, "")
      .replace(/^( {4})+/gm, (spaces) => spaces.slice(spaces.length / 2)) || null
  );
}

/** An export that comes or goes has the name that accept files have always had for it. */
function nameOf({ path, specifier, lost, gained }: Change, packageName: string): string {
  return lost || gained ? `${specifier} ${lost ? "loses" : "gains"} ${path}` : `${specifier ?? packageName}: ${path}`;
}

/** The change as it stands without a witness. */
export function describeChange(change: Change, { base, head }: Both<Surface>): SurfaceChange {
  const { path, specifier, edits, nodes, owner } = change;
  const harmful = edits.filter(({ isHarmless }) => !isHarmless);
  const phrases = unique([...harmful, ...edits].map(({ phrase }) => phrase));
  const hidden = phrases.splice(maxPhrases).length;
  const leading = owner && !specifier ? [...distancesTo(base, owner.base).keys()] : [];
  const reaches = leading.flatMap(
    (symbol) => base.exports.find((each) => each.symbol === symbol)?.path.join(".") ?? [],
  );
  return {
    name: nameOf(change, base.name),
    path,
    entryPoint: specifier ?? null,
    state: harmful.length > 0 ? "unproven" : "compatible",
    summary: [...phrases, ...(hidden > 0 ? [`and ${hidden} more`] : [])].join("; "),
    base: textOf(nodes.base),
    head: textOf(nodes.head),
    ...(edits.every(({ phrase }) => /a new (?!constructor|default)|accepts more/.test(phrase)) && { isAddition: true }),
    ...(change.lost && !head.specifiers.includes(change.lost.specifier) && { losesEntry: true }),
    ...(leading.length > 0 && { reaches: unique(reaches).slice(0, maxReached) }),
  };
}

/** For each export, the package's own types that it names and that no entry point exports. */
function unnameableIn({ exports, definitions, program, name }: Surface): Map<string, string[]> {
  const exported = new Set(exports.map(({ symbol }) => symbol));
  const isHidden = (symbol: ts.Symbol): boolean =>
    !exported.has(symbol) &&
    Boolean(symbol.flags & ts.SymbolFlags.Type) &&
    packageOf(program, symbol.declarations?.[0]?.getSourceFile() as ts.SourceFile)?.name === name;
  // Users never have to name a parent, or the steps of a computed type.
  const mentioned = (term: Term): ts.Symbol[] => {
    if (["ConditionalType", "MappedType"].includes(term.kind)) return [];
    const parts = term.kind === "extension" ? term.parts.slice(-1) : term.parts;
    return [...referencesIn({ ...term, parts: [] }), ...parts.flatMap(mentioned)];
  };
  return new Map(
    exports.map((each) => [
      exportKey(each),
      mentioned(definitions.get(each.symbol) as Term)
        .filter(isHidden)
        .map(declaredName),
    ]),
  );
}

export function newlyUnnameable({ base, head }: Both<Surface>, changes: Change[]): SurfaceReport["unnameable"] {
  const before = unnameableIn(base);
  const reworded = new Set(
    changes.filter((each) => each.isRewording && !each.gained).map(({ specifier, path }) => `${specifier} ${path}`),
  );
  const found = [...unnameableIn(head)].flatMap(([key, types]) =>
    types
      .filter((type) => !reworded.has(key) && !before.get(key)?.includes(type))
      .map((type) => ({ path: key.replace(" ", ": "), type })),
  );
  return uniqueBy(found, ({ path, type }) => `${path} ${type}`);
}
