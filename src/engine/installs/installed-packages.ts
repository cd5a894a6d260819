// What Node would find in an installed tree.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import { remember } from "../../support/collections.ts";
import { ancestorsOf } from "../../support/paths.ts";

export interface InstalledPackage {
  /** Where it was found, which may be a link. */
  location: string;
  dir: string;
  name: string;
  version: string;
  bin?: string | Record<string, string>;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
  engines?: Record<string, string>;
  type?: string;
  main?: unknown;
  browser?: unknown;
  exports?: unknown;
  imports?: unknown;
  typesVersions?: Record<string, unknown>;
}

export function packageAt(location: string): InstalledPackage | undefined {
  const file = path.join(location, "package.json");
  if (!existsSync(file)) return undefined;
  return { ...JSON.parse(new TextDecoder().decode(readFileSync(file))), location, dir: realpathSync(location) };
}

/** `within` ends the search, since what lies above a copy is not the project's. `read` keeps what many searches find. */
export function findPackage(
  name: string,
  from: string,
  within: string,
  read = new Map<string, InstalledPackage | undefined>(),
): InstalledPackage | undefined {
  const folders = ancestorsOf(from).filter((folder) => folder.length >= within.length);
  const location =
    folders
      .map((folder) => path.join(folder, "node_modules", name))
      .find((each) => existsSync(path.join(each, "package.json"))) ?? path.join(within, "node_modules", name);
  return remember(read, location, () => packageAt(location));
}

export function binOf({ dir, bin }: InstalledPackage, command: string): string | undefined {
  const file = typeof bin === "string" ? bin : bin?.[command];
  return file && path.join(dir, file);
}

export const commandsOf = ({ name, bin }: InstalledPackage): string[] =>
  typeof bin === "string" ? [path.posix.basename(name)] : Object.keys(bin ?? {});
