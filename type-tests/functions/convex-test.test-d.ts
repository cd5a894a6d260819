import type { GenericSchema, SchemaDefinition } from "convex/server";
import { describe, expectExact, fileNeeds, test } from "convex-compat/assert";
import * as testing from "convex-test";
import { convexTest, type TestConvex, type TestConvexForDataModel } from "convex-test";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import type { DataModel, Doc, Id } from "../../fixtures/functions/convex/_generated/dataModel.js";
import schema from "../../fixtures/functions/convex/schema.js";
import { some } from "../_shared/some.js";

// convex-test is an ES module, so in CommonJS it reads other convex declarations than the project does.
fileNeeds({ commonjs: false });

const t = convexTest(schema, {});

describe("calling functions", () => {
  test("query, mutation and action give the function's result, public or internal", () => {
    expectExact(t.query(api.notes.list)).toBe<Promise<string[]>>();
    expectExact(t.query(internal.notes.count, {})).toBe<Promise<number>>();
    expectExact(t.mutation(api.notes.add, { text: "a" })).toBe<Promise<Id<"notes">>>();
    expectExact(t.action(api.notes.shout, { text: "a" })).toBe<Promise<string>>();
  });

  test("each checks the kind and the arguments", () => {
    // @ts-expect-error TS-mismatch
    void t.query(api.notes.add, { text: "a" });
    // @ts-expect-error TS-mismatch
    void t.mutation(api.notes.add, { text: 1 });
    // @ts-expect-error TS2554|TS2345
    void t.mutation(api.notes.add);
    // @ts-expect-error TS-mismatch
    void t.action(api.notes.list);
  });

  test("each takes an inline handler with the context of its kind", { "convex-test": ">=0.0.45" }, () => {
    expectExact(t.query((ctx) => ctx.db.query("notes").first())).toBe<Promise<Doc<"notes"> | null>>();
    expectExact(t.mutation((ctx) => ctx.db.insert("notes", { text: "a" }))).toBe<Promise<Id<"notes">>>();
    expectExact(t.action((ctx) => ctx.runAction(api.notes.shout, { text: "a" }))).toBe<Promise<string>>();
    // @ts-expect-error TS2339
    void t.query(async (ctx) => ctx.db.insert);
    // @ts-expect-error TS2339
    void t.action(async (ctx) => ctx.db);
  });
});

describe("run", () => {
  test("has the schema's database and an action's storage", () => {
    expectExact(t.run((ctx) => ctx.db.query("notes").collect())).toBe<Promise<Doc<"notes">[]>>();
    expectExact(t.run((ctx) => ctx.storage.store(new Blob()))).toBe<Promise<Id<"_storage">>>();
    // @ts-expect-error TS-mismatch
    void t.run((ctx) => ctx.db.insert("notes", { text: 1 }));
  });
});

describe("the test instance", () => {
  test("is typed by its schema", () => {
    const helper = (instance: TestConvex<typeof schema>): TestConvexForDataModel<DataModel> => instance;
    expectExact(helper(t).query(api.notes.list)).toBe<Promise<string[]>>();
  });

  test("serves a helper that takes any schema", () => {
    expectExact(some<(instance: TestConvex<SchemaDefinition<GenericSchema, boolean>>) => 1>()(t)).toBe<1>();
  });

  test("withIdentity keeps the schema and checks the claims", () => {
    expectExact(t.withIdentity({ name: "a", role: "admin" }).run((ctx) => ctx.db.query("notes").first())).toBe<
      Promise<Doc<"notes"> | null>
    >();
    // @ts-expect-error TS-mismatch
    t.withIdentity({ name: 1 });
  });

  test("fetch and the scheduler's helpers are asynchronous", () => {
    expectExact(t.fetch("/notes", { method: "POST" })).toBe<Promise<Response>>();
    expectExact(t.finishInProgressScheduledFunctions()).toBe<Promise<void>>();
    expectExact(t.finishAllScheduledFunctions(() => {})).toBe<Promise<void>>();
    // @ts-expect-error TS-arity
    void t.finishAllScheduledFunctions();
  });

  test("takes its settings as one object", { "convex-test": ">=0.0.43" }, () => {
    expectExact(convexTest({ schema, modules: {}, transactionLimits: true })).toBe<typeof t>();
    // @ts-expect-error TS-mismatch
    convexTest({ schema, transactionLimits: { documentsRead: "few" } });
  });

  test("defineTestApp types an api without codegen", { "convex-test": ">=0.0.65" }, () => {
    const app = testing.defineTestApp({ schema });
    const first = app.query({ args: {}, handler: (ctx) => ctx.db.query("notes").first() });
    const defined = app.defineModules({ notes: { first } });
    expectExact(defined.createTest().query(defined.api.notes.first)).toBe<Promise<Doc<"notes"> | null>>();
    expectExact<keyof typeof defined.internal>().toBe<never>();
  });
});
