// The helpers that wrap or page through a database, in both styles of call.

import { defineSchema, defineTable, makeFunctionReference } from "convex/server";
import { v } from "convex/values";
import { needs } from "convex-compat/needs";
import { asyncMap, nullThrows, omit, pick, pruneNull, withoutSystemFields } from "convex-helpers";
import { compareValues } from "convex-helpers/server/compare";
import { crud } from "convex-helpers/server/crud";
import { filter } from "convex-helpers/server/filter";
import { getPage, paginator } from "convex-helpers/server/pagination";
import { getAll, getManyFrom, getOneFrom, getOrThrow } from "convex-helpers/server/relationships";
import { wrapDatabaseWriter } from "convex-helpers/server/rowLevelSecurity";
import * as streams from "convex-helpers/server/stream";
import { mergedStream, stream } from "convex-helpers/server/stream";
import { Triggers } from "convex-helpers/server/triggers";
import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";

const schema = defineSchema({
  cards: defineTable({ owner: v.string(), rank: v.number(), note: v.optional(v.string()) })
    .index("by_note", ["note"])
    .index("by_owner", ["owner"])
    .index("by_owner_rank", ["owner", "rank"]),
});

const start = (functions: object = {}) =>
  convexTest(schema, { "./_generated/api.js": async () => ({}), "./cards.js": async () => functions });

/** Runs with the cards a1, b1, a2, b2, a3 and b3, inserted in that order. */
const withCards = <T>(use: (ctx: any, ids: any[]) => Promise<T>) =>
  start().run(async (ctx) => {
    const ids = [];
    for (const rank of [1, 2, 3])
      for (const owner of ["a", "b"]) ids.push(await ctx.db.insert("cards", { owner, rank }));
    return use(ctx, ids);
  });

const names = (cards: { owner: string; rank: number }[]) => cards.map(({ owner, rank }) => owner + rank).join(" ");

/** Every page, two items at a time. */
async function pagesOf(query: () => { paginate(options: object): Promise<any> }) {
  const cards = [];
  for (let cursor = null, pages = 0; pages < 20; pages++) {
    const { page, isDone, continueCursor }: any = await query().paginate({ cursor, numItems: 2 });
    cards.push(...page);
    cursor = continueCursor;
    if (isDone) break;
  }
  return names(cards);
}

const styles = [
  ["by id", {}, (id: string) => [id]],
  ["by table and id", { convex: ">=1.31.0", "convex-helpers": ">=0.1.107" }, (id: string) => ["cards", id]],
] as const;

for (const [style, versions, at] of styles) {
  describe(style, needs(versions), () => {
    test("row-level security hides a row, and refuses to change it", async () => {
      const outcomes = await withCards(async (ctx, [mine, theirs]) => {
        const isMine = async (_ctx: object, card: { owner: string }) => card.owner === "a";
        const db: any = wrapDatabaseWriter({}, ctx.db, { cards: { read: isMine, modify: isMine } } as never);
        const attempts = (id: string) => [
          db.patch(...at(id), { rank: 7 }),
          db.replace(...at(id), { owner: "a", rank: 8 }),
        ];
        const settled = async (id: string) => (await Promise.allSettled(attempts(id))).map(({ status }) => status);
        const removal = await db.delete(...at(theirs)).then(
          () => "fulfilled",
          () => "rejected",
        );
        return [
          (await db.get(...at(mine)))?.owner,
          await db.get(...at(theirs)),
          await settled(mine),
          await settled(theirs),
          removal,
        ];
      });
      expect(outcomes).toEqual(["a", null, ["fulfilled", "fulfilled"], ["rejected", "rejected"], "rejected"]);
    });

    test("a default of deny hides a table without rules", needs({ "convex-helpers": ">=0.1.104" }), async () => {
      const found = await withCards(({ db }, [id]) =>
        (wrapDatabaseWriter({}, db, {}, { defaultPolicy: "deny" }) as any).get(...at(id)),
      );
      expect(found === null ? "hidden" : "shown").toBe("hidden");
    });

    test("triggers run over row-level security", async () => {
      const seen: string[] = [];
      const triggers = new Triggers<any>();
      triggers.register("cards", async (_ctx, { operation }) => void seen.push(operation));
      const ranks = await withCards(async (ctx, [id]) => {
        const { db }: any = triggers.wrapDB({ ...ctx, db: wrapDatabaseWriter({}, ctx.db, {}) });
        await db.patch(...at(id), { rank: 7 });
        return [(await db.get(...at(id))).rank, (await db.query("cards").first()).rank];
      });
      expect([ranks, seen]).toEqual([[7, 7], ["update"]]);
    });

    test("a trigger sees each change", async () => {
      const seen: string[] = [];
      const triggers = new Triggers<any>();
      triggers.register(
        "cards",
        async (_ctx, { operation, oldDoc, newDoc }) => void seen.push(`${operation} ${oldDoc?.rank} ${newDoc?.rank}`),
      );
      await withCards(async (ctx, [id]) => {
        const { db }: any = triggers.wrapDB(ctx);
        await db.patch(...at(id), { rank: 7 });
        await db.replace(...at(id), { owner: "a", rank: 8 });
        await db.delete(...at(id));
      });
      expect(seen).toEqual(["update 1 7", "update 7 8", "delete 8 undefined"]);
    });
  });
}

test("both wrappers still read system tables", async () => {
  const sizes = await start().run(async (ctx) => {
    const id = await ctx.storage.store(new Blob(["abc"]));
    const wrapped = [wrapDatabaseWriter({}, ctx.db, {}), new Triggers<any>().wrapDB(ctx as never).db];
    return Promise.all(wrapped.map(async (db) => (await db.system.get(id))?.size));
  });
  expect(sizes).toEqual([3, 3]);
});

test("relationships follow ids and indexes", async () => {
  const found = await withCards(async ({ db }, [first, second]) => {
    await db.delete(second);
    return [
      (await getAll(db, [first, second])).map((card) => card?.rank ?? null),
      names(await getManyFrom(db, "cards", "by_owner", "b")),
      await getOneFrom(db, "cards", "by_owner", "nobody"),
      await getOrThrow({ db }, second).catch(() => "thrown"),
    ];
  });
  expect(found).toEqual([[1, null], "b2 b3", null, "thrown"]);
});

test("filter takes any predicate", async () => {
  const odd = await withCards(async ({ db }) =>
    names(await filter(db.query("cards"), async (card: any) => card.rank % 2 === 1).take(3)),
  );
  expect(odd).toBe("a1 b1 a3");
});

describe("paging", () => {
  const byRank = (db: any, owner: string) =>
    stream(db, schema)
      .query("cards")
      .withIndex("by_owner_rank", (q) => q.eq("owner", owner));

  test.each([
    ["asc", "a1 a2 a3 b1 b2 b3"],
    ["desc", "b3 b2 b1 a3 a2 a1"],
  ] as const)("paginator walks an index of two fields, %s", async (order, wanted) => {
    expect(
      await withCards(({ db }) =>
        pagesOf(() => paginator(db, schema).query("cards").withIndex("by_owner_rank").order(order)),
      ),
    ).toBe(wanted);
  });

  test("getPage continues from an index key", async () => {
    const second = await withCards(async (ctx) => {
      const request = { table: "cards", index: "by_owner_rank", schema, absoluteMaxRows: 2 } as const;
      const { indexKeys } = await getPage(ctx, request);
      return names((await getPage(ctx, { ...request, startIndexKey: indexKeys.at(-1) })).page as never);
    });
    expect(second).toBe("a3 b1");
  });

  test("merged streams interleave", async () => {
    expect(await withCards(({ db }) => pagesOf(() => mergedStream([byRank(db, "a"), byRank(db, "b")], ["rank"])))).toBe(
      "a1 b1 a2 b2 a3 b3",
    );
  });

  test("a filtered stream keeps its place", async () => {
    expect(
      await withCards(({ db }) =>
        pagesOf(() =>
          stream(db, schema)
            .query("cards")
            .filterWith(async ({ rank }) => rank !== 2),
        ),
      ),
    ).toBe("a1 b1 a3 b3");
  });

  test("a distinct stream gives the first of each group", async () => {
    expect(
      await withCards(({ db }) =>
        pagesOf(() => stream(db, schema).query("cards").withIndex("by_owner_rank").distinct(["owner"])),
      ),
    ).toBe("a1 b1");
  });

  test("a filtered page is not split for rows that it only scanned", async () => {
    const { pageStatus } = await withCards(({ db }) =>
      stream(db, schema)
        .query("cards")
        .filterWith(async ({ rank }) => rank === 3)
        .paginate({ cursor: null, numItems: 2 }),
    );
    expect(pageStatus ?? "whole").toBe("whole");
  });

  test("paginator walks an index over an absent field", async () => {
    expect(await withCards(({ db }) => pagesOf(() => paginator(db, schema).query("cards").withIndex("by_note")))).toBe(
      "a1 b1 a2 b2 a3 b3",
    );
  });

  test("a range that a cursor lies outside of stays empty", async () => {
    const { page } = await withCards(async ({ db }) => {
      const { continueCursor: cursor } = await byRank(db, "b").paginate({ cursor: null, numItems: 1 });
      return byRank(db, "a").paginate({ cursor, numItems: 9 });
    });
    expect(names(page)).toBe("");
  });

  test("a joined stream gets past items that join nothing", async () => {
    const joined = await withCards(async ({ db }) => {
      const all = () =>
        byRank(db, "a").flatMap(async ({ rank }) => byRank(db, rank === 3 ? "b" : "nobody"), ["owner", "rank"]);
      return pagesOf(() => ({ paginate: (options) => all().paginate({ ...options, maximumRowsRead: 1 } as never) }));
    });
    expect(joined).toBe("b1 b2 b3");
  });

  test("a stream of one item is found between open bounds", async () => {
    const single = () =>
      new (streams as any).SingletonStream({ owner: "a", rank: 1 }, "asc", ["owner", "rank"], ["a", 1], []);
    const narrowed = single().narrow({
      lowerBound: ["a"],
      lowerBoundInclusive: true,
      upperBound: [],
      upperBoundInclusive: true,
    });
    expect(names(await narrowed.collect())).toBe("a1");
  });

  test("a joined stream loses no row between pages", async () => {
    const joined = await withCards(({ db }) =>
      pagesOf(() => byRank(db, "a").flatMap(async () => byRank(db, "b"), ["owner", "rank"])),
    );
    expect(joined).toBe("b1 b2 b3 b1 b2 b3 b1 b2 b3");
  });
});

test("crud creates, reads, updates and destroys", async () => {
  const t = start(crud(schema, "cards"));
  const mutate = (name: string, args: object) =>
    t.mutation(makeFunctionReference<"mutation">(`cards:${name}`), args as never);
  const { _id: id } = await mutate("create", { owner: "a", rank: 1 });
  const read = () => t.query(makeFunctionReference<"query">("cards:read"), { id });
  await mutate("update", { id, patch: { rank: 2 } });
  const updated = withoutSystemFields(await read());
  await mutate("destroy", { id });
  expect([updated, await read()]).toEqual([{ owner: "a", rank: 2 }, null]);
});

test("the small utilities", async () => {
  expect([
    pick({ a: 1, b: 2 }, ["a"]),
    omit({ a: 1, b: 2 }, ["a"]),
    pruneNull([0, null]),
    await asyncMap([1], async (n) => n + 1),
  ]).toEqual([{ a: 1 }, { b: 2 }, [0], [2]]);
  expect(() => nullThrows(null)).toThrow();
  expect(["a", 1, null, 1n].sort(compareValues)).toEqual([null, 1n, 1, "a"]);
});
