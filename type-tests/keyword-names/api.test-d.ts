import type { FunctionReturnType } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/keyword-names/convex/_generated/api.js";

test("each module is in the api under its own name", () => {
  expectExact<{ [Name in keyof typeof api]: FunctionReturnType<(typeof api)[Name]["get"]> }>().toBe<{
    delete: 0;
    class: 1;
    public: 2;
  }>();
});
