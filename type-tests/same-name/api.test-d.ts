import type { FunctionReference } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/same-name/convex/_generated/api.js";

describe("the module's functions", () => {
  test("stay whole references", () => {
    expectExact(api.parcels.count).toBe<FunctionReference<"query", "public", {}, number[]>>();
    expectExact(internal.parcels.audit).toBe<FunctionReference<"query", "internal", { day: string }, boolean>>();
  });

  test("keep their visibility", () => {
    expectExact<keyof typeof api.parcels>().toBe<"count" | "labels">();
    expectExact<keyof typeof internal.parcels>().toBe<"audit" | "labels">();
  });
});

describe("the folder's functions", () => {
  test("stay whole references, with their visibility", () => {
    expectExact(api.parcels.labels).toBe<{ first: FunctionReference<"query", "public", {}, string> }>();
    expectExact(internal.parcels.labels).toBe<{
      print: FunctionReference<"mutation", "internal", { day: string }, number>;
    }>();
  });
});
