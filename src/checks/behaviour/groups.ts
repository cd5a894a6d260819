// Finds a suite's generated programs: the shipped ones, and those in its own behaviour-tests/.
import { registerHooks } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { ProgramGroup } from "../../../assert/programs.js";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { unique } from "../../support/collections.ts";
import { type FileTree, listFiles, readTree } from "../../support/files.ts";

const foldersOf = (root: string): string[] =>
  unique([packageRoot, root]).map((each) => path.join(each, "behaviour-tests"));
const treeOf = (folder: string): FileTree => readTree(folder, listFiles(folder));

/** What a running program may import beside the package. */
export const programHelpers = (root = packageRoot): FileTree =>
  Object.assign(
    treeOf(path.join(packageRoot, "templates", "behaviour")),
    readTree(path.join(packageRoot, "bin", "lib"), ["no-network.cjs"]),
    ...foldersOf(root).map((each) => treeOf(path.join(each, "support"))),
  );

/** All that decides which programs there are. */
export const programSources = (root: string): FileTree[] => [...foldersOf(root).map(treeOf), programHelpers()];

/** Runs the suite's code, so it is for a worker. */
export async function loadGroups(root: string): Promise<ProgramGroup[]> {
  // A suite need not install either.
  const hooks = registerHooks({
    resolve: (specifier, context, next) =>
      next(
        specifier,
        ["convex-compat/programs", "fast-check"].includes(specifier)
          ? { ...context, parentURL: import.meta.url }
          : context,
      ),
  });
  const groups: ProgramGroup[] = [];
  for (const folder of foldersOf(root)) {
    for (const name of listFiles(folder, ["support", "node_modules"]).filter((each) => /\.m?js$/.test(each))) {
      const file = path.join(folder, name);
      const { default: own = [] } = await import(pathToFileURL(file).href).catch((error) => {
        throw new Error(`behaviour-tests/${name} does not load: ${error.message}`);
      });
      const isGroup = (each: Partial<ProgramGroup> | undefined): unknown =>
        each?.name && each.package && each.modules && Object.keys(each.steps ?? {})[0] && each.length && each.weight;
      if (!Array.isArray(own) || !own.every(isGroup))
        throw new Error(
          `behaviour-tests/${name} must export a list of groups, each with name, package, modules, steps, length and weight.`,
        );
      groups.push(...own);
    }
  }
  hooks.deregister();
  return groups;
}
