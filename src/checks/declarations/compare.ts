// Accounts for every change to the declarations of one package between two installs.
import ts from "typescript";
import type { SurfaceChange, SurfaceReport } from "../../model/records/declarations.ts";
import type { ExportChange } from "../../model/report.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { uniqueBy } from "../../support/collections.ts";
import { type Both, type Change, listChanges } from "./changes.ts";
import { describeChange, newlyUnnameable } from "./describe.ts";
import type { Surface } from "./read.ts";
import { forgetParsedFiles } from "./side.ts";
import { type Compared, changesFor, type Loader, openView } from "./views.ts";
import { findWitnesses } from "./witness/confirm.ts";
import { createVocabulary, sampleFiles } from "./witness/vocabulary.ts";

export interface SurfaceRequest extends Omit<Compared, "samples"> {
  /** By name. With none, nothing is judged and only the exports are compared. */
  flagSets: Record<string, CompilerOptions>;
  /** The source of each fixture's schema, by fixture. */
  schemas?: Record<string, string>;
  /** After this long, the search for witnesses ends. */
  seconds?: number;
}

export type SurfaceAnswer = Pick<SurfaceReport, "declarations" | "changes" | "unnameable" | "leftOut" | "errors"> & {
  exportChanges: ExportChange[];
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

function problemsOf({ base, head }: Both<Surface>): Pick<SurfaceAnswer, "errors" | "leftOut"> {
  const errors = Object.entries({ base, head }).flatMap(([side, { name, typed, problems }]) => {
    const lacksTypes = typed.length + problems.length === 0 ? [`${name} has no declarations.`] : [];
    return [...problems, ...lacksTypes].map(
      (problem) => `On the ${side}: ${problem} Build the package, with its declarations.`,
    );
  });
  const untyped = errors.length > 0 ? [] : head.untyped.filter((each) => !base.typed.includes(each));
  return { errors, leftOut: untyped.map((each) => `${each}, which has no declarations.`) };
}

/** Programs under other flags list the same changes, but each its own. */
const isSame = (one: Change, other: Change): boolean =>
  one.path === other.path &&
  one.specifier === other.specifier &&
  (["base", "head"] as const).every((side) => one.nodes[side][0]?.pos === other.nodes[side][0]?.pos);

interface Judging {
  compared: Compared;
  loader: Loader;
  flagSets: [string, CompilerOptions][];
  isOverdue(): boolean;
}

/** Gives a witness to each of the `results` that has one under some flag set. `first` is the view under the first. */
function addWitnesses(
  results: Map<Change, SurfaceChange>,
  first: Both<Surface>,
  listed: Change[],
  { compared, loader, flagSets, isOverdue }: Judging,
): void {
  for (const [position, [flags, options]] of flagSets.entries()) {
    // Without strict null checks nearly anything fits, so what looks harmless is not put to that test.
    const states =
      position === 0 || (options.strictNullChecks ?? options.strict) ? ["unproven", "compatible"] : ["unproven"];
    const open = [...results].filter(
      ([change, { state, witness }]) => !change.isRewording && (states.includes(state) || witness?.unusual),
    );
    if (open.length === 0 || isOverdue()) continue;
    const surfaces = position === 0 ? first : openView(compared, loader, options).read();
    const changes = position === 0 ? listed : listChanges(surfaces);
    const resultOf = (change: Change): SurfaceChange | undefined => open.find(([other]) => isSame(change, other))?.[1];
    const vocabulary = createVocabulary(surfaces, Object.keys(compared.samples));
    const found = findWitnesses(vocabulary, changes.filter(resultOf), changes, { isBrief: position > 0, isOverdue });
    const set = Object.entries(changesFor(loader, options)).map((entry) => entry.join("="));
    for (const [change, { code, error, hits, unusual }] of found) {
      if (unusual && resultOf(change)?.witness) continue;
      const file = `${change.path.replace(/\W+/g, "-").replace(/^-|-$/g, "") || "witness"}.${loader === "require" ? "cts" : "ts"}`;
      const witness = { code, file, error, typescript: ts.version, flags, set, ...(unusual && { unusual }) };
      Object.assign(resultOf(change) as SurfaceChange, { state: "breaking", hits, witness });
    }
  }
}

export function compareSurfaces({
  name,
  dirs,
  schemas = {},
  seconds = Infinity,
  ...request
}: SurfaceRequest): SurfaceAnswer {
  const deadline = performance.now() + seconds * 1000;
  let wasCut = false;
  const isOverdue = (): boolean => {
    wasCut ||= performance.now() > deadline;
    return wasCut;
  };
  forgetParsedFiles();
  const compared = { name, dirs, samples: sampleFiles(dirs.base, schemas) };
  const flagSets = uniqueBy(Object.entries(request.flagSets), ([, options]) => meaningOf(options));
  const options = flagSets[0]?.[1] ?? { strict: true, target: "ESNext", types: [] };
  const described = new Map<string, SurfaceChange>();

  function judge(loader: Loader, surfaces: Both<Surface>, listed: Change[]): void {
    const isNews = ({ name: key, base, head }: SurfaceChange): boolean =>
      described.get(key)?.base !== base || described.get(key)?.head !== head;
    const results = new Map(
      listed
        .map((change) => [change, describeChange(change, surfaces)] as const)
        .filter(([, result]) => isNews(result)),
    );
    addWitnesses(results, surfaces, listed, { compared, loader, flagSets, isOverdue });
    for (const result of results.values()) {
      let key = loader === "require" ? `${result.name} (require)` : result.name;
      // Two declarations that are not exported may have one name.
      for (let number = 2; described.has(key); number++) key = `${result.name} (${number})`;
      described.set(key, { ...result, name: key });
    }
  }

  const imported = openView(compared, "import", options);
  const surfaces = imported.read();
  const changes = listChanges(surfaces);
  if (flagSets.length > 0) {
    judge("import", surfaces, changes);
    const required = openView(compared, "require", options);
    const others = required.digest() === imported.digest() ? undefined : required.read();
    if (others) judge("require", others, listChanges(others));
  }
  return {
    declarations: surfaces.head.definitions.size,
    changes: [...described.values()],
    unnameable: newlyUnnameable(surfaces, changes),
    exportChanges: exportChangesOf(changes),
    ...problemsOf(surfaces),
    wasCut,
  };
}
