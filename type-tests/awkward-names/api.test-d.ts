import type { FunctionReturnType } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/awkward-names/convex/_generated/api.js";

test("a module may have the name of a generated value", () => {
  expectExact<FunctionReturnType<typeof api.api.get>>().toBe<1>();
  expectExact<FunctionReturnType<typeof api.internal.get>>().toBe<2>();
  expectExact<FunctionReturnType<typeof api.components.get>>().toBe<3>();
  expectExact<FunctionReturnType<typeof api.fullApi.get>>().toBe<4>();
});

test("an underscore, an index file and a .tsx file keep their names", () => {
  expectExact<FunctionReturnType<typeof api.two_words.get>>().toBe<5>();
  expectExact<FunctionReturnType<typeof api.folder.index.get>>().toBe<6>();
  expectExact<FunctionReturnType<typeof api.view.get>>().toBe<7>();
});

test("a file with a second dot is no module", () => {
  expectExact<Extract<keyof typeof api, `has${string}` | `types${string}`>>().toBe<never>();
});

test("an export may be a reserved word, or a member of every object", () => {
  expectExact<keyof typeof api.exported>().toBe<"delete" | "_private" | "constructor" | "default">();
  expectExact<FunctionReturnType<typeof api.exported.delete>>().toBe<9>();
});
