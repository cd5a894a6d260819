import { anyApi } from "convex/server";
import { v } from "convex/values";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import { mutation } from "../../fixtures/functions/convex/_generated/server.js";
import crons from "../../fixtures/functions/convex/crons.js";
import { start, startWith } from "./setup.js";

const own = anyApi.own as any;

beforeEach(() => {
  vi.useFakeTimers();
});
afterEach(() => {
  vi.useRealTimers();
});

type Instance = ReturnType<typeof start>;

const jobs = (t: Instance) => t.run((ctx) => ctx.db.system.query("_scheduled_functions").collect());
const states = async (t: Instance) => (await jobs(t)).map((job) => job.state.kind);

async function advance(t: Instance, milliseconds: number) {
  vi.advanceTimersByTime(milliseconds);
  await t.finishInProgressScheduledFunctions();
}

test("runAfter runs the function when its delay has passed, and not before", async () => {
  const t = start();
  await t.mutation(api.relay.later, { text: "a", delayMs: 1000 });
  await advance(t, 999);
  expect([await t.query(api.notes.list), await states(t)]).toEqual([[], ["pending"]]);
  await advance(t, 1);
  expect([await t.query(api.notes.list), await states(t)]).toEqual([["a"], ["success"]]);
});

test("runAt records its time, function and arguments", async () => {
  const t = start();
  const at = new Date(Date.now() + 5000);
  await t.run((ctx) => ctx.scheduler.runAt(at, internal.notes.record, { text: "a" }));
  expect(await jobs(t)).toMatchObject([
    {
      name: expect.stringMatching(/^notes(\.js)?:record$/),
      args: [{ text: "a" }],
      scheduledTime: expect.closeTo(at.getTime()),
    },
  ]);
  await advance(t, 5000);
});

test("a cancelled function does not run", async () => {
  const t = start();
  const id = await t.mutation(api.relay.later, { text: "a", delayMs: 1000 });
  await t.run((ctx) => ctx.scheduler.cancel(id));
  await advance(t, 1000);
  expect([await t.query(api.notes.list), await states(t)]).toEqual([[], ["canceled"]]);
});

test("a failed mutation leaves no scheduled function", async () => {
  const t = start();
  await expect(t.mutation(api.relay.later, { text: "a", delayMs: 1000, fail: true })).rejects.toThrow(
    "changed my mind",
  );
  expect(await jobs(t)).toEqual([]);
  vi.clearAllTimers();
});

test("the timer of a failed mutation's function does nothing", async () => {
  const t = start();
  await t.mutation(api.relay.later, { text: "a", delayMs: 0, fail: true }).catch(() => {});
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect(await t.query(api.notes.list)).toEqual([]);
});

test("a function that throws is marked failed, and writes nothing", async () => {
  const t = start();
  await t.run((ctx) => ctx.scheduler.runAfter(0, api.notes.addThenFail, { text: "a" }));
  await advance(t, 0);
  expect([await t.query(api.notes.list), await states(t)]).toEqual([[], ["failed"]]);
});

test("finishAllScheduledFunctions follows a chain to its end", async () => {
  const t = start();
  await t.run((ctx) => ctx.scheduler.runAfter(10, api.relay.later, { text: "a", delayMs: 10 }));
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect([await t.query(api.notes.list), await states(t)]).toEqual([["a"], ["success", "success"]]);
});

test("arguments that JSON lacks reach a scheduled function", async () => {
  const save = mutation({
    args: { count: v.int64() },
    handler: ({ db }, { count }) => db.insert("notes", { text: `${typeof count} ${count}` }),
  });
  const t = startWith({ save });
  await t.run((ctx) => ctx.scheduler.runAfter(0, own.save, { count: 7n }));
  await advance(t, 0);
  expect(await t.query(api.notes.list)).toEqual(["bigint 7"]);
});

test("a scheduled function has no identity", async () => {
  const t = start();
  await t.withIdentity({ subject: "s" }).run((ctx) => ctx.scheduler.runAfter(0, api.relay.recordViewer));
  await advance(t, 0);
  expect(await t.query(api.notes.list)).toEqual(["nobody"]);
});

test("crons record their schedules", () => {
  expect(crons.crons).toEqual({
    tick: { name: "notes:record", args: [{ text: "tick" }], schedule: { type: "interval", minutes: 5 } },
    report: { name: "admin/reports/daily", args: [{}], schedule: { type: "daily", hourUTC: 3, minuteUTC: 15 } },
  });
});
