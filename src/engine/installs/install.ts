import { existsSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { describePins, identityOf, type Pins, registrySpec } from "../../suite/plan/pins.ts";
import { mapValues, remember } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { formatJson, remove, toPosix, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { renameWhenFree } from "../../support/links.ts";
import { cachePath, makeScratch, readChecked, withScratch, writeChecked } from "../cache.ts";
import { unlessReleaseIsAbsent } from "./absent-release.ts";
import { type Inventory, matchesInventory, takeInventory } from "./inventory.ts";
import { npmSettingsLike, runNpm } from "./npm.ts";
import { offerAsSeed, seedInstall } from "./seed.ts";
import { offerForSwaps, swapCandidate } from "./swap.ts";

export interface InstallRecord {
  label: string;
  /** Covers the content of every installed file. */
  digest: string;
  /** Leaves out declarations, source maps and documents, which no running code reads. */
  codeDigest: string;
}

export interface Install extends InstallRecord {
  dir: string;
  inventory: Inventory;
}

export interface Installer {
  /** The record of a finished install. Cheap: it does not look at the files. */
  stored(pins: Pins): InstallRecord | undefined;
  /** Installs the packages unless an intact install exists, and keeps `cache clear` away from it. */
  ensure(pins: Pins): Promise<Install>;
}

export interface InstallOptions {
  offline: boolean;
  onInstall<T>(label: string, install: () => Promise<T>): Promise<T>;
}

const concurrentInstalls = 2;

/**
 * The options that decide what an install holds, whatever the user's configuration says. They are part of its key.
 * --force lets an explicit pin win over a peer range, and still installs the other peers.
 */
const layoutSettings = [
  "--force",
  "--install-strategy=hoisted",
  "--include=peer",
  "--no-legacy-peer-deps",
  "--no-package-lock-only",
];

/** What the key says of the platform must hold, and a default tag must not bring prereleases. */
const fixedSettings = [`--os=${process.platform}`, `--cpu=${process.arch}`, "--tag=latest"];

/** For a key. Two registries may have different packages under one name and version. */
export function placeOfInstalls(): string[] {
  return [process.platform, process.arch, ...npmSettingsLike(/registry$/)];
}

export function installKey(pins: Pins): string {
  return hashData([identityOf(pins), layoutSettings, ...placeOfInstalls()]);
}

export function readInstallRecord(dir: string): InstallRecord | undefined {
  return readChecked(path.join(dir, "record"));
}

/** Where runs keep their scratch folders. They are inside the install, so that imports resolve to its packages. */
export function runsFolder(installDir: string): string {
  return path.join(installDir, "runs");
}

/**
 * What `open` makes of an install in the cache, after having `build` fill it if `open` finds it missing or damaged. It is
 * built aside and renamed, so that an interrupted one is never seen and two runs cannot collide.
 */
export async function cachedInstall<T>(
  key: string,
  open: (dir: string) => T | undefined,
  build: (draft: string) => Promise<void>,
): Promise<T> {
  const dir = cachePath("installs", key);
  const found =
    claimed(dir, open) ??
    (await withScratch(async (scratch) => {
      const draft = path.join(scratch, "draft");
      await build(draft);
      const rival = claimed(dir, open);
      if (rival) return rival;
      try {
        if (existsSync(dir)) renameWhenFree(dir, path.join(scratch, "damaged"));
        renameWhenFree(draft, dir);
      } catch (error) {
        if (!existsSync(dir)) throw error;
      }
      return claimed(dir, open);
    }));
  if (!found) throw new RunError("An install changed under us. Run again.");
  return found;
}

/** The scratch folder keeps `cache clear` away. */
function claimed<T>(dir: string, open: (dir: string) => T | undefined): T | undefined {
  if (!existsSync(dir)) return undefined;
  makeScratch(runsFolder(dir));
  return open(dir);
}

function intactInstall(dir: string): Install | undefined {
  const record = readInstallRecord(dir);
  const inventory = record && readChecked<Inventory>(path.join(dir, "inventory"));
  return inventory && matchesInventory(path.join(dir, "node_modules"), inventory)
    ? { ...record, dir, inventory }
    : undefined;
}

const openDonor = (dir: string): Install | undefined => claimed(dir, intactInstall);

export function createInstaller({ offline, onInstall }: InstallOptions): Installer {
  const ensured = new Map<string, Promise<Install>>();
  const records = new Map<string, InstallRecord | undefined>();
  const limit = pLimit(concurrentInstalls);

  async function installWithNpm(pins: Pins, draft: string, label: string): Promise<Inventory> {
    writeTree(draft, { "package.json": formatJson(manifestOf(pins)) });
    const modules = path.join(draft, "node_modules");
    const seeded = seedInstall(pins, modules, openDonor);
    const args = ["install", ...layoutSettings, ...fixedSettings];
    await onInstall(label, () =>
      unlessReleaseIsAbsent(pins, offline, (signal) => runNpm(`install ${label}`, args, draft, offline, { signal })),
    );
    remove(path.join(draft, "package-lock.json"));
    return takeInventory(modules, seeded);
  }

  async function build(pins: Pins, draft: string): Promise<void> {
    const label = describePins(pins);
    const inventory = (await swapCandidate(pins, draft, openDonor)) ?? (await installWithNpm(pins, draft, label));
    const absent = Object.keys(pins).find((name) => !inventory[`${name}/package.json`]);
    if (absent) throw new RunError(`npm finished without installing ${absent}. Check your npm configuration.`);
    const hashes = Object.entries(inventory).map(([file, [, , hash]]) => [file, hash] as const);
    const code = hashes.filter(([file]) => !/\.(d\.[cm]?ts|map|md)$/.test(file));
    const [digest, codeDigest] = [hashes, code].map((some) => hashData(Object.fromEntries(some)));
    writeChecked(path.join(draft, "inventory"), inventory);
    writeChecked(path.join(draft, "record"), { label, digest, codeDigest });
    offerForSwaps(pins, draft, installKey(pins));
    offerAsSeed(pins, installKey(pins));
  }

  return {
    stored(pins) {
      const key = installKey(pins);
      return remember(records, key, () => readInstallRecord(cachePath("installs", key)));
    },
    ensure(pins) {
      const key = installKey(pins);
      return remember(ensured, key, async () => {
        const found = await cachedInstall(key, intactInstall, (draft) => limit(() => build(pins, draft)));
        records.set(key, found);
        return found;
      });
    },
  };
}

function manifestOf(pins: Pins): object {
  return {
    private: true,
    dependencies: mapValues(pins, (pin) => (pin.source ? `file:${toPosix(pin.source.tarball)}` : registrySpec(pin))),
    // A package that depends on convex directly must see the one under test, not a copy of its own.
    ...(pins.convex && { overrides: { convex: "$convex" } }),
  };
}
