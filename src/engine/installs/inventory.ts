// The record of an install's files, which detects damage and lets installs share equal files on disk.
import { linkSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { hashBytes } from "../../support/hash.ts";
import { cachePath } from "../cache.ts";

export type Inventory = Record<string, [size: number, modified: number, hash: string]>;

const worthSharingBytes = 4096;

/** Every run lists its installs, and a recursive `readdirSync` takes three times as long. */
function filesBelow(root: string, folder = ""): string[] {
  return readdirSync(`${root}/${folder}`, { withFileTypes: true }).flatMap((entry) => {
    const name = folder + entry.name;
    if (name.startsWith(".")) return [];
    return entry.isDirectory() ? filesBelow(root, `${name}/`) : entry.isFile() ? name : [];
  });
}

/** A file that still has its `known` size and time is not read. */
export async function takeInventory(root: string, known: Inventory = {}): Promise<Inventory> {
  const inventory: Inventory = {};
  for (const [index, name] of filesBelow(root).entries()) {
    const file = path.join(root, name);
    const entry = known[name];
    const found = entry && lstatSync(file);
    if (entry && found?.size === entry[0] && found.mtimeMs === entry[1]) {
      inventory[name] = entry;
      continue;
    }
    const content = readFileSync(file);
    const hash = hashBytes(content);
    if (content.length >= worthSharingBytes) shareOnDisk(file, content, hash);
    inventory[name] = [content.length, lstatSync(file).mtimeMs, hash];
    // Lets running lanes hand out their next batch.
    if (index % 200 === 0) await setImmediate();
  }
  return inventory;
}

function shareOnDisk(file: string, content: Buffer, hash: string): void {
  const shared = cachePath("files", lstatSync(file).mode & 0o100 ? `${hash}.x` : hash);
  try {
    if (lstatSync(shared, { throwIfNoEntry: false }) && readFileSync(shared).equals(content)) {
      linkSync(shared, `${file}.link`);
      renameSync(`${file}.link`, file);
    } else {
      rmSync(shared, { force: true });
      linkSync(file, shared);
    }
  } catch {
    // Without hard links, each install keeps its own copy.
  }
}

export function matchesInventory(root: string, inventory: Inventory): boolean {
  try {
    const files = filesBelow(root);
    const isIntact = (name: string): boolean => {
      const [size, modified, hash] = inventory[name] ?? [];
      const file = `${root}/${name}`;
      const found = lstatSync(file);
      return found.size === size && (found.mtimeMs === modified || hashBytes(readFileSync(file)) === hash);
    };
    return files.length === Object.keys(inventory).length && files.every(isIntact);
  } catch {
    return false;
  }
}
