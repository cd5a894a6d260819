import { existsSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readJson } from "../../suite/read-json.ts";
import { remember } from "../../support/collections.ts";

// npm passes over what is not text, such as a list of lines under "//".
const text = z.string().optional().catch(undefined);
const specs = z
  .record(z.string(), z.unknown())
  .transform(
    (all) =>
      Object.fromEntries(Object.entries(all).filter(([, value]) => typeof value === "string")) as Record<
        string,
        string
      >,
  )
  .optional()
  .catch(undefined);
const manifestSchema = z.looseObject({
  name: text,
  version: text,
  packageManager: text,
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
  return remember(manifests, file, () => (existsSync(file) ? readJson(file, manifestSchema, true).value : undefined));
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
