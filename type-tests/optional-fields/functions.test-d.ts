import type { FunctionArgs, FunctionReturnType } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/optional-fields/convex/_generated/api.js";

type Note = { title: string; note?: string };

describe("top-level arguments", () => {
  test("an optional argument has no undefined", () => {
    expectExact<FunctionArgs<typeof api.notes.echoFields>>().toBe<Note>();
  });

  test("returning the arguments keeps them exact", () => {
    expectExact<FunctionReturnType<typeof api.notes.echoFields>>().toBe<Note>();
  });
});

describe("arguments in v.object", () => {
  test("an optional argument has no undefined", () => {
    expectExact<FunctionArgs<typeof api.notes.echoObject>>().toBe<Note>();
  });

  test("an optional field of a nested argument has no undefined", () => {
    expectExact<FunctionArgs<typeof api.notes.echoNested>>().toBe<{ inner: Note }>();
  });

  test("returning the arguments keeps them exact", () => {
    expectExact<FunctionReturnType<typeof api.notes.echoObject>>().toBe<Note>();
    expectExact<FunctionReturnType<typeof api.notes.echoNested>>().toBe<Note>();
  });
});
