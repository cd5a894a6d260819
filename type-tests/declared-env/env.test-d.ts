import type { FunctionReference } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { components } from "../../fixtures/declared-env/convex/_generated/api.js";
import type { env } from "../../fixtures/declared-env/convex/_generated/server.js";
import type { ComponentApi } from "../../fixtures/declared-env/convex/counter/_generated/component.js";
import type { env as counterEnv } from "../../fixtures/declared-env/convex/counter/_generated/server.js";

test("env has each declared variable, with its type", () => {
  expectExact<typeof env.API_KEY>().toBe<string>();
  expectExact<typeof env.MODE>().toBe<"live" | "test" | undefined>();
});

test("env has no other variable", () => {
  expectExact<Exclude<keyof typeof env, `CONVEX_${string}`>>().toBe<"API_KEY" | "MODE">();
});

test("a component's env has its own variables", () => {
  expectExact<Omit<typeof counterEnv, `CONVEX_${string}`>>().toBe<{
    readonly TOKEN: string;
    readonly REGION: string | undefined;
  }>();
});

test("a component is its ComponentApi, under the name that it is mounted by", () => {
  expectExact<typeof components.counter>().toBe<ComponentApi<"counter">>();
  expectExact<typeof components.counter.count.read>().toBe<
    FunctionReference<"query", "internal", { key: string }, number, "counter">
  >();
});
