import {
  actionGeneric,
  componentsGeneric,
  defineSchema,
  defineTable,
  internalMutationGeneric,
  makeFunctionReference,
  mutationGeneric,
  queryGeneric,
} from "convex/server";
import { v } from "convex/values";
import { needs } from "convex-compat/needs";
import { convexTest } from "convex-test";
import { afterEach, describe, expect, test, vi } from "vitest";

const schema = defineSchema({ marks: defineTable({ n: v.number() }) });
const components: any = componentsGeneric();
const modules = (name: string, load: () => Promise<object>) => ({
  "./_generated/api.js": async () => ({}),
  [`./${name}.js`]: load,
});
const mutation = (name: string) => makeFunctionReference<"mutation">(`own:${name}`);

// Taken now, since convex-test keeps timers from mutations.
const { setTimeout: realTimeout } = globalThis;
const pause = () => new Promise((resolve) => realTimeout(resolve, 20));

afterEach(() => void vi.useRealTimers());

test("concurrent mutations are serializable", async () => {
  const next = mutationGeneric(async (ctx) => {
    const n = (await ctx.db.query("marks").collect()).length;
    await ctx.db.insert("marks", { n });
    return n;
  });
  const t = convexTest(
    schema,
    modules("own", async () => ({ next })),
  );
  expect((await Promise.all([1, 2, 3].map(() => t.mutation(mutation("next"), {})))).sort()).toEqual([0, 1, 2]);
});

test("parallel calls each reach their own component", async () => {
  // Each second call starts while the other component is at work.
  const both = mutationGeneric((ctx) =>
    Promise.all(
      [components.sun.sunLog.name, components.rain.rainLog.name].map((name) =>
        ctx.runQuery(name).then(() => ctx.runQuery(name)),
      ),
    ),
  );
  const t = convexTest(
    schema,
    modules("own", async () => ({ both })),
  );
  for (const name of ["sun", "rain"]) {
    const own = queryGeneric(async (ctx) => `${name} ${(await ctx.db.query("marks").collect()).length}`);
    t.registerComponent(
      name,
      schema,
      modules(`${name}Log`, async () => ({ name: own })),
    );
  }
  // The calls overlap only once both modules are loaded.
  const outcome = () => t.mutation(mutation("both"), {}).then(String, () => "it throws");
  expect([await outcome(), await outcome()].find((each) => each !== "sun 0,rain 0")).toBeUndefined();
});

test("a scheduled function runs when its module takes a while to load", async () => {
  vi.useFakeTimers();
  const mark = internalMutationGeneric((ctx) => ctx.db.insert("marks", { n: 1 }));
  const plan = mutationGeneric((ctx) => ctx.scheduler.runAfter(0, makeFunctionReference<"mutation">("late:mark"), {}));
  const late = () => new Promise<object>((resolve) => realTimeout(() => resolve({ mark })));
  const t = convexTest(schema, { ...modules("own", async () => ({ plan })), ...modules("late", late) });
  await t.mutation(mutation("plan"), {});
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect(await t.run((ctx) => ctx.db.query("marks").collect())).toHaveLength(1);
});

describe("a function's surroundings", () => {
  const start = (functions: object) =>
    convexTest(
      schema,
      modules("own", async () => functions),
    );
  const marks = (t: ReturnType<typeof start>) =>
    t.run(async (ctx) => (await ctx.db.query("marks").collect()).map(({ n }) => n).join(" "));
  const mark = internalMutationGeneric(async (ctx, { n }: { n: number }) => {
    await ctx.db.insert("marks", { n });
    if (n < 0) throw new Error("negative");
  });

  test("of parallel nested mutations, only the failed one is rolled back", async () => {
    const all = mutationGeneric(
      async (ctx) => void (await Promise.allSettled([1, -1, 2].map((n) => ctx.runMutation(mutation("mark"), { n })))),
    );
    const t = start({ all, mark });
    await t.mutation(mutation("all"), {});
    expect(await marks(t)).toBe("1 2");
  });

  test("a nested call sees the caller's identity, and a component does not", async () => {
    const who = queryGeneric(async (ctx) => (await ctx.auth.getUserIdentity())?.subject ?? "nobody");
    const ask = mutationGeneric(
      async (ctx) =>
        `${await ctx.runQuery(makeFunctionReference<"query">("own:who"))} ${await ctx.runQuery(components.sun.inner.who)}`,
    );
    const t = start({ ask, who });
    t.registerComponent(
      "sun",
      schema,
      modules("inner", async () => ({ who })),
    );
    expect(await t.withIdentity({ subject: "me" }).mutation(mutation("ask"), {})).toBe("me nobody");
  });

  test("with real timers, what a nested mutation schedules waits for the outer one", async () => {
    const plan = mutationGeneric((ctx) => ctx.scheduler.runAfter(0, mutation("mark"), { n: 2 }));
    const slow = mutationGeneric(async (ctx) => {
      await ctx.runMutation(mutation("plan"), {});
      await pause();
      await ctx.db.insert("marks", { n: 1 });
    });
    const t = start({ plan, slow, mark });
    await t.mutation(mutation("slow"), {});
    await pause();
    await t.finishInProgressScheduledFunctions();
    expect(await marks(t)).toBe("1 2");
  });

  test("an action goes on in its own component after another's action has thrown", async () => {
    const recover = actionGeneric(async (ctx) => {
      await ctx.runAction(components.sun.inner.fail).catch(() => {});
      await ctx.runMutation(mutation("mark"), { n: 1 });
    });
    const t = start({ recover, mark });
    t.registerComponent(
      "sun",
      schema,
      modules("inner", async () => ({ fail: actionGeneric(() => Promise.reject(new Error("no"))) })),
    );
    await t.action(makeFunctionReference<"action">("own:recover"), {});
    expect(await marks(t)).toBe("1");
  });

  test(
    "writes that were rolled back do not count against the limits",
    needs({ "convex-test": ">=0.0.43" }),
    async () => {
      const retry = mutationGeneric(async (ctx) => {
        for (const n of [-1, -1, 1]) await ctx.runMutation(mutation("mark"), { n }).catch(() => {});
      });
      const t = convexTest({
        schema,
        modules: modules("own", async () => ({ retry, mark })),
        transactionLimits: { documentsWritten: 1 },
      });
      await t.mutation(mutation("retry"), {});
      expect(await marks(t)).toBe("1");
    },
  );
});

test("a schema may name the system fields", () => {
  const named = defineSchema({ marks: defineTable({ _id: v.id("marks"), _creationTime: v.number() }) });
  expect(
    convexTest(
      named,
      modules("own", async () => ({})),
    ),
  ).toHaveProperty("run");
});

test("a call from one action to another leaves Math.random alone", async () => {
  const inner = actionGeneric(async () => null);
  const outer = actionGeneric(async (ctx) => {
    const random = vi.spyOn(Math, "random");
    await ctx.runAction(makeFunctionReference<"action">("own:inner"));
    const draws = random.mock.calls.length;
    random.mockRestore();
    return draws;
  });
  const t = convexTest(
    schema,
    modules("own", async () => ({ inner, outer })),
  );
  expect(await t.action(makeFunctionReference<"action">("own:outer"))).toBe(0);
});

test("draining runs a job that was queued before the clock was faked", async () => {
  const job = vi.fn(async () => null);
  const queue = mutationGeneric(async (ctx) => {
    await ctx.scheduler.runAfter(0, makeFunctionReference<"action">("own:job"));
  });
  const t = convexTest(
    schema,
    modules("own", async () => ({ queue, job: actionGeneric(job) })),
  );
  await t.mutation(mutation("queue"));
  vi.useFakeTimers();
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  const runs = job.mock.calls.length;
  // A job that was skipped must not run during another test.
  await pause();
  expect(runs).toBe(1);
});
