import { SchemaToValidator } from "@confect/server";
import { anyApi } from "convex/server";
import { convexTest } from "convex-test";
import { Schema } from "effect";
import { afterEach, describe, expect, test, vi } from "vitest";
import schema from "../../fixtures/confect/convex/schema.js";

const start = () => convexTest(schema, import.meta.glob("../../fixtures/confect/convex/**/*.*s"));
const notes = anyApi.notes as any;

afterEach(() => vi.useRealTimers());

describe("functions", () => {
  test("a date is stored encoded and read decoded, through an index", async () => {
    const t = start();
    const id = await t.mutation(notes.add, { text: "a" });
    await t.mutation(notes.add, { text: "b" });
    expect(await t.query(notes.years, { text: "a" })).toEqual([null]);
    await t.mutation(notes.postpone, { id, due: 0 });
    expect([await t.query(notes.years, { text: "a" }), await t.run((ctx) => ctx.db.get(id))]).toMatchObject([
      [1970],
      { due: 0 },
    ]);
  });

  test("an action runs a mutation", async () => {
    const t = start();
    await t.action(notes.addLoudly, { text: "a" });
    expect(await t.query(notes.years, { text: "A" })).toHaveLength(1);
  });

  test("a scheduled mutation runs", async () => {
    const t = start();
    const id = await t.mutation(notes.add, { text: "a" });
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    await t.mutation(notes.removeLater, { id });
    expect(await t.run((ctx) => ctx.db.get(id))).not.toBeNull();
    vi.runAllTimers();
    vi.useRealTimers();
    await t.finishInProgressScheduledFunctions();
    expect(await t.run((ctx) => ctx.db.get(id))).toBeNull();
  });

  test("a failed insert names its cause", async () => {
    const error = await start()
      .mutation(notes.add, { text: "" })
      .catch((caught) => caught);
    expect(error.message.replace(/[^\w"]+/g, " ").slice(-40)).toMatch(/non empty/);
  });
});

describe("schemas", () => {
  const kindOf = (field: any) =>
    (SchemaToValidator.compileTableSchema(Schema.Struct({ field }) as any) as any).fields.field.kind;

  test.each([
    ["a refinement", Schema.Positive, "float64"],
    ["a transform", Schema.NumberFromString, "string"],
    ["a date", Schema.Date, "string"],
    ["BigInt", Schema.BigInt, "string"],
    ["BigIntFromSelf", Schema.BigIntFromSelf, "int64"],
    ["a set", Schema.Set(Schema.String), "array"],
    ["a map", Schema.Map({ key: Schema.String, value: Schema.Number }), "array"],
    ["a tuple", Schema.Tuple(Schema.String, Schema.Number), "array"],
    ["a record", Schema.Record({ key: Schema.String, value: Schema.Number }), "record"],
  ])("%s converts by its encoded form", (_name, field, kind) => {
    expect(kindOf(field)).toBe(kind);
  });

  test.each([
    ["a union with Undefined", Schema.Array(Schema.UndefinedOr(Schema.String))],
    ["a symbol", Schema.SymbolFromSelf],
    ["an unencoded date", Schema.DateFromSelf],
  ])("%s is refused", (_name, field) => {
    expect(() => kindOf(field)).toThrow(/Unsupported/);
  });

  test("a recursive field leaves the other fields validated", () => {
    const tree: any = Schema.Struct({ name: Schema.String, children: Schema.Array(Schema.suspend(() => tree)) });
    expect((SchemaToValidator.compileTableSchema(tree) as any).kind).toBe("object");
  });
});
