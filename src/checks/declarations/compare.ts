// Accounts for every change to the declarations of one package between two installs.

import type { SurfaceChange, SurfaceReport } from "../../model/records/declarations.ts";
import type { ExportChange } from "../../model/report.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { uniqueBy } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { type Both, onBothSides } from "./both.ts";
import { type Change, listChanges } from "./changes.ts";
import { describeChange, newlyUnnameable } from "./describe.ts";
import { compareEntries } from "./entries.ts";
import { judgeChanges } from "./judge.ts";
import { type Surface, valuesOf } from "./read.ts";
import { mainReader, type Reader, readersOf } from "./readers.ts";
import { forgetParsedFiles } from "./side.ts";
import { comparedIn, openView, plainOptions } from "./views.ts";
import { sampleFiles } from "./witness/vocabulary.ts";

export interface SurfaceRequest {
  name: string;
  /** The folders of the two installs. */
  dirs: Both<string>;
  /** By name. With none, nothing is judged and only the exports are compared. */
  flagSets: Record<string, CompilerOptions>;
  /** The source of each fixture's schema, by fixture. */
  schemas?: Record<string, string>;
  /** The releases of TypeScript that users may have, for a package that gives some of them other declarations. */
  compilers?: string[];
  /** After this long, the search for witnesses ends. */
  seconds?: number;
}

/** By entry point, the values that its declarations promise. `require` has those that may differ from the ones for `import`. */
export type DeclaredValues = Record<"import" | "require", Record<string, string[]>>;

export type SurfaceAnswer = Pick<SurfaceReport, "declarations" | "changes" | "unnameable" | "leftOut" | "errors"> & {
  exportChanges: ExportChange[];
  /** The package's files that were read, below node_modules. */
  files: string[];
  values: Both<DeclaredValues>;
  wasCut?: boolean;
};

/** The other options change which code is refused, but not what a type is. */
const meaningOf = ({ strict, strictNullChecks = strict, exactOptionalPropertyTypes }: CompilerOptions): string =>
  `${strictNullChecks} ${exactOptionalPropertyTypes === true}`;

function exportChangesOf(changes: Change[]): ExportChange[] {
  const named = changes.filter(({ lost, gained }) => (lost ?? gained)?.path.length === 1);
  return [...Map.groupBy(named, ({ specifier = "" }) => specifier)].flatMap(([entryPoint, own]) => {
    const added = own.filter(({ gained }) => gained).map(({ path }) => path);
    const removed = own.filter(({ lost, edits }) => lost && edits[0]?.phrase === "removed").map(({ path }) => path);
    return added.length + removed.length > 0 ? { entryPoint, added: added.sort(), removed: removed.sort() } : [];
  });
}

/** What neither side resolves may be an optional peer, or a package that was never for this reader. */
function problemsOf({ base, head }: Both<Surface>, { label }: Reader): string[] {
  const known = new Set(base.dangling.map(({ specifier }) => specifier));
  return Object.entries({ base, head }).flatMap(([side, { malformed, dangling }]) => [
    ...malformed.map((file) => `On the ${side}: ${file} has a syntax error. Build the package, with its declarations.`),
    ...dangling.flatMap(({ file, specifier }) => {
      const isOwn = specifier.startsWith(".");
      const fix = isOwn ? "Build the package, with its declarations." : "Make it a dependency or a peer.";
      const isNews = (isOwn && label === "") || !known.has(specifier);
      return isNews
        ? `On the ${side}: ${file} imports ${specifier}, which does not resolve${label && ` for ${label}`}. ${fix}`
        : [];
    }),
  ]);
}

/** How a default export is reached depends on the reader, though the declarations are the same. */
const isOfInterop = ({ state, path }: SurfaceChange): boolean =>
  state === "unproven" && /^(export=|default)$/.test(path);

/** `onProgress` gets the answer as it would be if the search ended there. */
export function compareSurfaces(
  { name, dirs, schemas = {}, compilers = [], seconds = Infinity, ...request }: SurfaceRequest,
  onProgress: (answer: () => SurfaceAnswer) => void = () => {},
): SurfaceAnswer {
  const deadline = performance.now() + seconds * 1000;
  let wasCut = false;
  const strain = { count: 0 };
  const isOverdue = (): boolean => {
    wasCut ||= performance.now() > deadline;
    return wasCut || strain.count > 1;
  };
  forgetParsedFiles();
  const flagSets = uniqueBy(Object.entries(request.flagSets), ([, options]) => meaningOf(options));
  const [flags, options] = flagSets[0] ?? ["", plainOptions];
  const offered = comparedIn(name, dirs, sampleFiles(dirs.base, schemas));
  const { readers, unread } = readersOf(offered.manifests, compilers);
  const entries = compareEntries(offered, readers, flags, options);
  const compared = { ...offered, specifiers: entries.specifiers, broken: entries.broken };

  const main = openView(compared, mainReader, options);
  const first = main.read();
  const changes = listChanges(first);
  const [errors, files] = [[...entries.errors], new Set<string>()];
  const definitions = [first.head.definitions.size];
  const described = new Map(flagSets.length > 0 ? entries.changes.map((each) => [each.name, each]) : []);
  const values = onBothSides(first, (surface) => ({ import: valuesOf(surface), require: {} }));
  const unnameable = newlyUnnameable(first, changes);
  const answer = (): SurfaceAnswer => ({
    declarations: Math.max(...definitions),
    changes: [...described.values()],
    unnameable,
    exportChanges: exportChangesOf(changes),
    files: [...files].sort(),
    values,
    errors: uniqueBy(
      [
        ...errors,
        ...(strain.count > 1 ? ["The search for witnesses ended early: a type is too large for the compiler."] : []),
      ],
      (error) => error.replace(/ resolve for .*?\. /, " resolve. "),
    ),
    leftOut: [
      ...entries.leftOut,
      ...unread.map((range) => `The declarations for TypeScript ${range}.`),
      ...(strain.count === 1
        ? [`Whether each type of ${name} still fits its relatives. They are too large for the compiler.`]
        : []),
    ],
    wasCut,
  });

  /** What every user meets, by how it reads before any search. */
  const common = new Map<string, SurfaceChange>();
  function resultOf(change: Change, surfaces: Both<Surface>, reader: Reader): SurfaceChange | undefined {
    const result = describeChange(change, surfaces);
    const key = JSON.stringify([result.name, result.state, result.base, result.head]);
    const same = common.get(key);
    // A package may also ship a declaration twice, as source and built.
    if (same) return reader !== mainReader && isOfInterop(same) ? same : undefined;
    if (reader.conditions.length === 0) common.set(key, result);
    const stem = reader.label ? `${result.name} (${reader.label})` : result.name;
    // Two declarations that are not exported may have one name.
    result.name = stem;
    for (let number = 2; described.has(result.name); number++) result.name = `${stem} (${number})`;
    described.set(result.name, result);
    return result;
  }

  function judge(reader: Reader, surfaces: Both<Surface>, listed: Change[]): SurfaceChange[] {
    errors.push(...problemsOf(surfaces, reader));
    definitions.push(surfaces.head.definitions.size);
    if (flagSets.length === 0) return [];
    const results = listed.flatMap((change) => {
      const result = resultOf(change, surfaces, reader);
      return result ? [[change, result] as const] : [];
    });
    const judging = { compared, reader, flagSets, strain, isOverdue, onProgress: () => onProgress(answer) };
    judging.onProgress();
    judgeChanges(new Map(results), surfaces, listed, judging);
    return results.map(([, result]) => result);
  }

  let known = new Set<string>();
  const byFacts = new Map<string, SurfaceChange[]>();
  for (const reader of flagSets.length > 0 ? [mainReader, ...readers.slice(1)] : [mainReader]) {
    const view = reader === mainReader ? main : openView(compared, reader, options);
    const facts = new Set(view.facts());
    for (const file of view.files()) files.add(file);
    const key = hashData([...facts].sort());
    for (const each of reader.conditions.length > 0 ? (byFacts.get(key) ?? []) : [])
      each.alsoFor = [...(each.alsoFor ?? []), reader.label];
    if (reader === mainReader) judge(reader, first, changes);
    else if (!facts.isSubsetOf(known) || described.values().some(isOfInterop)) {
      const surfaces = view.read();
      if (reader.label === "require")
        for (const side of ["base", "head"] as const) values[side].require = valuesOf(surfaces[side]);
      byFacts.set(key, judge(reader, surfaces, listChanges(surfaces)));
    }
    known = known.union(facts);
  }
  return answer();
}
