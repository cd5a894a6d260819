import { v } from "convex/values";
import { test } from "convex-compat/assert";
import { expectDeprecated, expectNotDeprecated } from "tsd";
import type { QueryCtx } from "../../convex/_generated/server.js";

declare const ctx: QueryCtx;

test("v.bigint is deprecated in favour of v.int64", () => {
  expectDeprecated(v.bigint);
  expectNotDeprecated(v.int64);
});

test("storage.getMetadata is deprecated in favour of the _storage table", () => {
  expectDeprecated(ctx.storage.getMetadata("" as string & { __tableName: "_storage" }));
  expectNotDeprecated(ctx.db.system.query("_storage"));
});
