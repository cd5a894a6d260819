import { type Infer, v } from "convex/values";
import { expectExact, test } from "convex-compat/assert";

const note = v.object({ a: v.optional(v.string()) });
test("t", () => expectExact<Infer<typeof note>>().toBe<{ a?: string }>());
