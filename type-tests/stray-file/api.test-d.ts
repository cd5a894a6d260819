import { expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/stray-file/convex/_generated/api.js";

test("only code is in the api", () => {
  expectExact<keyof typeof api>().toBe<"notes">();
});
