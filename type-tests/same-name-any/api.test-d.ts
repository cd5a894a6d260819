import type { FunctionReturnType } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import { api } from "../../fixtures/same-name-any/convex/_generated/api.js";

test("both keep their results", () => {
  const { raw, items } = api.feed;
  expectExact<FunctionReturnType<typeof raw>>().toBe<{ payload: any; more: unknown }>();
  expectExact<FunctionReturnType<typeof items.title>>().toBe<string>();
});
