// These modules switch over every kind of validator, so a kind that convex adds breaks them.
import { v } from "convex/values";
import { expectExact, test } from "convex-compat/assert";
import { convexToZod } from "convex-helpers/server/zod4";
import { validate } from "convex-helpers/validators";

test("convexToZod keeps a validator's type", () => {
  expectExact(convexToZod(v.string()).parse("")).toBe<string>();
});

test("validate narrows to a validator's type", () => {
  const value: unknown = "";
  if (validate(v.string(), value)) expectExact(value).toBe<string>();
});
