import type { FunctionArgs, FunctionReturnType, WithoutSystemFields } from "convex/server";
import { type GenericId, type ObjectType, type VId, type VString, v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { convexToZod, zid, zodOutputToConvex, zodToConvex, zodToConvexFields } from "convex-helpers/server/zod";
import { z } from "zod";
import type { api } from "../../fixtures/zod3/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/zod3/convex/_generated/dataModel.js";
import { zQuery } from "../../fixtures/zod3/convex/parcels.js";

const piped = z.string().pipe(z.coerce.number());

describe("from Zod", { strict: true }, () => {
  test("scalars, refinements and ids become their validators", () => {
    expectExact(zodToConvex(z.string().email())).toBe<VString>();
    expectExact(zodToConvex(z.number().refine(Boolean)).type).toBe<number>();
    expectExact(zodToConvex(z.enum(["a", "b"])).type).toBe<"a" | "b">();
    expectExact(zodToConvex(zid("depots"))).toBe<VId<GenericId<"depots">>>();
  });

  test("optional may be absent and nullable may be null", () => {
    const fields = zodToConvexFields({
      a: z.string().optional(),
      b: z.string().nullable(),
      c: z.string().nullable().optional(),
    });
    expectExact<ObjectType<typeof fields>>().toBe<{ a?: string; b: string | null; c?: string | null }>();
  });

  test("a tuple is an array of its members", () => {
    expectExact(zodToConvex(z.tuple([z.string(), z.number()])).type).toBe<(string | number)[]>();
  });

  test("a tuple with a rest element is an array too", () => {
    expectExact(zodToConvex(z.tuple([z.string()]).rest(z.string())).type).toBe<string[]>();
  });

  test("a default is optional on input and required on output", () => {
    expectExact(zodToConvex(z.string().default("g")).isOptional).toBe<"optional">();
    expectExact(zodOutputToConvex(z.string().default("g")).isOptional).toBe<"required">();
  });

  test("a pipe has its two sides, nested too", () => {
    expectExact(zodToConvex(piped).type).toBe<string>();
    expectExact(zodOutputToConvex(piped).type).toBe<number>();
    expectExact(zodToConvex(z.object({ piped })).type).toBe<{ piped: string }>();
  });

  test("a transform has its input type", () => {
    expectExact(zodToConvex(z.string().transform(Number)).type).toBe<string>();
  });
});

describe("to Zod", { strict: true }, () => {
  test("a validator becomes a schema of its type", () => {
    const schema = convexToZod(v.object({ grams: v.number(), tags: v.array(v.string()) }));
    expectExact<z.output<typeof schema>>().toBe<{ grams: number; tags: string[] }>();
  });
});

describe("functions", () => {
  test("a table made of output forms has the parsed fields", { strict: true }, () => {
    expectExact<WithoutSystemFields<Doc<"parcels">>>().toBe<{
      grams: number;
      depot: Id<"depots"> | null;
      priority: "low" | "high";
    }>();
  });

  test("callers send the input", { strict: true }, () => {
    expectExact<FunctionArgs<typeof api.parcels.weigh>>().toBe<{ grams: string }>();
  });

  test("the result is the handler's, or that of returns", () => {
    expectExact<FunctionReturnType<typeof api.parcels.weigh>>().toBe<boolean>();
    expectExact<FunctionReturnType<typeof api.parcels.locate>>().toBe<string>();
  });

  test("the handler gets the output, and the custom context", () => {
    zQuery({
      args: { grams: z.string().transform(Number) },
      handler: (ctx, { grams }) => {
        expectExact(ctx.depot).toBe<string>();
        expectExact(grams).toBe<number>();
      },
    });
  });
});
