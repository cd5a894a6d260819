// The types from which libraries make builders of their own.

import type * as server from "convex/server";
import type {
  ArgsArray,
  ArgsArrayForOptionalValidator,
  ArgsArrayToObject,
  DefaultArgsForOptionalValidator,
  DefaultFunctionArgs,
  RegisteredAction,
  RegisteredMutation,
  RegisteredQuery,
  ReturnValueForOptionalValidator,
  UnvalidatedFunction,
  ValidatedFunction,
} from "convex/server";
import type { VNull, VObject, VString } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

type Fields = { a: VString };
type AsObject = VObject<{ a: string }, Fields>;

describe("registered functions", () => {
  type Marks = "isConvexFunction" | "isQuery" | "isMutation" | "isAction" | "isPublic" | "isInternal";
  type MarksOf<F> = Pick<F, keyof F & Marks>;

  test("are marked with their kind and visibility", () => {
    expectExact<MarksOf<RegisteredQuery<"public", {}, 1>>>().toBe<{
      isConvexFunction: true;
      isQuery: true;
      isPublic: true;
    }>();
    expectExact<MarksOf<RegisteredMutation<"internal", {}, 1>>>().toBe<{
      isConvexFunction: true;
      isMutation: true;
      isInternal: true;
    }>();
    expectExact<MarksOf<RegisteredAction<"public", {}, 1>>>().toBe<{
      isConvexFunction: true;
      isAction: true;
      isPublic: true;
    }>();
  });

  test("keep their visibility through an intersection", () => {
    type Extended = RegisteredQuery<"internal", {}, 1> & { extra: 1 };
    expectExact<Extended extends RegisteredQuery<infer Visibility, any, any> ? Visibility : never>().toBe<"internal">();
    expectExact<Pick<Extended, "_visibility">>().toBe<{ _visibility: "internal" }>();
  });

  test("need a visibility and an object of arguments", () => {
    // @ts-expect-error TS-mismatch
    some<RegisteredQuery<"secret", {}, 1>>();
    // @ts-expect-error TS-mismatch
    some<RegisteredMutation<"secret", {}, 1>>();
    // @ts-expect-error TS-mismatch
    some<RegisteredAction<"secret", {}, 1>>();
    // @ts-expect-error TS-mismatch
    some<RegisteredQuery<"public", string, 1>>();
    // @ts-expect-error TS-mismatch
    some<RegisteredMutation<"public", string, 1>>();
    // @ts-expect-error TS-mismatch
    some<RegisteredAction<"public", string, 1>>();
  });
});

describe("arguments", () => {
  test("are one object or none", () => {
    expectExact<DefaultFunctionArgs>().toBe<Record<string, unknown>>();
    expectExact<ArgsArray>().toBe<[Record<string, unknown>] | []>();
    expectExact<ArgsArrayToObject<[{ a: 1 }]>>().toBe<{ a: 1 }>();
    expectExact<ArgsArrayToObject<[]>>().toBe<Record<string, never>>();
    // @ts-expect-error TS-mismatch
    some<ArgsArrayToObject<[string]>>();
  });

  test("follow from a validator, from fields, or from neither", () => {
    expectExact<ArgsArrayForOptionalValidator<AsObject>>().toBe<[{ a: string }]>();
    expectExact<ArgsArrayForOptionalValidator<Fields>>().toBe<[{ a: string }]>();
    expectExact<ArgsArrayForOptionalValidator<void>>().toBe<ArgsArray>();
    expectExact<DefaultArgsForOptionalValidator<AsObject>>().toBe<[{ a: string }]>();
    expectExact<DefaultArgsForOptionalValidator<Fields>>().toBe<[{ a: string }]>();
    expectExact<DefaultArgsForOptionalValidator<void>>().toBe<[Record<string, unknown>]>();
    // @ts-expect-error TS-mismatch
    some<ArgsArrayForOptionalValidator<1>>();
    // @ts-expect-error TS-mismatch
    some<DefaultArgsForOptionalValidator<1>>();
  });
});

describe("results", () => {
  test("follow from a validator, awaited or not, or are anything", () => {
    expectExact<ReturnValueForOptionalValidator<VString>>().toBe<string | Promise<string>>();
    expectExact<ReturnValueForOptionalValidator<void>>().toBe<any>();
    // @ts-expect-error TS-mismatch
    some<ReturnValueForOptionalValidator<1>>();
  });

  test("follow from fields, awaited or not", () => {
    expectExact<ReturnValueForOptionalValidator<Fields>>().toBe<{ a: string } | Promise<{ a: string }>>();
  });

  test("may be nothing in place of null", { strict: true }, () => {
    expectExact<Awaited<ReturnValueForOptionalValidator<VNull>>>().toBe<null | undefined | void>();
  });

  test("are what ValidatorTypeToReturnType computes", { convex: ">=1.37.0" }, () => {
    expectExact<server.ValidatorTypeToReturnType<1>>().toBe<1 | Promise<1>>();
  });
});

describe("the older definition types", () => {
  test("ValidatedFunction has validators and a handler", () => {
    expectExact<ValidatedFunction<1, Fields, 2>>().toBe<{
      args: Fields;
      handler: (ctx: 1, args: { a: string }) => 2;
    }>();
    // @ts-expect-error TS-mismatch
    some<ValidatedFunction<1, { a: 1 }, 2>>();
  });

  test("UnvalidatedFunction is a handler, bare or not", () => {
    type Handler = (ctx: 1, args: { a: 1 }) => 2;
    expectExact<UnvalidatedFunction<1, [{ a: 1 }], 2>>().toBe<Handler | { handler: Handler }>();
    // @ts-expect-error TS-mismatch
    some<UnvalidatedFunction<1, [string], 2>>();
  });
});
