import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync } from "node:fs";
import path from "node:path";
import { UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory, remove, writeTree } from "../../support/files.ts";
import { renameWhenFree } from "../../support/links.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";

/** Checks, before any work, that writing `given` loses nothing and leaves `source` alone. Returns its full path. */
export function claimFolder(given: string, source?: string): string {
  const wanted = path.resolve(given);
  const existing = ancestorsOf(wanted).find((each) => existsSync(each)) ?? wanted;
  const folder = path.join(realpathSync(existing), path.relative(existing, wanted));
  if (!isDirectory(existing) || (existing === wanted && readdirSync(wanted).length > 0)) {
    throw new UsageError(`${displayPath(existing)} already exists. Remove it, or choose another folder.`);
  }
  if (source !== undefined && isInside(source, folder)) {
    throw new UsageError(
      `${displayPath(folder)} is inside ${displayPath(source)}, which must stay as it is. Choose another with --out.`,
    );
  }
  return folder;
}

/** A new folder's default place: in the working directory, or beside the source if that is where we stand. */
export function defaultFolder(name: string, source: string | undefined): string {
  const here = realpathSync(process.cwd());
  return path.join(source !== undefined && isInside(source, here) ? path.dirname(source) : here, name);
}

/** Replaces the folder's content whole, so that an interruption leaves either the old or the new. */
export function replaceFolder(folder: string, files: Record<string, string | Uint8Array>): void {
  mkdirSync(path.dirname(folder), { recursive: true });
  const scratch = mkdtempSync(path.join(path.dirname(folder), `.${path.basename(folder)}-`));
  try {
    writeTree(path.join(scratch, "new"), files);
    if (existsSync(folder)) renameWhenFree(folder, path.join(scratch, "old"));
    renameWhenFree(path.join(scratch, "new"), folder);
  } finally {
    remove(scratch);
  }
}
