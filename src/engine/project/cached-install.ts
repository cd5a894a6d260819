// Installs a project in the cache, from its manifests and lockfile.
import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { isRange } from "../../suite/conditions.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import { RunError } from "../../support/errors.ts";
import { formatJson, remove, writeTree } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { repointLinks } from "../../support/links.ts";
import { cachePath, readChecked, writeChecked } from "../cache.ts";
import { cachedInstall, placeOfInstalls } from "../installs/install.ts";
import { copyListing } from "./copy.ts";
import { type InstallLine, runInstallLine } from "./install-line.ts";
import type { Layout } from "./layout.ts";
import { type Listing, listModules, managerSettings, type Sources, stampOf } from "./listing.ts";
import { declaredIn, manifestIn } from "./manifests.ts";
import { type Fetching, installWith, type Manager } from "./package-managers.ts";

export interface Installing extends Fetching {
  executesNothing?: boolean | undefined;
  onInstall<T>(label: string, install: () => Promise<T>): Promise<T>;
}

export interface Modules {
  /** The folder that corresponds to the base of the sources. */
  base: string;
  listing: Listing;
  stamp: string;
  warnings: string[];
  /** The line that made this install, as it has to be typed. */
  line?: InstallLine | undefined;
}

interface ProjectRecord {
  label: string;
  moduleFolders: string[];
  digest: string;
  warnings: string[];
  line?: InstallLine | undefined;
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
  return stamp === record.digest ? { base, listing, stamp, warnings: record.warnings, line: record.line } : undefined;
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

/** A lockfile, a manager's settings and a git dependency can each run code. So only registry ranges are taken, by npm. */
async function installRanges({ members }: Layout, root: string, installing: Installing): Promise<string[]> {
  const declared = members.flatMap(({ manifest }) => Object.entries(declaredIn(manifest)));
  const { true: ranges = [], false: others = [] } = Object.groupBy(
    declared,
    ([, spec]) => `${isRange(spec) || /^[a-z]+$/.test(spec)}`,
  );
  writeTree(root, { "package.json": formatJson({ dependencies: Object.fromEntries(ranges) }) });
  const warnings = await installWith({ name: "npm", version: "latest", lockfile: undefined }, root, installing);
  const skipped = others.length > 0 ? `, and without ${others.map(([name]) => name).join(", ")}` : "";
  return [...warnings, `With --no-exec the project is installed without its lockfile${skipped}.`];
}

/** With a `line`, as the project is after that. */
export async function installInCache(
  layout: Layout,
  sources: Sources,
  manager: Manager,
  installing: Installing,
  wanted?: InstallLine,
): Promise<Modules> {
  const { executesNothing } = installing;
  const folder = path.relative(sources.base, layout.dir);
  const key = hashData([installKeyOf(layout, sources, manager), wanted && [wanted, folder], executesNothing]);
  const label = `${layout.main.name} with ${manager.name}${wanted ? ", upgraded" : ""}`;
  const install = async (draft: string): Promise<void> => {
    const base = path.join(draft, "tree");
    const inDraft = (file: string): string => path.join(base, path.relative(sources.base, file));
    const [root, members] = [inDraft(layout.root), layout.members.map(({ dir }) => inDraft(dir))];
    if (!executesNothing) await copyListing(sources, { from: sources.base, to: base });
    // Copies, since Yarn rewrites its settings.
    const settings = managerSettings.filter((name) => !executesNothing && existsSync(path.join(layout.root, name)));
    for (const name of settings)
      writeFileSync(path.join(root, name), readFileSync(path.join(layout.root, name)), { mode: 0o600 });
    if (!manager.lockfile && !executesNothing) await pinConvex(members, installing);
    const places = { root, cwd: inDraft(layout.dir), manifests: members.map((dir) => path.join(dir, "package.json")) };
    const line = wanted && (await runInstallLine(manager, wanted, places, installing));
    const warnings = line
      ? []
      : await (executesNothing ? installRanges(layout, root, installing) : installWith(manager, root, installing));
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
      line,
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
