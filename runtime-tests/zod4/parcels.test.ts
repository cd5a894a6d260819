import { defineSchema, defineTable } from "convex/server";
import { v } from "convex/values";
import { convexToZod, zid, zodOutputToConvex, zodToConvex } from "convex-helpers/server/zod4";
import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { api } from "../../fixtures/zod4/convex/_generated/api.js";
import schema from "../../fixtures/zod4/convex/schema.js";

const modules = import.meta.glob("../../fixtures/zod4/convex/**/*.*s");
const start = () => convexTest(schema, modules);

describe("functions", () => {
  test("a default is stored, null is kept, and an omitted field stays absent", async () => {
    const t = start();
    const id = await t.mutation(api.parcels.add, { grams: 5, depot: null });
    expect(await t.run((ctx) => ctx.db.get(id))).toStrictEqual({
      _id: id,
      _creationTime: expect.any(Number),
      grams: 5,
      depot: null,
      priority: "low",
    });
  });

  test("Convex rejects a wrong type, and Zod a failed refinement", async () => {
    await expect(start().mutation(api.parcels.add, { grams: "5" as never, depot: null })).rejects.toThrow(
      /Validator error/,
    );
    await expect(start().mutation(api.parcels.add, { grams: -5, depot: null })).rejects.toThrow(/ZodError/);
  });

  test("arguments and the result are both parsed", async () => {
    expect(await start().query(api.parcels.weigh, { grams: "600" })).toEqual({ heavy: true, label: "601" });
  });

  test("a customization consumes its argument and passes its option", async () => {
    expect(await start().mutation(api.parcels.stamp, { token: "abc", note: "x" })).toBe("clerk 3 x");
  });

  test("a refinement on the arguments as a whole is run", async () => {
    expect(await start().action(api.parcels.range, { from: 1, to: 3 })).toBe(2);
    await expect(start().action(api.parcels.range, { from: 3, to: 1 })).rejects.toThrow(/ZodError/);
  });

  test("skipConvexValidation leaves the check to Zod", async () => {
    expect(await start().query(api.parcels.unchecked, { grams: 1, extra: 2 } as never)).toEqual({ grams: 1 });
    await expect(start().query(api.parcels.unchecked, { grams: -1 })).rejects.toThrow(/ZodError/);
  });
});

describe("conversion", () => {
  const store = (validator: any, value: unknown) =>
    convexTest(defineSchema({ rows: defineTable({ value: validator }) }), modules).run(
      async (ctx) => (await ctx.db.get(await ctx.db.insert("rows", { value })))?.value,
    );

  test("a tuple of two different objects is stored", async () => {
    const pair = z.tuple([z.object({ a: z.string() }), z.object({ b: z.number() })]);
    expect(await store(zodToConvex(pair), [{ a: "a" }, { b: 1 }])).toEqual([{ a: "a" }, { b: 1 }]);
  });

  test.each([
    ["an enum", z.enum(["small", "large"])],
    ["literals", z.literal(["small", "large"])],
  ])("a partial record keyed by %s may leave keys out", async (_name, keys) => {
    expect(await store(zodToConvex(z.partialRecord(keys, z.number())), { small: 4 })).toEqual({ small: 4 });
  });

  test("a codec has its two sides", () => {
    const codec = z.codec(z.string(), z.number(), { decode: Number, encode: String });
    expect([zodToConvex(codec).kind, zodOutputToConvex(codec).kind]).toEqual(["string", "float64"]);
  });

  test("a date is refused", () => {
    expect(() => zodToConvex(z.date())).toThrow(/not supported/i);
  });

  test("a described id is still an id", () => {
    expect(zodToConvex(zid("depots").describe("a depot"))).toMatchObject({ kind: "id", tableName: "depots" });
  });

  test("a validator survives the trip to Zod and back", () => {
    const validator = v.object({ a: v.optional(v.string()), b: v.array(v.id("depots")), c: v.int64() });
    expect(zodToConvex(convexToZod(validator))).toEqual(validator);
  });
});
