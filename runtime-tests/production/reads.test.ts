import { actionGeneric as action } from "convex/server";
import { describe, expect, test } from "vitest";
import { outcomeOf, over, own, startWith } from "./setup.js";

const withValues = (...values: unknown[]) => values.map((value) => ({ value }));
const filtered = (values: unknown[], filter: (q: any, value: unknown) => unknown) =>
  over(withValues(...values), async (db) => {
    const found = await db
      .query("items")
      .filter((q: any) => filter(q, q.field("value")))
      .collect();
    return found.length;
  });

describe("a filter", () => {
  test("orders values of different types as an index does", async () => {
    expect(await filtered([undefined, null, 0, "1"], (q, value) => q.lt(value, -1))).toBe(2);
  });

  test("can negate", async () => {
    expect(await outcomeOf(filtered([1], (q, value) => q.eq(q.neg(value), -1)))).toBe("accepted");
  });

  test("does arithmetic on numbers only", async () => {
    expect(await outcomeOf(filtered(["a"], (q, value) => q.eq(q.add(value, 1), "a1")))).toBe("rejected");
  });

  test("does logic on booleans only", async () => {
    expect(await outcomeOf(filtered([0], (q, value) => q.not(value)))).toBe("rejected");
  });
});

describe("pagination", () => {
  test("is not done after a last page that is exactly full", async () => {
    const isDone = await over(
      withValues(1, 2),
      async (db) => (await db.query("items").paginate({ cursor: null, numItems: 2 })).isDone,
    );
    expect(isDone).toBe(false);
  });

  test("refuses the cursor of another query", async () => {
    const t = await startWith({}, ...withValues(1, 2, 3));
    const page = (order: "asc" | "desc", cursor: string | null) =>
      t.run(({ db }) => db.query("items").order(order).paginate({ cursor, numItems: 1 }));
    expect(await outcomeOf(page("desc", (await page("asc", null)).continueCursor))).toBe("rejected");
  });

  test("refuses a page of no items", async () => {
    expect(await outcomeOf(over([], (db) => db.query("items").paginate({ cursor: null, numItems: 0 })))).toBe(
      "rejected",
    );
  });
});

describe("text search", () => {
  const search = (texts: string[], ask: (q: any) => unknown, index = "by_text") =>
    over(
      texts.map((text) => ({ text })),
      async (db) =>
        (await db.query("items").withSearchIndex(index, ask).collect()).map(({ text }: any) => text).join("|"),
    );

  test("splits words at punctuation", async () => {
    expect(await search(["red,green"], (q) => q.search("text", "green"))).toBe("red,green");
  });

  test("takes only the last word as a prefix", async () => {
    expect(await search(["reddish"], (q) => q.search("text", "red car"))).toBe("");
  });

  test("puts the best match first", async () => {
    expect(await search(["red bus", "red car"], (q) => q.search("text", "red car"))).toBe("red car|red bus");
  });

  test.each([
    ["an index that does not exist", (q: any) => q.search("text", "a"), "by_nothing"],
    ["another field than the index's", (q: any) => q.search("kind", "a"), "by_text"],
    ["a filter field that the index lacks", (q: any) => q.search("text", "a").eq("kind", "b"), "by_text"],
  ])("refuses %s", async (_name, ask, index) => {
    expect(await outcomeOf(search([], ask, index))).toBe("rejected");
  });
});

describe("vector search", () => {
  const vectors = (count: number) => Array(count).fill({ vector: [1, 0] });
  async function search(items: object[], query: object) {
    const near = action(
      async (ctx) => (await ctx.vectorSearch("items", "by_vector", { vector: [1, 0], ...query })).length,
    );
    return (await startWith({ near }, ...items)).action(own.near, {});
  }

  test("gives ten results by default", async () => {
    expect(await search(vectors(11), {})).toBe(10);
  });

  test("passes over a document with no vector", async () => {
    expect(await outcomeOf(search([{}], {}))).toBe("accepted");
  });

  test.each([
    ["a limit over 256", { limit: 257 }],
    ["a vector of another length", { vector: [1, 0, 0] }],
    ["a filter field that the index lacks", { filter: (q: any) => q.eq("kind", "a") }],
  ])("refuses %s", async (_name, query) => {
    expect(await outcomeOf(search(vectors(1), query))).toBe("rejected");
  });
});
