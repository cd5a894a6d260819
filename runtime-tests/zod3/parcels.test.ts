import { v } from "convex/values";
import { convexToZod, zodToConvex } from "convex-helpers/server/zod";
import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { z } from "zod";
import { api } from "../../fixtures/zod3/convex/_generated/api.js";
import schema from "../../fixtures/zod3/convex/schema.js";

const start = () => convexTest(schema, import.meta.glob("../../fixtures/zod3/convex/**/*.*s"));

test("a default is stored", async () => {
  const t = start();
  const id = await t.mutation(api.parcels.add, { grams: 5, depot: null });
  expect(await t.run((ctx) => ctx.db.get(id))).toMatchObject({ grams: 5, priority: "low" });
});

test("Convex rejects a wrong type, and Zod a failed refinement", async () => {
  await expect(start().mutation(api.parcels.add, { grams: "5" as never, depot: null })).rejects.toThrow(
    /Validator error/,
  );
  await expect(start().mutation(api.parcels.add, { grams: -5, depot: null })).rejects.toThrow(/ZodError/);
});

test("arguments and results are parsed, with the custom context at hand", async () => {
  expect([
    await start().query(api.parcels.weigh, { grams: "600" }),
    await start().action(api.parcels.locate, {}),
  ]).toEqual([true, "NORTH"]);
});

test("dates, intersections and records keyed by an enum are refused", () => {
  for (const refused of [z.date(), z.object({}).and(z.object({})), z.record(z.enum(["a"]), z.string())]) {
    expect(() => zodToConvex(refused)).toThrow(/Unknown|Record keys/i);
  }
});

test("a validator survives the trip to Zod and back", () => {
  const validator = v.object({ a: v.optional(v.string()), b: v.array(v.id("depots")) });
  expect(zodToConvex(convexToZod(validator))).toEqual(validator);
});
