import type { FunctionReturnType } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import { type api, internal } from "../../fixtures/components/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/components/convex/_generated/dataModel.js";
import type { ActionCtx, MutationCtx, QueryCtx } from "../../fixtures/components/convex/_generated/server.js";
import { migrations, ranking } from "../../fixtures/components/convex/scores.js";

declare const inQuery: QueryCtx;
declare const inMutation: MutationCtx;
declare const inAction: ActionCtx;

describe("migrations", () => {
  test("define hands the migration its table's document", () => {
    migrations.define({ table: "scores", migrateOne: (_ctx, score) => expectExact(score).toBe<Doc<"scores">>() });
  });

  test("define checks the table and the patch", () => {
    // @ts-expect-error TS-mismatch
    migrations.define({ table: "nope", migrateOne: () => {} });
    // @ts-expect-error TS-mismatch
    migrations.define({ table: "scores", migrateOne: () => ({ level: 1 }) });
  });

  test("runner takes what define returns", () => {
    expectExact(migrations.runner([internal.scores.setLevel]).isInternal).toBe<true>();
  });
});

describe("aggregate", () => {
  test("reads give the key, the id and numbers", async () => {
    expectExact(await ranking.at(inQuery, 0)).toBe<{ key: number; id: Id<"scores">; sumValue: number }>();
    expectExact<FunctionReturnType<typeof api.scores.summary>>().toBe<{ count: number; sum: number; lowest: number }>();
  });

  test("any context can read", () => {
    expectExact(ranking.count(inMutation)).toBe<Promise<number>>();
    expectExact(ranking.count(inAction)).toBe<Promise<number>>();
  });

  test("a write needs a mutation and the table's document", () => {
    expectExact(ranking.delete(inMutation, {} as Doc<"scores">)).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void ranking.delete(inQuery, {} as Doc<"scores">);
    // @ts-expect-error TS-mismatch
    void ranking.delete(inMutation, { points: 1 });
  });
});
