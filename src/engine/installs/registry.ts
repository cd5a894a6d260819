import { writeFileSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import { mapValues, remember } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { cachePath, readChecked, withScratch, writeChecked } from "../cache.ts";
import { npmSettingsLike, runNpm } from "./npm.ts";

export interface RegistryOptions {
  offline: boolean;
  /** Ignore stored answers. */
  fresh?: boolean;
}

const freshForMs = 10 * 60 * 1000;
const dayMs = 24 * 60 * 60 * 1000;

interface Manifest {
  version: string;
  versions: string | string[];
  "dist-tags"?: Record<string, string>;
  time?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

export function createPackageSource({ offline, fresh = false }: RegistryOptions): PackageSource {
  const asked = new Map<string, Promise<string>>();

  function ask(task: string, args: string[]): Promise<string> {
    const key = hashData([args, ...npmSettingsLike(/registry$|^before$|^min-release-age$/)]);
    return remember(asked, key, async () => {
      const file = cachePath("registry", key);
      const stored = fresh ? undefined : readChecked<{ time: number; output: string }>(file);
      if (stored && (offline || Date.now() - stored.time < freshForMs)) return stored.output;
      const output = await withScratch((folder) => {
        writeFileSync(path.join(folder, "package.json"), "{}");
        return runNpm(task, args, folder, offline);
      });
      writeChecked(file, { time: Date.now(), output });
      return output;
    });
  }

  async function view(name: string, range: string, fields: string[]): Promise<Manifest[]> {
    // With `name` among the fields, npm prints objects even where the others are missing.
    const output = await ask(`look up ${name}`, ["view", "--json", "--", `${name}@${range}`, "name", ...fields]);
    return [JSON.parse(output.trim() || "[]")].flat();
  }

  /** The moment after which the user's npm installs no release. `npm view` does not apply it. */
  async function cutoff(): Promise<number> {
    const output = await ask("read npm's settings", ["config", "get", "before", "min-release-age"]);
    const setting = (name: string): string => new RegExp(`^${name}=(.*)`, "m").exec(output)?.[1] ?? "";
    const days = Number(setting("min-release-age"));
    return Math.min(Date.parse(setting("before")) || Infinity, days > 0 ? Date.now() - days * dayMs : Infinity);
  }

  async function versions(name: string): ReturnType<PackageSource["versions"]> {
    const [[manifest], latest] = await Promise.all([view(name, "latest", ["versions", "dist-tags", "time"]), cutoff()]);
    const isHeldBack = (version: string): boolean => Date.parse(manifest?.time?.[version] ?? "") > latest;
    const allowed = [manifest?.versions ?? []].flat().filter((version) => !isHeldBack(version));
    const tags = mapValues(manifest?.["dist-tags"] ?? {}, (version) =>
      isHeldBack(version) ? (semver.maxSatisfying(allowed, `<=${version}`) ?? version) : version,
    );
    return { versions: allowed, tags, times: manifest?.time ?? {} };
  }

  return {
    versions,
    manifest: async (name, version) =>
      (await view(name, version, ["dependencies", "peerDependencies", "devDependencies"]))[0] ?? {},
    async peers(name) {
      const manifests = await view(name, ">=0.0.0-0", ["version", "peerDependencies"]);
      const allowed = (await cutoff()) < Infinity ? (await versions(name)).versions : undefined;
      const usable = manifests.filter(({ version }) => allowed?.includes(version) ?? true);
      return Object.fromEntries(usable.map((each) => [each.version, each.peerDependencies ?? {}]));
    },
    // Loaded late, since most runs have no candidate and tar is slow to import.
    candidate: async (name, spec) => (await import("./candidates.ts")).storeCandidate(name, spec, offline),
  };
}
