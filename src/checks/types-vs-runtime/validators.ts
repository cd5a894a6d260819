// A validator as it was really built, and what follows from it.

import type { Schema } from "../../suite/dialects.ts";
import { keyCode } from "./samples.ts";
import { node } from "./schemas.ts";

export interface BuiltValidator {
  kind: string;
  optional: boolean;
  /** An object's fields, an array's element, a union's members, or a record's key and value. */
  parts: BuiltValidator[];
  names?: string[];
  /** A literal's code, or an id's table. */
  text?: string;
}

/** The public fields of convex's validator classes. */
export interface ConvexValidator {
  kind: string;
  isOptional: string;
  fields?: Record<string, ConvexValidator>;
  members?: ConvexValidator[];
  element?: ConvexValidator;
  key?: ConvexValidator;
  value?: unknown;
  tableName?: string;
}

/** Self-contained, since its source is also run inside a user's project. */
export function describeValidator(validator: ConvexValidator): BuiltValidator {
  const { kind, fields, members, element, key, value, tableName } = validator;
  const inner = fields
    ? Object.values(fields)
    : (members ?? (element ? [element] : key ? [key, value as ConvexValidator] : []));
  const literal = typeof value === "bigint" ? `${value}n` : JSON.stringify(kind === "literal" ? value : null);
  const text = kind === "literal" ? literal : tableName;
  return {
    kind,
    optional: validator.isOptional === "optional",
    parts: inner.map(describeValidator),
    names: fields && Object.keys(fields),
    text,
  };
}

export function validatorCode({ kind, optional, parts, names, text }: BuiltValidator): string {
  const inner = parts.map(validatorCode);
  const fields =
    names &&
    (names.length > 0 ? `{ ${names.map((name, index) => `${keyCode(name)}: ${inner[index]}`).join(", ")} }` : "{}");
  const code = `v.${kind}(${fields ?? (kind === "id" ? JSON.stringify(text) : (text ?? inner.join(", ")))})`;
  return optional ? `v.optional(${code})` : code;
}

const scalarTypes: Record<string, string> = { float64: "number", int64: "bigint", bytes: "ArrayBuffer" };

/** The type of exactly the values that the validator admits. Written by us, so that it also judges convex's own. */
export function typeCode({ kind, parts, names = [], text }: BuiltValidator): string {
  const inner = parts.map(typeCode);
  const field = (name: string, index: number): string =>
    `${keyCode(name)}${parts[index]?.optional ? "?" : ""}: ${inner[index]}`;
  const containers: Record<string, () => string> = {
    literal: () => text ?? "never",
    id: () => `$Id<${JSON.stringify(text)}>`,
    array: () => `(${inner[0]})[]`,
    record: () => `Record<${inner[0]}, ${inner[1]}>`,
    union: () => inner.join(" | ") || "never",
    object: () => `{ ${names.map(field).join("; ")} }`,
  };
  return containers[kind]?.() ?? scalarTypes[kind] ?? kind;
}

export function containsKind(validator: BuiltValidator, kind: string): boolean {
  return validator.kind === kind || validator.parts.some((part) => containsKind(part, kind));
}

export function tablesOf({ kind, text, parts }: BuiltValidator): string[] {
  return [...(kind === "id" && text ? [text] : []), ...parts.flatMap(tablesOf)];
}

/** Undefined if it holds a kind for which no value can be made. */
export function schemaOf({ kind, optional, parts, names, text }: BuiltValidator): Schema | undefined {
  const plain = [
    "string",
    "int64",
    "boolean",
    "null",
    "bytes",
    "any",
    "literal",
    "id",
    "array",
    "record",
    "union",
    "object",
  ];
  const inner = (kind === "record" ? parts.slice(1) : parts).map(schemaOf);
  const key = kind === "record" ? parts[0] : undefined;
  const isSupported =
    (kind === "float64" || plain.includes(kind)) && text !== "_scheduled_functions" && key?.kind !== "union";
  if (!isSupported || inner.includes(undefined)) return undefined;
  const schema = {
    kind: kind === "float64" ? "number" : kind,
    parts: inner,
    names,
    text: key ? key.text : text,
  } as Schema;
  return optional ? node("optional", schema) : schema;
}
