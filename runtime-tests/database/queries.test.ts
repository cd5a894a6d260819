import type { OrderedQuery, PaginationOptions, QueryInitializer } from "convex/server";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import type { DataModel, Id } from "../../fixtures/database/convex/_generated/dataModel.js";
import { initials, start, withPosts } from "./setup.js";

type Posts = DataModel["posts"];

async function found(build: (posts: QueryInitializer<Posts>, author: Id<"users">) => OrderedQuery<Posts>) {
  const { t, first } = await withPosts();
  return initials(await t.run((ctx) => build(ctx.db.query("posts"), first).collect()));
}

describe("reading", () => {
  test("a table is in the order of creation, or its reverse", async () => {
    expect([await found((posts) => posts), await found((posts) => posts.order("desc"))]).toEqual(["abcde", "edcba"]);
  });

  test("take, first and iteration start at the beginning", async () => {
    const seen = await (await withPosts()).t.run(async ({ db }) => {
      const iterated = [];
      for await (const post of db.query("posts")) iterated.push(post);
      return [initials(await db.query("posts").take(2)), (await db.query("posts").first())?.title, initials(iterated)];
    });
    expect(seen).toEqual(["ab", "a red fox", "abcde"]);
  });

  test("unique gives null for no match, and throws for several", async () => {
    const { t } = await withPosts();
    expect(await t.run((ctx) => ctx.db.query("events").unique())).toBeNull();
    await expect(t.run((ctx) => ctx.db.query("posts").unique())).rejects.toThrow(/more than one result/);
  });

  test("filters compare, compute and combine", async () => {
    expect(
      await found((posts) =>
        posts.filter((q) => q.and(q.gt(q.mul(q.field("likes"), 2), 5), q.neq(q.field("meta.lang"), "fr"))),
      ),
    ).toBe("ae");
    expect(
      await found((posts) => posts.filter((q) => q.or(q.lte(q.field("views"), 1n), q.not(q.lt(q.field("likes"), 5))))),
    ).toBe("bcd");
  });
});

describe("an index", () => {
  test("sorts by its fields, then by creation", async () => {
    expect(await found((posts, author) => posts.withIndex("by_author_likes", (q) => q.eq("author", author)))).toBe(
      "caed",
    );
  });

  test("includes or excludes each bound", async () => {
    expect(
      await found((posts, author) =>
        posts.withIndex("by_author_likes", (q) => q.eq("author", author).gt("likes", 1).lte("likes", 5)),
      ),
    ).toBe("aed");
    expect(
      await found((posts, author) =>
        posts.withIndex("by_author_likes", (q) => q.eq("author", author).gte("likes", 1).lt("likes", 5)).order("desc"),
      ),
    ).toBe("eac");
  });

  test("reaches a nested field", async () => {
    expect(await found((posts) => posts.withIndex("by_lang", (q) => q.eq("meta.lang", "fr")))).toBe("bd");
  });

  test("puts an absent field first, and finds it with undefined", async () => {
    const names = await (await withPosts()).t.run(async ({ db }) => {
      const absent = await db
        .query("users")
        .withIndex("by_age", (q) => q.eq("age", undefined))
        .collect();
      return [absent, await db.query("users").withIndex("by_age").collect()].map((users) =>
        users.map(({ name }) => name),
      );
    });
    expect(names).toEqual([["second"], ["second", "first"]]);
  });

  test("must exist, and be used in the order of its fields", async () => {
    await expect(found((posts) => posts.withIndex("nope" as never))).rejects.toThrow(/Cannot use index "nope"/);
    await expect(
      found((posts) => posts.withIndex("by_author_likes", (q) => q.eq("likes" as never, 1 as never))),
    ).rejects.toThrow(/Incorrect field/);
  });
});

describe("search", () => {
  const sorted = (letters: string) => [...letters].sort().join("");

  test("text search ignores case, and matches the start of the last word", async () => {
    expect(sorted(await found((posts) => posts.withSearchIndex("search_title", (q) => q.search("title", "RED"))))).toBe(
      "ab",
    );
    expect(sorted(await found((posts) => posts.withSearchIndex("search_title", (q) => q.search("title", "gre"))))).toBe(
      "de",
    );
  });

  test("text search narrows by its filter fields", async () => {
    expect(
      await found((posts) =>
        posts.withSearchIndex("search_title", (q) => q.search("title", "owl").eq("meta.lang", "fr")),
      ),
    ).toBe("d");
  });

  test(
    "vector search gives the nearest first, within its filter and limit",
    needs({ "convex-test": ">=0.0.43" }),
    async () => {
      const t = start();
      const add = (topic: string, embedding: number[]) =>
        t.run((ctx) => ctx.db.insert("passages", { topic, year: 1, embedding }));
      const [, near, , nearest] = [
        await add("a", [0, 1]),
        await add("a", [1, 1]),
        await add("b", [1, 0]),
        await add("a", [1, 0]),
      ];
      const hits = await t.action((ctx) =>
        ctx.vectorSearch("passages", "by_embedding", { vector: [1, 0], limit: 2, filter: (q) => q.eq("topic", "a") }),
      );
      expect(hits).toEqual([
        { _id: nearest, _score: 1 },
        { _id: near, _score: expect.closeTo(Math.SQRT1_2) },
      ]);
    },
  );
});

describe("pagination", () => {
  async function pager() {
    const { t } = await withPosts();
    return { t, page: (options: PaginationOptions) => t.run((ctx) => ctx.db.query("posts").paginate(options)) };
  }

  test("pages cover the table once, and the last is done", async () => {
    const { page } = await pager();
    const first = await page({ cursor: null, numItems: 3 });
    const second = await page({ cursor: first.continueCursor, numItems: 3 });
    expect([initials(first.page), first.isDone, initials(second.page), second.isDone]).toEqual([
      "abc",
      false,
      "de",
      true,
    ]);
  });

  test("a cursor outlives the document that it points at", async () => {
    const { t, page } = await pager();
    const first = await page({ cursor: null, numItems: 2 });
    await t.run((ctx) => ctx.db.delete(first.page[1]?._id as Id<"posts">));
    expect(initials((await page({ cursor: first.continueCursor, numItems: 5 })).page)).toBe("cde");
  });

  test("maximumRowsRead cuts a page short", needs({ convex: ">=1.32.0" }), async () => {
    const result = await (await pager()).page({ cursor: null, numItems: 5, maximumRowsRead: 2 });
    expect([initials(result.page), result.isDone]).toEqual(["ab", false]);
  });
});
