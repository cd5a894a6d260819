// The helpers that bring tables or functions of their own.
import {
  actionGeneric,
  anyApi,
  defineSchema,
  internalMutationGeneric,
  mutationGeneric,
  queryGeneric,
} from "convex/server";
import { v } from "convex/values";
import { Table } from "convex-helpers/server";
import { makeMigration, migrationsTable } from "convex-helpers/server/migrations";
import { defineRateLimits, rateLimitTables } from "convex-helpers/server/rateLimit";
import { makeActionRetrier } from "convex-helpers/server/retries";
import { runSessionFunctions, SessionIdArg } from "convex-helpers/server/sessions";
import { toStandardSchema } from "convex-helpers/standardSchema";
import { convexTest } from "convex-test";
import { afterEach, beforeEach, expect, test, vi } from "vitest";

const cards = Table("cards", { rank: v.number() });
const schema = defineSchema({ cards: cards.table, migrations: migrationsTable, ...rateLimitTables });
const start = (functions: object = {}) =>
  convexTest(schema, { "./_generated/api.js": async () => ({}), "./own.js": async () => functions });
const own: any = anyApi.own;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("Table gives the validators of a table's documents", () => {
  expect([cards.name, Object.keys(cards.doc.fields).sort(), cards._id.tableName]).toEqual([
    "cards",
    ["_creationTime", "_id", "rank"],
    "cards",
  ]);
});

test("a rate limit runs out, and fills again", async () => {
  const { rateLimit } = defineRateLimits({ play: { kind: "token bucket", rate: 2, period: 1000 } });
  const t = start();
  const allowed = [];
  for (const wait of [0, 0, 0, 500]) {
    vi.advanceTimersByTime(wait);
    allowed.push((await t.run((ctx) => rateLimit(ctx as never, { name: "play" }))).ok);
  }
  expect(allowed).toEqual([true, true, false, true]);
});

test("a migration changes every document, a batch at a time", async () => {
  const migration = makeMigration(internalMutationGeneric as never, { migrationTable: "migrations" } as never);
  const t = start({
    double: migration({
      table: "cards",
      batchSize: 2,
      migrateOne: (_ctx: object, { rank }: any) => ({ rank: rank * 2 }),
    } as never),
  });
  await t.run(({ db }) => Promise.all([1, 2, 3].map((rank) => db.insert("cards", { rank }))));
  await t.mutation(own.double, { fn: "own:double" });
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect((await t.run(({ db }) => db.query("cards").collect())).map(({ rank }) => rank)).toEqual([2, 4, 6]);
});

test("a retrier runs an action again until it succeeds", async () => {
  const { runWithRetries, retry } = makeActionRetrier("own:retry");
  let attempts = 0;
  const flaky = actionGeneric(async () => (++attempts < 3 ? Promise.reject(new Error("not yet")) : null));
  const t = start({ retry, flaky, begin: mutationGeneric((ctx) => runWithRetries(ctx, own.flaky, {})) });
  await t.mutation(own.begin, {});
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect(attempts).toBe(3);
});

test("runSessionFunctions passes on the session's id", async () => {
  const echo = queryGeneric({ args: SessionIdArg, handler: (_ctx, { sessionId }) => sessionId });
  const relay = actionGeneric((ctx) => runSessionFunctions(ctx, "mine" as never).runSessionQuery(own.echo, {}));
  expect(await start({ echo, relay }).action(own.relay, {})).toBe("mine");
});

test("a standard schema gives the value, or the path of what is wrong", () => {
  const { validate } = toStandardSchema(v.object({ rank: v.number() }))["~standard"];
  expect([validate({ rank: 1 }), validate({ rank: "a" })]).toMatchObject([
    { value: { rank: 1 } },
    { issues: [{ path: ["rank"] }] },
  ]);
});
