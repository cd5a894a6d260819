import path from "node:path";
import type { CompilerOptions } from "../../config/conditions.ts";
import { fixtureRoot, mergeOptions, readTsconfigChain, type Tsconfig } from "../../config/tsconfig.ts";
import { mapValues } from "../../support/collections.ts";
import { relativePath, toPosix } from "../../support/files.ts";
import { parser } from "../../support/typescript-parser.ts";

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

/** Reads a project's tsconfig, in which each path is relative to the file of the chain that wrote it. */
export function readProjectTsconfig(file: string): ProjectTsconfig {
  const chain = readTsconfigChain(file, true);
  const absolute = (value: unknown, base: string): string =>
    toPosix(path.resolve(base, String(value).replace(/^\$\{configDir\}/, path.dirname(file))));
  const lastWith = (has: (tsconfig: Tsconfig) => unknown): string =>
    path.dirname(chain.findLast((each) => has(each) !== undefined)?.file ?? file);
  const folderOf = (option: string): string => lastWith((each) => each.compilerOptions?.[option]);

  // Editor plugins mean nothing to the compiler.
  const { plugins: _plugins, ...options }: ProjectTsconfig["options"] = mergeOptions(
    ...chain.map((each) => each.compilerOptions),
  );
  if (options.baseUrl !== undefined) options.baseUrl = absolute(options.baseUrl, folderOf("baseUrl"));
  const pathsBase = options.baseUrl ?? folderOf("paths");
  if (options.paths)
    options.paths = mapValues(options.paths, (targets) => [targets].flat().map((each) => absolute(each, pathsBase)));
  for (const option of ["typeRoots", "rootDirs"] as const) {
    const folders = options[option];
    if (folders) options[option] = [folders].flat().map((each) => absolute(each, folderOf(option)));
  }

  const lists = ["files", "include", "exclude"].flatMap((key) => {
    const entries = chain.findLast((each) => each[key] !== undefined)?.[key];
    return Array.isArray(entries)
      ? [
          [
            key,
            entries.map((each) =>
              absolute(
                each,
                lastWith((one) => one[key]),
              ),
            ),
          ],
        ]
      : [];
  });
  const json = {
    ...Object.fromEntries(lists),
    compilerOptions: { allowJs: options.allowJs ?? options.checkJs, outDir: options.outDir },
  };
  const { fileNames } = parser().parseJsonConfigFileContent(json, parser().sys, path.dirname(file));
  return { options, files: fileNames.map((each) => path.resolve(each)) };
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
