import path from "node:path";
import { parseTsconfig } from "../../../checks/project/tsconfigs.ts";
import type { CompilerOptions } from "../../../suite/conditions.ts";
import { fixtureRoot, mergeOptions, readTsconfigChain } from "../../../suite/tsconfig.ts";
import { mapValues } from "../../../support/collections.ts";
import { relativePath, toPosix } from "../../../support/files.ts";

export interface ProjectTsconfig {
  /** Paths in them are absolute. */
  options: CompilerOptions & {
    paths?: Record<string, string[]>;
    baseUrl?: string;
    typeRoots?: string[];
    rootDirs?: string[];
    types?: string[];
  };
  files: string[];
}

/** The options stay as they are written, and not as the compiler numbers them, since a repro writes them again. */
export function readProjectTsconfig(file: string): ProjectTsconfig {
  const { plugins: _forEditors, ...options } = mergeOptions(
    ...readTsconfigChain(file, true).map((each) => each.compilerOptions),
  );
  const { options: parsed, fileNames } = parseTsconfig(file, []);
  const { baseUrl, typeRoots, rootDirs, paths, pathsBasePath } = parsed;
  const absolute = (target: string): string => toPosix(path.resolve(baseUrl ?? String(pathsBasePath), target));
  const places = { baseUrl, typeRoots, rootDirs, paths: paths && mapValues(paths, (targets) => targets.map(absolute)) };
  return {
    options: { ...options, ...Object.fromEntries(Object.entries(places).filter(([, value]) => value)) },
    files: fileNames.map((each) => path.resolve(each)),
  };
}

/** Makes the paths relative to the fixture, so that they hold wherever it is staged. */
export function portableOptions(options: ProjectTsconfig["options"], root: string): CompilerOptions {
  const portable = (target: string): string => `${fixtureRoot}/${relativePath(root, target)}`;
  const { paths, baseUrl, typeRoots, rootDirs } = options;
  return {
    ...options,
    ...(paths && { paths: mapValues(paths, (targets) => targets.map(portable)) }),
    ...(baseUrl && { baseUrl: portable(baseUrl) }),
    ...(typeRoots && { typeRoots: typeRoots.map(portable) }),
    ...(rootDirs && { rootDirs: rootDirs.map(portable) }),
  };
}
