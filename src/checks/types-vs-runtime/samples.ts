// Values for a schema: valid ones, and near misses. The labels only guide the rules; the judges decide.
import type { Construct, Schema } from "../../suite/dialects.ts";

export type Miss =
  "wrong type" | "missing field" | "extra field" | "undefined field" | "int64 range" | "refinement" | "length";

export interface Sample {
  /** JavaScript, in which `ids.TABLE` is an id. */
  code: string;
  /** The type of that code, as narrow as it can be. */
  type: string;
  miss?: Miss;
  /** The constructs that enclose the miss. */
  within?: Construct[];
  /** A miss for one member of a union may have the type of a refined member, and miss its refinement. */
  nearRefinement?: boolean;
}

export const defaultTable = "things";

export function keyCode(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name);
}

const same = (code: string): Sample => ({ code, type: code });
const missed = (miss: Miss, sample: Sample): Sample => ({ ...sample, miss });
const [someText, someNumber, nothing] = [same('"a"'), same("7"), same("null")];

function idOf(table: string): Sample {
  return { code: `ids[${JSON.stringify(table)}]`, type: `$Id<${JSON.stringify(table)}>` };
}

function listOf(items: Sample[]): Sample {
  return {
    code: `[${items.map(({ code }) => code).join(", ")}]`,
    type: `[${items.map(({ type }) => type).join(", ")}]`,
  };
}

/** An undefined sample leaves its key out. */
function recordOf(entries: [string, Sample | undefined][]): Sample {
  const side = (which: "code" | "type"): string => {
    const present = entries.flatMap(([key, sample]) => (sample ? [`${key}: ${sample[which]}`] : []));
    return present.length > 0 ? `{ ${present.join(", ")} }` : "{}";
  };
  return { code: side("code"), type: side("type") };
}

function keyedBy(schema: Schema, value: Sample): Sample {
  if (schema.text === undefined) return recordOf([["k", value]]);
  const key = idOf(schema.text);
  return { code: `{ [${key.code}]: ${value.code} }`, type: `Record<${key.type}, ${value.type}>` };
}

const leafSamples: Partial<Record<Construct, [valid: Sample[], misses: Sample[]]>> = {
  string: [[someText, same('""'), same('"é"')], []],
  number: [
    [same("1.5"), { code: "-0", type: "0" }, { code: "Number.MAX_VALUE", type: "number" }],
    [missed("wrong type", same("7n"))],
  ],
  int64: [[same("1n"), same("-9223372036854775808n")], [missed("int64 range", same("9223372036854775808n"))]],
  boolean: [[same("true"), same("false")], []],
  null: [[nothing], []],
  bytes: [[{ code: "new Uint8Array([1, 255]).buffer", type: "ArrayBuffer" }], []],
  any: [[someText, same("[1n, null]")], []],
  enum: [[same('"x"'), same('"y"')], [missed("wrong type", same('"z"'))]],
  email: [[same('"a@example.com"')], [missed("refinement", someText)]],
  positive: [[same("1")], [missed("refinement", same("-1"))]],
  transform: [[someText], []],
  pipe: [[same('"1"')], []],
  codec: [[same('"1"')], []],
};

function mayBeAbsent({ kind }: Schema): boolean {
  return ["optional", "optionalNullable", "nullableOptional", "default"].includes(kind);
}

function firstOf(schema: Schema): Sample {
  return validSamplesOf(schema)[0] ?? nothing;
}

/** How a container holds the value of one of its parts, with valid values for the rest. */
function holding(schema: Schema, index: number, value: Sample): Sample {
  const values = schema.parts.map((part, position) => (position === index ? value : firstOf(part)));
  switch (schema.kind) {
    case "object":
      return recordOf(values.map((each, position) => [keyCode(schema.names?.[position] ?? ""), each]));
    case "array":
    case "tuple":
    case "tupleWithRest":
      return listOf(values);
    case "record":
      return keyedBy(schema, value);
    case "enumRecord":
      return recordOf([
        ["x", value],
        ["y", value],
      ]);
    case "partialRecord":
      return recordOf([["x", value]]);
    default:
      return value;
  }
}

function withField(schema: Schema, name: string, value: Sample | undefined): Sample {
  const entries = new Map<string, Sample | undefined>(
    schema.parts.map((part, index) => [keyCode(schema.names?.[index] ?? ""), firstOf(part)]),
  );
  return recordOf([...entries.set(keyCode(name), value)]);
}

const validSamples = new WeakMap<Schema, Sample[]>();

export function validSamplesOf(schema: Schema): Sample[] {
  const { kind, parts, names = [], text } = schema;
  const known = validSamples.get(schema) ?? leafSamples[kind]?.[0];
  if (known) return known;
  const held = parts.flatMap((part, index) => validSamplesOf(part).map((value) => holding(schema, index, value)));
  const own: Partial<Record<Construct, () => Sample[]>> = {
    literal: () => [same(text ?? '"x"')],
    id: () => [idOf(text ?? defaultTable)],
    array: () => [listOf([])],
    object: () => [
      ...(parts.length === 0 ? [recordOf([])] : []),
      ...parts.flatMap((part, index) => (mayBeAbsent(part) ? [withField(schema, names[index] ?? "", undefined)] : [])),
    ],
  };
  const samples = [...held, ...(own[kind]?.() ?? []), ...(/nullable/i.test(kind) ? [nothing] : [])];
  validSamples.set(schema, samples);
  return samples;
}

function isRefined({ kind, parts }: Schema): boolean {
  return ["email", "positive", "pipe", "codec"].includes(kind) || parts.some(isRefined);
}

function missesOf(schema: Schema): Sample[] {
  const { kind, parts, names = [] } = schema;
  const inner = parts.flatMap((part, index) =>
    missesOf(part).map(
      (value): Sample => ({
        ...holding(schema, index, value),
        miss: value.miss,
        nearRefinement: value.nearRefinement || (kind === "union" && isRefined(schema)),
        within: [kind, ...(value.within ?? [])],
      }),
    ),
  );
  const ofFields = (): Sample[] =>
    parts.map((part, index) => {
      const name = names[index] ?? "";
      return mayBeAbsent(part)
        ? missed("undefined field", withField(schema, name, same("undefined")))
        : missed("missing field", withField(schema, name, undefined));
    });
  const own: Partial<Record<Construct, () => Sample[]>> = {
    object: () => [...ofFields(), missed("extra field", withField(schema, "surplus", someText))],
    literal: () => [missed("wrong type", same('"z"'))],
    id: () => [missed("wrong type", idOf("others"))],
    tuple: () => [missed("length", listOf(parts.slice(0, 1).map(firstOf)))],
  };
  const isNumeric = /^-?[\d.]+$|^Number/.test(firstOf(schema).code);
  const foreign = missed("wrong type", isNumeric ? someText : someNumber);
  return [
    ...inner,
    ...(leafSamples[kind]?.[1] ?? []),
    ...(own[kind]?.() ?? []),
    foreign,
    missed("wrong type", nothing),
  ];
}

/** Every value for a top-level schema, shortest first. A document is an object, so no other is tried. */
export function samplesOf(schema: Schema): Sample[] {
  const all = [...validSamplesOf(schema), ...missesOf(schema)].filter(({ code }) => code.startsWith("{"));
  const distinct = new Map(all.toReversed().map((sample) => [sample.code, sample]));
  return [...distinct.values()].sort((a, b) => a.code.length - b.code.length || (a.code < b.code ? -1 : 1));
}
