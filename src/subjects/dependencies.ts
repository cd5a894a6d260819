// Which version of a package a project uses today, whichever package manager it has.
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import { globSync } from "tinyglobby";
import { parse as parseYaml } from "yaml";
import { isSelector } from "../config/fields.ts";
import { declaredIn, manifestIn } from "../projects/manifests.ts";
import { UsageError } from "../support/errors.ts";
import { displayPath, isDirectory, readText } from "../support/files.ts";
import { ancestorsOf } from "../support/paths.ts";
import { lockedVersion } from "./lockfiles.ts";

export type Dependency =
  | { workspace: string }
  /** `isGuess` is set where only a range is known. `peers` are known only for an installed package. */
  | { selector: string; isGuess?: boolean; peers?: string[] };

function findWorkspace(name: string, from: string): string | undefined {
  for (const folder of ancestorsOf(from)) {
    const pnpmFile = path.join(folder, "pnpm-workspace.yaml");
    const declared = existsSync(pnpmFile) ? parseYaml(readText(pnpmFile)) : manifestIn(folder)?.workspaces;
    const patterns: string[] = (Array.isArray(declared) ? declared : declared?.packages) ?? [];
    if (patterns.length === 0) continue;
    const manifests = globSync(
      patterns.map((pattern) => path.posix.join(pattern, "package.json")),
      { cwd: folder, absolute: true, ignore: ["**/node_modules/**"] },
    );
    const found = manifests.map((file) => path.resolve(file, "..")).find((member) => manifestIn(member)?.name === name);
    if (found) return found;
  }
  return undefined;
}

/** Undefined if the project neither declares nor has it, in which case its import fails there too. */
export function findDependency(name: string, from: string): Dependency | undefined {
  const declarer = ancestorsOf(from).find((folder) => Object.hasOwn(declaredIn(manifestIn(folder)), name));
  const spec = declarer === undefined ? undefined : declaredIn(manifestIn(declarer))[name];
  const linked = ancestorsOf(from)
    .map((folder) => path.join(folder, "node_modules", name))
    .find((folder) => manifestIn(folder));
  const installed = linked && realpathSync(linked);
  const local =
    declarer && /^(file|link|portal):/.test(spec ?? "") && path.resolve(declarer, spec?.replace(/^\w+:/, "") ?? "");

  const isSource = installed && !installed.split(path.sep).includes("node_modules");
  const member = !installed || spec?.startsWith("workspace:") ? findWorkspace(name, from) : undefined;
  const workspace = member ?? (isSource ? installed : local && isDirectory(local) ? local : undefined);
  // These two are axes, so they are installed even when they are the project's own.
  if (workspace) return ["convex", "typescript"].includes(name) ? { selector: `file:${workspace}` } : { workspace };
  if (local) return { selector: `file:${local}` };

  const [, alias = "", range = spec] = /^(npm:@?[^@]+@)(.+)$/.exec(spec ?? "") ?? [];
  const isFromRegistry = range === undefined || isSelector(range) || /^(catalog|patch):/.test(range);
  const manifest = installed ? manifestIn(installed) : undefined;
  if (manifest) {
    const version = isFromRegistry && semver.valid(manifest.version);
    return {
      selector: version ? alias + version : `file:${installed}`,
      peers: Object.keys(manifest.peerDependencies ?? {}),
    };
  }
  if (declarer === undefined || spec === undefined || range === undefined) return undefined;
  const locked = isFromRegistry ? lockedVersion(name, spec, declarer) : undefined;
  if (locked) return { selector: alias + locked };
  if (isSelector(range)) return { selector: spec, isGuess: semver.valid(range) === null };
  const where = displayPath(path.join(declarer, "package.json"));
  throw new UsageError(
    `${where}: cannot tell which ${name} "${spec}" stands for. Install the project, then run again.`,
  );
}
