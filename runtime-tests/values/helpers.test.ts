// The functions of convex/values, which need no backend.

import * as values from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { bytes, comparable } from "./setup.js";

const { v, convexToJson, jsonToConvex } = values;

test("the JSON form tags what JSON lacks, and reads back", () => {
  const value = { b: bytes(1), f: -0, i: 1n, s: "a" };
  const json = { b: { $bytes: "AQ==" }, f: { $float: "AAAAAAAAAIA=" }, i: { $integer: "AQAAAAAAAAA=" }, s: "a" };
  expect(convexToJson({ ...value, dropped: undefined })).toEqual(json);
  expect(comparable(jsonToConvex(json))).toStrictEqual(comparable(value));
});

test("an unsupported function is named with its path", () => {
  expect(() => convexToJson({ callback: (() => 1) as never })).toThrow(/not a supported Convex type.*\.callback/);
});

describe("a validator", () => {
  const optionalityOf = ({ fields }: { fields: values.PropertyValidators }) =>
    Object.entries(fields).map(([name, field]) => `${name} ${field.isOptional}`);

  test("is left as it was by v.optional", () => {
    const text = v.string();
    expect([v.optional(text).isOptional, text.isOptional]).toEqual(["optional", "required"]);
  });

  test("has the fields that its object methods promise", needs({ convex: ">=1.29.0" }), () => {
    const user = v.object({ a: v.string(), b: v.optional(v.null()) });
    expect(optionalityOf(user.pick("a"))).toEqual(["a required"]);
    expect(optionalityOf(user.omit("a"))).toEqual(["b optional"]);
    expect(optionalityOf(user.partial())).toEqual(["a optional", "b optional"]);
    expect(optionalityOf(user.extend({ c: v.null() }))).toEqual(["a required", "b optional", "c required"]);
  });

  test("is the same through the optional method", needs({ convex: ">=1.46.0" }), () => {
    expect(v.array(v.string()).optional()).toStrictEqual(v.optional(v.array(v.string())));
  });
});
