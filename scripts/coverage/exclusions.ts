import path from "node:path";
import { z } from "zod";
import { readJson } from "../../src/suite/read-json.ts";
import { matchesWildcard } from "../../src/support/text.ts";

const entries = z.array(
  z.strictObject({ reason: z.string(), ids: z.array(z.string()).default([]), code: z.array(z.string()).default([]) }),
);
const { value } = readJson(
  path.join(import.meta.dirname, "exclusions.json"),
  z.strictObject({ mutants: entries, exports: entries }),
);

export function exclusionOf(kind: keyof typeof value, id: string, around = ""): string | undefined {
  const matches = (patterns: string[], text: string): boolean =>
    patterns.some((pattern) => matchesWildcard(pattern, text));
  return value[kind].find(({ ids, code }) => matches(ids, id) || matches(code, around))?.reason;
}
