import type { GenericId, ObjectType, VFloat64, VId, VString } from "convex/values";
import { v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import {
  convexToZod,
  convexToZodFields,
  zid,
  zodOutputToConvex,
  zodOutputToConvexFields,
  zodToConvex,
  zodToConvexFields,
} from "convex-helpers/server/zod4";
import { z } from "zod";

const length = z
  .string()
  .pipe(z.transform((text) => text.length))
  .pipe(z.number());
const codec = z.codec(z.string(), z.number(), { decode: Number, encode: String });
const changing = { length, codec, unit: z.string().default("g") };

describe("from Zod, at the top level", () => {
  test("scalars become their validators", () => {
    expectExact(zodToConvex(z.string())).toBe<VString>();
    expectExact(zodToConvex(z.number().int().positive())).toBe<VFloat64>();
    expectExact(zodToConvex(z.email()).type).toBe<string>();
    expectExact(zodToConvex(z.bigint()).type).toBe<bigint>();
    expectExact(zodToConvex(z.enum(["a", "b"])).type).toBe<"a" | "b">();
    expectExact(zodToConvex(z.string().refine(Boolean)).type).toBe<string>();
  });

  test("zid is an id of its table", () => {
    expectExact(zodToConvex(zid("depots"))).toBe<VId<GenericId<"depots">>>();
    expectExact<z.output<ReturnType<typeof zid<any, "depots">>>>().toBe<GenericId<"depots">>();
  });

  test("optional may be absent and nullable may be null, in either order", () => {
    expectExact(zodToConvex(z.string().optional())).toBe<VString<string | undefined, "optional">>();
    expectExact(zodToConvex(z.string().nullable()).type).toBe<string | null>();
    expectExact(zodToConvex(z.string().nullable()).isOptional).toBe<"required">();
    expectExact(zodToConvex(z.string().optional().nullable()).isOptional).toBe<"optional">();
    expectExact(zodToConvex(z.string().nullable().optional()).type).toBe<string | null | undefined>();
  });

  test("a tuple is an array of its members", () => {
    expectExact(zodToConvex(z.tuple([z.object({ a: z.string() }), z.object({ b: z.number() })])).type).toBe<
      ({ a: string } | { b: number })[]
    >();
  });

  test("a record keeps its value, and a union its members", () => {
    expectExact(zodToConvex(z.record(z.string(), z.number())).type).toBe<Record<string, number>>();
    expectExact(zodToConvex(z.union([z.literal(1), z.array(z.boolean())])).type).toBe<1 | boolean[]>();
  });

  test("the input form is what a caller sends", () => {
    expectExact(zodToConvex(length).type).toBe<string>();
    expectExact(zodToConvex(codec).type).toBe<string>();
    expectExact(zodToConvex(changing.unit).isOptional).toBe<"optional">();
  });

  test("the output form is what a handler gets", () => {
    expectExact(zodOutputToConvex(length).type).toBe<number>();
    expectExact(zodOutputToConvex(codec).type).toBe<number>();
    expectExact(zodOutputToConvex(changing.unit)).toBe<VString>();
  });
});

describe("from Zod, as fields", () => {
  test("both forms follow each field", () => {
    const [input, output] = [zodToConvexFields(changing), zodOutputToConvexFields(changing)] as const;
    expectExact<ObjectType<typeof input>>().toBe<{ length: string; codec: string; unit?: string }>();
    expectExact<ObjectType<typeof output>>().toBe<{ length: number; codec: number; unit: string }>();
  });
});

describe("from Zod, inside an object", () => {
  test("an optional field has no undefined", () => {
    expectExact(zodToConvex(z.object({ a: z.string().optional() })).type).toBe<{ a?: string }>();
    expectExact(zodOutputToConvex(z.object({ a: z.string().optional() })).type).toBe<{ a?: string }>();
  });

  test("an id keeps its brand", () => {
    expectExact(zodToConvex(z.object({ depot: zid("depots") })).type).toBe<{ depot: GenericId<"depots"> }>();
  });

  test("the input form has the input types", () => {
    expectExact(zodToConvex(z.object({ codec })).type).toBe<{ codec: string }>();
  });

  test("the output form has the output types", () => {
    expectExact(zodOutputToConvex(z.object({ codec })).type).toBe<{ codec: number }>();
    expectExact(zodOutputToConvex(z.array(codec)).type).toBe<number[]>();
  });
});

describe("to Zod", () => {
  test("a validator becomes a schema of its type", () => {
    const schema = convexToZod(v.object({ grams: v.number(), tags: v.array(v.string()), depot: v.id("depots") }));
    expectExact<z.output<typeof schema>>().toBe<{ grams: number; tags: string[]; depot: GenericId<"depots"> }>();
  });

  test("fields become a shape", () => {
    const shape = convexToZodFields({ a: v.optional(v.string()), b: v.union(v.literal(1), v.null()) });
    expectExact<[z.output<typeof shape.a>, z.output<typeof shape.b>]>().toBe<[string | undefined, 1 | null]>();
  });
});

describe("types that Zod derives", () => {
  test("a zid takes a string as its input", () => {
    const id = zid("parcels");
    expectExact<z.input<typeof id>>().toBe<string>();
  });

  test("a branded object keeps its brands", () => {
    const parcel = z.object({ grams: z.number() }).brand("weighed").brand("paid");
    expectExact<keyof ReturnType<typeof zodToConvex<typeof parcel>>["type"]>().toBe<keyof z.output<typeof parcel>>();
  });

  test("a union of unknown length becomes a schema of its members", () => {
    const union = convexToZod(v.union(...[v.string(), v.number()].slice()));
    expectExact<z.infer<typeof union>>().toBe<string | number>();
  });

  test("the output form keeps a field optional", () => {
    expectExact(zodOutputToConvex(z.string().optional()).isOptional).toBe<"optional">();
  });
});
