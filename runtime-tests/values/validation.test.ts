import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/values/convex/_generated/api.js";
import { bytes, outcomeOf, start } from "./setup.js";

const gates: Record<string, (fields: any) => Promise<unknown>> = {
  "the schema, on insert,": (fields) => start().run((ctx) => ctx.db.insert("samples", fields)),
  "the schema, on patch,": (fields) =>
    start().run(async (ctx) => ctx.db.patch(await ctx.db.insert("samples", {}), fields)),
  "the schema, on replace,": (fields) =>
    start().run(async (ctx) => ctx.db.replace(await ctx.db.insert("samples", {}), fields)),
  "an args validator": (fields) => start().query(api.samples.accept, fields),
  "a returns validator": (result) => start().query(api.samples.produce, { result }),
};

const wrongValues: Record<string, object[]> = {
  "a scalar of another kind": [
    { null: 0 },
    { float: 1n },
    { int: 1 },
    { boolean: "true" },
    { string: bytes(1) },
    { bytes: "AQ==" },
  ],
  "null for an optional field": [{ string: null }],
  "another literal, or no member of a union": [{ literal: "b" }, { literal: 1n }, { union: 1 }, { union: { at: 1 } }],
  "a string that is no id": [{ id: "abc" }],
  "a wrong array": [{ array: 1 }, { array: [1, "2"] }],
  "a wrong, missing or extra nested field": [
    { object: { inner: { flag: 1 } } },
    { object: {} },
    { object: { inner: { flag: true, extra: 1 } } },
  ],
  "an extra field": [{ extra: 1 }],
  "a wrong value in a record": [{ record: { a: "heavy" } }],
  "a record that is no object": [{ record: 1 }],
};

describe.each(Object.entries(gates))("%s", (_name, gate) => {
  test("accepts a valid value", async () => {
    expect(await outcomeOf(gate({ float: 1, record: { a: 1 } }))).toBe("accepted");
  });

  test.each(Object.entries(wrongValues))("rejects %s", async (_kind, samples) => {
    for (const fields of samples) expect(await outcomeOf(gate(fields))).toMatch(/Validator error/);
  });

  test("rejects another table's id", async () => {
    const id = await start().run((ctx) => ctx.db.insert("anything", {}));
    expect(await outcomeOf(gate({ id }))).toMatch(/Expected ID for table "samples"/);
  });
});
