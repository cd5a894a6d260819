import type { GenericId, ObjectType } from "convex/values";
import { v } from "convex/values";
import { expectExact, test } from "convex-compat/assert";
import { type fields, tableOf } from "../../fixtures/library/definitions.js";
import type { weight } from "../../fixtures/library/results.js";

test("exported validators keep their types", () => {
  expectExact<ObjectType<typeof fields>>().toBe<{
    id: GenericId<"items">;
    tags?: string[];
    at: Record<string, bigint>;
  }>();
});

test("a generic table builder infers its caller's fields", () => {
  expectExact(tableOf({ name: v.string() }).validator.type).toBe<{ name: string; version: number }>();
});

test("a result derived from a validator keeps its type", () => {
  expectExact<Awaited<typeof weight>>().toBe<number>();
});
