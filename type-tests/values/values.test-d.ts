import * as values from "convex/values";
import {
  type Base64,
  ConvexError,
  convexToJson,
  type JSONValue,
  jsonToConvex,
  type NumericValue,
  type Value,
} from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

describe("Value", () => {
  test("has every kind that Convex stores", () => {
    expectExact<Exclude<Value, object>>().toBe<null | bigint | number | boolean | string>();
    expectExact<Extract<Value, ArrayBuffer>>().toBe<ArrayBuffer>();
    expectExact<Extract<Value, unknown[]>>().toBe<Value[]>();
    expectExact<NumericValue>().toBe<bigint | number>();
  });

  test("admits undefined in an object's field and nowhere else", { strict: true }, () => {
    expectExact(convexToJson({ a: undefined, b: [{ c: 1n }] })).toBe<JSONValue>();
    // @ts-expect-error TS-mismatch
    convexToJson(undefined);
    // @ts-expect-error TS-mismatch
    convexToJson([undefined]);
  });

  test("refuses dates, sets and functions, at any depth", () => {
    // @ts-expect-error TS-mismatch
    convexToJson(new Date());
    // @ts-expect-error TS-mismatch
    convexToJson({ a: new Set() });
    // @ts-expect-error TS-mismatch
    convexToJson([() => 1]);
  });

  test("includes the commit timestamp placeholder, which is opaque", { convex: ">=1.43.0" }, () => {
    const placeholder = some<values.CommitTsPlaceholder>();
    expectExact(convexToJson(placeholder)).toBe<JSONValue>();
    expectExact<typeof placeholder.toString>().toBe<() => string>();
    expectExact<typeof placeholder.valueOf>().toBe<() => never>();
    expectExact<typeof placeholder.toJSON>().toBe<() => never>();
    expectExact<(typeof placeholder)[typeof Symbol.toPrimitive]>().toBe<(hint: string) => string>();
  });
});

describe("JSON", () => {
  test("JSONValue is recursive, and has no bigint or bytes", () => {
    expectExact<JSONValue>().toBe<null | boolean | number | string | JSONValue[] | { [key: string]: JSONValue }>();
  });

  test("convexToJson and jsonToConvex convert between the two", () => {
    expectExact<typeof convexToJson>().toBe<(value: Value) => JSONValue>();
    expectExact<typeof jsonToConvex>().toBe<(value: JSONValue) => Value>();
    expectExact(jsonToConvex({ $integer: "" })).toBe<Value>();
  });
});

describe("helpers", () => {
  test("compareValues orders values, and absent ones", { convex: ">=1.24.0" }, () => {
    expectExact<typeof values.compareValues>().toBe<(left: Value | undefined, right: Value | undefined) => number>();
  });

  test("getConvexSize and getDocumentSize count bytes", { convex: ">=1.31.7" }, () => {
    expectExact(values.getConvexSize("a")).toBe<number>();
    expectExact(values.getDocumentSize({ a: 1 })).toBe<number>();
    expectExact<Parameters<typeof values.getDocumentSize>[0]>().toBe<Record<string, Value>>();
    // @ts-expect-error TS-mismatch
    values.getConvexSize(new Date());
  });

  test("getConvexSize takes an absent value", { convex: ">=1.31.7", strict: true }, () => {
    expectExact(values.getConvexSize(some<Value | undefined>())).toBe<number>();
    expectExact<0 extends 1 & Parameters<typeof values.getConvexSize>[0] ? "any" : "typed">().toBe<"typed">();
    // @ts-expect-error TS-arity
    values.getConvexSize();
  });

  test("Base64 converts between text and bytes", () => {
    expectExact<typeof Base64.byteLength>().toBe<(text: string) => number>();
    expectExact<typeof Base64.toByteArray>().toBe<(text: string) => Uint8Array>();
    expectExact<typeof Base64.fromByteArray>().toBe<(bytes: Uint8Array) => string>();
  });

  test("Base64 has a form for URLs", { convex: ">=1.26.0" }, () => {
    expectExact<typeof Base64.fromByteArrayUrlSafeNoPadding>().toBe<(bytes: Uint8Array) => string>();
  });
});

describe("ConvexError", () => {
  test("infers its data", () => {
    expectExact(new ConvexError({ code: 404, tags: ["a"] }).data).toBe<{ code: number; tags: string[] }>();
    expectExact(new ConvexError<"gone">("gone").data).toBe<"gone">();
  });

  test("is an Error with a name", () => {
    const error: Error = new ConvexError("a");
    expectExact(new ConvexError(error.message).name).toBe<string>();
  });

  test("has no index signature", () => {
    expectExact<Extract<keyof ConvexError<string>, number>>().toBe<never>();
  });

  test("is not matched by an ordinary error with data", () => {
    const take = (error: ConvexError<string>) => error;
    // @ts-expect-error TS-mismatch
    take(Object.assign(new Error(), { data: "a" }));
  });

  test("needs data that is a value", () => {
    // @ts-expect-error TS-mismatch
    new ConvexError(new Date());
    // @ts-expect-error TS-arity
    new ConvexError();
  });

  test("narrows a caught error to unchecked data", () => {
    const caught = some<unknown>();
    if (caught instanceof ConvexError) expectExact(caught).toBe<ConvexError<any>>();
  });
});
