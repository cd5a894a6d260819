// generate.js writes this fixture's functions, so editors cannot resolve these imports.

import type { FunctionArgs, FunctionReturnType, WithoutSystemFields } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/scale/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/scale/convex/_generated/dataModel.js";
import type { MutationCtx } from "../../fixtures/scale/convex/_generated/server.js";

declare const ctx: MutationCtx;

test("the last of 100 tables has its exact document", () => {
  expectExact<WithoutSystemFields<Doc<"table99">>>().toBe<{ name: string; next?: Id<"table0">; rank99: number }>();
});

test("the last of 300 modules has its exact functions", () => {
  expectExact<FunctionArgs<typeof api.area9.group2.module299.find>>().toBe<{ name: string }>();
  expectExact<FunctionReturnType<typeof api.area9.group2.module299.find>>().toBe<Doc<"table99"> | null>();
  expectExact(ctx.runMutation(internal.area9.group2.module299.add, { name: "a" })).toBe<Promise<Id<"table99">>>();
  expectExact<keyof typeof api.area0.group0.module0>().toBe<"find">();
  expectExact(api.area0.group0.module0.find._visibility).toBe<"public">();
});

test("a table of 150 fields keeps each field's type", () => {
  expectExact<Pick<Doc<"wide">, "field145" | "field146" | "field147" | "field148" | "field149">>().toBe<{
    field145: string;
    field146?: number;
    field147: 1 | null;
    field148: { on: boolean };
    field149: Id<"table0">[];
  }>();
});

test("a table of 150 fields can be queried and written", () => {
  const query = ctx.db.query("wide").withIndex("by_nested", (q) => q.eq("field148.on", true).gt("field145", "a"));
  expectExact(query.filter((q) => q.eq(q.field("field146"), 1)).collect()).toBe<Promise<Doc<"wide">[]>>();
  expectExact(ctx.db.insert("wide", {} as WithoutSystemFields<Doc<"wide">>)).toBe<Promise<Id<"wide">>>();
  // @ts-expect-error TS-mismatch
  void ctx.db.patch("" as Id<"wide">, { field146: "text" });
});
