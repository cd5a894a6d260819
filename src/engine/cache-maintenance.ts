// What `cache` shows and removes: only entries whose names the harness makes, and none that a live run holds.
import { lstatSync, readdirSync, renameSync } from "node:fs";
import path from "node:path";
import { codeOf } from "../support/errors.ts";
import { isDirectory, remove } from "../support/files.ts";
import { type CacheArea, cacheAreas, cachePath, makeScratch, removeScratch } from "./cache.ts";
import { runsFolder } from "./installs/install.ts";

export interface CacheEntry {
  area: CacheArea;
  path: string;
  lastUsed: number;
}

const scratchName = /^pid(\d+)-\w{6}$/;
const entryName = /^[0-9a-f]{24}(\.tgz|\.x)?(\.[0-9a-f-]{36}\.draft)?$/;

function namesIn(folder: string): string[] {
  return isDirectory(folder) ? readdirSync(folder) : [];
}

export function listCache(): CacheEntry[] {
  return cacheAreas.flatMap((area) =>
    namesIn(cachePath(area))
      .filter((name) => (area === "scratch" ? scratchName : entryName).test(name))
      .map((name) => {
        const entry = cachePath(area, name);
        const marker = area === "installs" ? path.join(entry, "record") : entry;
        return { area, path: entry, lastUsed: lstatSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0 };
      }),
  );
}

/** Counts a file once however many installs link to it. */
export function diskUse(paths: string[], seen: Set<number> = new Set()): number {
  let bytes = 0;
  for (const file of paths) {
    const found = lstatSync(file, { throwIfNoEntry: false });
    if (!found || seen.has(found.ino)) continue;
    seen.add(found.ino);
    const children = found.isDirectory() ? namesIn(file).map((name) => path.join(file, name)) : [];
    bytes += found.size + diskUse(children, seen);
  }
  return bytes;
}

function isHeldByLiveRun(name: string): boolean {
  const pid = Number(scratchName.exec(name)?.[1]);
  if (!pid || pid === process.pid) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Removes the entries last used before `cutoff`, and what killed runs left behind. */
export function removeFromCache(cutoff: number): { removed: number; inUse: number } {
  const entries = listCache();
  const otherRunIsLive = namesIn(cachePath("scratch")).some(isHeldByLiveRun);
  const isInUse = (entry: CacheEntry): boolean => {
    if (entry.area === "scratch") return isHeldByLiveRun(path.basename(entry.path));
    if (entry.area === "installs") return namesIn(runsFolder(entry.path)).some(isHeldByLiveRun);
    // A run reads its candidate's tarball some time after storing it.
    return otherRunIsLive && (entry.area === "tarballs" || entry.path.endsWith(".draft"));
  };
  const trash = makeScratch();
  const outcome = { removed: 0, inUse: 0 };
  for (const entry of entries.filter(({ area }) => area !== "files")) {
    const isDue = entry.area === "scratch" || entry.lastUsed < cutoff;
    if (isDue && isInUse(entry)) {
      outcome.inUse++;
    } else if (isDue) {
      // The rename is atomic, so no run finds half an entry.
      renameSync(entry.path, path.join(trash, String(outcome.removed++)));
    } else if (entry.area === "installs") {
      const abandoned = namesIn(runsFolder(entry.path)).filter((name) => !isHeldByLiveRun(name));
      for (const name of abandoned) remove(path.join(runsFolder(entry.path), name));
    }
  }
  removeScratch(trash);
  for (const entry of entries) {
    if (entry.area === "files" && lstatSync(entry.path, { throwIfNoEntry: false })?.nlink === 1) remove(entry.path);
  }
  return outcome;
}
