import { mkdirSync, mkdtempSync, readFileSync, realpathSync, utimesSync } from "node:fs";
import path from "node:path";
import { cacheRoot } from "../../bin/lib/cache-root.js";
import { remember } from "../support/collections.ts";
import { messageOf, RunError, UsageError } from "../support/errors.ts";
import { remove, writeAtomically } from "../support/files.ts";
import { hashBytes } from "../support/hash.ts";
import { tellReaper } from "../support/processes.ts";

export const cacheAreas = ["installs", "files", "tarballs", "generated", "results", "registry", "scratch"] as const;
export type CacheArea = (typeof cacheAreas)[number];

const areaPaths = new Map<CacheArea, string>();

/** Real paths, because compilers report real paths. */
export function cachePath(area: CacheArea, ...segments: string[]): string {
  const folder = remember(areaPaths, area, () => {
    const wanted = path.join(cacheRoot(), area);
    if (wanted.split(path.sep).includes("node_modules")) {
      throw new UsageError("tsd and vitest ignore code below node_modules. Move CONVEX_COMPAT_CACHE out of it.");
    }
    try {
      mkdirSync(wanted, { recursive: true });
      // Only the native one expands a short name such as RUNNER~1, and gives each name its own case.
      return realpathSync.native(wanted);
    } catch (error) {
      throw new RunError(`Cannot use the cache: ${messageOf(error)}. Set CONVEX_COMPAT_CACHE to a writable folder.`);
    }
  });
  return path.join(folder, ...segments);
}

const scratchFolders = new Map<string, (() => void) | undefined>();

process.on("exit", () => {
  for (const folder of scratchFolders.keys()) removeScratch(folder);
});

/** A folder that lasts until `removeScratch` or exit. Its name holds our pid, which tells `cache` that it is in use. */
export function makeScratch(parent: string = cachePath("scratch")): string {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(path.join(parent, `pid${process.pid}-`));
  scratchFolders.set(folder, undefined);
  tellReaper(true, folder);
  return folder;
}

export function beforeRemoving(folder: string, salvage: () => void): void {
  scratchFolders.set(folder, salvage);
}

export function removeScratch(folder: string): void {
  const salvage = scratchFolders.get(folder);
  scratchFolders.delete(folder);
  try {
    salvage?.();
    remove(folder);
  } catch {
    // Windows keeps a program that has only just ended. `cache prune` takes what is left.
  }
  tellReaper(false, folder);
}

export async function withScratch<T>(use: (folder: string) => Promise<T>, parent?: string): Promise<T> {
  const folder = makeScratch(parent);
  try {
    return await use(folder);
  } finally {
    removeScratch(folder);
  }
}

/** `cache prune` goes by modification time. */
export function markUsed(file: string): void {
  const now = new Date();
  try {
    utimesSync(file, now, now);
  } catch {
    // A read-only cache still serves.
  }
}

/** Reads what `writeChecked` wrote. Undefined if the file is missing or damaged. */
export function readChecked<T>(file: string): T | undefined {
  try {
    const [checksum, json = ""] = readFileSync(file, "utf8").split("\n");
    if (checksum !== hashBytes(json)) return undefined;
    markUsed(file);
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

export function writeChecked(file: string, value: unknown): void {
  const json = JSON.stringify(value);
  writeAtomically(file, `${hashBytes(json)}\n${json}`);
}

/** Under --no-cache: the answers that this run has stored itself, which alone it may read. */
let ownAnswers: Set<string> | undefined;

export function trustEarlierAnswers(isTrusted: boolean): void {
  ownAnswers = isTrusted ? undefined : new Set();
}

/** Every stored answer is read here, so that --no-cache bypasses them all. */
export function readAnswer<T>(key: string, area: CacheArea = "results"): T | undefined {
  return ownAnswers && !ownAnswers.has(key) ? undefined : readChecked(cachePath(area, key));
}

export function storeAnswer(key: string, value: unknown, area: CacheArea = "results"): void {
  ownAnswers?.add(key);
  try {
    writeChecked(cachePath(area, key), value);
  } catch {
    // A full disk costs the next run time, and must not cost this one its result.
  }
}

export async function storedOr<T>(key: string, find: () => Promise<T>, area?: CacheArea): Promise<T> {
  const stored = readAnswer<T>(key, area);
  if (stored !== undefined) return stored;
  const found = await find();
  storeAnswer(key, found, area);
  return found;
}
