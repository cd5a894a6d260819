import type * as server from "convex/server";
import type * as values from "convex/values";
import { type GenericId, type Infer, v } from "convex/values";
import { describe, expectExact, expectTypeOf, test } from "convex-compat/assert";

type Id<Table extends string> = string & { __tableName: Table };

const optionalText = v.optional(v.string());

describe("scalars", () => {
  test("v.string is a required string with no field paths", () => {
    expectExact(v.string()).toBe<values.VString<string, "required">>();
    expectExact(v.string().type).toBe<string>();
    expectExact(v.string().kind).toBe<"string">();
    expectExact(v.string().isOptional).toBe<"required">();
    expectExact(v.string().isConvexValidator).toBe<true>();
    expectExact(v.string().fieldPaths).toBe<never>();
  });

  test("v.number and v.float64 are a number", () => {
    expectExact(v.number()).toBe<values.VFloat64<number, "required">>();
    expectExact(v.float64()).toBe<values.VFloat64<number, "required">>();
    expectExact(v.number().type).toBe<number>();
    expectExact(v.number().kind).toBe<"float64">();
  });

  test("v.int64 and v.bigint are a bigint", () => {
    expectExact(v.int64()).toBe<values.VInt64<bigint, "required">>();
    expectExact(v.bigint()).toBe<values.VInt64<bigint, "required">>();
    expectExact(v.int64().type).toBe<bigint>();
    expectExact(v.int64().kind).toBe<"int64">();
  });

  test("v.boolean is a boolean", () => {
    expectExact(v.boolean()).toBe<values.VBoolean<boolean, "required">>();
    expectExact(v.boolean().type).toBe<boolean>();
    expectExact(v.boolean().kind).toBe<"boolean">();
  });

  test("v.null is null", () => {
    expectExact(v.null()).toBe<values.VNull<null, "required">>();
    expectExact<ReturnType<typeof v.null>["type"]>().toBe<null>();
    expectExact(v.null().kind).toBe<"null">();
  });

  test("v.bytes is an ArrayBuffer", () => {
    expectExact(v.bytes()).toBe<values.VBytes<ArrayBuffer, "required">>();
    expectExact(v.bytes().type).toBe<ArrayBuffer>();
    expectExact(v.bytes().kind).toBe<"bytes">();
  });

  test("v.any is any, and has every field path", () => {
    expectExact(v.any()).toBe<values.VAny<any, "required", string>>();
    expectTypeOf(v.any().type).toBeAny();
    expectExact(v.any().kind).toBe<"any">();
    expectExact(v.any().fieldPaths).toBe<string>();
  });

  test("v.commitTs is an int64 or its placeholder", { convex: ">=1.43.0" }, () => {
    expectExact(v.commitTs()).toBe<values.VCommitTs<bigint | values.CommitTsPlaceholder, "required">>();
    expectExact(v.commitTs().type).toBe<bigint | values.CommitTsPlaceholder>();
    expectExact(v.commitTs().kind).toBe<"commitTs">();
  });
});

describe("ids", () => {
  test("v.id is a string branded with its table", () => {
    expectExact(v.id("users")).toBe<values.VId<Id<"users">, "required">>();
    expectExact(v.id("users").type).toBe<Id<"users">>();
    expectExact(v.id("users").tableName).toBe<"users">();
    expectExact(v.id("users").kind).toBe<"id">();
    expectExact<GenericId<"users">>().toBe<Id<"users">>();
  });

  test("the table name of an id without a brand is a string", () => {
    expectExact<values.VId<string>["tableName"]>().toBe<string>();
  });

  test("v.id needs a table name", () => {
    // @ts-expect-error TS-mismatch
    v.id(1);
    // @ts-expect-error TS-arity
    v.id();
  });

  test("an id is a string, but a string or another table's id is not this id", () => {
    const take = (id: GenericId<"users">): string => id;
    // @ts-expect-error TS-mismatch
    take("abc");
    // @ts-expect-error TS-mismatch
    take("" as GenericId<"posts">);
  });
});

describe("literals", () => {
  test("v.literal keeps a string, number, bigint or boolean exact", () => {
    expectExact(v.literal("a")).toBe<values.VLiteral<"a", "required">>();
    expectExact(v.literal(1).type).toBe<1>();
    expectExact(v.literal(1n).type).toBe<1n>();
    expectExact(v.literal(true).type).toBe<true>();
    expectExact(v.literal("a").value).toBe<"a">();
    expectExact(v.literal("a").kind).toBe<"literal">();
  });

  test("v.literal refuses other values", { strict: true }, () => {
    // @ts-expect-error TS-mismatch
    v.literal(null);
    // @ts-expect-error TS-mismatch
    v.literal({});
    // @ts-expect-error TS-arity
    v.literal();
  });
});

describe("arrays", () => {
  test("v.array is a mutable array of its element", () => {
    const list = v.array(v.id("users"));
    expectExact(list).toBe<values.VArray<Id<"users">[], values.VId<Id<"users">>, "required">>();
    expectExact(list.type).toBe<Id<"users">[]>();
    expectExact(list.element).toBe<values.VId<Id<"users">>>();
    expectExact(list.kind).toBe<"array">();
    expectExact(list.fieldPaths).toBe<never>();
    expectExact(v.array(v.array(v.union(v.string(), v.null()))).type).toBe<(string | null)[][]>();
  });

  test("v.array refuses an optional element, or none", () => {
    // @ts-expect-error TS-mismatch
    v.array(optionalText);
    // @ts-expect-error TS-mismatch
    v.array("string");
    // @ts-expect-error TS-arity
    v.array();
  });
});

describe("objects", () => {
  test("v.object has its fields, and their paths", () => {
    const point = v.object({ x: v.number(), tag: v.object({ name: v.string() }) });
    expectExact(point.type).toBe<{ x: number; tag: { name: string } }>();
    expectExact(point.fields.x).toBe<values.VFloat64>();
    expectExact(point.kind).toBe<"object">();
    expectExact(point.isOptional).toBe<"required">();
    expectExact(point.fieldPaths).toBe<"x" | "tag" | "tag.name">();
    expectExact(v.object({ a: v.string() })).toBe<
      values.VObject<{ a: string }, { a: values.VString }, "required", "a">
    >();
  });

  test("v.object makes an optional validator an optional key", () => {
    expectExact(v.object({ a: optionalText, b: v.null() }).type).toBe<{ a?: string; b: null }>();
  });

  test("v.object may be empty", () => {
    expectExact(v.object({}).type).toBe<{}>();
  });

  test("v.object keeps any, in a required and an optional field", () => {
    expectExact<ReturnType<typeof v.object<{ a: values.VAny; b: values.VAny<any, "optional"> }>>["type"]>().toBe<{
      a: any;
      b?: any;
    }>();
  });

  test("v.object refuses a field that is no validator", () => {
    // @ts-expect-error TS-mismatch
    v.object({ a: "string" });
    // @ts-expect-error TS-mismatch
    v.object({ a: { b: v.string() } });
    // @ts-expect-error TS-arity
    v.object();
  });
});

describe("object methods", { convex: ">=1.29.0" }, () => {
  const user = v.object({ name: v.string(), age: v.number(), bio: optionalText });

  test("pick keeps the named fields", () => {
    expectExact(user.pick("name", "bio").type).toBe<{ name: string; bio?: string }>();
    expectExact(user.pick("age")).toBe<values.VObject<{ age: number }, { age: values.VFloat64 }, "required", "age">>();
    // @ts-expect-error TS-mismatch
    user.pick("nope");
  });

  test("omit drops the named fields", () => {
    expectExact(user.omit("age").type).toBe<{ name: string; bio?: string }>();
    expectExact(user.omit("name", "bio")).toBe<
      values.VObject<{ age: number }, { age: values.VFloat64 }, "required", "age">
    >();
    // @ts-expect-error TS-mismatch
    user.omit("nope");
  });

  test("partial makes every field optional", () => {
    expectExact(user.partial().type).toBe<{ name?: string; age?: number; bio?: string }>();
    expectExact(user.partial().fields.age).toBe<values.VFloat64<number | undefined, "optional">>();
    expectExact(user.partial().isOptional).toBe<"required">();
  });

  test("extend adds fields and their paths", () => {
    const extended = user.extend({ admin: v.boolean(), note: optionalText });
    expectExact(extended.type).toBe<{ name: string; age: number; bio?: string; admin: boolean; note?: string }>();
    expectExact(extended.fields.admin).toBe<values.VBoolean>();
    expectExact(extended.fieldPaths).toBe<"name" | "age" | "bio" | "admin" | "note">();
    expectExact(extended.isOptional).toBe<"required">();
    // @ts-expect-error TS-mismatch
    user.extend({ admin: true });
    // @ts-expect-error TS-arity
    user.extend();
  });
});

describe("records", () => {
  test("v.record maps strings to its value, and has every field path", () => {
    const scores = v.record(v.string(), v.number());
    expectExact(scores).toBe<
      values.VRecord<Record<string, number>, values.VString, values.VFloat64, "required", string>
    >();
    expectExact(scores.type).toBe<Record<string, number>>();
    expectExact(scores.key).toBe<values.VString>();
    expectExact(scores.value).toBe<values.VFloat64>();
    expectExact(scores.kind).toBe<"record">();
    expectExact(scores.fieldPaths).toBe<string>();
  });

  test("v.record keeps the brand of an id key", () => {
    expectExact(v.record(v.id("users"), v.boolean()).type).toBe<Record<GenericId<"users">, boolean>>();
  });

  test("v.record refuses a key that is no string, and optional parts", () => {
    // @ts-expect-error TS-mismatch
    v.record(v.number(), v.string());
    // @ts-expect-error TS-mismatch
    v.record(optionalText, v.string());
    // @ts-expect-error TS-mismatch
    v.record(v.string(), optionalText);
    // @ts-expect-error TS-arity
    v.record(v.string());
  });
});

describe("unions", () => {
  test("v.union is the union of its members, and keeps them in order", () => {
    const either = v.union(v.string(), v.literal(1));
    expectExact(either).toBe<values.VUnion<string | 1, [values.VString, values.VLiteral<1>], "required", never>>();
    expectExact(either.type).toBe<string | 1>();
    expectExact(either.members).toBe<[values.VString, values.VLiteral<1>]>();
    expectExact(either.kind).toBe<"union">();
  });

  test("v.union has the field paths of every member", () => {
    const shape = v.union(v.object({ kind: v.literal("a"), r: v.number() }), v.object({ kind: v.literal("b") }));
    expectExact(shape.type).toBe<{ kind: "a"; r: number } | { kind: "b" }>();
    expectExact(shape.fieldPaths).toBe<"kind" | "r">();
  });

  test("v.union takes a spread list, and is never when empty", () => {
    const members = (["a", "b"] as const).map((name) => v.literal(name));
    expectExact(v.union(...members).type).toBe<"a" | "b">();
    expectExact(v.union().type).toBe<never>();
  });

  test("v.union refuses an optional member", () => {
    // @ts-expect-error TS-mismatch
    v.union(v.null(), optionalText);
  });

  test("v.nullable adds null", { convex: ">=1.29.2" }, () => {
    expectExact(v.nullable(v.string())).toBe<
      values.VUnion<string | null, [values.VString, values.VNull], "required", never>
    >();
    expectExact(v.nullable(v.object({ a: v.string() })).fieldPaths).toBe<"a">();
    // @ts-expect-error TS-mismatch
    v.nullable(optionalText);
    // @ts-expect-error TS-arity
    v.nullable();
  });
});

describe("function handles", { convex: ">=1.49.0" }, () => {
  test("v.function is a handle with the given signature", () => {
    const callback = v.function({ fnType: "mutation", args: { a: v.string() }, returns: v.number() });
    expectExact(callback.type).toBe<server.FunctionHandle_future<"mutation", { a: string }, number>>();
    expectExact(callback.isOptional).toBe<"required">();
    expectExact(callback.kind).toBe<"function">();
    expectExact<Pick<typeof callback, "fnType" | "args" | "returns">>().toBe<{
      readonly fnType: server.FunctionType | undefined;
      readonly args: values.GenericValidator | undefined;
      readonly returns: values.GenericValidator | undefined;
    }>();
  });

  test("v.function takes a validator or fields for arguments and results", { strict: true }, () => {
    const callback = v.function({ args: v.object({ a: v.string() }), returns: { b: v.null() } });
    expectExact(callback.type).toBe<server.FunctionHandle_future<any, { a: string }, { b: null }>>();
  });

  test("v.function without a signature is any handle", { strict: true }, () => {
    expectExact(v.function()).toBe<values.VFunction<server.FunctionHandle_future<any>, "required">>();
    expectExact(v.function(undefined).type).toBe<server.FunctionHandle_future<any>>();
  });

  test("v.function refuses a malformed signature", () => {
    // @ts-expect-error TS-mismatch
    v.function({ fnType: "job" });
    // @ts-expect-error TS-mismatch
    v.function({ args: 1 });
    // @ts-expect-error TS-mismatch
    v.function({ returns: 1 });
  });
});

test("Infer reads a validator's type, with undefined if it is optional", () => {
  expectExact<Infer<values.VArray<string[], values.VString>>>().toBe<string[]>();
  expectExact<Infer<typeof optionalText>>().toBe<string | undefined>();
});
