// Finds the apps in a repository: the packages that deploy a functions folder.
import path from "node:path";
import { parse } from "jsonc-parser";
import { isCode } from "../../../suite/fixtures.ts";
import type { Tree } from "../git.ts";
import { holds, manifestsIn, readManifest } from "../packages.ts";

export interface App {
  name: string | undefined;
  /** Both are from the repository's root, which is ".". */
  folder: string;
  functions: string;
}

export const labelOf = ({ folder }: App): string => (folder === "." ? "app" : `app ${folder}`);

async function appAt(tree: Tree, folder: string): Promise<App | undefined> {
  const config = path.posix.join(folder, "convex.json");
  const named = tree.files.includes(config) && parse(await tree.read(config))?.functions;
  const functions = path.posix.join(folder, typeof named === "string" ? named : "convex").replace(/\/$/, "");
  if (!tree.files.some((file) => holds(functions, file) && isCode(file))) return undefined;
  const [own, root, inner] = await Promise.all([folder, ".", functions].map((each) => readManifest(tree, each)));
  const usesConvex = [own, root].some((each) => each.dependencies?.convex ?? each.devDependencies?.convex);
  // A library's functions are an example or a test, and a workspace may have a member named convex.
  const isOther = own.peerDependencies?.convex || (!named && inner.name);
  return usesConvex && !isOther ? { name: own.name, folder, functions } : undefined;
}

export async function appsBelow(tree: Tree, within: string): Promise<App[]> {
  const found = await Promise.all(manifestsIn(tree, within).map((file) => appAt(tree, path.posix.dirname(file))));
  return found.filter((app) => app !== undefined);
}

/** The app that a folder is a part of, such as its functions folder. */
export async function appAround(tree: Tree, within: string): Promise<App | undefined> {
  const [home] = manifestsIn(tree, ".")
    .map((file) => path.posix.dirname(file))
    .filter((folder) => holds(folder, within))
    .reverse();
  return home === undefined ? undefined : appAt(tree, home);
}

/** It may have moved. */
export function counterpartOf(app: App, own: App[], others: App[]): App | undefined {
  const free = others.filter(({ folder }) => !own.some((each) => each.folder === folder));
  const moved = own.filter(({ folder }) => !others.some((each) => each.folder === folder));
  return (
    others.find(({ folder }) => folder === app.folder) ??
    free.find(({ name }) => name !== undefined && name === app.name) ??
    (free.length === 1 && moved.length === 1 ? free[0] : undefined)
  );
}
