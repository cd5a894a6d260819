import {
  componentsGeneric,
  httpActionGeneric as httpAction,
  httpRouter,
  internalQueryGeneric as internalQuery,
  mutationGeneric as mutation,
  queryGeneric as query,
} from "convex/server";
import { v } from "convex/values";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import schema from "../../fixtures/production/convex/schema.js";
import { modulesOf, outcomeOf, over, own, startWith } from "./setup.js";

describe("a validator", () => {
  const called = async (args: any, given: object) =>
    outcomeOf((await startWith({ take: query({ args, handler: () => null }) })).query(own.take, given));

  test("that refuses a mutation's result undoes its writes", async () => {
    const write = mutation({ returns: v.null(), handler: ({ db }) => db.insert("items", {}) as never });
    const t = await startWith({ write });
    await outcomeOf(t.mutation(own.write, {}));
    expect(await t.run(async ({ db }) => (await db.query("items").collect()).length)).toBe(0);
  });

  test("takes an int64 literal", async () => {
    expect(await called({ one: v.literal(1n) }, { one: 1n })).toBe("accepted");
  });

  test("refuses an extra field that every object inherits", async () => {
    expect(await called({}, { toString: 1 })).toBe("rejected");
  });

  test("refuses an id that only has the table's name in it", async () => {
    const id = String(await over([], (db) => db.insert("items", {})));
    expect(await called({ id: v.id("items") }, { id: id.replace(/\d+/, "1") })).toBe("rejected");
  });
});

test("calls nest at most eight deep", async () => {
  const nest = query(({ runQuery }, { left }: { left: number }) => left > 0 && runQuery(own.nest, { left: left - 1 }));
  const t = await startWith({ nest });
  expect(await outcomeOf(t.query(own.nest, { left: 8 }))).toBe("accepted");
  expect(await outcomeOf(t.query(own.nest, { left: 9 }))).toBe("rejected");
});

test("an HTTP action that throws answers 500", async () => {
  const router = httpRouter();
  router.route({ path: "/", method: "GET", handler: httpAction(() => Promise.reject(new Error("no"))) });
  const answer = (await startWith({ default: router })).fetch("/");
  expect(
    await answer.then(
      ({ status }) => status,
      () => "throws",
    ),
  ).toBe(500);
});

describe("a component", () => {
  async function call(inside: object) {
    const t = await startWith({
      outside: query(({ runQuery }) => runQuery((componentsGeneric() as any).part.own.inside, {})),
    });
    t.registerComponent("part", schema, modulesOf({ inside }));
    return outcomeOf(t.query(own.outside, {}));
  }

  test("cannot paginate", async () => {
    expect(await call(query(({ db }) => db.query("items").first()))).toBe("accepted");
    expect(await call(query(({ db }) => db.query("items").paginate({ cursor: null, numItems: 1 })))).toBe("rejected");
  });

  test("hides its internal functions from the app", async () => {
    expect(await call(internalQuery(() => null))).toBe("rejected");
  });
});

describe("the scheduler", () => {
  beforeEach(() => {
    vi.useFakeTimers();
    vi.spyOn(console, "error").mockImplementation(() => {});
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
  const jobs = {
    works: mutation(() => {}),
    fails: mutation(() => Promise.reject(new Error("no"))),
    reads: query(() => null),
  };

  async function finished(name: keyof typeof jobs) {
    const t = await startWith(jobs);
    const id = await t.run(({ scheduler }) => scheduler.runAfter(0, own[name], {}));
    await t.finishAllScheduledFunctions(vi.runAllTimers);
    return { t, id, job: (): Promise<any> => t.run(({ db }) => db.system.get(id)) };
  }

  test.each([
    ["a function that does not exist", 0, "missing"],
    ["a time over five years away", 6 * 365 * 86_400_000, "works"],
  ])("refuses %s", async (_name, delay, name) => {
    const t = await startWith(jobs);
    expect(await outcomeOf(t.run(({ scheduler }) => scheduler.runAfter(delay, own[name], {})))).toBe("rejected");
  });

  test("fails a job that is a query", async () => {
    expect((await (await finished("reads")).job()).state.kind).toBe("failed");
  });

  test("leaves a finished job as it is when that is cancelled", async () => {
    const { t, id, job } = await finished("works");
    await t.run(({ scheduler }) => scheduler.cancel(id));
    expect((await job()).state.kind).toBe("success");
  });

  test("records a job's module with its extension", async () => {
    expect((await (await finished("works")).job()).name).toBe("own.js:works");
  });

  test("records when a job succeeded", async () => {
    expect(typeof (await (await finished("works")).job()).completedTime).toBe("number");
  });

  test("records why a job failed", async () => {
    expect(typeof (await (await finished("fails")).job()).state.error).toBe("string");
  });
});
