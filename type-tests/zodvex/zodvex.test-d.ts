import type { FunctionArgs, FunctionReturnType, WithoutSystemFields } from "convex/server";
import type { ObjectType } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { z } from "zod";
import { pickShape, zodToConvexFields } from "zodvex";
import type { api } from "../../fixtures/zodvex/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/zodvex/convex/_generated/dataModel.js";
import { codec, hostQuery, zq } from "../../fixtures/zodvex/convex/events.js";

describe("tables", () => {
  test("a document has the stored form of each field", () => {
    expectExact<WithoutSystemFields<Doc<"events">>>().toBe<{
      title: string;
      at: number;
      host?: Id<"hosts">;
      seats: number | null;
    }>();
  });

  test("string formats are strings", () => {
    const fields = zodToConvexFields({ email: z.email(), uuid: z.uuid(), url: z.url() });
    expectExact<ObjectType<typeof fields>>().toBe<{ email: string; uuid: string; url: string }>();
  });

  test("a field that is optional and then nullable may be left out", () => {
    const fields = zodToConvexFields({ a: z.string().optional().nullable() });
    expectExact<ObjectType<typeof fields>>().toBe<{ a?: string | null }>();
  });

  test("a nested optional field has no undefined", () => {
    const fields = zodToConvexFields({ inner: z.object({ a: z.string().optional() }) });
    expectExact<ObjectType<typeof fields>>().toBe<{ inner: { a?: string } }>();
  });
});

describe("builders", () => {
  test("the handler gets decoded arguments", () => {
    zq({ args: { at: z.date() }, handler: (_ctx, args) => expectExact(args).toBe<{ at: Date }>() });
  });

  test("the api has the arguments and the result", () => {
    expectExact<FunctionReturnType<typeof api.events.add>>().toBe<Id<"events">>();
    expectExact<FunctionArgs<typeof api.events.whoHosts>>().toBe<{ suffix: string }>();
  });

  test("a result must suit returns", () => {
    // @ts-expect-error TS-mismatch
    zq({ args: {}, returns: z.number(), handler: () => "text" });
  });

  test("a custom builder adds to the context", () => {
    hostQuery({ args: {}, handler: (ctx) => expectExact(ctx.host).toBe<string>() });
  });
});

describe("codecs", () => {
  test("decode gives the schema's type", () => {
    expectExact(codec.decode(null).at).toBe<Date>();
    // @ts-expect-error TS-mismatch
    codec.pick(["nope"]);
  });
});

describe("pickShape", () => {
  test("costs nothing on a large schema, and gives up its types for that", () => {
    type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
    const large = z.object({} as Record<`field${0 | 1 | 2}${Digit}${Digit}`, z.ZodOptional<z.ZodString>>);
    expectExact(pickShape(large, ["field007", "field299"])).toBe<Record<string, any>>();
  });
});
