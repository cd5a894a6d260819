import { existsSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readJson } from "../config/read-json.ts";
import { remember } from "../support/collections.ts";

const specs = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({
  name: z.string().optional(),
  version: z.string().optional(),
  packageManager: z.string().optional(),
  scripts: specs,
  dependencies: specs,
  devDependencies: specs,
  optionalDependencies: specs,
  peerDependencies: specs,
  workspaces: z.union([z.array(z.string()), z.looseObject({ packages: z.array(z.string()).optional() })]).optional(),
});

export type Manifest = z.infer<typeof manifestSchema>;

const manifests = new Map<string, Manifest | undefined>();

export function manifestIn(folder: string): Manifest | undefined {
  const file = path.join(folder, "package.json");
  return remember(manifests, file, () => (existsSync(file) ? readJson(file, manifestSchema).value : undefined));
}

export function forgetManifests(): void {
  manifests.clear();
}

export function declaredIn(manifest: Manifest | undefined): Record<string, string> {
  const { peerDependencies, optionalDependencies, devDependencies, dependencies } = manifest ?? {};
  return { ...peerDependencies, ...optionalDependencies, ...devDependencies, ...dependencies };
}

/** The fields that decide how a package's files resolve. Scripts and configuration stay behind. */
export function resolutionFields(manifest: Manifest): object {
  const fields = [
    "name",
    "version",
    "type",
    "main",
    "module",
    "types",
    "typings",
    "typesVersions",
    "exports",
    "imports",
  ];
  return Object.fromEntries(Object.entries(manifest).filter(([field]) => fields.includes(field)));
}
