import { defineSchema, defineTable, getFunctionName, makeFunctionReference, mutationGeneric } from "convex/server";
import { v } from "convex/values";
import * as previousServer from "convex-previous/server";
import * as previous from "convex-previous/values";
import { convexTest } from "convex-test";
import { expect, test } from "vitest";

const schema = defineSchema({ notes: defineTable({ text: previous.v.string() }) });
const start = (functions: object) =>
  convexTest(schema, { "./_generated/api.js": async () => ({}), "./notes.js": async () => functions });
const add = previousServer.makeFunctionReference<"mutation">("notes:add");

test("validators of the previous release validate arguments, ids and documents", async () => {
  const t = start({
    add: mutationGeneric({
      args: { note: v.object({ text: previous.v.string() }) },
      returns: previous.v.id("notes"),
      handler: (ctx, { note }) => ctx.db.insert("notes", note),
    }),
  });
  const id = await t.mutation(add, { note: { text: "a" } });
  expect(await t.run((ctx) => ctx.db.get(id))).toMatchObject({ text: "a" });
  await expect(t.mutation(add, { note: { text: 1 } })).rejects.toThrow("Validator error");
});

test("a function of the previous release gets a working context", async () => {
  const t = start({
    add: previousServer.mutationGeneric({
      args: { text: v.string() },
      handler: async (ctx, note) => (await ctx.db.get(await ctx.db.insert("notes", note)))?.text,
    }),
  });
  expect(await t.mutation(add, { text: "a" })).toBe("a");
});

test("each names the other's function references", () => {
  expect([getFunctionName(add), previousServer.getFunctionName(makeFunctionReference("notes:add"))]).toEqual([
    "notes:add",
    "notes:add",
  ]);
});

test("the data of the previous release's ConvexError reaches the caller", async () => {
  const t = start({
    add: mutationGeneric(() => {
      throw new previous.ConvexError({ code: 1 });
    }),
  });
  const { data } = await t.mutation(add, {}).catch((error) => error);
  // Older releases of convex-test leave it serialized.
  expect(typeof data === "string" ? JSON.parse(data) : data).toEqual({ code: 1 });
});
