import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { z } from "zod";
import { pickShape } from "zodvex";
import { api } from "../../fixtures/zodvex/convex/_generated/api.js";
import { codec } from "../../fixtures/zodvex/convex/events.js";
import schema from "../../fixtures/zodvex/convex/schema.js";

const start = () => convexTest(schema, import.meta.glob("../../fixtures/zodvex/convex/**/*.*s"));

// A date travels as a number, whatever the api's type says.
const sent = { title: "a", at: 5000 as never, seats: null };

test("a date is decoded for the handler and encoded in the result", async () => {
  expect(await start().query(api.events.nextDay, { at: 1000 as never })).toBe(86_401_000);
});

test("a codec takes a document with a date to the database and back", async () => {
  const t = start();
  const id = await t.mutation(api.events.add, sent);
  const stored = await t.run((ctx) => ctx.db.get(id));
  expect([stored?.at, codec.decode(stored).at]).toEqual([5000, new Date(5000)]);
});

test("a decoded date can be inserted as it is", async () => {
  expect(await start().mutation(api.events.addUnencoded, sent)).toEqual(expect.any(String));
});

test("a function with a tuple argument can be called", async () => {
  const calls = [[1, 2], { _0: 1, _1: 2 }].map((pair) =>
    start()
      .action(api.events.sum, { pair } as never)
      .catch(() => "rejected"),
  );
  expect(await Promise.all(calls)).toContain(3);
});

test("a custom builder provides its context, and Zod checks the arguments", async () => {
  expect(await start().query(api.events.whoHosts, { suffix: "!" })).toBe("me!");
  await expect(start().query(api.events.whoHosts, { suffix: "" })).rejects.toThrow(/Zod/);
});

test("pickShape takes fields from a schema of 300", () => {
  const large = z.object(Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`field${index}`, z.string()])));
  expect(Object.keys(pickShape(large, ["field7", "field299"]))).toEqual(["field7", "field299"]);
});
