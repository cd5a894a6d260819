// @vitest-environment node
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { inside, one, rows, version } from "./deployment.js";

type Use = (db: any) => unknown;
const withDb = (use: Use, answers = {}) => inside("mutation", ({ db }) => use(db), answers);

describe.each([
  ["by id", {}, (db: any, method: string, ...args: unknown[]) => db[method](...args), undefined],
  [
    "by table and id",
    { convex: ">=1.31.0" },
    (db: any, method: string, ...args: unknown[]) => db[method]("notes", ...args),
    "notes",
  ],
  [
    "through db.table",
    { convex: ">=1.31.0" },
    (db: any, method: string, ...args: unknown[]) => db.table("notes")[method](...args),
    "notes",
  ],
])("%s", (_style, versions, call, table) => {
  test("get reads a document", needs(versions), async () => {
    const { result, calls } = await withDb((db) => call(db, "get", "id"), { "1.0/get": { n: one } });
    expect([result, calls]).toEqual([{ n: 1n }, [["1.0/get", { id: "id", isSystem: false, table, version }]]]);
  });

  test("patch sends a removed field, replace leaves it out, and delete names the id", needs(versions), async () => {
    const { calls } = await withDb(async (db) => {
      await call(db, "patch", "id", { n: 1n, gone: undefined, inner: { gone: undefined } });
      await call(db, "replace", "id", { n: 1n, gone: undefined });
      await call(db, "delete", "id");
    });
    expect(calls).toEqual([
      ["1.0/shallowMerge", { id: "id", table, value: { n: one, gone: { $undefined: null }, inner: {} } }],
      ["1.0/replace", { id: "id", table, value: { n: one } }],
      ["1.0/remove", { id: "id", table }],
    ]);
  });
});

test.each<[string, Use]>([
  ["db.insert", (db) => db.insert("notes", { n: 1n })],
  ["db.table().insert", (db) => db.table("notes").insert({ n: 1n })],
])("%s sends the document, and gives its id", async (_name, insert) => {
  const { result, calls } = await withDb(insert, { "1.0/insert": { _id: "new" } });
  expect([result, calls]).toEqual(["new", [["1.0/insert", { table: "notes", value: { n: one } }]]]);
});

test("db.system reads system tables, and says so", async () => {
  const { result, calls } = await withDb(
    async ({ system }) => {
      await system.get("id");
      await system.table("_storage").get("id");
      return system.normalizeId("_storage", "text");
    },
    { "1.0/db/normalizeId": { id: "id" } },
  );
  expect([result, calls]).toMatchObject([
    "id",
    [
      ["1.0/get", { isSystem: true }],
      ["1.0/get", { isSystem: true }],
      ["1.0/db/normalizeId", { table: "_storage", idString: "text" }],
    ],
  ]);
});

describe("a query", () => {
  const sent = async (build: (query: any) => any) =>
    (await withDb((db) => build(db.query("notes")).collect(), rows())).calls[0]?.[1].query;

  test("is opened, read to its end and closed", async () => {
    const { result, calls } = await withDb((db) => db.query("notes").collect(), rows({ n: one }));
    const query = { source: { type: "FullTableScan", tableName: "notes", order: null }, operators: [] };
    expect([result, calls]).toEqual([
      [{ n: 1n }],
      [
        ["1.0/queryStream", { query, version }],
        ["1.0/queryStreamNext", { queryId: 7 }],
        ["1.0/queryStreamNext", { queryId: 7 }],
        ["1.0/queryCleanup", { queryId: 7 }],
      ],
    ]);
  });

  test("is closed when a loop leaves it early", async () => {
    const { result, calls } = await withDb(
      async (db) => {
        for await (const note of db.query("notes")) return note;
      },
      rows({ n: 1 }, { n: 2 }),
    );
    expect([result, calls.at(-1)]).toEqual([{ n: 1 }, ["1.0/queryCleanup", { queryId: 7 }]]);
  });

  test.each<[string, (query: any) => unknown, number, unknown, unknown]>([
    ["take", (query) => query.take(3), 3, [], [{ n: 1 }]],
    ["take(0)", (query) => query.take(0), 0, [], [{ n: 1 }]],
    ["first", (query) => query.first(), 1, null, { n: 1 }],
    ["unique", (query) => query.unique(), 2, null, { n: 1 }],
  ])("%s reads no more than it needs", async (_name, read, limit, ofNone, ofOne) => {
    const none = await withDb((db) => read(db.query("notes")), rows());
    const some = await withDb((db) => read(db.query("notes")), rows({ n: 1 }));
    expect([none.result, some.result, some.calls[0]?.[1].query.operators]).toEqual([ofNone, ofOne, [{ limit }]]);
  });

  test("unique names the table when it finds several", needs({ convex: ">=1.25.0" }), async () => {
    for (const narrow of [(query: any) => query, (query: any) => query.withIndex("by_n")])
      await expect(
        withDb((db) => narrow(db.query("notes")).unique(), rows({ _id: "a" }, { _id: "b" })),
      ).rejects.toThrow(/table notes:/);
  });

  test("has its index and its order", async () => {
    expect(await sent((query) => query.withIndex("by_n").order("desc"))).toEqual({
      source: { type: "IndexRange", indexName: "notes.by_n", range: [], order: "desc" },
      operators: [],
    });
    expect((await sent((query) => query.order("asc"))).source.order).toBe("asc");
  });

  test.each(["Eq", "Gt", "Gte", "Lt", "Lte"])("has the bound %s after the equalities", async (type) => {
    const range = (q: any) => q.eq("a", undefined)[type.toLowerCase()]("b", 1n);
    expect((await sent((query) => query.withIndex("by_n", range))).source.range).toEqual([
      { type: "Eq", fieldPath: "a", value: { $undefined: null } },
      { type, fieldPath: "b", value: one },
    ]);
  });

  test("has its search and the search's filters", async () => {
    const search = (q: any) => q.search("body", "words").eq("n", 1n).eq("absent", undefined);
    const filters = [
      { type: "Search", fieldPath: "body", value: "words" },
      { type: "Eq", fieldPath: "n", value: one },
      { type: "Eq", fieldPath: "absent", value: { $undefined: null } },
    ];
    expect(await sent((query) => query.withSearchIndex("by_body", search))).toEqual({
      source: { type: "Search", indexName: "notes.by_body", filters },
      operators: [],
    });
  });

  test.each("eq neq lt lte gt gte add sub mul div mod and or".split(" "))("has the filter q.%s", async (name) => {
    expect((await sent((query) => query.filter((q: any) => q[name](q.field("n"), 1n)))).operators).toEqual([
      { filter: { [`$${name}`]: [{ $field: "n" }, { $literal: one }] } },
    ]);
  });

  test("has q.neg and q.not, in the order of its filters", async () => {
    const { operators } = await sent((query) => query.filter((q: any) => q.neg(1)).filter((q: any) => q.not(true)));
    expect(operators).toEqual([{ filter: { $neg: { $literal: 1 } } }, { filter: { $not: { $literal: true } } }]);
  });

  test("has at most 256 filters", needs({ convex: ">=1.24.2" }), async () => {
    const filtered = (count: number) =>
      sent((query) => Array.from({ length: count }).reduce((each: any) => each.filter(() => true), query));
    expect((await filtered(256)).operators).toHaveLength(256);
    await expect(filtered(257)).rejects.toThrow("256");
  });

  test("asks for a page with its bounds, and gives the page's state", async () => {
    const state = { isDone: true, continueCursor: "next", splitCursor: "half", pageStatus: "SplitRequired" };
    const bounds = { cursor: "from", endCursor: "to", maximumRowsRead: 5, maximumBytesRead: 6 };
    const { result, calls } = await withDb(
      async (db) => {
        await db.query("notes").paginate({ numItems: 0, cursor: null });
        return db.query("notes").paginate({ numItems: 2, ...bounds });
      },
      { "1.0/queryPage": { page: [{ n: one }], ...state } },
    );
    expect(result).toEqual({ page: [{ n: 1n }], ...state });
    expect(calls).toMatchObject([
      ["1.0/queryPage", { pageSize: 0, cursor: null, endCursor: null, maximumRowsRead: null }],
      ["1.0/queryPage", { query: { source: { tableName: "notes" } }, pageSize: 2, ...bounds, version }],
    ]);
  });
});

const notes = (db: any) => db.query("notes").order("asc");
const search = (db: any, filter: (q: any) => unknown) => db.query("notes").withSearchIndex("by_body", filter);
const twice = (first: (it: any) => unknown, second: (it: any) => unknown) => async (db: any) => {
  const query = notes(db);
  await first(query);
  return second(query);
};
const chain = (query: any) => query.filter(() => true);
const iterate = (query: any) => query[Symbol.asyncIterator]();

test.each<[string, Use, RegExp]>([
  ["get without an id", (db) => db.get(), /Must provide arg/],
  ["get with a number", (db) => db.get(1), /expected string/],
  ["insert without a value", (db) => db.insert("notes"), /Must provide arg/],
  ["insert into a system table", (db) => db.insert("_storage", {}), /read-only/],
  ["patch without an id", (db) => db.patch(), /Must provide arg 1/],
  ["patch without a value", (db) => db.patch("id"), /Must provide arg 2/],
  ["patch of a reserved field", (db) => db.patch("id", { $a: undefined }), /reserved/],
  ["replace without an id", (db) => db.replace(), /Must provide arg 1/],
  ["replace without a value", (db) => db.replace("id"), /Must provide arg 2/],
  ["delete without an id", (db) => db.delete(), /Must provide arg/],
  ["normalizeId without a table", (db) => db.normalizeId(), /Must provide arg 1/],
  ["normalizeId without an id", (db) => db.normalizeId("notes"), /Must provide arg 2/],
  ["normalizeId of a system table", (db) => db.normalizeId("_storage", "id"), /System tables/],
  ["a query of a system table", (db) => db.query("_storage"), /System tables/],
  ["a system query of a user's table", (db) => db.system.query("notes"), /User tables/],
  ["an index without a name", (db) => db.query("notes").withIndex(), /Must provide arg/],
  ["a search index without a name", (db) => db.query("notes").withSearchIndex(), /Must provide arg 1/],
  ["a search index without a search", (db) => db.query("notes").withSearchIndex("by_body"), /Must provide arg 2/],
  ["a search without a field", (db) => search(db, (q) => q.search()), /Must provide arg 1/],
  ["a search without text", (db) => search(db, (q) => q.search("body")), /Must provide arg 2/],
  ["a search filter without a field", (db) => search(db, (q) => q.eq()), /Must provide arg 1/],
  ["a search filter without a value", (db) => search(db, (q) => q.eq("n")), /Must provide arg 2/],
  ["a search that is not chained", (db) => search(db, (q) => q.search("a", "b") && q), /already been used/],
  ["a search filter that is not chained", (db) => search(db, (q) => q.eq("a", "b") && q), /already been used/],
  ["an ordered search", (db) => search(db, (q) => q.search("a", "b")).order("asc"), /relevance/],
  ...["eq", "gt", "gte", "lt", "lte"].map((bound): [string, Use, RegExp] => [
    `the bound ${bound} when it is not chained`,
    (db) => db.query("notes").withIndex("by_n", (q: any) => q[bound]("n", 1) && q),
    /already been used/,
  ]),
  ["order without a direction", (db) => db.query("notes").order(), /Must provide arg/],
  ["a second order", (db) => notes(db).order("desc"), /at most once/],
  ["a filter without a predicate", (db) => notes(db).filter(), /Must provide arg/],
  ["take without a count", (db) => notes(db).take(), /Must provide arg/],
  ["take of a negative count", (db) => notes(db).take(-1), /non-negative/],
  ["take of a fraction", (db) => notes(db).take(1.5), /non-negative/],
  ["paginate without options", (db) => notes(db).paginate(), /Must provide arg/],
  ["a page of negative size", (db) => notes(db).paginate({ numItems: -1, cursor: null }), /numItems/],
  ["a page without a size", (db) => notes(db).paginate({ cursor: null }), /numItems/],
  ["chaining one query twice", twice(chain, chain), /only be chained once/],
  ["reading a query that was chained", twice(chain, (query) => query.collect()), /can't be reused/],
  ["stepping a query that was chained", twice(chain, (query) => query.next()), /can't be reused/],
  ["reading a query twice", twice((query) => query.collect(), iterate), /is closed/],
  [
    "stepping past the end",
    twice(
      (query) => query.collect(),
      (query) => query.next(),
    ),
    /is closed/,
  ],
  ["two loops over one query", twice(iterate, iterate), /only begin on a query once/],
])("refuses %s", async (_name, misuse, message) => {
  await expect(withDb(misuse, rows())).rejects.toThrow(message);
});

test("db.vars.commitTs is sent as a placeholder", needs({ convex: ">=1.43.0" }), async () => {
  const { calls } = await withDb((db) => db.insert("notes", { at: db.vars.commitTs }), { "1.0/insert": {} });
  expect(calls[0]?.[1].value).toEqual({ at: { $commitTs: null } });
});
