// Schemas in no particular dialect: how to generate them, write them out and make them smaller.
import fc from "fast-check";
import { type Construct, constructs, type Dialect, type Schema } from "../../suite/dialects.ts";
import { uniqueBy } from "../../support/collections.ts";
import { keyCode, validSamplesOf } from "./samples.ts";

const fieldNames = ["a", "b", "c"];
const maxDepth = 3;

export const node = (kind: Construct, ...parts: Schema[]): Schema => ({ kind, parts });

export function objectOf(...parts: Schema[]): Schema {
  return { kind: "object", parts, names: fieldNames.slice(0, parts.length) };
}

export function isFieldOnly({ kind }: Schema): boolean {
  return (constructs.fields as readonly string[]).includes(kind);
}

export function generateSchemas(dialect: Dialect, seed: number, count: number): Schema[] {
  const own = (kinds: readonly Construct[]): Construct[] => kinds.filter((kind) => dialect.constructs[kind]);
  const wrap = (kinds: Construct[], ...parts: fc.Arbitrary<Schema>[]): fc.Arbitrary<Schema>[] =>
    kinds.length > 0
      ? [fc.tuple(fc.constantFrom(...kinds), ...parts).map(([kind, ...inner]) => node(kind, ...inner))]
      : [];
  const leaf = fc.constantFrom(...own(constructs.leaves)).map((kind) => node(kind));
  const object = (value: fc.Arbitrary<Schema>): fc.Arbitrary<Schema> =>
    fc
      .array(fc.oneof(value, ...wrap(own(constructs.fields), value)), { minLength: 1, maxLength: fieldNames.length })
      .map((fields) => objectOf(...fields));
  const valueAt = (depth: number): fc.Arbitrary<Schema> => {
    if (depth === maxDepth) return leaf;
    const inner = valueAt(depth + 1);
    return fc.oneof(
      leaf,
      leaf,
      object(inner),
      ...wrap(own(constructs.unary), inner),
      ...wrap(own(constructs.binary), inner, inner),
    );
  };
  return fc.sample(object(valueAt(1)), { seed, numRuns: count, unbiased: true });
}

/** Fills the `$name` places of a template. What is filled in is never read as a template again. */
export function fill(template: string, values: Record<string, string | undefined>): string {
  return template.replace(/\$(\w+)/g, (whole, name) => values[name] ?? whole);
}

export function schemaCode(schema: Schema, dialect: Dialect): string {
  const parts = schema.parts.map((part) => schemaCode(part, dialect));
  const fields = schema.names?.map((name, index) => `${keyCode(name)}: ${parts[index]}`).join(", ");
  const [inner] = schema.parts;
  // Real ids exist only once a backend does, which is after the schema.
  const value =
    schema.kind === "default" && inner ? validSamplesOf(inner)[0]?.code.replace(/ids\["\w+"\]/g, '"id"') : undefined;
  return fill(dialect.constructs[schema.kind] ?? "", { 1: parts[0], 2: parts[1], fields, value });
}

export function sizeOf(schema: Schema): number {
  return schema.parts.reduce(
    (sum, part) => sum + sizeOf(part),
    plainLeaves.includes(schema.kind) ? plainLeaves.indexOf(schema.kind) + 2 : 4,
  );
}

/** What a part is replaced with to see whether it matters. Two, for a mismatch that needs its parts to differ. */
const plainLeaves: Construct[] = ["string", "number"];

function subtreesOf(schema: Schema): Schema[] {
  return schema.parts.flatMap((part) => [part, ...subtreesOf(part)]);
}

/** The constructs that a minimal schema needs, other than those that merely hold them. */
export function essenceOf(schema: Schema): string {
  const kinds = new Set(subtreesOf(schema).map(({ kind }) => kind));
  const telling = kinds.difference(new Set([...plainLeaves, "object", "array"]));
  return [...(telling.size > 0 ? telling : kinds)].sort().join();
}

/** The schemas that differ from this one in one place. */
function simplifications(schema: Schema, isField: boolean): Schema[] {
  const withParts = (parts: Schema[]): Schema => (schema.kind === "object" ? objectOf(...parts) : { ...schema, parts });
  const inner = schema.parts.flatMap((part, index) =>
    simplifications(part, schema.kind === "object").map((simpler) => withParts(schema.parts.with(index, simpler))),
  );
  const fewerFields =
    schema.kind === "object" && schema.parts.length > 1
      ? schema.parts.map((_, index) => withParts(schema.parts.toSpliced(index, 1)))
      : [];
  return [
    ...plainLeaves.map((kind) => node(kind)),
    ...schema.parts.filter((part) => isField || !isFieldOnly(part)),
    ...fewerFields,
    ...inner,
  ];
}

/** Smaller top-level schemas to try, in steps: each part alone usually keeps a mismatch, and costs the least. */
export function smallerSchemas(schema: Schema): Schema[][] {
  const ranked = (candidates: Schema[]): Schema[] =>
    uniqueBy(candidates, (each) => JSON.stringify(each))
      .filter((each) => each.kind === "object" && sizeOf(each) < sizeOf(schema))
      .sort((a, b) => sizeOf(a) - sizeOf(b));
  return [ranked(subtreesOf(schema).map((part) => objectOf(part))), ranked(simplifications(schema, false))];
}
