// The types that libraries use to accept and build validators.

import type * as values from "convex/values";
import {
  type AsObjectValidator,
  asObjectValidator,
  type GenericValidator,
  type Infer,
  type JSONValue,
  type ObjectFieldType,
  type ObjectType,
  type OptionalProperty,
  type PropertyValidators,
  type Validator,
  type ValidatorJSON,
  v,
} from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

type OptionalText = values.VString<string | undefined, "optional">;
type Kind =
  | "id"
  | "string"
  | "float64"
  | "int64"
  | "boolean"
  | "null"
  | "any"
  | "literal"
  | "bytes"
  | "object"
  | "array"
  | "record"
  | "union";
type OfKind<K, V = Validator<1, "optional", "p">> = Extract<V, { kind: K }>;

describe("Validator", () => {
  test("has a member of every kind, each with the given type and optionality", () => {
    expectExact<Extract<GenericValidator["kind"], Kind>>().toBe<Kind>();
    expectExact<Validator<1, "optional">["type"]>().toBe<1>();
    expectExact<Validator<1, "optional">["isOptional"]>().toBe<"optional">();
  });

  test("is required and without field paths by default", () => {
    expectExact<Validator<1>["isOptional"]>().toBe<"required">();
    expectExact<OfKind<"object" | "record" | "union", Validator<1>>["fieldPaths"]>().toBe<never>();
  });

  test("narrows by kind to the parts of a container", () => {
    expectExact<OfKind<"object">["fields"]>().toBe<Record<string, Validator<any, OptionalProperty, any>>>();
    expectExact<OfKind<"array">["element"]>().toBe<Validator<any, "required", any>>();
    expectExact<OfKind<"record">["key"]>().toBe<Validator<string, "required", any>>();
    expectExact<OfKind<"record">["value"]>().toBe<Validator<any, "required", any>>();
    expectExact<OfKind<"union">["members"]>().toBe<Validator<any, "required", any>[]>();
    expectExact<OfKind<"object" | "record" | "union">["fieldPaths"]>().toBe<"p">();
  });

  test("accepts a validator of its type and refuses another", () => {
    const take = (validator: Validator<string>) => validator.type;
    expectExact(take(v.id("users"))).toBe<string>();
    // @ts-expect-error TS-mismatch
    take(v.number());
    // @ts-expect-error TS-mismatch
    take(v.optional(v.string()));
  });

  test("GenericValidator and PropertyValidators admit any validator", () => {
    expectExact<GenericValidator>().toBe<Validator<any, any, any>>();
    expectExact<PropertyValidators>().toBe<Record<string, Validator<any, OptionalProperty, any>>>();
    expectExact<OptionalProperty>().toBe<"optional" | "required">();
  });
});

describe("the validator classes", () => {
  test("default to their own type", () => {
    expectExact<
      [values.VString["type"], values.VFloat64["type"], values.VInt64["type"], values.VBoolean["type"]]
    >().toBe<[string, number, bigint, boolean]>();
    expectExact<[values.VBytes["type"], values.VNull["type"], values.VAny["type"], values.VAny["fieldPaths"]]>().toBe<
      [ArrayBuffer, null, any, string]
    >();
  });

  test("default to required", () => {
    expectExact<
      (
        | values.VString
        | values.VFloat64
        | values.VInt64
        | values.VBoolean
        | values.VBytes
        | values.VNull
        | values.VAny
        | values.VId<1>
        | values.VLiteral<1>
      )["isOptional"]
    >().toBe<"required">();
    expectExact<
      (
        | values.VObject<1, {}>
        | values.VArray<1, values.VNull>
        | values.VRecord<1, values.VString, values.VNull>
        | values.VUnion<1, []>
      )["isOptional"]
    >().toBe<"required">();
  });

  test("compute their field paths", () => {
    type Inner = values.VObject<1, { b: values.VString }>;
    expectExact<values.VObject<1, { a: Inner }>["fieldPaths"]>().toBe<"a" | "a.b">();
    expectExact<values.VUnion<1, [Inner, values.VNull]>["fieldPaths"]>().toBe<"b">();
    expectExact<values.VRecord<1, values.VString, values.VNull>["fieldPaths"]>().toBe<string>();
  });

  test("VCommitTs has its defaults and checks its optionality", { convex: ">=1.43.0" }, () => {
    expectExact<values.VCommitTs>().toBe<values.VCommitTs<bigint | values.CommitTsPlaceholder, "required">>();
    // @ts-expect-error TS-mismatch
    some<values.VCommitTs<1, "maybe">>();
  });

  test("VFunction has its defaults and checks its optionality", { convex: ">=1.49.0", strict: true }, () => {
    expectExact<values.VFunction>().toBe<ReturnType<typeof v.function<undefined>>>();
    // @ts-expect-error TS-mismatch
    some<values.VFunction<1, "maybe">>();
  });

  test("refuse an optionality that does not exist", () => {
    // @ts-expect-error TS-mismatch
    some<values.VString<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VFloat64<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VInt64<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VBoolean<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VBytes<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VNull<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VAny<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VId<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VLiteral<1, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VObject<1, {}, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VArray<1, values.VNull, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VRecord<1, values.VString, values.VNull, "maybe">>();
    // @ts-expect-error TS-mismatch
    some<values.VUnion<1, [], "maybe">>();
    // @ts-expect-error TS-mismatch
    some<Validator<1, "maybe">>();
  });

  test("refuse parts that their builders refuse", () => {
    // @ts-expect-error TS-mismatch
    some<values.VObject<1, { a: 1 }>>();
    // @ts-expect-error TS-mismatch
    some<values.VArray<1, OptionalText>>();
    // @ts-expect-error TS-mismatch
    some<values.VRecord<1, values.VFloat64, values.VNull>>();
    // @ts-expect-error TS-mismatch
    some<values.VRecord<1, OptionalText, values.VNull>>();
    // @ts-expect-error TS-mismatch
    some<values.VRecord<1, values.VString, OptionalText>>();
    // @ts-expect-error TS-mismatch
    some<values.VUnion<1, [OptionalText]>>();
  });

  test("refuse field paths that are no strings", () => {
    // @ts-expect-error TS-mismatch
    some<values.VAny<1, "required", 1>>();
    // @ts-expect-error TS-mismatch
    some<values.VObject<1, {}, "required", 1>>();
    // @ts-expect-error TS-mismatch
    some<values.VRecord<1, values.VString, values.VNull, "required", 1>>();
    // @ts-expect-error TS-mismatch
    some<values.VUnion<1, [], "required", 1>>();
    // @ts-expect-error TS-mismatch
    some<Validator<1, "required", 1>>();
  });
});

describe("fields as a validator", () => {
  test("ObjectType has an optional key, without undefined, for an optional validator", () => {
    expectExact<ObjectType<{ a: values.VFloat64; b: OptionalText }>>().toBe<{ a: number; b?: string }>();
    expectExact<ObjectType<{}>>().toBe<{}>();
  });

  test("asObjectValidator wraps fields and passes a validator through", () => {
    expectExact(asObjectValidator({ a: v.string() })).toBe<Validator<{ a: string }>>();
    expectExact(asObjectValidator(v.string())).toBe<values.VString>();
    expectExact<AsObjectValidator<{ a: values.VString }>>().toBe<Validator<{ a: string }>>();
    expectExact<AsObjectValidator<values.VString>>().toBe<values.VString>();
  });

  test("each refuses what is neither", () => {
    // @ts-expect-error TS-mismatch
    asObjectValidator({ a: 1 });
    // @ts-expect-error TS-arity
    asObjectValidator();
    // @ts-expect-error TS-mismatch
    some<AsObjectValidator<{ a: 1 }>>();
    // @ts-expect-error TS-mismatch
    some<ObjectType<{ a: 1 }>>();
    // @ts-expect-error TS-mismatch
    some<Infer<{ a: values.VString }>>();
    // @ts-expect-error TS-mismatch
    some<values.VOptional<string>>();
    // @ts-expect-error TS-mismatch
    some<values.GenericId<1>>();
  });
});

describe("ValidatorJSON", () => {
  type Json<Type> = Extract<ValidatorJSON, { type: Type }>;

  test("has a bare member for each scalar", () => {
    type Scalar = "null" | "number" | "bigint" | "boolean" | "string" | "bytes" | "any";
    expectExact<Json<Scalar>>().toBe<{ [Type in Scalar]: { type: Type } }[Scalar]>();
  });

  test("describes literals, ids and containers", () => {
    expectExact<Json<"literal">>().toBe<{ type: "literal"; value: JSONValue }>();
    expectExact<Json<"id">>().toBe<{ type: "id"; tableName: string }>();
    expectExact<Json<"array">>().toBe<{ type: "array"; value: ValidatorJSON }>();
    expectExact<Json<"union">>().toBe<{ type: "union"; value: ValidatorJSON[] }>();
    expectExact<Json<"object">>().toBe<{ type: "object"; value: Record<string, ObjectFieldType> }>();
    expectExact<ObjectFieldType>().toBe<{ fieldType: ValidatorJSON; optional: boolean }>();
  });

  test("describes records", { convex: ">=1.19.2" }, () => {
    type Key = values.RecordKeyValidatorJSON;
    expectExact<Json<"record">>().toBe<{ type: "record"; keys: Key; values: values.RecordValueValidatorJSON }>();
    expectExact<Key>().toBe<{ type: "string" } | { type: "id"; tableName: string } | { type: "union"; value: Key[] }>();
    expectExact<values.RecordValueValidatorJSON>().toBe<{ fieldType: ValidatorJSON; optional: false }>();
  });

  test("describes commit timestamps", { convex: ">=1.43.0" }, () => {
    expectExact<Json<"commitTs">>().toBe<{ type: "commitTs" }>();
  });

  test("describes function handles", { convex: ">=1.49.0" }, () => {
    expectExact<Json<"function">>().toBe<{
      type: "function";
      fnType?: "query" | "mutation" | "action";
      args?: ValidatorJSON;
      returns?: ValidatorJSON;
    }>();
  });
});
