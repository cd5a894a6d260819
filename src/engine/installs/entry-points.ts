// What a manifest offers to import. Whether a consumer gets it is for that consumer's resolver to say.
import path from "node:path";
import { globSync } from "tinyglobby";
import { unique, uniqueBy } from "../../support/collections.ts";
import { isRecord } from "../../support/hash.ts";
import { escapeRegExp, matchesWildcard } from "../../support/text.ts";
import { type InstalledPackage, packageAt } from "./installed-packages.ts";

export interface EntryPoint {
  /** As in `exports`, such as "./server". */
  subpath: string;
  specifier: string;
  offersRequire: boolean;
}

export function targetsOf(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(targetsOf);
}

const isScript = (target: string): boolean => /\.[cm]?js$/.test(target);

const filesOf = ({ dir }: InstalledPackage): string[] =>
  globSync("**", { cwd: dir, ignore: ["**/node_modules/**"] })
    .sort()
    .map((file) => `./${file}`);

function declaredIn({ exports, main }: InstalledPackage): [subpath: string, value: unknown][] {
  if (isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."))) return Object.entries(exports);
  const file = typeof main === "string" ? main : "./index.js";
  return [[".", exports ?? (isScript(file) ? file : `${file}.js`)]];
}

/** The subpath of each file that a pattern's target matches. Every `*` of a target stands for the same text. */
function expand(pattern: string, target: string, files: string[]): { subpath: string; file: string }[] {
  const [first = "", ...rest] = `./${path.posix.normalize(target)}`.split("*").map(escapeRegExp);
  const matcher = new RegExp(`^${first}(.+)${rest.join("\\1")}$`);
  return files.flatMap((file) => {
    const star = rest.length > 0 && !/\.test\./.test(file) ? matcher.exec(file)?.[1] : undefined;
    return star ? { subpath: pattern.replace("*", () => star), file } : [];
  });
}

/** Every entry point with a script. A wildcard gives those in its own folder that have no entry of their own. */
export function entryPointsOf(installed: InstalledPackage): EntryPoint[] {
  const declared = declaredIn(installed);
  const covered = new Set(declared.flatMap(([, value]) => targetsOf(value)));
  const files = declared.some(([key]) => key.includes("*")) ? filesOf(installed) : [];
  const isHidden = (subpath: string): boolean =>
    declared.some(([key, value]) => value === null && matchesWildcard(key, subpath));

  function subpathsFor(pattern: string, value: unknown): string[] {
    const target = targetsOf(value).find(isScript);
    if (!target || !pattern.includes("*")) return target ? [pattern] : [];
    const depth = pattern.split("/").length;
    const found = expand(pattern, target, files).filter(
      ({ subpath, file }) => subpath.split("/").length === depth && !isHidden(subpath) && !covered.has(file),
    );
    for (const { file } of found) covered.add(file);
    return found.map(({ subpath }) => subpath);
  }

  return declared.flatMap(([pattern, value]) =>
    subpathsFor(pattern, value).map((subpath) => ({
      subpath,
      specifier: installed.name + subpath.slice(1),
      offersRequire:
        JSON.stringify(value).includes('"require":') ||
        (installed.type !== "module" && targetsOf(value).some((target) => /\.c?js$/.test(target))),
    })),
  );
}

export interface Offered {
  specifier: string;
  /** The manifest promises this very one, so it is a fault if nobody can resolve it. */
  isNamed: boolean;
}

/** All that some consumer may be able to import, by `exports`, `typesVersions` or a folder's own manifest. The named come first. */
export function offeredBy(installed: InstalledPackage): Offered[] {
  const files = filesOf(installed);
  const declared = declaredIn(installed).filter(([key, value]) => !key.endsWith("/") && targetsOf(value).length > 0);
  // A bare star there only moves the whole package.
  const versioned = Object.values(installed.typesVersions ?? {}).flatMap((paths) =>
    Object.entries(Object(paths)).flatMap(([key, value]) => (/^[*.]$|\.d\.ts$/.test(key) ? [] : [[`./${key}`, value]])),
  ) as typeof declared;
  const folders = (installed.exports ? [] : files)
    .filter((file) => /^\..+\/package\.json$/.test(file))
    .map(path.posix.dirname)
    .filter((folder) => typeof packageAt(path.join(installed.dir, folder))?.main === "string");
  const offered = (subpath: string, isNamed = false): Offered => ({
    specifier: installed.name + subpath.slice(1),
    isNamed,
  });
  return uniqueBy(
    [
      ...declared.flatMap(([key]) => (key.includes("*") ? [] : offered(key, true))),
      ...[...declared, ...versioned].flatMap(([key, value]) =>
        key.includes("*")
          ? targetsOf(value).flatMap((target) => expand(key, target, files).map(({ subpath }) => offered(subpath)))
          : offered(key),
      ),
      ...folders.map((folder) => offered(folder)),
    ],
    ({ specifier }) => specifier,
  );
}

/** What a caller can import, including the TypeScript source that components publish for tests. */
export function callableSpecifiers(installed: InstalledPackage): string[] {
  const specifiers = entryPointsOf(installed).map(({ specifier }) => specifier);
  const forTests = Object(installed).exports?.["./test"] ? [`${installed.name}/test`] : [];
  return unique([...specifiers, ...forTests]).filter((each) => !/convex\.config|_generated/.test(each));
}
