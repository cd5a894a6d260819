// Most candidates have the dependencies of the release before them. Such a one takes its place in a copy of an
// existing install, which needs no npm.
import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { identityOf, type Pins } from "../../suite/plan/pins.ts";
import { remember } from "../../support/collections.ts";
import { formatJson, linkFiles, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { cachePath, makeScratch, readChecked, writeChecked } from "../cache.ts";
import { type Inventory, takeInventory } from "./inventory.ts";
import { npmSettingsLike } from "./npm.ts";

const dependencyFields = [
  "dependencies",
  "optionalDependencies",
  "peerDependencies",
  "peerDependenciesMeta",
  "bundleDependencies",
  "os",
  "cpu",
];

/** Names the installs that differ only in the files of one package. */
function familyFile(pins: Pins, name: string, packageDir: string): string {
  const manifest = JSON.parse(new TextDecoder().decode(readFileSync(path.join(packageDir, "package.json"))));
  const { [name]: _own, ...others } = identityOf(pins);
  // Every dependent is made to take the one convex. Whether it takes another package depends on the version.
  const version = name === "convex" || manifest.version;
  const needs = dependencyFields.map((field) => manifest[field] ?? null);
  return cachePath(
    "registry",
    hashData([name, version, needs, others, process.platform, process.arch, npmSettingsLike(/registry$/)]),
  );
}

export function offerForSwaps(pins: Pins, dir: string, key: string): void {
  for (const name of Object.keys(pins)) writeChecked(familyFile(pins, name, path.join(dir, "node_modules", name)), key);
}

const unpacked = new Map<string, Promise<{ dir: string; inventory: Inventory }>>();

function unpack(tarball: string): Promise<{ dir: string; inventory: Inventory }> {
  return remember(unpacked, tarball, async () => {
    // One level down, since an inventory leaves out what is hidden at its root.
    const root = makeScratch();
    const dir = path.join(root, "package");
    mkdirSync(dir);
    const { extract } = await import("tar");
    // As npm does: it takes files only, and no packages that the manifest does not bundle.
    const filter = (file: string, entry: object): boolean =>
      "type" in entry && entry.type === "File" && !file.includes("/node_modules/");
    extract({ file: tarball, cwd: dir, strip: 1, sync: true, preserveOwner: false, filter });
    const entries = Object.entries(await takeInventory(root));
    return {
      dir,
      inventory: Object.fromEntries(entries.map(([file, entry]) => [file.slice("package/".length), entry])),
    };
  });
}

/** Fills `draft` and returns its inventory, or undefined if no install suits. */
export async function swapCandidate(
  pins: Pins,
  draft: string,
  open: (dir: string) => { dir: string; inventory: Inventory } | undefined,
): Promise<Inventory | undefined> {
  for (const [name, { source }] of Object.entries(pins)) {
    if (!source) continue;
    const candidate = await unpack(source.tarball);
    const key = readChecked<string>(familyFile(pins, name, candidate.dir));
    const donor = key === undefined ? undefined : open(cachePath("installs", key));
    if (!donor || /"bundled?Dependencies"/.test(readFileSync(path.join(candidate.dir, "package.json"), "utf8")))
      continue;
    const kept = Object.entries(donor.inventory).filter(
      ([file]) => !file.startsWith(`${name}/`) || file.startsWith(`${name}/node_modules/`),
    );
    const modules = path.join(draft, "node_modules");
    writeTree(draft, { "package.json": formatJson({ private: true }) });
    linkFiles(
      kept.map(([file]) => file),
      path.join(donor.dir, "node_modules"),
      modules,
    );
    linkFiles(Object.keys(candidate.inventory), candidate.dir, path.join(modules, name));
    return Object.fromEntries([
      ...kept,
      ...Object.entries(candidate.inventory).map(([file, entry]) => [`${name}/${file}`, entry]),
    ]);
  }
  return undefined;
}
