// A project with its packages: the user's own install, or else one of ours in the cache.
import { lstatSync, realpathSync } from "node:fs";
import path from "node:path";
import { hashData } from "../../support/hash.ts";
import { fileStamp, noteInput } from "../../support/inputs.ts";
import { isInside } from "../../support/paths.ts";
import { makeScratch } from "../cache.ts";
import { findPackage, type InstalledPackage } from "../installs/installed-packages.ts";
import { type Installing, installInCache, type Modules } from "./cached-install.ts";
import { copyListing, placeIn } from "./copy.ts";
import { graftPackages } from "./graft.ts";
import type { InstallLine } from "./install-line.ts";
import { copyPackages } from "./kept-packages.ts";
import type { Layout } from "./layout.ts";
import { listSources, type Sources, stampOf } from "./listing.ts";
import { commandOf, type Manager, managerOf } from "./package-managers.ts";

export interface Project extends Layout {
  manager: Manager;
  /** The folder that encloses its packages. */
  base: string;
  sources: Sources;
  /** Covers the sources and packages. */
  digest: string;
  /** Covers the packages alone. */
  packagesStamp: string;
  warnings: string[];
  /** What an import in that folder of the project finds today. */
  find(name: string, from: string): InstalledPackage | undefined;
  /** The command that starts Bun, which is fetched from npm. */
  bun(): Promise<string[]>;
  /** Makes a copy in an empty scratch folder. */
  copyTo(folder: string): Promise<Copy>;
  /** Runs an install line apart from the project. It throws unless a clean install follows. */
  installAfter(line: InstallLine): Promise<{ line: InstallLine; graftOnto(copy: Copy): Promise<void> }>;
}

export interface Copy {
  base: string;
  /** Where a path of the project is in the copy. */
  placeOf(original: string): string;
  find(name: string, from: string): InstalledPackage | undefined;
}

export async function openProject(layout: Layout, installing: Installing): Promise<Project> {
  const sources = listSources(layout);
  const manager = managerOf(layout.root);
  const ownConvex = (): InstalledPackage | undefined => findPackage("convex", layout.main.dir, layout.root);
  noteInput("install", layout.root, () => `${ownConvex()?.version} ${sources.moduleFolders.map(fileStamp)}`);
  const isInstalled =
    ownConvex() ??
    (sources.moduleFolders.some((folder) => isInside(layout.root, folder)) &&
      findPackage("convex", layout.main.dir, sources.base));
  const modules = isInstalled
    ? { base: sources.base, listing: sources.modules, stamp: stampOf(sources.modules, sources.base), warnings: [] }
    : await installInCache(layout, sources, manager, installing);
  const finder = (base: string) => (name: string, from: string) =>
    findPackage(name, path.join(base, path.relative(sources.base, from)), base);

  /** The user's packages are copied once. Each copy of the project then gets hard links to those, which cost far less. */
  async function ourModules(): Promise<Pick<Modules, "base" | "listing">> {
    if (!isInstalled) return modules;
    const scratch = makeScratch();
    const base = path.join(scratch, "tree");
    await copyPackages(modules.listing, { from: modules.base, to: base }, scratch);
    const placed = (all: string[]): string[] => all.map((file) => placeIn(base, file, modules.base));
    const { folders, files, links } = modules.listing;
    return {
      base,
      listing: {
        folders: placed(folders),
        files: placed(files),
        links: placed(links).filter((link) => lstatSync(link, { throwIfNoEntry: false })),
      },
    };
  }
  let shared: ReturnType<typeof ourModules> | undefined;

  async function copyTo(folder: string): Promise<Copy> {
    // Under its own name, which tools may print or derive a package's name from.
    const base = path.join(realpathSync(folder), path.basename(sources.base) || "root");
    shared ??= ourModules();
    const [{ base: from, listing }] = await Promise.all([
      shared,
      copyListing(sources, { from: sources.base, to: base }),
    ]);
    await copyPackages(listing, { from, to: base, alike: sources.base, share: true }, folder);
    return { base, placeOf: (original) => path.join(base, path.relative(sources.base, original)), find: finder(base) };
  }

  async function installAfter(wanted: InstallLine): ReturnType<Project["installAfter"]> {
    const { base, line = wanted } = await installInCache(layout, sources, manager, installing, wanted);
    const folders = layout.members.map(({ dir }) => path.join(base, path.relative(sources.base, dir), "node_modules"));
    return { line, graftOnto: (copy) => graftPackages(folders, base, copy.base) };
  }

  const digest = hashData([sources.digest, modules.stamp]);
  const bun = (): Promise<string[]> => commandOf({ name: "bun", version: "latest", lockfile: undefined }, installing);
  return {
    ...layout,
    manager,
    base: modules.base,
    sources,
    digest,
    packagesStamp: modules.stamp,
    warnings: modules.warnings,
    find: finder(modules.base),
    bun,
    copyTo,
    installAfter,
  };
}
