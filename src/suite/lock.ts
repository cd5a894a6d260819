import { existsSync } from "node:fs";
import semver from "semver";
import { z } from "zod";
import { formatVersion } from "../model/format-version.ts";
import { formatJson, writeAtomically } from "../support/files.ts";
import { sortKeys } from "../support/hash.ts";
import { readJson } from "./read-json.ts";

/** Exact versions by request, such as "typescript@5.9". Null records that no release admits that convex. */
export type Lock = Record<string, string | null>;

const exactVersion = z.string().refine((text) => semver.valid(text) === text, "run `convex-compat update` to fix it.");
const lockSchema = z.strictObject({ formatVersion, versions: z.record(z.string(), exactVersion.nullable()) });

export function lockFileOf(matrixFile: string): string {
  return `${matrixFile.replace(/\.jsonc?$/, "")}.lock.json`;
}

export function readLock(file: string): Lock {
  return existsSync(file) ? readJson(file, lockSchema).value.versions : {};
}

export function writeLock(file: string, versions: Lock): void {
  writeAtomically(file, formatJson({ formatVersion: 1, versions: sortKeys(versions) }));
}
