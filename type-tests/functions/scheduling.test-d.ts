import {
  type CronJob,
  type Crons,
  cronJobs,
  type FunctionReference,
  type SchedulableFunctionReference,
  type Scheduler,
} from "convex/server";
import type { JSONValue } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import type { Id } from "../../fixtures/functions/convex/_generated/dataModel.js";

declare const scheduler: Scheduler;

type Job = Id<"_scheduled_functions">;

const { record } = internal.notes;
const report = internal.admin.reports.daily.default;
const note = { text: "a" };

describe("the scheduler", () => {
  test("schedules public and internal mutations and actions", () => {
    expectExact<SchedulableFunctionReference>().toBe<FunctionReference<"mutation" | "action", "public" | "internal">>();
  });

  test("runAfter takes a delay, a function and its arguments", () => {
    expectExact(scheduler.runAfter(0, record, note)).toBe<Promise<Job>>();
    expectExact(scheduler.runAfter(0, api.notes.shout, note)).toBe<Promise<Job>>();
    expectExact(scheduler.runAfter(0, report)).toBe<Promise<Job>>();
    expectExact<Parameters<typeof scheduler.runAfter<typeof record>>>().toBe<
      [number, typeof record, { text: string }]
    >();
    // @ts-expect-error TS-mismatch
    void scheduler.runAfter(0, api.notes.list);
  });

  test("runAt takes a timestamp or a date, a function and its arguments", () => {
    expectExact(scheduler.runAt(new Date(), report)).toBe<Promise<Job>>();
    expectExact<Parameters<typeof scheduler.runAt<typeof record>>>().toBe<
      [number | Date, typeof record, { text: string }]
    >();
    // @ts-expect-error TS-mismatch
    void scheduler.runAt(0, api.notes.list);
  });

  test("cancel takes the id of a scheduled function", () => {
    expectExact<typeof scheduler.cancel>().toBe<(id: Job) => Promise<void>>();
  });
});

describe("crons", () => {
  type Day = "sunday" | "monday" | "tuesday" | "wednesday" | "thursday" | "friday" | "saturday";
  type Call<Schedule> = (name: string, schedule: Schedule, run: typeof record, args: { text: string }) => void;
  const crons = cronJobs();
  const time = { hourUTC: 1, minuteUTC: 2 };

  test("cronJobs gives an empty set of jobs", () => {
    expectExact(crons).toBe<Crons>();
    expectExact<Pick<Crons, "crons" | "isCrons">>().toBe<{ crons: Record<string, CronJob>; isCrons: true }>();
    expectExact<Pick<CronJob, "name" | "args">>().toBe<{ name: string; args: JSONValue }>();
  });

  test("interval takes exactly one unit", () => {
    expectExact<typeof crons.interval<typeof record>>().toBe<
      Call<
        | { seconds: number; minutes?: undefined; hours?: undefined }
        | { minutes: number; seconds?: undefined; hours?: undefined }
        | { hours: number; seconds?: undefined; minutes?: undefined }
      >
    >();
  });

  test("cron takes an expression", () => {
    expectExact<typeof crons.cron<typeof record>>().toBe<Call<string>>();
  });

  test("hourly, daily, weekly and monthly take a time, a function and its arguments", () => {
    expectExact(crons.hourly("a", { minuteUTC: 1 }, record, note)).toBe<void>();
    expectExact(crons.daily("a", time, record, note)).toBe<void>();
    expectExact(crons.weekly("a", { ...time, dayOfWeek: "monday" }, record, note)).toBe<void>();
    expectExact(crons.monthly("a", { ...time, day: 1 }, report)).toBe<void>();
    // @ts-expect-error TS-mismatch
    crons.hourly("a", { minuteUTC: "1" }, report);
    // @ts-expect-error TS-mismatch
    crons.hourly(1, { minuteUTC: 1 }, report);
    // @ts-expect-error TS-arity TS-mismatch
    crons.hourly("a", { minuteUTC: 1 }, record);
    // @ts-expect-error TS-arity TS-mismatch
    crons.hourly("a", { minuteUTC: 1 });
    // @ts-expect-error TS-mismatch
    crons.daily("a", { minuteUTC: 1 }, report);
    // @ts-expect-error TS-mismatch
    crons.monthly("a", time, report);
  });

  test("weekly needs a day of the week", () => {
    // @ts-expect-error TS-mismatch
    crons.weekly("a", { ...time, dayOfWeek: "someday" }, report);
  });

  test("the minute may be left to Convex", { convex: ">=1.43.0" }, () => {
    type Time = { hourUTC: number; minuteUTC?: number };
    expectExact<typeof crons.daily<typeof record>>().toBe<Call<Time>>();
    expectExact<typeof crons.weekly<typeof record>>().toBe<Call<Time & { dayOfWeek: Day }>>();
    expectExact<typeof crons.monthly<typeof record>>().toBe<Call<Time & { day: number }>>();
    expectExact(crons.hourly("a", {}, report)).toBe<void>();
    expectExact(crons.hourly("a", record, note)).toBe<void>();
    // @ts-expect-error TS-arity
    crons.hourly("a", record);
    // @ts-expect-error TS-mismatch
    crons.hourly(1, report);
    // @ts-expect-error TS-mismatch
    crons.hourly("a", api.notes.list);
    // @ts-expect-error TS-arity
    crons.hourly("a");
  });

  test("a job records its schedule", { convex: ">=1.43.0" }, () => {
    type Time = { hourUTC: number; minuteUTC?: number };
    expectExact<CronJob["schedule"]>().toBe<
      | { type: "cron"; cron: string }
      | ({ type: "interval" } & ({ seconds: number } | { minutes: number } | { hours: number }))
      | { type: "hourly"; minuteUTC?: number }
      | ({ type: "daily" } & Time)
      | ({ type: "weekly"; dayOfWeek: Day } & Time)
      | ({ type: "monthly"; day: number } & Time)
    >();
  });

  test("no schedule runs a query", () => {
    // @ts-expect-error TS-mismatch
    crons.interval("a", { hours: 1 }, api.notes.list);
    // @ts-expect-error TS-mismatch
    crons.hourly("a", { minuteUTC: 1 }, api.notes.list);
    // @ts-expect-error TS-mismatch
    crons.daily("a", time, api.notes.list);
    // @ts-expect-error TS-mismatch
    crons.weekly("a", { ...time, dayOfWeek: "monday" }, api.notes.list);
    // @ts-expect-error TS-mismatch
    crons.monthly("a", { ...time, day: 1 }, api.notes.list);
    // @ts-expect-error TS-mismatch
    crons.cron("a", "* * * * *", api.notes.list);
  });
});
