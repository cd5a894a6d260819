import { makeFunctionReference, queryGeneric } from "convex/server";
import { v } from "convex/values";
import { customCtx, customQuery } from "convex-helpers/server/customFunctions";
import { parse, validate } from "convex-helpers/validators";
import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/helpers/convex/_generated/api.js";
import schema from "../../fixtures/helpers/convex/schema.js";

async function withTask() {
  const t = convexTest(schema, import.meta.glob("../../fixtures/helpers/convex/**/*.*s"));
  const id = await t.mutation(api.tasks.add, { user: "a", owner: "a", title: "old", due: 1, note: "n" });
  return { t, id };
}

test("row-level security hides others' rows and refuses writing them", async () => {
  const { t } = await withTask();
  expect([await t.query(api.tasks.mine, { user: "a" }), await t.query(api.tasks.mine, { user: "b" })]).toEqual([
    ["old"],
    [],
  ]);
  await expect(t.mutation(api.tasks.add, { user: "b", owner: "a", title: "x" })).rejects.toThrow(/insert access/);
});

test("one call patches some fields, clears others and leaves the rest", async () => {
  const { t, id } = await withTask();
  await t.mutation(api.tasks.edit, { id, set: { title: "new" }, clear: ["due"] });
  expect(await t.run((ctx) => ctx.db.get(id))).toStrictEqual({
    _id: id,
    _creationTime: expect.any(Number),
    owner: "a",
    title: "new",
    note: "n",
  });
});

test("a trigger sees each change, with the document before and after", async () => {
  const { t, id } = await withTask();
  await t.mutation(api.tasks.edit, { id, set: { title: "new" }, clear: [] });
  await t.mutation(api.tasks.remove, { id });
  expect((await t.run((ctx) => ctx.db.query("log").collect())).map(({ text }) => text)).toEqual([
    "update old new",
    "delete new undefined",
  ]);
});

describe("validate", () => {
  test("checks an id's table when it has a database", async () => {
    const { t, id } = await withTask();
    expect(
      await t.run(async ({ db }) => [validate(v.id("tasks"), id, { db }), validate(v.id("log"), id, { db })]),
    ).toEqual([true, false]);
  });

  test("accepts the id of a stored file", async () => {
    const { t } = await withTask();
    expect(
      await t.run(async ({ db, storage }) => validate(v.id("_storage"), await storage.store(new Blob(["a"])), { db })),
    ).toBe(true);
  });

  test("accepts the id of a scheduled function", async () => {
    const { t, id } = await withTask();
    const isValid = await t.run(async ({ db, scheduler }) => {
      const job = await scheduler.runAfter(1e9, api.tasks.remove, { id });
      await scheduler.cancel(job);
      return validate(v.id("_scheduled_functions"), job, { db });
    });
    expect(isValid).toBe(true);
  });

  test("refuses an array as a record", () => {
    expect(validate(v.record(v.string(), v.number()), [1])).toBe(false);
  });

  test("refuses an extra field that is named like an inherited one", () => {
    expect(validate(v.object({ a: v.number() }), { a: 1, toString: 2 })).toBe(false);
  });

  test("skips an entry of a record that is undefined, and parse drops it", () => {
    const validator = v.record(v.string(), v.number());
    expect(validate(validator, { a: undefined })).toBe(true);
    expect(Object.keys(parse(validator, { a: undefined, b: 1 }))).toEqual(["b"]);
  });

  test("takes undefined for an optional field, and parse strips extra ones", () => {
    const validator = v.object({ a: v.optional(v.string()) });
    expect([validate(validator, { a: undefined }), parse(validator, { a: "a", b: 1 })]).toEqual([true, { a: "a" }]);
  });

  test("parse takes a value that fits a later member of a union", () => {
    const validator = v.union(v.object({ a: v.number() }), v.null());
    expect(parse(validator, null)).toBeNull();
  });
});

test("a custom query that is built on another has the ctx of both", async () => {
  const inner = customQuery(
    queryGeneric,
    customCtx(() => ({ user: "a" })),
  );
  const outer = customQuery(
    inner as typeof queryGeneric,
    customCtx(() => ({ team: "b" })),
  );
  const both = outer({ args: {}, handler: (ctx) => [Object(ctx).user, ctx.team].join() });
  const t = convexTest(schema, { "./_generated/api.js": async () => ({}), "./own.js": async () => ({ both }) });
  expect(await t.query(makeFunctionReference<"query">("own:both"))).toBe("a,b");
});
