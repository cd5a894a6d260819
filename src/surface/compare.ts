// Accounts for every change to the declarations of one package between two installs.
import path from "node:path";
import ts from "typescript";
import type { CompilerOptions } from "../config/conditions.ts";
import type { ExportChange } from "../json-report/format.ts";
import type { SurfaceChange, SurfaceReport } from "../json-report/surface.ts";
import { unique, uniqueBy } from "../support/collections.ts";
import { hashData } from "../support/hash.ts";
import { packageAt } from "../workspace/installed-packages.ts";
import { type Both, type Change, listChanges } from "./changes.ts";
import { describeChange, newlyUnnameable } from "./describe.ts";
import { type Opened, openPackage, packagesIn, readSurface, type Surface } from "./read.ts";
import { forgetParsedFiles, openSide } from "./side.ts";
import { findWitnesses } from "./witness/confirm.ts";
import { createVocabulary, sampleFiles } from "./witness/vocabulary.ts";

export interface SurfaceRequest {
  name: string;
  /** The folders of the two installs. */
  dirs: Both<string>;
  /** By name. With none, nothing is judged and only the exports are compared. */
  flagSets: Record<string, CompilerOptions>;
  /** The source of each fixture's schema, by fixture. */
  schemas?: Record<string, string>;
}

export type SurfaceAnswer = Pick<SurfaceReport, "declarations" | "changes" | "unnameable" | "leftOut" | "errors"> & {
  exportChanges: ExportChange[];
};

/** A package may have other declarations for `require` than for `import`. */
interface Loader {
  ending: ".mts" | ".cts";
  /** What the flag set needs in order to read `exports` in this way. */
  changesTo(options: CompilerOptions): CompilerOptions;
}

const importing: Loader = {
  ending: ".mts",
  changesTo: ({ moduleResolution }) =>
    /^(bundler|node16|nodenext)$/i.test(String(moduleResolution))
      ? {}
      : { module: "ESNext", moduleResolution: "Bundler" },
};
const requiring: Loader = { ending: ".cts", changesTo: () => ({ module: "NodeNext", moduleResolution: "NodeNext" }) };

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

export function compareSurfaces({ name, dirs, flagSets, schemas = {} }: SurfaceRequest): SurfaceAnswer {
  forgetParsedFiles();
  const samples = sampleFiles(dirs.base, schemas);
  const open = (loader: Loader, options: CompilerOptions): Both<Opened> => {
    const on = (dir: string): Opened =>
      openPackage(openSide(dir, { ...options, ...loader.changesTo(options) }, loader.ending), name, samples);
    return { base: on(dirs.base), head: on(dirs.head) };
  };
  const rangesIn = (dir: string): string => hashData([packageAt(path.join(dir, "node_modules", name))?.dependencies]);
  const hasSameDependencies = rangesIn(dirs.base) === rangesIn(dirs.head);
  function read(opened: Both<Opened>): Both<Surface> {
    const [before, after] = [new Set(packagesIn(opened.base).keys()), packagesIn(opened.head)];
    // Under the same ranges, a dependency differs only because one side was installed later.
    const shared = hasSameDependencies ? before.union(after) : before.intersection(after);
    const [base, head] = [readSurface(opened.base, shared), readSurface(opened.head, shared)];
    // What cannot be read on one side is an error, and no removal.
    const readable = (own: Surface, other: Surface): Surface => ({
      ...own,
      exports: own.exports.filter(({ specifier }) => other.typed.length > 0 && !other.unresolved.includes(specifier)),
    });
    return opened.base.side.fileOf("").endsWith(importing.ending)
      ? { base: readable(base, head), head: readable(head, base) }
      : { base, head };
  }

  const sets = uniqueBy(Object.entries(flagSets), ([, options]) => meaningOf(options));
  const firstOptions = sets[0]?.[1] ?? { strict: true, target: "ESNext", types: [] };
  const described = new Map<string, SurfaceChange>();

  function judge(loader: Loader, first: Both<Surface>, listed: Change[]): void {
    const isKnown = ({ name: key, base, head }: SurfaceChange): boolean =>
      described.get(key)?.base === base && described.get(key)?.head === head;
    const results = listed.map((change) => describeChange(change, first));
    const open_ = new Set(
      results.keys().filter((index) => !listed[index]?.isRewording && !isKnown(results[index] as SurfaceChange)),
    );
    for (const [position, [flags, options]] of sets.entries()) {
      if (open_.size === 0) break;
      // The changes are the same under any flags, but each belongs to one program.
      const surfaces = position === 0 ? first : read(open(loader, options));
      const changes = position === 0 ? listed : listChanges(surfaces);
      const wanted = new Map(
        changes.flatMap((change) => {
          const index = listed.findIndex(
            (each) =>
              each.path === change.path &&
              each.specifier === change.specifier &&
              each.nodes.base[0] === change.nodes.base[0] &&
              each.nodes.head[0] === change.nodes.head[0],
          );
          return open_.has(index) ? [[change, index] as const] : [];
        }),
      );
      const vocabulary = createVocabulary(surfaces, Object.keys(samples));
      for (const [change, { code, error, hits }] of findWitnesses(
        vocabulary,
        [...wanted.keys()],
        changes,
        position > 0,
      )) {
        const index = wanted.get(change) as number;
        const set = Object.entries(loader.changesTo(options)).map((entry) => entry.join("="));
        const file = `${change.path.replace(/\W+/g, "-").replace(/^-|-$/g, "") || "witness"}${loader === requiring ? ".cts" : ".ts"}`;
        Object.assign(results[index] as SurfaceChange, {
          state: "breaking",
          hits,
          witness: { code, file, error, typescript: ts.version, flags, set },
        });
        open_.delete(index);
      }
    }
    for (const result of results.filter((each) => loader === importing || !isKnown(each))) {
      let key = loader === requiring && !/ (gains|loses) /.test(result.name) ? `${result.name} (require)` : result.name;
      // Two declarations that are not exported may have one name.
      for (let number = 2; described.has(key); number++) key = `${result.name} (${number})`;
      described.set(key, { ...result, name: key });
    }
  }

  const imported = open(importing, firstOptions);
  const surfaces = read(imported);
  const changes = listChanges(surfaces);
  const answer = {
    declarations: surfaces.head.definitions.size,
    unnameable: newlyUnnameable(surfaces, changes),
    exportChanges: exportChangesOf(changes),
    ...problemsOf(surfaces),
  };
  if (sets.length === 0) return { ...answer, changes: [] };
  judge(importing, surfaces, changes);

  const required = open(requiring, firstOptions);
  const textsOf = (opened: Opened): string =>
    unique(
      [...packagesIn(opened)].flatMap(([label, files]) =>
        label.startsWith(`${name}@`) ? files.map(({ text }) => text) : [],
      ),
    )
      .sort()
      .join();
  if (textsOf(required.base) !== textsOf(imported.base) || textsOf(required.head) !== textsOf(imported.head)) {
    const others = read(required);
    judge(requiring, others, listChanges(others));
  }
  return { ...answer, changes: [...described.values()] };
}
