import {
  componentsGeneric,
  defineSchema,
  defineTable,
  internalMutationGeneric,
  makeFunctionReference,
  mutationGeneric,
  queryGeneric,
} from "convex/server";
import { v } from "convex/values";
import { convexTest } from "convex-test";
import { afterEach, expect, test, vi } from "vitest";

const schema = defineSchema({ marks: defineTable({ n: v.number() }) });
const components: any = componentsGeneric();
const modules = (name: string, load: () => Promise<object>) => ({
  "./_generated/api.js": async () => ({}),
  [`./${name}.js`]: load,
});
const mutation = (name: string) => makeFunctionReference<"mutation">(`own:${name}`);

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
  const { setTimeout: realTimeout } = globalThis;
  vi.useFakeTimers();
  const mark = internalMutationGeneric((ctx) => ctx.db.insert("marks", { n: 1 }));
  const plan = mutationGeneric((ctx) => ctx.scheduler.runAfter(0, makeFunctionReference<"mutation">("late:mark"), {}));
  const late = () => new Promise<object>((resolve) => realTimeout(() => resolve({ mark })));
  const t = convexTest(schema, { ...modules("own", async () => ({ plan })), ...modules("late", late) });
  await t.mutation(mutation("plan"), {});
  await t.finishAllScheduledFunctions(vi.runAllTimers);
  expect(await t.run((ctx) => ctx.db.query("marks").collect())).toHaveLength(1);
});
