import { existsSync, renameSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { describePins, identityOf, type Pins, registrySpec } from "../plan/pins.ts";
import { mapValues, remember } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { formatJson, remove, toPosix, writeTree } from "../support/files.ts";
import { hashData } from "../support/hash.ts";
import { unlessReleaseIsAbsent } from "./absent-release.ts";
import { cachePath, makeScratch, readChecked, withScratch, writeChecked } from "./cache.ts";
import { type Inventory, matchesInventory, takeInventory } from "./inventory.ts";
import { runNpm } from "./npm.ts";
import { offerForReuse, reusePackages } from "./reuse.ts";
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

export function installKey(pins: Pins): string {
  return hashData([identityOf(pins), layoutSettings, process.platform, process.arch]);
}

export function readInstallRecord(dir: string): InstallRecord | undefined {
  return readChecked(path.join(dir, "record"));
}

/** Where runs keep their scratch folders. They are inside the install, so that imports resolve to its packages. */
export function runsFolder(installDir: string): string {
  return path.join(installDir, "runs");
}

function intactInstall(dir: string): Install | undefined {
  const record = readInstallRecord(dir);
  const inventory = record && readChecked<Inventory>(path.join(dir, "inventory"));
  if (!inventory) return undefined;
  makeScratch(runsFolder(dir));
  return matchesInventory(path.join(dir, "node_modules"), inventory) ? { ...record, dir, inventory } : undefined;
}

export function createInstaller({ offline, onInstall }: InstallOptions): Installer {
  const ensured = new Map<string, Promise<Install>>();
  const records = new Map<string, InstallRecord | undefined>();
  const limit = pLimit(concurrentInstalls);

  async function installWithNpm(pins: Pins, draft: string, label: string): Promise<Inventory> {
    writeTree(draft, { "package.json": formatJson(manifestOf(pins)) });
    const modules = path.join(draft, "node_modules");
    const reused = reusePackages(pins, modules, intactInstall);
    const npmInstall = async (): Promise<void> => {
      const args = ["install", ...layoutSettings, ...fixedSettings];
      await unlessReleaseIsAbsent(pins, offline, (signal) =>
        runNpm(`install ${label}`, args, draft, offline, { signal }),
      );
      remove(path.join(draft, "package-lock.json"));
    };
    await onInstall(label, async () => {
      await npmInstall();
      if (!reused.wasPremature()) return;
      remove(modules);
      await npmInstall();
    });
    return takeInventory(modules, reused.inventory);
  }

  /** Builds aside and renames, so that an interrupted install is never seen and two runs cannot collide. */
  async function install(pins: Pins, dir: string, label: string): Promise<Install> {
    await withScratch(async (scratch) => {
      const draft = path.join(scratch, "draft");
      const inventory = (await swapCandidate(pins, draft, intactInstall)) ?? (await installWithNpm(pins, draft, label));
      const absent = Object.keys(pins).find((name) => !inventory[`${name}/package.json`]);
      if (absent) throw new RunError(`npm finished without installing ${absent}. Check your npm configuration.`);
      const hashes = Object.entries(inventory).map(([file, [, , hash]]) => [file, hash] as const);
      const code = hashes.filter(([file]) => !/\.(d\.[cm]?ts|map|md)$/.test(file));
      const [digest, codeDigest] = [hashes, code].map((some) => hashData(Object.fromEntries(some)));
      writeChecked(path.join(draft, "inventory"), inventory);
      writeChecked(path.join(draft, "record"), { label, digest, codeDigest });
      if (intactInstall(dir)) return;
      try {
        if (existsSync(dir)) renameSync(dir, path.join(scratch, "damaged"));
        renameSync(draft, dir);
      } catch (error) {
        if (!existsSync(dir)) throw error;
      }
    });
    const installed = intactInstall(dir);
    if (!installed) throw new RunError(`The install of ${label} changed under us. Run again.`);
    offerForSwaps(pins, installed);
    offerForReuse(pins, installed);
    return installed;
  }

  return {
    stored(pins) {
      const key = installKey(pins);
      return remember(records, key, () => readInstallRecord(cachePath("installs", key)));
    },
    ensure(pins) {
      const key = installKey(pins);
      const dir = cachePath("installs", key);
      const label = describePins(pins);
      return remember(ensured, key, async () => {
        const found = intactInstall(dir) ?? (await limit(() => install(pins, dir, label)));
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
