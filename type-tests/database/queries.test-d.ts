import * as server from "convex/server";
import {
  type Cursor,
  type OrderedQuery,
  type PaginationOptions,
  type PaginationResult,
  paginationOptsValidator,
  type Query,
  type QueryInitializer,
} from "convex/server";
import {
  type VArray,
  type VBoolean,
  type VFloat64,
  type VLiteral,
  type VNull,
  type VString,
  type VUnion,
  v,
} from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel, Doc } from "../../fixtures/database/convex/_generated/dataModel.js";
import type { DatabaseReader } from "../../fixtures/database/convex/_generated/server.js";
import { some } from "../_shared/some.js";

type Posts = DataModel["posts"];
type Post = Doc<"posts">;

const posts = some<DatabaseReader>().query("posts");

describe("results", () => {
  test("collect and take give a list", () => {
    expectExact<typeof posts.collect>().toBe<() => Promise<Post[]>>();
    expectExact<typeof posts.take>().toBe<(count: number) => Promise<Post[]>>();
  });

  test("first and unique give a document, or null", () => {
    expectExact(posts.first()).toBe<Promise<Post | null>>();
    expectExact(posts.unique()).toBe<Promise<Post | null>>();
  });

  test("a query can be iterated, at any stage", async () => {
    for await (const post of posts) expectExact(post).toBe<Post>();
    for await (const post of posts.order("desc").filter(() => true)) expectExact(post).toBe<Post>();
  });
});

describe("stages", () => {
  test("choosing an index or a scan ends the first stage", () => {
    expectExact(posts.fullTableScan()).toBe<Query<Posts>>();
    expectExact(posts.withIndex("by_lang")).toBe<Query<Posts>>();
    // @ts-expect-error TS2339
    posts.withIndex("by_lang").withIndex("by_id");
  });

  test("order is ascending or descending, and comes once", () => {
    expectExact<typeof posts.order>().toBe<(order: "asc" | "desc") => OrderedQuery<Posts>>();
    // @ts-expect-error TS2339
    posts.order("asc").order("desc");
  });

  test("filter keeps the stage", () => {
    expectExact(posts.filter(() => true)).toBe<QueryInitializer<Posts>>();
    expectExact(posts.order("asc").filter(() => true)).toBe<OrderedQuery<Posts>>();
  });

  test("the query types need a table", () => {
    // @ts-expect-error TS-mismatch
    some<QueryInitializer<1>>();
    // @ts-expect-error TS-mismatch
    some<Query<1>>();
    // @ts-expect-error TS-mismatch
    some<OrderedQuery<1>>();
  });
});

describe("pagination", () => {
  type OptionalCursor = VUnion<string | null | undefined, [VString, VNull], "optional">;

  test("paginate gives a page of documents", () => {
    expectExact<typeof posts.paginate>().toBe<(options: PaginationOptions) => Promise<PaginationResult<Post>>>();
    expectExact<Pick<PaginationResult<1>, "page" | "isDone" | "continueCursor">>().toBe<{
      page: 1[];
      isDone: boolean;
      continueCursor: string;
    }>();
    expectExact<Pick<PaginationResult<1>, "splitCursor" | "pageStatus">>().toBe<{
      splitCursor?: string | null;
      pageStatus?: "SplitRecommended" | "SplitRequired" | null;
    }>();
  });

  test("the options need a count and a cursor, which may be null", () => {
    expectExact<Pick<PaginationOptions, "numItems" | "cursor">>().toBe<{ numItems: number; cursor: string | null }>();
    expectExact<Cursor>().toBe<string>();
  });

  test("the options can bound what is read", { convex: ">=1.32.0" }, () => {
    expectExact<Pick<PaginationOptions, "endCursor" | "maximumRowsRead" | "maximumBytesRead">>().toBe<{
      endCursor?: string | null;
      maximumRowsRead?: number;
      maximumBytesRead?: number;
    }>();
  });

  test("paginationOptsValidator describes the options", () => {
    expectExact(paginationOptsValidator.type).toBe<{
      numItems: number;
      cursor: string | null;
      endCursor?: string | null;
      id?: number;
      maximumRowsRead?: number;
      maximumBytesRead?: number;
    }>();
  });

  test("paginate takes what paginationOptsValidator admits", () => {
    expectExact(posts.paginate(paginationOptsValidator.type)).toBe<Promise<PaginationResult<Post>>>();
  });

  test("paginationOptsValidator can be taken apart", () => {
    type Limit = VFloat64<number | undefined, "optional">;
    expectExact(paginationOptsValidator.fields).toBe<{
      numItems: VFloat64;
      cursor: VUnion<string | null, [VString, VNull]>;
      endCursor: OptionalCursor;
      id: Limit;
      maximumRowsRead: Limit;
      maximumBytesRead: Limit;
    }>();
    expectExact(paginationOptsValidator.isOptional).toBe<"required">();
    expectExact(paginationOptsValidator.fieldPaths).toBe<keyof typeof paginationOptsValidator.fields>();
  });

  test("paginationResultValidator describes a page of its items", { convex: ">=1.29.0" }, () => {
    const page = server.paginationResultValidator(v.string());
    type Status = VUnion<
      "SplitRecommended" | "SplitRequired" | null | undefined,
      [VLiteral<"SplitRecommended">, VLiteral<"SplitRequired">, VNull],
      "optional"
    >;
    expectExact(page.type).toBe<PaginationResult<string>>();
    expectExact(page.fields).toBe<{
      page: VArray<string[], VString>;
      continueCursor: VString;
      isDone: VBoolean;
      splitCursor: OptionalCursor;
      pageStatus: Status;
    }>();
    expectExact(page.isOptional).toBe<"required">();
    expectExact(page.fieldPaths).toBe<keyof PaginationResult<string>>();
    // @ts-expect-error TS-mismatch
    server.paginationResultValidator(v.optional(v.string()));
    // @ts-expect-error TS-mismatch
    server.paginationResultValidator(some<VString<Date>>());
    // @ts-expect-error TS-arity
    server.paginationResultValidator();
  });
});
