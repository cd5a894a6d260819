import type { FunctionReturnType } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/digit-name/convex/_generated/api.js";

test("the module is in the api", () => {
  expectExact<FunctionReturnType<(typeof api)["2fa"]["get"]>>().toBe<1>();
});
