import { expectExact, test } from "convex-compat/assert";
import type { api, internal } from "../../fixtures/commonjs-api/convex/_generated/api_cjs.cjs";

test("it has the public and the internal functions, apart", () => {
  expectExact<[keyof typeof api.notes, keyof typeof internal.notes]>().toBe<["find", "add"]>();
});

test("a reference has its arguments and result", () => {
  expectExact<typeof internal.notes.add._args>().toBe<{ text: string }>();
  expectExact<typeof api.notes.find._returnType>().toBe<string>();
});
