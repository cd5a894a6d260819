// The limits at https://docs.convex.dev/production/state/limits on what one function may do.

import { anyApi } from "convex/server";
import { needs } from "convex-compat/needs";
import { convexTest } from "convex-test";
import { afterEach, describe, expect, test, vi } from "vitest";
import { internal } from "../../fixtures/functions/convex/_generated/api.js";
import { type MutationCtx, mutation, query } from "../../fixtures/functions/convex/_generated/server.js";
import schema from "../../fixtures/functions/convex/schema.js";
import { modules, startWith } from "./setup.js";

const own = anyApi.own as any;

const outcomeOf = (attempt: Promise<unknown>) =>
  attempt.then(
    () => "accepted",
    (error) => `rejected: ${error.message}`,
  );

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

test("a query paginates once", async () => {
  const pages = query(async ({ db }, { times }: { times: number }) => {
    for (let done = 0; done < times; done++) await db.query("notes").paginate({ cursor: null, numItems: 1 });
  });
  const t = startWith({ pages });
  expect(await outcomeOf(t.query(own.pages, { times: 1 }))).toBe("accepted");
  expect(await outcomeOf(t.query(own.pages, { times: 2 }))).toMatch(/^rejected.*paginat/);
});

test.each([
  ["query", query],
  ["mutation", mutation],
] as const)("a %s cannot fetch", async (kind, builder) => {
  vi.stubGlobal("fetch", async () => new Response());
  const t = startWith({ remote: (builder as typeof query)(async () => (await fetch("https://notes.test")).status) });
  expect(await outcomeOf(t[kind](own.remote, {}))).toMatch(/^rejected.*fetch/);
});

type Step = (ctx: MutationCtx) => Promise<unknown>;

const transactionLimits: [string, number, Step][] = [
  ["schedules at most 1000 functions", 1000, (ctx) => ctx.scheduler.runAfter(1, internal.notes.ping, {})],
  ["reads at most 4096 index ranges", 4096, (ctx) => ctx.db.query("notes").first()],
  ["writes at most 16 MiB", 16, (ctx) => ctx.db.insert("notes", { text: "x".repeat(1_040_000) })],
];

async function repeat(t: ReturnType<typeof startWith>, times: number, step: Step) {
  // Scheduled functions must never start.
  vi.useFakeTimers();
  return await outcomeOf(
    t.run(async (ctx) => {
      for (let done = 0; done < times; done++) await step(ctx);
    }),
  );
}

describe("by default, a transaction", () => {
  test.each(transactionLimits)("%s", async (_name, limit, step) => {
    expect(await repeat(startWith({}), limit + 1, step)).toMatch(/^rejected.*limit/);
  });
});

describe("with transactionLimits on, a transaction", needs({ "convex-test": ">=0.0.43" }), () => {
  const limited = (limits: true | object = true) => convexTest({ schema, modules, transactionLimits: limits });

  test.each(transactionLimits)("%s", async (_name, limit, step) => {
    expect(await repeat(limited(), limit, step)).toBe("accepted");
    expect(await repeat(limited(), limit + 1, step)).toMatch(/^rejected.*limit/);
  });

  test("writes and scans no more documents than its limits", async () => {
    const t = limited({ documentsWritten: 2, documentsRead: 3 });
    const write: Step = (ctx) => ctx.db.insert("notes", { text: "a" });
    expect([await repeat(t, 2, write), await repeat(t, 2, write)]).toEqual(["accepted", "accepted"]);
    expect(await repeat(t, 3, write)).toMatch(/Wrote too many documents/);
    expect(await repeat(t, 1, (ctx) => ctx.db.query("notes").collect())).toMatch(/Scanned too many documents/);
  });
});
