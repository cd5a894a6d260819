import { expectExact, test } from "convex-compat/assert";
import { zodToConvex } from "convex-helpers/server/zodV4";
import { z } from "zod/v4";

test("scalars become their validators", () => {
  expectExact(zodToConvex(z.string()).type).toBe<string>();
  expectExact(zodToConvex(z.number()).kind).toBe<"float64">();
});
