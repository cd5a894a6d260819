// Finds the package that a review is about, on each side.
import path from "node:path";
import { parse } from "jsonc-parser";
import { UsageError } from "../../support/errors.ts";
import { displayPath } from "../../support/files.ts";
import { listed } from "../../support/text.ts";
import type { Tree } from "./git.ts";

export interface Located {
  name: string;
  /** From the repository's root, which is ".". */
  folder: string;
}

export const holds = (folder: string, file: string): boolean => folder === "." || `${file}/`.startsWith(`${folder}/`);

/** As lenient as package managers are. Empty if the folder has none. */
export async function readManifest(tree: Tree, folder: string): Promise<ReturnType<typeof parse>> {
  const file = path.posix.join(folder, "package.json");
  return (tree.files.includes(file) && parse((await tree.read(file)).replace(/^\uFEFF/, ""))) || {};
}

/** The outermost first, without those of tests and examples. */
export function manifestsIn(tree: Tree, within: string): string[] {
  const isAside = (file: string): boolean =>
    /(^|\/)((__)?(fixtures?|tests?)(__)?|examples?|templates?)\//.test(path.posix.relative(within, file));
  return tree.files
    .filter((file) => path.posix.basename(file) === "package.json" && holds(within, file) && !isAside(file))
    .sort((a, b) => a.length - b.length);
}

/** Those that are published, and not inside another that is. */
export async function packagesIn(
  tree: Tree,
  within = ".",
  counts = (_manifest: Record<string, unknown>, _folder: string): boolean => true,
): Promise<Located[]> {
  const found: Located[] = [];
  for (const folder of manifestsIn(tree, within).map((file) => path.posix.dirname(file))) {
    if (found.some((each) => holds(each.folder, folder))) continue;
    const manifest = await readManifest(tree, folder);
    const { name, version, private: isPrivate } = manifest;
    if (typeof name === "string" && version && !isPrivate && counts(manifest, folder)) found.push({ name, folder });
  }
  return found;
}

/** `within` is the folder that the user named. It may be inside the package. */
export async function packageToReview(tree: Tree, root: string, within: string): Promise<Located> {
  const below = await packagesIn(tree, within);
  const around = below.length > 0 ? [] : (await packagesIn(tree)).filter(({ folder }) => holds(folder, within));
  const [only, ...others] = [...below, ...around];
  const shown = (folder: string): string => displayPath(path.join(root, folder));
  if (only && others.length === 0) return only;
  throw new UsageError(
    only
      ? `${shown(within)} holds several packages. Review each by its folder: ${listed(
          below.map(({ folder }) => shown(folder)).sort(),
          8,
        )}.`
      : `${shown(within)} holds no app and no package that is published. An app depends on convex and has a convex/ folder. A package has a name and a version, and is not private.`,
  );
}

/** By its name, since it may have moved. */
export async function counterpartIn(tree: Tree, { name, folder }: Located): Promise<Located | undefined> {
  const isIt = (each: Located): boolean => each.name === name;
  return (await packagesIn(tree, folder)).find(isIt) ?? (await packagesIn(tree)).find(isIt);
}
