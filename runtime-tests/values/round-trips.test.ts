import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/values/convex/_generated/api.js";
import { bytes, comparable, start } from "./setup.js";

type Route = (fields: object) => Promise<unknown>;

const viaDatabase =
  (write: (db: any, fields: object) => Promise<string>): Route =>
  (fields) =>
    start().run(async (ctx) => {
      const { _id, _creationTime, ...stored } = (await ctx.db.get((await write(ctx.db, fields)) as never)) as any;
      return stored;
    });

const overwriting = (method: "patch" | "replace", before: object) =>
  viaDatabase(async (db, fields) => {
    const id = await db.insert("samples", before);
    await db[method](id, fields);
    return id;
  });

const routes: Record<string, Route> = {
  "insert and get": viaDatabase((db, fields) => db.insert("samples", fields)),
  patch: overwriting("patch", {}),
  replace: overwriting("replace", { string: "gone after the replacement" }),
  "a query's arguments and result": (fields) => start().query(api.samples.echoQuery, fields),
  "a mutation's arguments and result": (fields) => start().mutation(api.samples.echoMutation, fields),
  "an action's arguments and result": (fields) => start().action(api.samples.echoAction, fields),
};

const edgeValues: Record<string, unknown[]> = {
  null: [null],
  float: [
    0,
    -0,
    Number.NaN,
    Number.POSITIVE_INFINITY,
    Number.NEGATIVE_INFINITY,
    Number.MIN_VALUE,
    Number.MAX_VALUE,
    0.1,
  ],
  int: [0n, -1n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  boolean: [true, false],
  string: ["", " ", "\0", "é😀\u2028", '{"$integer":"AQAAAAAAAAA="}'],
  bytes: [bytes(), bytes(0), bytes(0, 255), bytes(1, 2, 3, 4)],
  literal: ["a", 1, true],
  array: [[], [-0, Number.NaN]],
  object: [{ inner: { flag: false } }, { inner: { flag: true }, note: "" }],
  record: [{}, { "two words": 1, "1": -0, constructor: 2 }],
  union: ["", null, { at: -1n }],
  any: [null, [[], [null, [1n]]], { a: { b: [bytes(7), { c: Number.NaN }] } }],
};

const key = fc.stringMatching(/^[a-zA-Z][ -~]{0,8}$/);
const float = fc.double();
const int = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const text = fc.string({ unit: "binary" });
const buffer = fc.uint8Array().map((array) => array.buffer);
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constant(null),
    float,
    int,
    fc.boolean(),
    text,
    buffer,
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, tie("value"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const anyFields = fc.record(
  {
    float,
    int,
    string: text,
    bytes: buffer,
    array: fc.array(float),
    record: fc.dictionary(key, float, { noNullPrototype: true }),
    any: anyValue,
  },
  { requiredKeys: [], noNullPrototype: true },
);

describe.each(Object.entries(routes))("through %s", (_name, route) => {
  async function expectUnchanged(fields: object) {
    expect(comparable(await route(fields))).toStrictEqual(comparable(fields));
  }

  test.each(Object.entries(edgeValues))("every edge value of %s comes back unchanged", async (kind, values) => {
    for (const value of values) await expectUnchanged({ [kind]: value });
  });

  test("an id comes back unchanged", async () => {
    await expectUnchanged({ id: await start().run((ctx) => ctx.db.insert("samples", {})) });
  });

  test("any generated value comes back unchanged", async () => {
    await fc.assert(fc.asyncProperty(anyFields, expectUnchanged), { seed: 211, numRuns: 40 });
  });
});
