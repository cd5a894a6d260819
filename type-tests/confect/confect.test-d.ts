// Confect's codegen writes convex/ and confect/_generated, so editors cannot resolve all of these imports.

import { SchemaToValidator } from "@confect/server";
import type { GenericId } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { Duration, type Effect, Schema } from "effect";
import refs from "../../fixtures/confect/confect/_generated/refs.js";
import type {
  DatabaseReader,
  DatabaseWriter,
  MutationRunner,
  Scheduler,
} from "../../fixtures/confect/confect/_generated/services.js";

declare const reader: DatabaseReader;
declare const writer: DatabaseWriter;
declare const scheduler: Scheduler;
declare const runMutation: MutationRunner;
declare const id: GenericId<"notes">;
declare function resultOf<A, E, R>(effect: Effect.Effect<A, E, R>): A;

const { compileTableSchema } = SchemaToValidator;

describe("schemas", () => {
  test("a validator has the encoded type", () => {
    const fields = { text: Schema.NonEmptyString, at: Schema.Date, count: Schema.BigInt, exact: Schema.BigIntFromSelf };
    expectExact(compileTableSchema(Schema.Struct(fields)).type).toBe<{
      text: string;
      at: string;
      count: string;
      exact: bigint;
    }>();
  });

  test("optional and nullable fields stay apart", () => {
    const fields = { a: Schema.optionalWith(Schema.String, { exact: true }), b: Schema.NullOr(Schema.Number) };
    expectExact(compileTableSchema(Schema.Struct(fields)).fields.a.isOptional).toBe<"optional">();
    expectExact(compileTableSchema(Schema.Struct(fields)).fields.b.type).toBe<number | null>();
  });

  test("a tuple keeps the type of its rest element", () => {
    expectExact(
      compileTableSchema(Schema.Struct({ a: Schema.Tuple([Schema.String], Schema.Number) })).fields.a.type,
    ).toBe<(string | number)[]>();
  });
});

describe("the database", () => {
  test("reads give decoded documents", () => {
    expectExact(resultOf(reader.table("notes").get(id)).due).toBe<Date | undefined>();
    expectExact(resultOf(reader.table("notes").index("by_text").take(1))[0]?.text).toBe<string>();
  });

  test("an index and its fields must exist", () => {
    // @ts-expect-error TS-mismatch
    reader.table("notes").index("nope");
    // @ts-expect-error TS-mismatch
    reader.table("nope");
  });

  test("writes take decoded fields", () => {
    expectExact(resultOf(writer.table("notes").insert({ text: "a", due: new Date() }))).toBe<GenericId<"notes">>();
    // @ts-expect-error TS-mismatch
    writer.table("notes").patch(id, { due: 1 });
  });
});

describe("functions", () => {
  test("refs keep visibility, arguments and results", () => {
    expectExact<keyof typeof refs.internal.notes>().toBe<"remove">();
    expectExact(resultOf(runMutation(refs.public.notes.add, { text: "a" }))).toBe<GenericId<"notes">>();
    // @ts-expect-error TS-mismatch
    runMutation(refs.public.notes.add, { text: 1 });
  });

  test("the scheduler takes a ref", () => {
    expectExact(resultOf(scheduler.runAfter(Duration.zero, refs.internal.notes.remove, { id }))).toBe<
      GenericId<"_scheduled_functions">
    >();
  });
});
