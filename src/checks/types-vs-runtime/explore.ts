// Generates schemas in one dialect, and shrinks what the judges disagree on.
import fc from "fast-check";
import type { Dialect, Schema } from "../../suite/dialects.ts";
import type { Generation } from "../../suite/plan/selection.ts";
import { uniqueBy } from "../../support/collections.ts";
import { type Court, gatherEvidence, type Trial } from "./evidence.ts";
import { type Assessment, assess, type Mismatch } from "./mismatches.ts";
import type { Rule } from "./rules.ts";
import { samplesOf } from "./samples.ts";
import { essenceOf, generateSchemas, schemaCode, sizeOf, smallerSchemas } from "./schemas.ts";

export interface Exploration {
  mismatches: { code: string; mismatch: Mismatch }[];
  rules: Rule[];
}

const maxSamples = 16;

/** A small schema gets all its values, so shrinking does not lose the one that matters. */
export function pickSamples(schema: Schema, seed: number, most: number): Trial["samples"] {
  const all = samplesOf(schema);
  const [picked = all] =
    all.length > most ? fc.sample(fc.subarray(all, { minLength: most, maxLength: most }), { seed, numRuns: 1 }) : [];
  return picked;
}

export async function explore(court: Court, dialect: Dialect, { seed, runs }: Generation): Promise<Exploration> {
  const assessments = new Map<string, Assessment>();
  const codes = new WeakMap<Schema, string>();
  const codeOf = (schema: Schema): string =>
    codes.get(schema) ?? (codes.set(schema, schemaCode(schema, dialect)).get(schema) as string);
  const mismatchOf = (schema: Schema, key: string): Mismatch | undefined =>
    assessments.get(codeOf(schema))?.mismatches.find((each) => each.key === key);

  async function judge(schemas: Schema[], most: number): Promise<void> {
    const fresh = uniqueBy(schemas, codeOf).filter((schema) => !assessments.has(codeOf(schema)));
    const trials = fresh.map((schema, index) => ({
      code: codeOf(schema),
      samples: pickSamples(schema, seed + index, most),
    }));
    (await gatherEvidence(court, trials)).forEach((evidence, index) => {
      const trial = trials[index] as Trial;
      assessments.set(trial.code, assess(trial, evidence));
    });
  }

  const generated = generateSchemas(dialect, seed, runs);
  await judge(generated, maxSamples);
  let open = generated.flatMap((schema) =>
    (assessments.get(codeOf(schema))?.mismatches ?? []).map(({ key }) => ({ schema, key, step: 0 })),
  );
  const minimal: typeof open = [];
  // All mismatches shrink in step, so that one batch serves them, and those of one cause meet and become one.
  while (open.length > 0) {
    open = uniqueBy(open, ({ schema, key, step }) => `${key} ${step} ${codeOf(schema)}`);
    const candidates = open.map(({ schema, step }) => smallerSchemas(schema)[step] ?? []);
    const known = open.map(({ key }, index) => candidates[index]?.find((candidate) => mismatchOf(candidate, key)));
    await judge(candidates.filter((_, index) => !known[index]).flat(), Number.POSITIVE_INFINITY);
    open = open.flatMap((entry, index) => {
      const smaller = candidates[index]?.find((candidate) => mismatchOf(candidate, entry.key));
      if (smaller) return { ...entry, schema: smaller, step: 1 };
      if (entry.step === 0) return { ...entry, step: 1 };
      minimal.push(entry);
      return [];
    });
  }

  minimal.sort((a, b) => sizeOf(a.schema) - sizeOf(b.schema) || (codeOf(a.schema) < codeOf(b.schema) ? -1 : 1));
  const mismatches = uniqueBy(minimal, ({ schema, key }) => `${key} ${essenceOf(schema)}`).flatMap(
    ({ schema, key }) => {
      const mismatch = mismatchOf(schema, key);
      return mismatch ? { code: codeOf(schema), mismatch } : [];
    },
  );
  return { mismatches, rules: [...new Set([...assessments.values()].flatMap((each) => each.rules))] };
}
