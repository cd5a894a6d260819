import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { start, withPosts } from "./setup.js";

test("patch and replace keep the system fields", async () => {
  const { t, first } = await withPosts();
  const read = () => t.run((ctx) => ctx.db.get(first));
  const system = { _id: first, _creationTime: (await read())?._creationTime };
  await t.run((ctx) => ctx.db.patch(first, { age: 31 }));
  expect(await read()).toStrictEqual({ ...system, name: "first", age: 31 });
  await t.run((ctx) => ctx.db.replace(first, { name: "new" }));
  expect(await read()).toStrictEqual({ ...system, name: "new" });
});

test("a system field cannot be changed", async () => {
  const { t, first, second } = await withPosts();
  await expect(t.run((ctx) => ctx.db.patch(first, { _id: second }))).rejects.toThrow(/_id/);
  await expect(t.run((ctx) => ctx.db.replace(first, { name: "a", _creationTime: 1 }))).rejects.toThrow(/_creationTime/);
});

test("a deleted document reads as null, and cannot be written", async () => {
  const { t, first } = await withPosts();
  await t.run((ctx) => ctx.db.delete(first));
  expect(await t.run((ctx) => ctx.db.get(first))).toBeNull();
  await expect(t.run((ctx) => ctx.db.patch(first, {}))).rejects.toThrow(/non-existent/);
  await expect(t.run((ctx) => ctx.db.delete(first))).rejects.toThrow(/non-existent/);
});

test("changing a document that was read does not change the database", async () => {
  const { t } = await withPosts();
  const lang = await t.run(async ({ db }) => {
    Object.assign((await db.query("posts").first())?.meta ?? {}, { lang: "changed" });
    return (await db.query("posts").first())?.meta.lang;
  });
  expect(lang).toBe("en");
});

test("a union table takes one branch at a time", async () => {
  const t = start();
  const id = await t.run((ctx) => ctx.db.insert("events", { kind: "click", x: 1 }));
  await expect(t.run((ctx) => ctx.db.patch(id, { kind: "key" }))).rejects.toThrow(/Validator error/);
  await t.run((ctx) => ctx.db.replace(id, { kind: "key", key: "a" }));
  expect(await t.run((ctx) => ctx.db.get(id))).toMatchObject({ kind: "key", key: "a" });
});

test("normalizeId accepts the table's own ids only", async () => {
  const { t, first } = await withPosts();
  const ids = await t.run(async ({ db }) => [
    db.normalizeId("users", first),
    db.normalizeId("posts", first),
    db.normalizeId("users", "abc"),
  ]);
  expect(ids).toEqual([first, null, null]);
});

test("an id is made of letters and digits, as a deployment's is", async () => {
  expect((await withPosts()).first).toMatch(/^\w+$/);
});

describe("with the table's name first", needs({ convex: ">=1.31.0" }), () => {
  test("each method works on the named table", async () => {
    const { t, first, second } = await withPosts();
    const users = await t.run(async ({ db }) => {
      await db.replace("users", first, { name: "new" });
      await db.patch("users", first, { age: 1 });
      await db.delete("users", second);
      return [await db.get("users", first), await db.get("users", second)];
    });
    expect(users).toMatchObject([{ name: "new", age: 1 }, null]);
  });

  test("another table's id is rejected", async () => {
    const { t, first } = await withPosts();
    await expect(t.run((ctx) => ctx.db.get("posts", first as never))).rejects.toThrow(/expected ID in table 'posts'/);
  });
});
