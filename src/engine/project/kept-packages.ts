// Copying and deleting a large node_modules takes longer than checking the project. So the last copies are kept in the
// cache, and the next run makes them equal to their originals again.

import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync } from "node:fs";
import path from "node:path";
import { remove } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { fileStamp } from "../../support/inputs.ts";
import { beforeRemoving, cachePath, makeScratch, readChecked, writeChecked } from "../cache.ts";
import { type Copying, copyListing, placeIn } from "./copy.ts";
import type { Listing } from "./listing.ts";

/** Whatever the project, so that the cache holds the packages of only one. */
const shelvesFor = ({ share }: Copying): string[] =>
  (share ? ["links", "more links"] : ["files"]).map((name) => cachePath("installs", hashData(["kept packages", name])));

/** A rename is atomic, so only one run has a shelf at a time. One that fails costs no more than a new copy. */
function moved(from: string, to: string): boolean {
  try {
    mkdirSync(path.dirname(to), { recursive: true });
    renameSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** Without the ctime, which each hard link changes. */
function stampOfCopy(file: string): string {
  const { size, mtimeMs, mode } = lstatSync(file);
  return `${size} ${mtimeMs} ${mode}`;
}

const inodeOf = (file: string): bigint => lstatSync(file, { bigint: true }).ino;

/** Like `copyListing`, into `scratch`. The copy goes back to the cache when that is removed. */
export async function copyPackages(listing: Listing, copying: Copying, scratch: string): Promise<void> {
  const placeOf = (file: string): string => placeIn(copying.to, file, copying.from);
  const [folders, missing] = [new Set(listing.folders), new Set(listing.files)];
  const roots = listing.folders.filter((folder) => !folders.has(path.dirname(folder)));
  const shelf = path.join(makeScratch(scratch), "shelf");
  shelvesFor(copying).some((each) => moved(each, shelf));

  const recorded = readChecked<Record<string, string>>(path.join(shelf, "record")) ?? {};
  // Taken first, so that a file which changes meanwhile is copied again.
  const originals = new Map(copying.share ? [] : listing.files.map((file) => [file, fileStamp(file)]));
  const stamps: Record<string, string> = {};
  const stamp = (file: string): string => (stamps[file] = `${originals.get(file)} ${stampOfCopy(placeOf(file))}`);
  const isCurrent = (file: string): boolean =>
    copying.share ? inodeOf(file) === inodeOf(placeOf(file)) : stamp(file) === recorded[file];

  function keepWhatIsCurrent(folder: string): void {
    for (const entry of readdirSync(placeOf(folder), { withFileTypes: true })) {
      const file = folder + path.sep + entry.name;
      if (entry.isDirectory() && folders.has(file)) keepWhatIsCurrent(file);
      else if (entry.isFile() && missing.has(file) && isCurrent(file)) missing.delete(file);
      else remove(placeOf(file));
    }
  }
  for (const [index, root] of roots.entries())
    if (moved(path.join(shelf, String(index)), placeOf(root))) keepWhatIsCurrent(root);
  await copyListing({ ...listing, files: [...missing] }, copying);
  for (const file of copying.share ? [] : missing) stamp(file);

  beforeRemoving(scratch, () => {
    remove(shelf);
    writeChecked(path.join(shelf, "record"), stamps);
    // A test may have put a link in a folder's place.
    for (const [index, root] of roots.map(placeOf).entries())
      if (existsSync(root) && realpathSync(root) === root) moved(root, path.join(shelf, String(index)));
    shelvesFor(copying).some((each) => moved(shelf, each));
  });
}
