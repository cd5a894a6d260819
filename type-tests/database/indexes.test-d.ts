import type {
  FilterExpression,
  IndexRange,
  IndexRangeBuilder,
  OrderedQuery,
  Query,
  SearchFilter,
  SearchFilterBuilder,
  SearchFilterFinalizer,
  VectorFilterBuilder,
  VectorSearch,
  VectorSearchQuery,
} from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel, Doc, Id } from "../../fixtures/database/convex/_generated/dataModel.js";
import type { ActionCtx, DatabaseReader } from "../../fixtures/database/convex/_generated/server.js";
import { some } from "../_shared/some.js";

declare const db: DatabaseReader;
declare const author: Id<"users">;

const posts = db.query("posts");

describe("withIndex", () => {
  test("hands its callback a builder for that index", () => {
    const query = posts.withIndex("by_author_likes", (q) => {
      expectExact(q).toBe<IndexRangeBuilder<Doc<"posts">, ["author", "likes", "_creationTime"], 0>>();
      return q;
    });
    expectExact(query).toBe<Query<DataModel["posts"]>>();
  });

  test("knows the default indexes", () => {
    expectExact(posts.withIndex("by_creation_time", (q) => q.gt("_creationTime", 0))).toBe<Query<DataModel["posts"]>>();
    // @ts-expect-error TS-mismatch
    posts.withIndex("by_id", (q) => q.eq("_id", author));
  });

  test("refuses an index that the table lacks, or one of another kind", () => {
    // @ts-expect-error TS-mismatch
    posts.withIndex("by_age");
    // @ts-expect-error TS-mismatch
    posts.withIndex("search_title");
    // @ts-expect-error TS-arity
    posts.withIndex();
  });

  test("needs the range to be returned", () => {
    // @ts-expect-error TS-mismatch
    posts.withIndex("by_lang", () => true);
    // @ts-expect-error TS-mismatch
    posts.withIndex("by_lang", () => ({}));
  });

  test("compares a nested field by its path", () => {
    expectExact(posts.withIndex("by_lang", (q) => q.eq("meta.lang", "en"))).toBe<Query<DataModel["posts"]>>();
    // @ts-expect-error TS-mismatch
    posts.withIndex("by_lang", (q) => q.eq("meta.lang", 1));
  });

  test("finds an absent optional field with undefined", () => {
    expectExact(db.query("users").withIndex("by_age", (q) => q.eq("age", undefined))).toBe<Query<DataModel["users"]>>();
  });

  test("takes any discriminant of a union table", () => {
    expectExact(db.query("events").withIndex("by_kind", (q) => q.eq("kind", "key"))).toBe<Query<DataModel["events"]>>();
    // @ts-expect-error TS-mismatch
    db.query("events").withIndex("by_kind", (q) => q.eq("kind", "nope"));
  });
});

describe("an index range", () => {
  const q = some<IndexRangeBuilder<Doc<"posts">, ["author", "likes", "_creationTime"]>>();
  const byAuthor = q.eq("author", author);

  test("compares the fields in their order", () => {
    expectExact<Parameters<typeof q.eq>>().toBe<["author", Id<"users">]>();
    expectExact<Parameters<typeof byAuthor.eq>>().toBe<["likes", number]>();
    expectExact(byAuthor.eq("likes", 1).eq("_creationTime", 1)).toBe<IndexRange>();
  });

  test("bounds the next field", () => {
    expectExact<Parameters<typeof byAuthor.gt>>().toBe<["likes", number]>();
    expectExact<Parameters<typeof byAuthor.gte>>().toBe<["likes", number]>();
    expectExact<typeof byAuthor.lt>().toBe<(field: "likes", value: number) => IndexRange>();
    expectExact<typeof byAuthor.lte>().toBe<(field: "likes", value: number) => IndexRange>();
  });

  test("has only an upper bound, on the same field, after a lower one", () => {
    const [above, from] = [byAuthor.gt("likes", 1), byAuthor.gte("likes", 1)] as const;
    expectExact<keyof typeof above>().toBe<"lt" | "lte">();
    expectExact<keyof typeof from>().toBe<"lt" | "lte">();
    expectExact<Parameters<typeof above.lt>>().toBe<["likes", number]>();
    expectExact<Parameters<typeof from.lte>>().toBe<["likes", number]>();
  });

  test("has nothing after an upper bound", () => {
    expectExact<keyof IndexRange>().toBe<never>();
  });

  test("counts through an index of fifteen fields", () => {
    type Fields = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o"];
    const long = some<IndexRangeBuilder<Record<Fields[number], 1>, Fields>>();
    const fifth = long.eq("a", 1).eq("b", 1).eq("c", 1).eq("d", 1).eq("e", 1);
    const tenth = fifth.eq("f", 1).eq("g", 1).eq("h", 1).eq("i", 1).eq("j", 1);
    expectExact(tenth.eq("k", 1).eq("l", 1).eq("m", 1).eq("n", 1).eq("o", 1)).toBe<IndexRange>();
  });

  test("needs a document, its fields and a position", () => {
    // @ts-expect-error TS-mismatch
    some<IndexRangeBuilder<1, []>>();
    // @ts-expect-error TS-mismatch
    some<IndexRangeBuilder<{}, [1]>>();
    // @ts-expect-error TS-mismatch
    some<IndexRangeBuilder<{}, [], "first">>();
  });
});

describe("text search", () => {
  type Config = { searchField: "title"; filterFields: "author" | "meta.lang" };
  type Finalizer = SearchFilterFinalizer<Doc<"posts">, Config>;

  test("gives a query that is already ordered", () => {
    const query = posts.withSearchIndex("search_title", (q) => {
      expectExact(q).toBe<SearchFilterBuilder<Doc<"posts">, Config>>();
      return q.search("title", "a");
    });
    expectExact(query).toBe<OrderedQuery<DataModel["posts"]>>();
  });

  test("starts with the search field and a text", () => {
    expectExact<SearchFilterBuilder<Doc<"posts">, Config>["search"]>().toBe<
      (field: "title", text: string) => Finalizer
    >();
    // @ts-expect-error TS-mismatch
    posts.withSearchIndex("search_title", (q) => q);
    // @ts-expect-error TS-arity
    posts.withSearchIndex("search_title");
  });

  test("narrows by filter fields only, each with its type", () => {
    const q = some<Finalizer>();
    expectExact(q.eq("author", author).eq("meta.lang", "en")).toBe<Finalizer>();
    // @ts-expect-error TS-mismatch
    q.eq("likes", 1);
    // @ts-expect-error TS-mismatch
    q.eq("meta.lang", 1);
    // @ts-expect-error TS-arity
    q.eq("author");
    expectExact<keyof SearchFilter>().toBe<never>();
  });

  test("refuses an index of another kind", () => {
    // @ts-expect-error TS-mismatch
    posts.withSearchIndex("by_lang", () => some<SearchFilter>());
  });

  test("needs a document and a search configuration", () => {
    // @ts-expect-error TS-mismatch
    some<SearchFilterBuilder<1, Config>>();
    // @ts-expect-error TS-mismatch
    some<SearchFilterBuilder<{}, 1>>();
    // @ts-expect-error TS-mismatch
    some<SearchFilterFinalizer<1, Config>>();
    // @ts-expect-error TS-mismatch
    some<SearchFilterFinalizer<{}, 1>>();
  });
});

describe("vector search", () => {
  type Config = { vectorField: "embedding"; dimensions: number; filterFields: "topic" | "year" };
  type Builder = VectorFilterBuilder<Doc<"passages">, Config>;
  type Search = VectorSearchQuery<DataModel["passages"], "by_embedding">;
  type Hits = Promise<{ _id: Id<"passages">; _score: number }[]>;
  const ctx = some<ActionCtx>();

  test("gives ids and scores", () => {
    expectExact(ctx.vectorSearch("passages", "by_embedding", { vector: [1] })).toBe<Hits>();
    expectExact<VectorSearch<DataModel, "passages", "by_embedding">>().toBe<
      (table: "passages", index: "by_embedding", query: Search) => Hits
    >();
  });

  test("takes a vector, a limit and a filter", () => {
    expectExact<Pick<Search, "vector" | "limit" | "filter">>().toBe<{
      vector: number[];
      limit?: number;
      filter?: (q: Builder) => FilterExpression<boolean>;
    }>();
    // @ts-expect-error TS-mismatch
    void ctx.vectorSearch("passages", "by_embedding", { limit: 1 });
    // @ts-expect-error TS-arity
    void ctx.vectorSearch("passages", "by_embedding");
  });

  test("filters with eq and or, on filter fields only", () => {
    const q = some<Builder>();
    expectExact(q.eq("year", 1)).toBe<FilterExpression<boolean>>();
    expectExact<typeof q.or>().toBe<(...filters: FilterExpression<boolean>[]) => FilterExpression<boolean>>();
    // @ts-expect-error TS-mismatch
    q.eq("embedding", [1]);
    // @ts-expect-error TS-mismatch
    q.eq("year", "new");
    // @ts-expect-error TS-arity
    q.eq("year");
    // @ts-expect-error TS-mismatch
    q.or(true);
  });

  test("refuses an unknown table or index", () => {
    // @ts-expect-error TS-mismatch
    void ctx.vectorSearch("nope", some<never>(), some<never>());
    // @ts-expect-error TS-mismatch
    void ctx.vectorSearch("passages", "by_id", { vector: [1] });
    // @ts-expect-error TS-mismatch
    some<VectorSearchQuery<DataModel["passages"], "nope">>();
    // @ts-expect-error TS-mismatch
    some<VectorSearch<DataModel, "passages", "nope">>();
    // @ts-expect-error TS-mismatch
    some<VectorSearch<DataModel, "nope", never>>();
  });

  test("needs a document, a configuration and a value", () => {
    // @ts-expect-error TS-mismatch
    some<VectorSearch<1, never, never>>();
    // @ts-expect-error TS-mismatch
    some<VectorSearchQuery<1, never>>();
    // @ts-expect-error TS-mismatch
    some<VectorFilterBuilder<1, Config>>();
    // @ts-expect-error TS-mismatch
    some<VectorFilterBuilder<{}, 1>>();
    // @ts-expect-error TS-mismatch
    some<FilterExpression<Date>>();
    expectExact<keyof FilterExpression<undefined>>().toBe<never>();
  });
});
