import path from "node:path";
import { z } from "zod";
import { UsageError } from "../support/errors.ts";
import { listFiles } from "../support/files.ts";
import { assertKnown } from "../support/suggest.ts";
import { fileHeader } from "./fields.ts";
import { readJson } from "./read-json.ts";

/** The kinds of schema that the agreement lane can generate, by what they take. */
export const constructs = {
  leaves: [
    "string",
    "number",
    "int64",
    "boolean",
    "null",
    "bytes",
    "any",
    "literal",
    "enum",
    "id",
    "email",
    "positive",
    "transform",
    "pipe",
    "codec",
  ],
  unary: ["nullable", "array", "record", "enumRecord", "partialRecord"],
  binary: ["union", "tuple", "tupleWithRest"],
  /** These apply to a field of an object. */
  fields: ["optional", "optionalNullable", "nullableOptional", "default"],
} as const;

export type Construct = (typeof constructs)[keyof typeof constructs][number] | "object";

const constructNames: [Construct, ...Construct[]] = ["object", ...Object.values(constructs).flat()];

export const dialectSchema = z.strictObject({
  ...fileHeader,
  fixture: z.string().describe("The fixture whose packages it runs on."),
  imports: z.array(z.string()).describe("The import statements that its code needs."),
  constructs: z
    .partialRecord(z.enum(constructNames), z.string())
    .refine(({ object, string }) => object && string, "a dialect needs at least object and string.")
    .describe("JavaScript for each construct. $1 and $2 are its parts, $fields an object's, and $value a valid value."),
  validator: z.string().describe("The Convex validator of $schema, which is an object."),
  accepts: z.string().optional().describe("Whether the library accepts $value for $schema."),
  examples: z.record(z.string(), z.string()).default({}).describe("More schemas for the table of constructs, by name."),
});

/** A schema in no particular dialect. */
export interface Schema {
  kind: Construct;
  parts: Schema[];
  /** An object's field names, one for each part. */
  names?: string[];
  /** A literal's code, or the table of an id or of a record's keys. */
  text?: string;
}

export type Dialect = z.infer<typeof dialectSchema> & { file: string };

export function readDialects(root: string, fixtures: string[]): Dialect[] {
  return listFiles(path.join(root, "dialects")).map((name) => {
    const file = `dialects/${name}`;
    if (!/\.jsonc?$/.test(name)) throw new UsageError(`${file} would never run. A dialect is a .json file.`);
    const { value, locate } = readJson(path.join(root, file), dialectSchema);
    assertKnown("fixture", [value.fixture], fixtures, locate("fixture"));
    return { ...value, file };
  });
}
