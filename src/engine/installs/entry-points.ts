import { globSync } from "tinyglobby";
import { unique } from "../../support/collections.ts";
import { isRecord } from "../../support/hash.ts";
import type { InstalledPackage } from "./installed-packages.ts";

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

/**
 * Every entry point with a target that `isWanted`. A wildcard gives those of its files that have no entry of their own,
 * and with `isDeep` those in subfolders too.
 */
export function entryPointsOf(installed: InstalledPackage, isWanted = isScript, isDeep = false): EntryPoint[] {
  const {
    exports,
    type,
    main = "./index.js",
  } = installed as InstalledPackage & { exports?: unknown; type?: string; main?: string };
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  const declared = Object.entries(hasSubpaths ? exports : { ".": exports ?? (isScript(main) ? main : `${main}.js`) });
  const covered = new Set(declared.flatMap(([, value]) => targetsOf(value)));

  function expand(subpath: string, value: unknown): string[] {
    const target = targetsOf(value).find(isWanted);
    if (!target || !subpath.includes("*")) return target ? [subpath] : [];
    const [before = "", after = ""] = target.split("*");
    const patterns = [`${before}*${after}`, ...(isDeep ? [`${before}*/**/*${after}`] : [])];
    const files = globSync(patterns, { cwd: installed.dir, ignore: ["**/node_modules/**"] })
      .map((file) => `./${file}`)
      .filter((file) => !covered.has(file) && !/\.test\./.test(file));
    for (const file of files) covered.add(file);
    return files
      .sort()
      .map((file) => subpath.replace("*", () => file.slice(before.length, file.length - after.length)));
  }

  return declared.flatMap(([pattern, value]) =>
    expand(pattern, value).map((subpath) => ({
      subpath,
      specifier: installed.name + subpath.slice(1),
      offersRequire:
        JSON.stringify(value).includes('"require":') ||
        (type !== "module" && targetsOf(value).some((target) => /\.c?js$/.test(target))),
    })),
  );
}

/** What a caller can import, including the TypeScript source that components publish for tests. */
export function callableSpecifiers(installed: InstalledPackage): string[] {
  const specifiers = entryPointsOf(installed).map(({ specifier }) => specifier);
  const forTests = Object(installed).exports?.["./test"] ? [`${installed.name}/test`] : [];
  return unique([...specifiers, ...forTests]).filter((each) => !/convex\.config|_generated/.test(each));
}
