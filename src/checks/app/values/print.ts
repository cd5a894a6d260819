// Values and validators as a reader of TypeScript knows them.
import { unique } from "../../../support/collections.ts";
import { type Field, membersOf, type Validator } from "../../push/push.ts";
import { fromJson, isFields, type Value } from "./values.ts";

const keyText = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key));

export function printValue(value: Value): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Uint8Array) return `new ArrayBuffer(${value.length})`;
  if (Array.isArray(value)) return `[${value.map(printValue).join(", ")}]`;
  if (!isFields(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, item]) => `${keyText(key)}: ${printValue(item)}`);
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}

/** The fields by which the members of a union are told apart. */
export function tagsOf(member: Validator): [string, Field][] {
  return Object.entries(member.type === "object" ? member.value : {}).filter(
    ([, { fieldType, optional }]) => !optional && fieldType.type === "literal",
  );
}

/** An object is named by its tags, or else by its first fields. */
export function printType(validator: Validator): string {
  switch (validator.type) {
    case "union":
      return unique(membersOf(validator).map(printType)).join(" | ") || "never";
    case "literal":
      return printValue(fromJson(validator.value));
    case "id":
      return `Id<${JSON.stringify(validator.tableName)}>`;
    case "array":
      return `Array<${printType(validator.value)}>`;
    case "record":
      return `Record<${printType(validator.keys)}, ${printType(validator.values.fieldType)}>`;
    case "object": {
      const names = Object.keys(validator.value);
      const tags = tagsOf(validator).map(([name, { fieldType }]) => `${keyText(name)}: ${printType(fieldType)}`);
      const shown = tags.length > 0 ? tags : names.slice(0, 3).map(keyText);
      return names.length > 0 ? `{ ${[...shown, ...(shown.length < names.length ? ["..."] : [])].join(", ")} }` : "{}";
    }
    default:
      return validator.type;
  }
}

/** A step of a path into any item of an array, or any value of a record. */
export const anyItem = "[]";

export const printPath = (path: string[]): string => path.join(".").replaceAll(`.${anyItem}`, anyItem);
