// The limits at https://docs.convex.dev/production/state/limits and https://docs.convex.dev/database/types.
import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/values/convex/_generated/api.js";
import { outcomeOf, start } from "./setup.js";

const mebibyte = 2 ** 20;

const insert = (document: object) => outcomeOf(start().run((ctx) => ctx.db.insert("anything", document)));
const pass = (value: unknown) => outcomeOf(start().query(api.samples.accept, { any: value }));

const keys = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, 0]));
const nested = (depth: number): object => (depth === 1 ? { leaf: 0 } : { next: nested(depth - 1) });

/** A value at the limit, and one past it. */
const valueLimits: [string, unknown, unknown][] = [
  ["an array has at most 8192 elements", Array(8192).fill(0), Array(8193).fill(0)],
  ["an object has at most 1024 fields", keys(1024), keys(1025)],
  ["a field name has at most 1024 characters", { ["k".repeat(1024)]: 0 }, { ["k".repeat(1025)]: 0 }],
  ["a field name does not start with $", { a$: 0 }, { $a: 0 }],
  ["a field name is ASCII", { "~": 0 }, { é: 0 }],
  ["a string is valid Unicode", "\ud83d\ude00", "\ud83d"],
  ["an int64 is below 2^63", 2n ** 63n - 1n, 2n ** 63n],
  ["an int64 is at least -2^63", -(2n ** 63n), -(2n ** 63n) - 1n],
  ["an array holds no undefined", [null], [undefined]],
  ["an object is plain", { time: 0 }, new Date(0)],
  ["a value is no function", "() => 1", () => 1],
];

describe("in a document", () => {
  test.each(valueLimits)("%s", async (_name, within, beyond) => {
    expect(await insert({ value: within })).toBe("accepted");
    expect(await insert({ value: beyond })).toMatch(/^rejected/);
  });

  test("values nest at most 16 deep", async () => {
    expect(await insert(nested(15))).toBe("accepted");
    expect(await insert(nested(200))).toMatch(/^rejected/);
  });

  test("a top-level field does not start with an underscore", async () => {
    expect(await insert({ a_: 0 })).toBe("accepted");
    expect(await insert({ _a: 0 })).toMatch(/^rejected/);
  });

  test("the whole is at most 1 MiB", async () => {
    expect(await insert({ text: "x".repeat(mebibyte - 1000) })).toBe("accepted");
    expect(await insert({ text: "x".repeat(mebibyte + 1) })).toMatch(/^rejected/);
  });
});

describe("in an argument", () => {
  test.each(valueLimits)("%s", async (_name, within, beyond) => {
    expect(await pass(within)).toBe("accepted");
    expect(await pass(beyond)).toMatch(/^rejected/);
  });

  test("the whole is at most 16 MiB", async () => {
    expect(await pass("x".repeat(mebibyte / 2))).toBe("accepted");
    expect(await pass("x".repeat(17 * mebibyte))).toMatch(/^rejected/);
  });
});

describe("in a result", () => {
  test("the whole is at most 16 MiB", async () => {
    const produce = (length: number) => outcomeOf(start().query(api.samples.text, { length }));
    expect(await produce(mebibyte / 2)).toBe("accepted");
    expect(await produce(17 * mebibyte)).toMatch(/^rejected/);
  });
});
