import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/optional-fields/convex/_generated/api.js";
import schema from "../../fixtures/optional-fields/convex/schema.js";

const modules = import.meta.glob("../../fixtures/optional-fields/convex/**/*.*s");
const systemFields = { _id: expect.any(String), _creationTime: expect.any(Number) };

// toStrictEqual tells an absent key from one that holds undefined.
describe.each([
  ["plain", (note: object) => ({ title: "a", ...note })],
  ["wrapped", (note: object) => ({ title: "a", ...note })],
  ["branched", (note: object) => ({ kind: "text", ...note })],
  ["nested", (note: object) => ({ inner: { title: "a", ...note } })],
  ["listed", (note: object) => ({ items: [{ title: "a", ...note }] })],
  ["keyed", (note: object) => ({ byName: { first: { title: "a", ...note } } })],
] as const)("the %s table", (table, documentWith) => {
  async function roundTrip(note: object) {
    const t = convexTest(schema, modules);
    await t.run((ctx) => ctx.db.insert(table, documentWith(note) as never));
    return await t.query(api.notes[table], {});
  }

  test("an omitted field comes back absent", async () => {
    expect(await roundTrip({})).toStrictEqual([{ ...systemFields, ...documentWith({}) }]);
  });

  test("a field written as undefined comes back absent", async () => {
    expect(await roundTrip({ note: undefined })).toStrictEqual([{ ...systemFields, ...documentWith({}) }]);
  });

  test("a field with a value comes back", async () => {
    expect(await roundTrip({ note: "" })).toStrictEqual([{ ...systemFields, ...documentWith({ note: "" }) }]);
  });
});

describe("arguments and results", () => {
  test("an undefined argument reaches the handler absent", async () => {
    const t = convexTest(schema, modules);
    expect(await t.query(api.notes.argumentKeys, { title: "a", note: undefined as never })).toEqual(["title"]);
  });

  test("an omitted field is absent from the result", async () => {
    const t = convexTest(schema, modules);
    expect(await t.query(api.notes.echoObject, { title: "a" })).toStrictEqual({ title: "a" });
    expect(await t.query(api.notes.echoNested, { inner: { title: "a" } })).toStrictEqual({ title: "a" });
  });
});

const contact = { name: "a", nickname: "b", phone: "1" };

async function withContact() {
  const t = convexTest(schema, modules);
  const id = await t.run((ctx) => ctx.db.insert("contacts", contact));
  const patch = (changes: object) => t.run((ctx) => ctx.db.patch(id, changes));
  return { t, id, patch, read: () => t.run((ctx) => ctx.db.get(id)) };
}

describe("patch, directly", () => {
  test("undefined removes an optional field", async () => {
    const { patch, read } = await withContact();
    await patch({ nickname: undefined });
    expect(await read()).toStrictEqual({ ...systemFields, name: "a", phone: "1" });
  });

  test("undefined is rejected for a required field, nullable or not", async () => {
    const { patch } = await withContact();
    await expect(patch({ name: undefined })).rejects.toThrow(/Missing required field `name`/);
    await expect(patch({ phone: undefined })).rejects.toThrow(/Missing required field `phone`/);
  });

  test("null is stored in a nullable field", async () => {
    const { patch, read } = await withContact();
    await patch({ phone: null });
    expect(await read()).toStrictEqual({ ...systemFields, ...contact, phone: null });
  });

  test("null is rejected for an optional field", async () => {
    const { patch } = await withContact();
    await expect(patch({ nickname: null })).rejects.toThrow(/Expected `string`, got `null`/);
  });

  test("a nested object is replaced whole, so its optional field is lost", async () => {
    const stored = await convexTest(schema, modules).run(async (ctx) => {
      const id = await ctx.db.insert("nested", { inner: { title: "a", note: "b" } });
      await ctx.db.patch(id, { inner: { title: "c" } });
      return await ctx.db.get(id);
    });
    expect(stored?.inner).toStrictEqual({ title: "c" });
  });
});

describe("patch, across a function call", () => {
  test("undefined is stripped from the arguments, so nothing changes", async () => {
    const { t, id, read } = await withContact();
    await t.mutation(api.contacts.update, { id, nickname: undefined as never });
    await t.mutation(api.contacts.patch, { id, changes: { nickname: undefined } });
    expect(await read()).toStrictEqual({ ...systemFields, ...contact });
  });

  test("destructuring an omitted argument into patch erases the field", async () => {
    const { t, id, read } = await withContact();
    await t.mutation(api.contacts.updateByDestructuring, { id });
    expect(await read()).toStrictEqual({ ...systemFields, name: "a", phone: "1" });
  });

  test("null arrives, and is stored in a nullable field", async () => {
    const { t, id, read } = await withContact();
    await t.mutation(api.contacts.update, { id, phone: null });
    expect(await read()).toStrictEqual({ ...systemFields, ...contact, phone: null });
  });

  test("null is rejected for an optional field, as an argument and as a change", async () => {
    const { t, id } = await withContact();
    const wrongType = /Expected `string`, got `null`/;
    await expect(t.mutation(api.contacts.update, { id, nickname: null as never })).rejects.toThrow(wrongType);
    await expect(t.mutation(api.contacts.patch, { id, changes: { nickname: null } })).rejects.toThrow(wrongType);
  });
});
