// A project with its packages: the user's own install, or else one of ours in the cache.
import { existsSync, lstatSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createResolver } from "../../suite/plan/resolver.ts";
import { RunError } from "../../support/errors.ts";
import { formatJson, remove } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { fileStamp, noteInput } from "../../support/inputs.ts";
import { repointLinks } from "../../support/links.ts";
import { isInside } from "../../support/paths.ts";
import { cachePath, makeScratch, readChecked, writeChecked } from "../cache.ts";
import { cachedInstall, placeOfInstalls } from "../installs/install.ts";
import { findPackage, type InstalledPackage } from "../installs/installed-packages.ts";
import { copyListing, placeIn } from "./copy.ts";
import { copyPackages } from "./kept-packages.ts";
import type { Layout } from "./layout.ts";
import { type Listing, listModules, listSources, managerSettings, type Sources, stampOf } from "./listing.ts";
import { declaredIn, manifestIn } from "./manifests.ts";
import { commandOf, type Fetching, installWith, type Manager, managerOf } from "./package-managers.ts";

export interface Project extends Layout {
  manager: Manager;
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
}

export interface Copy {
  base: string;
  /** Where a path of the project is in the copy. */
  placeOf(original: string): string;
  find(name: string, from: string): InstalledPackage | undefined;
}

export interface Installing extends Fetching {
  onInstall<T>(label: string, install: () => Promise<T>): Promise<T>;
}

interface Modules {
  /** The folder that corresponds to the base of the sources. */
  base: string;
  listing: Listing;
  stamp: string;
  warnings: string[];
}

interface ProjectRecord {
  label: string;
  moduleFolders: string[];
  digest: string;
  warnings: string[];
}

function installKeyOf({ members, root }: Layout, sources: Sources, manager: Manager): string {
  const deciding = sources.files.filter((file) =>
    /(package\.json|lock.*|shrinkwrap\.json|workspace\.yaml|\.patch|\.tgz)$/.test(path.basename(file)),
  );
  const settings = managerSettings.map((name) => path.join(root, name)).filter(existsSync);
  // Some managers copy a local dependency. npm links it.
  const copiesSources =
    manager.name !== "npm" &&
    members.some(({ manifest }) =>
      /"file:(?![^"]*\.tgz")|"injected"/.test(JSON.stringify([declaredIn(manifest), manifest.dependenciesMeta])),
    );
  return hashData([
    [...deciding, ...settings].map((file) => [path.relative(sources.base, file), hashBytes(readFileSync(file))]),
    copiesSources && sources.digest,
    // Without a lockfile, ranges mean today's releases.
    manager.lockfile === undefined && new Date().toDateString(),
    placeOfInstalls(),
  ]);
}

/** Each hard link that a run makes to our own install changes its ctime. */
function stampInCache(file: string): string {
  const { size, mtimeMs } = lstatSync(file);
  return `${size} ${mtimeMs}`;
}

function intactInstall(dir: string): Modules | undefined {
  const record = readChecked<ProjectRecord>(path.join(dir, "record"));
  const base = path.join(dir, "tree");
  const folders = record?.moduleFolders.map((folder) => path.join(base, folder));
  if (!record || !folders?.every(existsSync)) return undefined;
  const listing = listModules(folders);
  const stamp = stampOf(listing, base, stampInCache);
  return stamp === record.digest ? { base, listing, stamp, warnings: record.warnings } : undefined;
}

/** npm would take an older convex to suit an old Node, and the baseline would then depend on the machine. */
async function pinConvex(folders: string[], { source }: Installing): Promise<void> {
  for (const folder of folders) {
    const manifest = structuredClone(manifestIn(folder));
    const list = [manifest?.dependencies, manifest?.devDependencies].find((each) => each?.convex);
    if (!list?.convex || !/^[~^>]/.test(list.convex) || Object(manifest?.overrides).convex) continue;
    const { version, problem } = await createResolver({}, source).requested("convex", list.convex);
    if (problem) throw new RunError(problem);
    list.convex = version;
    writeFileSync(path.join(folder, "package.json"), formatJson(manifest));
  }
}

async function installInCache(
  layout: Layout,
  sources: Sources,
  manager: Manager,
  installing: Installing,
): Promise<Modules> {
  const key = installKeyOf(layout, sources, manager);
  const label = `${layout.main.name} with ${manager.name}`;
  const install = async (draft: string): Promise<void> => {
    const base = path.join(draft, "tree");
    const root = path.join(base, path.relative(sources.base, layout.root));
    await copyListing(sources, { from: sources.base, to: base });
    // Copies, since Yarn rewrites its settings.
    const settings = managerSettings.filter((name) => existsSync(path.join(layout.root, name)));
    for (const name of settings)
      writeFileSync(path.join(root, name), readFileSync(path.join(layout.root, name)), { mode: 0o600 });
    if (!manager.lockfile)
      await pinConvex(
        layout.members.map(({ dir }) => path.join(base, path.relative(sources.base, dir))),
        installing,
      );
    const warnings = await installWith(manager, root, installing);
    const inDraft = (file: string): string => path.join(base, path.relative(sources.base, file));
    for (const name of settings) remove(path.join(root, name));
    // The manifests stay, for versions to be read through links to members.
    for (const file of sources.files) if (path.basename(file) !== "package.json") remove(inDraft(file));
    const folders = sources.folders.map((folder) => path.join(inDraft(folder), "node_modules")).filter(existsSync);
    const moduleFolders = folders.map((folder) => path.relative(base, folder));
    repointLinks(listModules(folders).links, draft, cachePath("installs", key));
    writeChecked(path.join(draft, "record"), {
      label,
      moduleFolders,
      digest: stampOf(listModules(folders), base, stampInCache),
      warnings,
    });
  };
  const found = await cachedInstall(key, intactInstall, (draft) => installing.onInstall(label, () => install(draft)));
  const unlocked = manager.lockfile
    ? []
    : ["The project has no install and no lockfile, so each range stands for its newest release."];
  const patches =
    sources.files.some((file) => file.endsWith(".patch")) && /patch-package/.test(JSON.stringify(layout.members));
  const unpatched = patches
    ? ["patch-package was not run, since it is a script. Install the project to have its patches."]
    : [];
  const hasRanges = layout.members.some(({ manifest }) =>
    Object.values(declaredIn(manifest)).some((spec) => /^[~^>]/.test(spec)),
  );
  return { ...found, warnings: [...found.warnings, ...(hasRanges ? unlocked : []), ...unpatched] };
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

  const digest = hashData([sources.digest, modules.stamp]);
  const bun = (): Promise<string[]> => commandOf({ name: "bun", version: "latest", lockfile: undefined }, installing);
  return {
    ...layout,
    manager,
    sources,
    digest,
    packagesStamp: modules.stamp,
    warnings: modules.warnings,
    find: finder(modules.base),
    bun,
    copyTo,
  };
}
