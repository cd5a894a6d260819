// Field types that the configuration files share.
import { z } from "zod";
import { formatVersion } from "../model/format-version.ts";
import { UsageError } from "../support/errors.ts";
import { assertKnown } from "../support/suggest.ts";
import { type Condition, conditionOptions, isRange } from "./conditions.ts";

export const laneNames = ["types", "tsd", "runtime", "package", "agreement"] as const;
/** These have no cells: `diff` compares the declarations of two installs, and runs one against the other. */
export const apiLane = "api";
export const behaviourLane = "behaviour";
export const comparingLanes = [apiLane, behaviourLane];
/** `inspect` has no tests and cannot be selected: `diff` reads types and costs through it. */
export type LaneName = (typeof laneNames)[number] | "inspect";

export const packageNamePattern = /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*$/i;

export const packageName = z.string().regex(packageNamePattern, "this is not an npm package name.");

export function isSelector(text: string): boolean {
  return isRange(text) || /^[a-z][\w-]*$/i.test(text);
}

const numberAsVersion = (issue: { input?: unknown }): string | undefined =>
  typeof issue.input === "number" ? "write a version in quotes: as a JSON number, 5.10 is 5.1." : undefined;

const versionText = z.string({ error: numberAsVersion }).trim();

export const selector = versionText.refine(isSelector, 'use a version, a range or a tag, such as "5.9" or "latest".');

export const range = versionText.refine(isRange, 'use a version range, such as ">=1.27.1".');

export const fileHeader = { $schema: z.string().optional(), formatVersion: formatVersion.optional() };

export const condition = z
  .record(
    z.string(),
    z.union([z.string(), z.boolean(), z.array(z.string()).min(1)], {
      error: (issue) => numberAsVersion(issue) ?? "use a version range, true, false or a list of names.",
    }),
  )
  .describe("All must hold: a range by package, a boolean by compiler option, a list for flags, lane or fixture.");

/** The names that a condition may use. */
export interface Vocabulary {
  packages: string[];
  flags: string[];
  fixture: string[];
}

/** A misspelt name would make a condition never hold, and nobody would notice. */
export function assertConditionIsValid(entries: Condition, names: Vocabulary, locate: (key: string) => string): void {
  const lists: Record<string, readonly string[]> = { flags: names.flags, fixture: names.fixture, lane: laneNames };
  for (const [key, wanted] of Object.entries(entries)) {
    const where = locate(key);
    const allowed = Object.hasOwn(lists, key) ? lists[key] : undefined;
    if (allowed) {
      if (!Array.isArray(wanted)) throw new UsageError(`${where}: write "${key}" as a list of names.`);
      assertKnown(key === "flags" ? "flag set" : key, wanted, allowed, where);
    } else if (typeof wanted === "boolean") {
      assertKnown("compiler option", [key], conditionOptions, where);
    } else {
      assertKnown("package", [key], ["typescript", ...names.packages], where);
      if (typeof wanted !== "string" || !isRange(wanted)) {
        throw new UsageError(`${where}: ${key} takes one version range, such as ">=1.27.1".`);
      }
    }
  }
}
