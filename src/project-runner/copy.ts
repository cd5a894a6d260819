import { constants, mkdirSync, readlinkSync, symlinkSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import path from "node:path";
import { isDirectory, linkOrCopy } from "../support/files.ts";
import { isInside } from "../support/paths.ts";
import { type Listing, targetOf } from "./listing.ts";

const filesAtOnce = 16;

export interface Copying {
  from: string;
  to: string;
  /** Hard links, for files of our own. A user's are really copied, since a write through a link would change them. */
  share?: boolean;
}

/** A link to something that is copied leads to the copy. Any other leads where it did. */
export async function copyListing(
  { folders, files, links }: Listing,
  copying: Copying,
  alsoCopied: string[] = [],
): Promise<void> {
  const { from, to } = copying;
  const placeOf = (file: string): string => to + file.slice(from.endsWith(path.sep) ? from.length - 1 : from.length);
  for (const folder of new Set([...folders, ...[...files, ...links].map((file) => path.dirname(file))])) {
    mkdirSync(placeOf(folder), { recursive: true });
  }
  const copied = new Set([...folders, ...files, ...links, ...alsoCopied]);
  for (const file of links) {
    const target = targetOf(file);
    // A link that dangles in an install of ours leads to a workspace member, which only the copy has.
    const staysInside =
      isInside(from, target) && (copying.share || copied.has(target) || !path.isAbsolute(readlinkSync(file)));
    const text = staysInside ? path.relative(path.dirname(file), target) || "." : target;
    symlinkSync(text, placeOf(file), isDirectory(target) ? "junction" : undefined);
  }
  if (copying.share) {
    for (const file of files) linkOrCopy(file, placeOf(file));
    return;
  }
  const pending = files.values();
  await Promise.all(
    Array.from({ length: filesAtOnce }, async () => {
      for (const file of pending) await copyFile(file, placeOf(file), constants.COPYFILE_FICLONE);
    }),
  );
}
