import { writeFileSync } from "node:fs";
import path from "node:path";
import type { PackageSource } from "../plan/resolver.ts";
import { remember } from "../support/collections.ts";
import { hashData } from "../support/hash.ts";
import { cachePath, readChecked, withScratch, writeChecked } from "./cache.ts";
import { runNpm } from "./npm.ts";

export interface RegistryOptions {
  offline: boolean;
  /** Ignore stored answers. */
  fresh?: boolean;
}

const freshForMs = 10 * 60 * 1000;

interface Manifest {
  version: string;
  versions: string | string[];
  "dist-tags"?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

export function createPackageSource({ offline, fresh = false }: RegistryOptions): PackageSource {
  const asked = new Map<string, Promise<Manifest[]>>();

  function view(name: string, range: string, fields: string[]): Promise<Manifest[]> {
    const key = hashData([name, range, fields, process.env.npm_config_registry]);
    return remember(asked, key, async () => {
      const file = cachePath("registry", key);
      const stored = fresh ? undefined : readChecked<{ time: number; manifests: Manifest[] }>(file);
      if (stored && (offline || Date.now() - stored.time < freshForMs)) return stored.manifests;
      const output = await withScratch((folder) => {
        writeFileSync(path.join(folder, "package.json"), "{}");
        // With `name` among the fields, npm prints objects even where the others are missing.
        const args = ["view", "--json", "--", `${name}@${range}`, "name", ...fields];
        return runNpm(`look up ${name}`, args, folder, offline);
      });
      const manifests: Manifest[] = [JSON.parse(output.trim() || "[]")].flat();
      writeChecked(file, { time: Date.now(), manifests });
      return manifests;
    });
  }

  return {
    async versions(name) {
      const [manifest] = await view(name, "latest", ["versions", "dist-tags"]);
      return { versions: [manifest?.versions ?? []].flat(), tags: manifest?.["dist-tags"] ?? {} };
    },
    async convexPeers(name) {
      const manifests = await view(name, ">=0.0.0-0", ["version", "peerDependencies"]);
      return Object.fromEntries(manifests.map((each) => [each.version, each.peerDependencies?.convex ?? null]));
    },
    // Loaded late, since most runs have no candidate and tar is slow to import.
    candidate: async (name, spec) => (await import("./candidates.ts")).storeCandidate(name, spec, offline),
  };
}
