// Which package an import leads to in a copy of a project, as a selector that a repro can install.
import path from "node:path";
import semver from "semver";
import { findPackage } from "../../../engine/installs/installed-packages.ts";
import { declaredIn, manifestIn } from "../../../engine/project/manifests.ts";
import { isSelector } from "../../../suite/fields.ts";
import { ancestorsOf } from "../../../support/paths.ts";

export type Dependency = { workspace: string } | { selector: string; peers?: string[] };

/** Undefined if the project does not have it, in which case its import fails there too. */
export function findDependency(name: string, from: string, base: string): Dependency | undefined {
  const found = findPackage(name, from, base);
  if (!found) return undefined;
  if (!found.dir.split(path.sep).includes("node_modules")) {
    // These two are axes, so they are installed even when they are the project's own.
    return ["convex", "typescript"].includes(name) ? { selector: `file:${found.dir}` } : { workspace: found.dir };
  }
  const spec = ancestorsOf(from)
    .map((folder) => declaredIn(manifestIn(folder))[name])
    .find(Boolean);
  const isFromRegistry = spec === undefined || isSelector(spec) || /^(npm|catalog|patch):/.test(spec);
  const alias = found.name === name ? "" : `npm:${found.name}@`;
  return {
    selector: isFromRegistry && semver.valid(found.version) ? alias + found.version : `file:${found.dir}`,
    peers: Object.keys(found.peerDependencies ?? {}),
  };
}
