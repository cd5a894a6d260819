import type { FunctionArgs, FunctionReturnType, PaginationResult, WithoutSystemFields } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { api, internal } from "../../convex/_generated/api.js";
import type { Doc, Id, TableNames } from "../../convex/_generated/dataModel.js";
import type { MutationCtx } from "../../convex/_generated/server.js";

type Category = "books" | "games" | "tools";
type Lines = { product: Id<"products">; quantity: number }[];

declare const ctx: MutationCtx;

describe("documents", () => {
  test("the tables are those of the schema", () => {
    expectExact<TableNames>().toBe<"users" | "products" | "orders" | "reviews">();
  });

  test("a user has optional, nullable and nested fields", () => {
    expectExact<Doc<"users">>().toBe<{
      _id: Id<"users">;
      _creationTime: number;
      subject: string;
      name: string;
      email?: string;
      phone: string | null;
      address?: { street: string; city: string; zip?: string };
    }>();
  });

  test("a product has a literal union, an int64 and a file", () => {
    expectExact<WithoutSystemFields<Doc<"products">>>().toBe<{
      title: string;
      category: Category;
      price: { cents: bigint; currency: string };
      stock: number;
      tags: string[];
      image?: Id<"_storage">;
    }>();
  });

  test("an order refers to other tables by id", () => {
    expectExact<WithoutSystemFields<Doc<"orders">>>().toBe<{
      buyer: Id<"users">;
      status: "placed" | "shipped" | "cancelled";
      lines: Lines;
      totalCents: bigint;
      shippedAt: number | null;
    }>();
  });

  test("a review cannot take a user for its product", () => {
    const author = "" as Id<"users">;
    // @ts-expect-error TS2322 `Id<"products">`
    void ctx.db.insert("reviews", { product: author, author, stars: 5 });
  });
});

describe("functions", () => {
  test("arguments come from the validators", () => {
    expectExact<FunctionArgs<typeof api.orders.place>>().toBe<{ lines: Lines }>();
    expectExact<FunctionArgs<typeof api.products.search>>().toBe<{ text: string; category?: Category }>();
  });

  test("results come from the handlers", () => {
    expectExact<FunctionReturnType<typeof api.users.me>>().toBe<Doc<"users"> | null>();
    expectExact<FunctionReturnType<typeof api.orders.mine>>().toBe<Doc<"orders">[]>();
    expectExact<FunctionReturnType<typeof api.products.cheapestFirst>>().toBe<PaginationResult<Doc<"products">>>();
    expectExact<FunctionReturnType<typeof api.reviews.write>>().toBe<Id<"reviews">>();
    expectExact<FunctionReturnType<typeof api.reviews.summary>>().toBe<{ count: number; average: number | null }>();
  });

  test("internal functions stay out of the public api", () => {
    expectExact<keyof typeof api.orders>().toBe<"place" | "mine">();
    expectExact<keyof typeof internal.orders>().toBe<"ship">();
  });
});
