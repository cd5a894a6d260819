// Most installs repeat packages of earlier ones. Those are linked into place first, and npm adds the rest.
import { cpSync, existsSync, readFileSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import type { Pin, Pins } from "../plan/pins.ts";
import { mapValues, remember } from "../support/collections.ts";
import { formatJson, linkFiles, writeTree } from "../support/files.ts";
import { hashData } from "../support/hash.ts";
import { cachePath, readChecked, writeChecked } from "./cache.ts";
import type { Inventory } from "./inventory.ts";
import { choosingSettings } from "./npm.ts";

type Ranges = Record<string, string>;

interface LockEntry {
  version?: string;
  resolved?: string;
  integrity?: string;
  bin?: Ranges;
  dependencies?: Ranges;
  optionalDependencies?: Ranges;
  peerDependencies?: Ranges;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}

/** By the path below node_modules. */
type Packages = Record<string, LockEntry>;

interface Donor {
  dir: string;
  digest: string;
  inventory: Inventory;
}

interface Offer {
  key: string;
  digest: string;
  /** One package, and all that it depends on. */
  packages: Packages;
}

/** npm's account of a node_modules folder. It trusts the packages listed there, if none is newer than the file. */
const hiddenLock = ".package-lock.json";

function packagesIn(modules: string): Packages {
  const lock = path.join(modules, hiddenLock);
  const listed = Object.entries<LockEntry>(existsSync(lock) ? JSON.parse(readFileSync(lock, "utf8")).packages : {});
  return Object.fromEntries(listed.map(([place, entry]) => [place.slice("node_modules/".length), entry]));
}

function offerFile(name: string, { version }: Pin): string {
  return cachePath("registry", hashData(["offer", name, version, choosingSettings(), process.platform, process.arch]));
}

function registryPins(pins: Pins): [string, Pin][] {
  return Object.entries(pins).filter(([, { source, alias }]) => !source && !alias);
}

function needsOf({ dependencies, optionalDependencies, peerDependencies }: LockEntry): [string, string][] {
  return [dependencies, optionalDependencies, peerDependencies].flatMap((ranges) => Object.entries(ranges ?? {}));
}

/** Undefined unless npm would have chosen the same packages for this one alone. */
function packagesBehind(name: string, installed: Packages, pins: Pins): Packages | undefined {
  const own = new Map([[name, installed[name] ?? {}]]);
  for (const entry of own.values()) {
    for (const [needed] of needsOf(entry)) {
      const isOwnChoice =
        !entry.peerDependencies?.[needed] || !(pins[needed] || entry.peerDependenciesMeta?.[needed]?.optional);
      if (installed[needed] && isOwnChoice) own.set(needed, installed[needed]);
    }
  }
  const ownNeeds = new Set([...own.values()].flatMap(needsOf).map(String));
  const otherNeeds = Object.values(installed)
    .flatMap(needsOf)
    .filter((need) => !ownNeeds.has(String(need)));
  const othersHadASay = [...Object.entries(pins), ...otherNeeds].some(([other]) => other !== name && own.has(other));
  const isNested = Object.keys(installed).some((place) => own.has(/^(.*?)\/node_modules\//.exec(place)?.[1] ?? ""));
  const isPublished = [...own.values()].every(
    ({ integrity, resolved = "http" }) => integrity && resolved.startsWith("http"),
  );
  if (!isPublished || othersHadASay || isNested) return undefined;
  // The next install may have another registry, and must not be sent to this one.
  return mapValues(Object.fromEntries(own), ({ resolved: _address, ...entry }) => entry);
}

export function offerForReuse(pins: Pins, { dir, digest }: Donor): void {
  const installed = packagesIn(path.join(dir, "node_modules"));
  for (const [name, pin] of registryPins(pins)) {
    const packages = packagesBehind(name, installed, pins);
    if (packages) writeChecked(offerFile(name, pin), { key: path.basename(dir), digest, packages } satisfies Offer);
  }
}

export interface Reused {
  inventory: Inventory;
  /** To ask after npm has run: whether a package that it added could have shared another release with these. */
  wasPremature(): boolean;
}

/** Links what it can into `modules`. */
export function reusePackages(pins: Pins, modules: string, open: (dir: string) => Donor | undefined): Reused {
  const donors = new Map<string, Donor | undefined>();
  const placed: Packages = {};
  const inventory: Inventory = {};
  for (const [name, pin] of registryPins(pins)) {
    const offer = readChecked<Offer>(offerFile(name, pin));
    const fits = ([each, { integrity }]: [string, LockEntry]): boolean =>
      each === name || (!pins[each] && (placed[each]?.integrity ?? integrity) === integrity);
    if (!offer || !Object.entries(offer.packages).every(fits)) continue;
    const donor = remember(donors, offer.key, () => open(cachePath("installs", offer.key)));
    if (donor?.digest !== offer.digest) continue;
    const from = path.join(donor.dir, "node_modules");
    for (const [each, entry] of Object.entries(offer.packages).filter(([each]) => !placed[each])) {
      const files = Object.entries(donor.inventory).filter(([file]) => file.startsWith(`${each}/`));
      linkFiles(
        files.map(([file]) => file),
        from,
        modules,
      );
      // npm fetches a package again if one of its commands is missing.
      for (const command of Object.keys(entry.bin ?? {}).map((each) => path.join(".bin", each)))
        if (existsSync(path.join(from, command)))
          cpSync(path.join(from, command), path.join(modules, command), { verbatimSymlinks: true });
      Object.assign(inventory, Object.fromEntries(files));
      placed[each] = entry;
    }
  }
  const packages = Object.fromEntries(Object.entries(placed).map(([name, entry]) => [`node_modules/${name}`, entry]));
  writeTree(modules, { [hiddenLock]: formatJson({ lockfileVersion: 3, packages }) });
  return { inventory, wasPremature: () => missedSharedRelease(placed, packagesIn(modules), pins) };
}

function missedSharedRelease(placed: Packages, installed: Packages, pins: Pins): boolean {
  const needs = Object.values(installed)
    .flatMap(needsOf)
    .filter(([, range]) => semver.validRange(range));
  return Object.entries(placed).some(([name, { version = "" }]) => {
    const ranges = pins[name] ? [] : needs.filter(([needed]) => needed === name).map(([, range]) => range);
    const unmet = ranges.filter((range) => !semver.satisfies(version, range));
    const met = ranges.filter((range) => !unmet.includes(range));
    return unmet.some((range) => met.every((other) => semver.intersects(range, other)));
  });
}
