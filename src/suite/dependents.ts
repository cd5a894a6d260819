import { existsSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { fileHeader, packageName, selector } from "./fields.ts";
import { readJson } from "./read-json.ts";

export const ecosystemProfile = "ecosystem";

export const dependentsSchema = z.strictObject({
  ...fileHeader,
  dependents: z.record(packageName, selector).describe("Published packages that depend on convex. The lock pins each."),
});

/** Undefined if the suite has no list. */
export function readDependents(root: string): Record<string, string> | undefined {
  const file = path.join(root, "dependents.json");
  return existsSync(file) ? readJson(file, dependentsSchema).value.dependents : undefined;
}

/** Where a fixture has the source that its package publishes. */
export const publishedFolder = "published";
