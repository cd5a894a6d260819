import { existsSync, renameSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { describePins, identityOf, type Pins, registrySpec } from "../plan/pins.ts";
import { mapValues, remember } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { formatJson, remove, toPosix, writeTree } from "../support/files.ts";
import { hashData } from "../support/hash.ts";
import { cachePath, makeScratch, readChecked, withScratch, writeChecked } from "./cache.ts";
import { type Inventory, matchesInventory, takeInventory } from "./inventory.ts";
import { runNpm } from "./npm.ts";

export interface Install {
  dir: string;
  /** Covers the content of every installed file. */
  digest: string;
}

export interface InstallRecord {
  label: string;
  digest: string;
}

export interface Installer {
  /** The digest of a finished install. Cheap: it does not look at the files. */
  storedDigest(pins: Pins): string | undefined;
  /** Installs the packages unless an intact install exists, and keeps `cache clear` away from it. */
  ensure(pins: Pins): Promise<Install>;
}

export interface InstallOptions {
  offline: boolean;
  onInstall<T>(label: string, install: () => Promise<T>): Promise<T>;
}

const concurrentInstalls = 2;

export function installKey(pins: Pins): string {
  return hashData([identityOf(pins), process.platform, process.arch]);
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
  return matchesInventory(path.join(dir, "node_modules"), inventory) ? { dir, digest: record.digest } : undefined;
}

export function createInstaller({ offline, onInstall }: InstallOptions): Installer {
  const ensured = new Map<string, Promise<Install>>();
  const digests = new Map<string, string | undefined>();
  const limit = pLimit(concurrentInstalls);

  /** Builds aside and renames, so that an interrupted install is never seen and two runs cannot collide. */
  async function install(pins: Pins, dir: string, label: string): Promise<Install> {
    await withScratch(async (scratch) => {
      const draft = path.join(scratch, "draft");
      writeTree(draft, { "package.json": formatJson(manifestOf(pins)) });
      // --force lets an explicit pin win over a peer range, and still installs the other peers.
      const args = ["install", "--force", "--install-strategy=hoisted", "--include=peer", "--no-package-lock-only"];
      await runNpm(`install ${label}`, args, draft, offline);
      const inventory = await takeInventory(path.join(draft, "node_modules"));
      const absent = Object.keys(pins).find((name) => !inventory[`${name}/package.json`]);
      if (absent) throw new RunError(`npm finished without installing ${absent}. Check your npm configuration.`);
      writeChecked(path.join(draft, "inventory"), inventory);
      writeChecked(path.join(draft, "record"), { label, digest: hashData(mapValues(inventory, (file) => file[2])) });
      remove(path.join(draft, "package-lock.json"));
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
    return installed;
  }

  return {
    storedDigest(pins) {
      const key = installKey(pins);
      return remember(digests, key, () => readInstallRecord(cachePath("installs", key))?.digest);
    },
    ensure(pins) {
      const key = installKey(pins);
      const dir = cachePath("installs", key);
      const label = describePins(pins);
      return remember(ensured, key, async () => {
        const found = intactInstall(dir) ?? (await limit(() => onInstall(label, () => install(pins, dir, label))));
        digests.set(key, found.digest);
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
