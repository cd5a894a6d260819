import aggregate from "@convex-dev/aggregate/test";
import migrationsComponent from "@convex-dev/migrations/test";
import { convexTest } from "convex-test";
import { afterEach, expect, test, vi } from "vitest";
import { api, internal } from "../../fixtures/components/convex/_generated/api.js";
import schema from "../../fixtures/components/convex/schema.js";
import { migrations } from "../../fixtures/components/convex/scores.js";

async function withScores() {
  const t = convexTest(schema, import.meta.glob("../../fixtures/components/convex/**/*.*s"));
  aggregate.register(t);
  migrationsComponent.register(t);
  for (const points of [5, 2, 9, 4, 7]) await t.mutation(api.scores.add, { points });
  return t;
}

afterEach(() => vi.useRealTimers());

test("an aggregate counts, sums and orders its table", async () => {
  expect(await (await withScores()).query(api.scores.summary, {})).toEqual({ count: 5, sum: 27, lowest: 2 });
});

test("a migration backfills every document, a batch at a time", async () => {
  vi.useFakeTimers();
  const t = await withScores();
  await t.run((ctx) => ctx.db.insert("scores", { points: 1, level: "hard" }));
  await t.run((ctx) => migrations.runOne(ctx, internal.scores.setLevel));
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  const scores = await t.run((ctx) => ctx.db.query("scores").collect());
  expect(scores.map(({ level }) => level)).toEqual(["easy", "easy", "easy", "easy", "easy", "hard"]);
});
