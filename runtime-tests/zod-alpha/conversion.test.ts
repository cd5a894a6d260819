import { defineSchema, defineTable } from "convex/server";
import { zodToConvex } from "convex-helpers/server/zodV4";
import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { z } from "zod/v4";

// convex-test finds the functions folder from a "_generated" key.
const modules = { "./_generated/api.js": async () => ({}) };

function roundTrip(shape: z.ZodRawShape, fields: object) {
  return convexTest(defineSchema({ rows: defineTable(zodToConvex(z.object(shape)) as never) }), modules).run(
    async (ctx) => ctx.db.get(await ctx.db.insert("rows", fields as never)),
  );
}

test("an object of scalars is stored", async () => {
  expect(await roundTrip({ a: z.string(), b: z.number() }, { a: "a", b: 1 })).toMatchObject({ a: "a", b: 1 });
});

test("a tuple of two different objects is stored", async () => {
  const pair = z.tuple([z.object({ a: z.string() }), z.object({ b: z.number() })]);
  expect(await roundTrip({ pair }, { pair: [{ a: "a" }, { b: 1 }] })).toMatchObject({ pair: [{ a: "a" }, { b: 1 }] });
});

test("an optional field may be left out", async () => {
  expect(await roundTrip({ note: z.string().optional() }, {})).not.toHaveProperty("note");
});
