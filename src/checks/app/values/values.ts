// Convex values, and which of them a validator takes, as a deployment decides it.
import { mapValues } from "../../../support/collections.ts";
import { isRecord } from "../../../support/hash.ts";
import { membersOf, type Validator } from "../../push/push.ts";

export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | Fields;
export interface Fields {
  [name: string]: Value;
}

/** Only a deployment knows which text is an id of which table. */
export type IsId = (text: string, table: string) => boolean;

/** Stands for an id in a witness. Each number gives another. */
export const exampleId = (table: string, number = 1): string => `<id${number > 1 ? ` ${number}` : ""} in ${table}>`;
export const isExampleId: IsId = (text, table) => /^<id(?: \d+)? in (.*)>$/.exec(text)?.[1] === table;

export const isFields = (value: Value): value is Fields => isRecord(value) && !(value instanceof Uint8Array);

/** Reads an object such as `{ $float: ... }`, in which JSON carries what it has no room for. Others stay as they are. */
export function untagged(json: Record<string, unknown>): unknown {
  const { $integer, $float, $bytes } = json;
  const text = $integer ?? $float ?? $bytes;
  if (typeof text !== "string") return json;
  const bytes = Buffer.from(text, "base64");
  return $integer ? bytes.readBigInt64LE() : $float ? bytes.readDoubleLE() : bytes;
}

/** From the JSON that convex sends. */
export function fromJson(json: unknown): Value {
  if (Array.isArray(json)) return json.map(fromJson);
  return (isRecord(json) ? untagged(mapValues(json, fromJson)) : json) as Value;
}

/** The type of the widest validator that takes a value. A record's values count as objects. */
export function typeOfValue(value: Value): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : value instanceof Uint8Array ? "bytes" : typeof value;
}

/** The same, for the values of a validator that is no union. */
export function typeTakenBy(member: Validator): string {
  if (member.type === "literal") return typeOfValue(fromJson(member.value));
  return Object({ id: "string", record: "object", commitTs: "bigint" })[member.type] ?? member.type;
}

export function accepts(validator: Validator, value: Value, isId: IsId = isExampleId): boolean {
  switch (validator.type) {
    case "any":
      return true;
    case "union":
      return validator.value.some((member) => accepts(member, value, isId));
    case "literal":
      return Object.is(fromJson(validator.value), value);
    case "id":
      return typeof value === "string" && isId(value, validator.tableName);
    case "array":
      return Array.isArray(value) && value.every((item) => accepts(validator.value, item, isId));
    case "record":
      return (
        isFields(value) &&
        Object.entries(value).every(
          ([key, item]) => accepts(validator.keys, key, isId) && accepts(validator.values.fieldType, item, isId),
        )
      );
    case "object":
      return (
        isFields(value) &&
        Object.keys(value).every((name) => Object.hasOwn(validator.value, name)) &&
        Object.entries(validator.value).every(([name, { fieldType, optional }]) =>
          Object.hasOwn(value, name) ? accepts(fieldType, value[name] as Value, isId) : optional,
        )
      );
    default:
      return typeTakenBy(validator) === typeOfValue(value);
  }
}

export const anything: Validator = { type: "any" };
export const unionOf = (...members: Validator[]): Validator => ({ type: "union", value: members });
export const recordOf = (fieldType: Validator, keys: Validator = { type: "string" }): Validator => ({
  type: "record",
  keys,
  values: { fieldType, optional: false },
});

/** Documents and arguments are objects, whatever their validator says. */
export function asObjects(validator: Validator = anything): Validator {
  const members = membersOf(validator).map((each) => (each.type === "any" ? recordOf(anything) : each));
  return members.length === 1 && members[0] ? members[0] : unionOf(...members);
}
