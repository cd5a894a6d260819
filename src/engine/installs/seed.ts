// Most sets pin the same few releases, whose files are most of an install. npm leaves a package that it finds in place, so
// each is unpacked once.
import path from "node:path";
import type { Pins } from "../../suite/plan/pins.ts";
import { remember } from "../../support/collections.ts";
import { linkFiles, remove } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { makeLink } from "../../support/links.ts";
import { cachePath, readChecked, writeChecked } from "../cache.ts";
import { binOf, commandsOf, type InstalledPackage, packageAt } from "./installed-packages.ts";
import type { Inventory } from "./inventory.ts";
import { npmSettingsLike } from "./npm.ts";

type Donor = { dir: string; inventory: Inventory };

/** For each published release, the file that names an install which has it. */
function donorFiles(pins: Pins): [name: string, file: string][] {
  return Object.entries(pins)
    .filter(([, { source, alias }]) => !source && !alias)
    .map(([name, { version }]) => [
      name,
      cachePath("registry", hashData([name, version, npmSettingsLike(/registry$/)])),
    ]);
}

export function offerAsSeed(pins: Pins, key: string): void {
  for (const [, file] of donorFiles(pins)) writeChecked(file, key);
}

/** For a package in place, npm need not add an optional dependency, nor choose the peer that it would have. */
function installsAlike(own: InstalledPackage, pins: Pins): boolean {
  const isSettled = (peer: string): boolean => peer in pins || own.peerDependenciesMeta?.[peer]?.optional === true;
  return (
    !Object.keys(own).some((field) => /^(optionalDependencies|bundled?Dependencies)$/.test(field)) &&
    Object.keys(own.peerDependencies ?? {}).every(isSettled)
  );
}

/** Links what other installs have into `modules`, for npm to add the rest. Returns the inventory of that. */
export function seedInstall(pins: Pins, modules: string, open: (dir: string) => Donor | undefined): Inventory {
  const donors = new Map<string, Donor | undefined>();
  const seeded: Inventory = {};
  for (const [name, file] of donorFiles(pins)) {
    const key = readChecked<string>(file);
    const donor = key ? remember(donors, key, () => open(cachePath("installs", key))) : undefined;
    const own = donor && packageAt(path.join(donor.dir, "node_modules", name));
    if (!donor || !own || !installsAlike(own, pins) || donor.inventory[`${name}/npm-shrinkwrap.json`]) continue;
    const files = Object.keys(donor.inventory).filter(
      (each) => each.startsWith(`${name}/`) && !each.startsWith(`${name}/node_modules/`),
    );
    linkFiles(files, path.join(donor.dir, "node_modules"), modules);
    for (const each of files) seeded[each] = donor.inventory[each] as Inventory[string];
    // npm unpacks a package again if one of its commands is missing.
    for (const command of commandsOf(own)) {
      const [original, link] = [binOf(own, command) ?? "", path.join(modules, ".bin", path.basename(command))];
      remove(link);
      makeLink(path.join("..", name, path.relative(own.dir, original)), link, original);
    }
  }
  return seeded;
}
