// Makes a copy's packages those of another install. What both have stays the copy's, so the user's patches survive.
import { existsSync, lstatSync, readdirSync, realpathSync } from "node:fs";
import path from "node:path";
import { isDirectory, remove } from "../../support/files.ts";
import { makeLink } from "../../support/links.ts";
import { isInside } from "../../support/paths.ts";
import { packageAt } from "../installs/installed-packages.ts";
import { copyListing, placeIn } from "./copy.ts";
import { type Listing, listModules } from "./listing.ts";

const isStore = (name: string): boolean => /^\.(pnpm|bun|store)$/.test(name);
const isLink = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() === true;
const namesIn = (folder: string): string[] => (isDirectory(folder) ? readdirSync(folder) : []);

const entriesOf = (modules: string): string[] =>
  namesIn(modules).flatMap((name) =>
    name.startsWith("@") ? namesIn(path.join(modules, name)).map((inner) => path.join(name, inner)) : name,
  );

/** `folders` are the node_modules below `from`, there or not. The first is the root's, whose extras shadow nothing. */
export async function graftPackages(folders: string[], from: string, to: string): Promise<void> {
  const wanted: Listing[] = [];
  const placeOf = (file: string): string => placeIn(to, file, from);
  const superseded: [stored: string, place: string][] = [];
  function replace(source: string): void {
    const place = placeOf(source);
    // Other packages may reach the old one through links of their own, as in a store outside the project.
    const stored = isLink(place) && !isLink(source) && existsSync(place) && realpathSync(place);
    if (stored && isInside(to, stored) && stored.includes(`${path.sep}node_modules${path.sep}`))
      superseded.push([stored, place]);
    remove(place);
    wanted.push(isLink(source) ? { folders: [], files: [], links: [source] } : listModules([source]));
  }

  function graft(modules: string, keepsExtras: boolean): void {
    const entries = entriesOf(modules);
    for (const name of keepsExtras ? [] : entriesOf(placeOf(modules)))
      if (!name.startsWith(".") && !entries.includes(name)) remove(placeOf(path.join(modules, name)));
    for (const name of entries) {
      const source = path.join(modules, name);
      if (isStore(name))
        for (const entry of namesIn(source).filter((each) => isDirectory(path.join(source, each))))
          graft(path.join(source, entry, entry === "node_modules" ? "" : "node_modules"), false);
      else if (name === ".bin") for (const command of namesIn(source)) replace(path.join(source, command));
      else if (name.startsWith(".")) continue;
      else if (isLink(source) || !existsSync(placeOf(source))) replace(source);
      else if (packageAt(source)?.version !== packageAt(placeOf(source))?.version) replace(source);
      else if (!isLink(placeOf(source))) graft(path.join(source, "node_modules"), false);
    }
  }
  for (const [index, folder] of folders.entries()) graft(folder, index === 0);
  const all = (kind: keyof Listing): string[] => wanted.flatMap((listing) => listing[kind]);
  await copyListing({ folders: all("folders"), files: all("files"), links: all("links") }, { from, to, share: true });
  for (const [stored, place] of superseded) {
    remove(stored);
    makeLink(place, stored);
  }
}
