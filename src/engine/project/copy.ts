import { constants, existsSync, mkdirSync, realpathSync } from "node:fs";
import { copyFile, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { linkOrCopy } from "../../support/files.ts";
import { makeLink } from "../../support/links.ts";
import { isInside } from "../../support/paths.ts";
import { type Listing, targetOf } from "./listing.ts";

const filesAtOnce = 16;

export interface Copying {
  from: string;
  to: string;
  /** Another folder whose files are copied to the same place. */
  alike?: string;
  /** Hard links, for files of our own. A user's are really copied, since a write through a link would change them. */
  share?: boolean;
}

export const placeIn = (to: string, file: string, from: string): string =>
  to + file.slice(from.endsWith(path.sep) ? from.length - 1 : from.length);

/** No link leads out of the copy, since a tool might write through it. One whose target is not copied dangles, or is dropped. */
export async function copyListing({ folders, files, links }: Listing, copying: Copying): Promise<void> {
  const { from, to, alike = from } = copying;
  const placeOf = (file: string, root = from): string => placeIn(to, file, root);
  for (const folder of new Set([...folders, ...[...files, ...links].map((file) => path.dirname(file))])) {
    mkdirSync(placeOf(folder), { recursive: true });
  }
  for (const file of links) {
    // A link that dangles in an install of ours leads to a workspace member, which only the copy has.
    const target = existsSync(file) ? realpathSync(file) : targetOf(file);
    const root = [from, alike].find((each) => isInside(each, target));
    const text = root && (path.relative(path.dirname(placeOf(file)), placeOf(target, root)) || ".");
    if (text) makeLink(text, placeOf(file), target);
  }
  if (copying.share) {
    for (const file of files) linkOrCopy(file, placeOf(file));
    return;
  }
  const pending = files.values();
  await Promise.all(
    Array.from({ length: filesAtOnce }, async () => {
      for (const file of pending) {
        // npm reads a manifest that is not UTF-8, and a Node that preloads our guards beside it does not.
        if (path.basename(file) === "package.json") await writeFile(placeOf(file), await readFile(file, "utf8"));
        else await copyFile(file, placeOf(file), constants.COPYFILE_FICLONE);
      }
    }),
  );
}
