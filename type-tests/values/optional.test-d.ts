import type * as server from "convex/server";
import type * as values from "convex/values";
import { type GenericId, v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

const object = v.object({ a: v.string() });
const union = v.union(object, v.null());
const record = v.record(v.string(), v.number());

type OptionalObject = values.VObject<{ a: string } | undefined, { a: values.VString }, "optional", "a">;
type OptionalUnion = values.VUnion<{ a: string } | null | undefined, [typeof object, values.VNull], "optional", "a">;
type OptionalRecord = values.VRecord<
  Record<string, number> | undefined,
  values.VString,
  values.VFloat64,
  "optional",
  string
>;

describe("v.optional", () => {
  test("keeps the class of a scalar", () => {
    expectExact(v.optional(v.string())).toBe<values.VString<string | undefined, "optional">>();
    expectExact(v.optional(v.number())).toBe<values.VFloat64<number | undefined, "optional">>();
    expectExact(v.optional(v.int64())).toBe<values.VInt64<bigint | undefined, "optional">>();
    expectExact(v.optional(v.boolean())).toBe<values.VBoolean<boolean | undefined, "optional">>();
    expectExact(v.optional(v.bytes())).toBe<values.VBytes<ArrayBuffer | undefined, "optional">>();
    expectExact(v.optional(v.null())).toBe<values.VNull<null | undefined, "optional">>();
    expectExact(v.optional(v.any())).toBe<values.VAny<any, "optional", string>>();
    expectExact(v.optional(some<values.VAny<1>>()).type).toBe<1 | undefined>();
    expectExact(v.optional(v.literal("a"))).toBe<values.VLiteral<"a" | undefined, "optional">>();
    expectExact(v.optional(v.id("users"))).toBe<values.VId<GenericId<"users"> | undefined, "optional">>();
  });

  test("keeps the parts and field paths of a container", () => {
    expectExact(v.optional(object)).toBe<OptionalObject>();
    expectExact(v.optional(union)).toBe<OptionalUnion>();
    expectExact(v.optional(record)).toBe<OptionalRecord>();
    expectExact(v.optional(v.array(v.string()))).toBe<
      values.VArray<string[] | undefined, values.VString, "optional">
    >();
  });

  test("keeps a commit timestamp", { convex: ">=1.43.0" }, () => {
    expectExact(v.optional(v.commitTs())).toBe<
      values.VCommitTs<bigint | values.CommitTsPlaceholder | undefined, "optional">
    >();
  });

  test("keeps a function handle", { convex: ">=1.49.0", strict: true }, () => {
    expectExact(v.optional(v.function())).toBe<
      values.VFunction<server.FunctionHandle_future<any> | undefined, "optional">
    >();
  });

  test("changes nothing the second time", () => {
    expectExact(v.optional(v.optional(v.string()))).toBe<values.VString<string | undefined, "optional">>();
    expectExact(v.optional(v.optional(object))).toBe<OptionalObject>();
  });

  test("is what VOptional computes", () => {
    expectExact<values.VOptional<values.VString | values.VFloat64>>().toBe<
      values.VString<string | undefined, "optional"> | values.VFloat64<number | undefined, "optional">
    >();
  });

  test("refuses what is no validator", () => {
    // @ts-expect-error TS-mismatch
    v.optional({ a: v.string() });
    // @ts-expect-error TS-arity
    v.optional();
  });
});

describe("the optional method", { convex: ">=1.46.0" }, () => {
  test("keeps the class of a scalar", () => {
    expectExact(v.string().optional()).toBe<values.VString<string | undefined, "optional">>();
    expectExact(v.number().optional()).toBe<values.VFloat64<number | undefined, "optional">>();
    expectExact(v.int64().optional()).toBe<values.VInt64<bigint | undefined, "optional">>();
    expectExact(v.boolean().optional()).toBe<values.VBoolean<boolean | undefined, "optional">>();
    expectExact(v.bytes().optional()).toBe<values.VBytes<ArrayBuffer | undefined, "optional">>();
    expectExact(v.null().optional()).toBe<values.VNull<null | undefined, "optional">>();
    expectExact(v.any().optional()).toBe<values.VAny<any, "optional", string>>();
    expectExact(some<values.VAny<1>>().optional().type).toBe<1 | undefined>();
    expectExact(v.literal("a").optional()).toBe<values.VLiteral<"a" | undefined, "optional">>();
    expectExact(v.id("users").optional()).toBe<values.VId<GenericId<"users"> | undefined, "optional">>();
    expectExact(v.commitTs().optional()).toBe<
      values.VCommitTs<bigint | values.CommitTsPlaceholder | undefined, "optional">
    >();
  });

  test("keeps the parts and field paths of a container", () => {
    expectExact(object.optional()).toBe<OptionalObject>();
    expectExact(union.optional()).toBe<OptionalUnion>();
    expectExact(record.optional()).toBe<OptionalRecord>();
    expectExact(v.array(v.string()).optional()).toBe<values.VArray<string[] | undefined, values.VString, "optional">>();
  });

  test("keeps a function handle", { convex: ">=1.49.0", strict: true }, () => {
    expectExact(v.function().optional()).toBe<
      values.VFunction<server.FunctionHandle_future<any> | undefined, "optional">
    >();
  });

  test("makes an optional key", () => {
    expectExact(v.object({ a: v.string().optional() }).type).toBe<{ a?: string }>();
  });
});
