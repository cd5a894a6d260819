// Most of an install's files are convex's, and many sets have the same release. npm leaves a package that it finds in place,
// so each release is unpacked once.
import path from "node:path";
import { type Pins, registrySpec } from "../../suite/plan/pins.ts";
import { linkFiles } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { makeLink } from "../../support/links.ts";
import { cachePath, readChecked, writeChecked } from "../cache.ts";
import { binOf, commandsOf, packageAt } from "./installed-packages.ts";
import type { Inventory } from "./inventory.ts";
import { npmSettingsLike } from "./npm.ts";

function donorFile({ convex }: Pins): string | undefined {
  if (!convex || convex.source || convex.alias) return undefined;
  return cachePath("registry", hashData(["unpacked", registrySpec(convex), npmSettingsLike(/registry$/)]));
}

export function offerAsSeed(pins: Pins, key: string): void {
  const file = donorFile(pins);
  if (file) writeChecked(file, key);
}

/** Links convex from another install into `modules`, for npm to add the rest. Returns the inventory of what it linked. */
export function seedConvex(
  pins: Pins,
  modules: string,
  open: (dir: string) => { dir: string; inventory: Inventory } | undefined,
): Inventory {
  const file = donorFile(pins);
  const key = file && readChecked<string>(file);
  const donor = key ? open(cachePath("installs", key)) : undefined;
  const convex = donor && packageAt(path.join(donor.dir, "node_modules", "convex"));
  // npm looks for neither kind below a package that is in place.
  if (!donor || !convex || Object.keys(convex).some((field) => /^(optional|bundled?)Dependencies$/.test(field)))
    return {};
  const own = Object.entries(donor.inventory).filter(([name]) => /^convex\/(?!node_modules\/)/.test(name));
  linkFiles(
    own.map(([name]) => name),
    path.dirname(convex.location),
    modules,
  );
  // npm unpacks a package again if one of its commands is missing.
  for (const command of commandsOf(convex)) {
    const original = binOf(convex, command) ?? "";
    makeLink(
      path.join("..", "convex", path.relative(convex.dir, original)),
      path.join(modules, ".bin", command),
      original,
    );
  }
  return Object.fromEntries(own);
}
