import type * as server from "convex/server";
import {
  type AnyComponents,
  type ComponentDefinition,
  componentsGeneric,
  createFunctionHandle,
  defineApp,
  defineComponent,
  type FunctionHandle,
  type FunctionReference,
} from "convex/server";
import { type VString, v } from "convex/values";
import { describe, expectExact, expectTypeOf, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import type { ActionCtx } from "../../fixtures/functions/convex/_generated/server.js";
import { some } from "../_shared/some.js";

declare const ctx: ActionCtx;

type Exports = { counter: { add: FunctionReference<"mutation", "internal", { by: number }, number> } };

const app = defineApp();
const counter = defineComponent<Exports>("counter");

describe("installing a component", () => {
  test("defineComponent names a component with its exports", () => {
    expectExact(counter).toBe<ComponentDefinition<Exports>>();
    expectExact(defineComponent("untyped")).toBe<ComponentDefinition<any>>();
    // @ts-expect-error TS-mismatch
    defineComponent(1);
    // @ts-expect-error TS-arity
    defineComponent();
    // @ts-expect-error TS-mismatch
    defineComponent<{ counter: 1 }>("a");
    // @ts-expect-error TS-mismatch
    some<ComponentDefinition<{ counter: 1 }>>();
  });

  test("an app or a component uses it, under its own name or another", () => {
    expectExact(app.use(counter).exports).toBe<Exports>();
    expectExact(app.use(counter, { name: "votes" }).exports).toBe<Exports>();
    expectExact(defineComponent("parent").use(counter, {}).exports).toBe<Exports>();
    // @ts-expect-error TS-mismatch
    app.use(counter, { name: 1 });
    // @ts-expect-error TS-arity TS-mismatch
    app.use({});
    // @ts-expect-error TS-arity
    app.use();
    // @ts-expect-error TS-arity TS-mismatch
    counter.use({});
    // @ts-expect-error TS-arity
    counter.use();
  });

  test("there must be a definition to use", { strict: true }, () => {
    // @ts-expect-error TS-mismatch
    app.use<typeof counter>(undefined, {});
    // @ts-expect-error TS-mismatch
    counter.use<typeof counter>(undefined, {});
  });

  test("it may have its own HTTP prefix", { convex: ">=1.35.0" }, () => {
    expectExact(app.use(counter, { httpPrefix: "/counter" }).exports).toBe<Exports>();
    // @ts-expect-error TS-mismatch
    app.use(counter, { httpPrefix: 1 });
    // @ts-expect-error TS-mismatch
    defineApp({ httpPrefix: 1 });
  });

  test("its functions are called like any other", () => {
    expectExact(ctx.runMutation(app.use(counter).exports.counter.add, { by: 1 })).toBe<Promise<number>>();
  });
});

describe("untyped components", () => {
  test("have a reference of any kind at any path", () => {
    type Module = NonNullable<NonNullable<AnyComponents[string]>[string]>;
    expectExact(componentsGeneric()).toBe<AnyComponents>();
    expectTypeOf<NonNullable<Module[string]>>().not.toBeAny();
    expectTypeOf<NonNullable<Module[string]>>().toExtend<FunctionReference<"query", "internal">>();
  });

  test("are also named AnyChildComponents", { convex: ">=1.21.0" }, () => {
    expectExact<server.AnyChildComponents>().toBe<AnyComponents>();
  });
});

describe("environment variables", { convex: ">=1.39.0" }, () => {
  const env = { KEY: v.string(), MODE: v.optional(v.union(v.literal("a"), v.literal("b"))) };
  const configured = defineComponent("configured", { env });
  const parent = defineApp({ env });

  test("their type follows from their validators", () => {
    type Env = { KEY: string; MODE?: "a" | "b" | undefined };
    expectExact<server.EnvFromDefinition<typeof env>>().toBe<Env>();
    expectExact<server.EnvFromAppDefinition<typeof parent>>().toBe<Env>();
    expectExact<server.EnvFromAppDefinition<1>>().toBe<Record<string, never>>();
    expectExact(parent).toBe<server.AppDefinition<typeof env>>();
    expectExact(app).toBe<server.AppDefinition<server.EnvDefinition>>();
    expectExact<server.AppDefinition>().toBe<typeof app>();
  });

  test("a definition carries their validators", () => {
    expectExact<Pick<typeof parent, "__env">>().toBe<{ __env: typeof env }>();
    expectExact<keyof (typeof configured)["__env"]>().toBe<"KEY" | "MODE">();
  });

  test("an optional one may be left out beside a required one", () => {
    expectTypeOf(parent.use(configured, { env: { KEY: "k" } })).not.toBeAny();
  });

  test("they can only be strings", { strict: true }, () => {
    // @ts-expect-error TS-mismatch
    defineApp({ env: { PORT: v.number() } });
    // @ts-expect-error TS-mismatch
    defineComponent("a", { env: { PORT: v.literal(1) } });
    // @ts-expect-error TS-mismatch
    defineComponent("a", { env: { PORT: v.union(v.string(), v.null()) } });
    // @ts-expect-error TS-mismatch
    some<server.EnvFromDefinition<{ PORT: 1 }>>();
    // @ts-expect-error TS-mismatch
    some<server.AppDefinition<{ PORT: 1 }>>();
    // @ts-expect-error TS-mismatch
    some<ComponentDefinition<any, { PORT: 1 }>>();
    expectExact(defineComponent("a", {})).toBe<ComponentDefinition<any, {}>>();
    expectExact(defineApp({})).toBe<typeof app>();
  });

  test("a component gets them as values, or from its parent", () => {
    expectExact(parent.env.KEY).toBe<{ __envVarRef: "KEY" }>();
    expectExact<keyof typeof configured.env>().toBe<"KEY" | "MODE">();
    expectTypeOf(parent.use(configured, { env: { KEY: parent.env.KEY, MODE: parent.env.MODE } })).not.toBeAny();
    expectTypeOf(
      parent.use(configured, { name: "a", httpPrefix: "/a", env: { KEY: "k", MODE: undefined } }),
    ).not.toBeAny();
    // @ts-expect-error TS-mismatch
    parent.use(configured, { env: { KEY: "k", MODE: "c" } });
    // @ts-expect-error TS-mismatch
    parent.use(configured, { env: { KEY: 1 } });
    // @ts-expect-error TS-mismatch
    parent.use(configured, { env: {} });
    // @ts-expect-error TS-mismatch
    parent.use(configured, { name: "a" });
    // @ts-expect-error TS-mismatch
    parent.use(configured, { name: 1, env: { KEY: "k" } });
    // @ts-expect-error TS-mismatch
    parent.use(configured, { httpPrefix: 1, env: { KEY: "k" } });
  });

  test("required ones cannot be left out with the options", () => {
    // @ts-expect-error TS-arity
    parent.use(configured);
    // @ts-expect-error TS-arity
    counter.use(some<ComponentDefinition<any, { KEY: VString }>>());
  });

  test("optional ones can be left out", () => {
    const relaxed = defineComponent("relaxed", { env: { MODE: env.MODE } });
    expectTypeOf(parent.use(relaxed, { name: "a" })).not.toBeAny();
    // @ts-expect-error TS-mismatch
    parent.use(relaxed, { env: { MODE: "c" } });
  });
});

describe("function handles", () => {
  test("createFunctionHandle keeps a function's signature", () => {
    expectExact(createFunctionHandle(api.notes.shout)).toBe<
      Promise<FunctionHandle<"action", { text: string }, string>>
    >();
    expectExact(createFunctionHandle(internal.notes.count)).toBe<Promise<FunctionHandle<"query", {}, number>>>();
    // @ts-expect-error TS-mismatch
    void createFunctionHandle("notes:shout");
    // @ts-expect-error TS-arity
    void createFunctionHandle();
  });

  test("a handle is a string that runs as an internal function", () => {
    expectExact<FunctionHandle<"query">>().toBe<string & FunctionReference<"query", "internal", any, any>>();
    expectExact(ctx.runQuery(some<FunctionHandle<"query", { a: 1 }, 2>>(), { a: 1 })).toBe<Promise<2>>();
    // @ts-expect-error TS-mismatch
    some<FunctionHandle<"job">>();
    // @ts-expect-error TS-mismatch
    some<FunctionHandle<"query", string>>();
  });

  test("FunctionHandle_future is the same for the checked kind of reference", { convex: ">=1.48.0" }, () => {
    expectExact<server.FunctionHandle_future<"query">>().toBe<
      string & server.FunctionReference_future<"query", "internal", any, any>
    >();
    expectExact<server.FunctionHandle_future<"query", { a: 1 }, 2>>().toBe<
      string & server.FunctionReference_future<"query", "internal", { a: 1 }, 2>
    >();
    // @ts-expect-error TS-mismatch
    some<server.FunctionHandle_future<"job">>();
    // @ts-expect-error TS-mismatch
    some<server.FunctionHandle_future<"query", string>>();
  });
});
