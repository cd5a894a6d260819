import type * as server from "convex/server";
import {
  type AnyApi,
  type ArgsAndOptions,
  anyApi,
  type FunctionArgs,
  type FunctionReference,
  type FunctionReturnType,
  type FunctionType,
  type FunctionVisibility,
  getFunctionAddress,
  getFunctionName,
  makeFunctionReference,
  type OptionalRestArgs,
} from "convex/server";
import { describe, expectExact, expectTypeOf, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import { some } from "../_shared/some.js";

type NoArgs = Record<string, never>;
type Reference<Args extends Record<string, unknown>, Result = null> = FunctionReference<
  "query",
  "public",
  Args,
  Result
>;

describe("FunctionReference", () => {
  test("is public, with any arguments and result, by default", () => {
    type Default = FunctionReference<"query">;
    expectExact<Pick<Default, "_type" | "_visibility" | "_componentPath">>().toBe<{
      _type: "query";
      _visibility: "public";
      _componentPath: string | undefined;
    }>();
    expectExact<[FunctionArgs<Default>, FunctionReturnType<Default>]>().toBe<[any, any]>();
  });

  test("exposes its arguments and result to libraries", () => {
    expectExact<Pick<Reference<{ a: 1 }, 2>, "_args" | "_returnType">>().toBe<{ _args: { a: 1 }; _returnType: 2 }>();
  });

  test("has three kinds and two visibilities", () => {
    expectExact<FunctionType>().toBe<"query" | "mutation" | "action">();
    expectExact<FunctionVisibility>().toBe<"public" | "internal">();
    // @ts-expect-error TS-mismatch
    some<FunctionReference<"job">>();
    // @ts-expect-error TS-mismatch
    some<FunctionReference<"query", "secret">>();
    // @ts-expect-error TS-mismatch
    some<FunctionReference<"query", "public", string>>();
  });

  test("accepts a function with more arguments or a narrower result, and not the reverse", () => {
    const take = (reference: Reference<{ a: string }, string>) => reference._type;
    expectExact(take(some<Reference<{ a: string; b: number }, "x">>())).toBe<"query">();
    // @ts-expect-error TS-mismatch
    take(some<Reference<{ b: number }, string>>());
    // @ts-expect-error TS-mismatch
    take(some<Reference<{ a: string }, number>>());
  });

  test("can be written out by hand, as generated component code does", () => {
    const reference: Reference<{ a: 1 }> =
      some<Pick<Reference<{ a: 1 }>, "_type" | "_visibility" | "_args" | "_returnType" | "_componentPath">>();
    expectExact(reference._type).toBe<"query">();
  });
});

describe("FunctionReference_future", { convex: ">=1.46.0" }, () => {
  type Callback = server.FunctionReference_future<"query", "public", { a: string }, string>;
  const take = (callback: Callback) => callback._type;

  test("has the same defaults", () => {
    type Default = server.FunctionReference_future<"query">;
    expectExact<Omit<Default, "_fn">>().toBe<{
      _type: "query";
      _visibility: "public";
      _componentPath: string | undefined;
    }>();
    expectExact<[FunctionArgs<Default>, FunctionReturnType<Default>]>().toBe<[any, any]>();
    // @ts-expect-error TS-mismatch
    some<server.FunctionReference_future<"job">>();
    // @ts-expect-error TS-mismatch
    some<server.FunctionReference_future<"query", "secret">>();
    // @ts-expect-error TS-mismatch
    some<server.FunctionReference_future<"query", "public", string>>();
  });

  test("gives its arguments and result", { strict: true }, () => {
    expectExact<[FunctionArgs<Callback>, FunctionReturnType<Callback>]>().toBe<[{ a: string }, string]>();
  });

  test("accepts a function that takes those arguments, or wider or optional ones", () => {
    expectExact(take(some<Reference<{ a: string }, "x">>())).toBe<"query">();
    expectExact(take(some<Reference<{ a: string | number; b?: 1 }, string>>())).toBe<"query">();
    expectExact(take(some<FunctionReference<"query">>())).toBe<"query">();
    expectExact(take(some<Omit<Callback, "_fn">>())).toBe<"query">();
    expectExact(take(some<Omit<Callback, "_fn"> & { _fn: undefined }>())).toBe<"query">();
  });

  test("refuses a function that needs more, takes less or returns something else", { strict: true }, () => {
    // @ts-expect-error TS-mismatch
    take(some<Reference<{ a: string; b: number }, string>>());
    // @ts-expect-error TS-mismatch
    take(some<Reference<{ a: "x" }, string>>());
    // @ts-expect-error TS-mismatch
    take(some<Reference<{}, string>>());
    // @ts-expect-error TS-mismatch
    take(some<Reference<{ a: string }, number>>());
  });

  test("refuses a function that lacks one of several arguments", { strict: true }, () => {
    const takeBoth = (callback: server.FunctionReference_future<"query", "public", { a: 1; b: 2 }>) => callback._type;
    expectExact(takeBoth(some<Reference<{ a: 1; b: 2 }, string>>())).toBe<"query">();
    // @ts-expect-error TS-mismatch
    takeBoth(some<Reference<{ a: 1 }, string>>());
  });
});

describe("makeFunctionReference", () => {
  test("gives a public reference, untyped unless told", () => {
    expectExact(makeFunctionReference<"mutation">("a:b")).toBe<FunctionReference<"mutation", "public", any, any>>();
    expectExact(makeFunctionReference<"query", { a: 1 }, 2>("a:b")).toBe<Reference<{ a: 1 }, 2>>();
    expectExact<Parameters<typeof makeFunctionReference>>().toBe<[string]>();
    // @ts-expect-error TS-mismatch
    makeFunctionReference<"job">("a:b");
    // @ts-expect-error TS-mismatch
    makeFunctionReference<"query", string>("a:b");
  });
});

describe("names and addresses", () => {
  test("getFunctionName takes any reference", () => {
    expectExact(getFunctionName(api.notes.list)).toBe<string>();
    expectExact(getFunctionName(internal.notes.record)).toBe<string>();
    // @ts-expect-error TS-mismatch
    getFunctionName("notes:list");
    // @ts-expect-error TS-arity
    getFunctionName();
  });

  test("getFunctionAddress gives a name, a handle or a component's reference", () => {
    const address = getFunctionAddress(api.notes.list);
    expectExact<keyof typeof address>().toBe<"name" | "functionHandle" | "reference">();
    expectExact(address.functionHandle).toBe<string | undefined>();
    expectExact(address.reference).toBe<string | undefined>();
    // @ts-expect-error TS-arity
    getFunctionAddress();
  });

  test("getFunctionAddress gives exactly one of the three", { strict: true }, () => {
    expectExact(getFunctionAddress(api.notes.list)).toBe<
      | { functionHandle: string; name?: never; reference?: never }
      | { name: any; functionHandle?: never; reference?: never }
      | { reference: string; functionHandle?: never; name?: never }
    >();
  });
});

describe("anyApi", () => {
  test("has a reference of any kind at any path", () => {
    type Module = NonNullable<AnyApi[string]>;
    type Nested = NonNullable<NonNullable<Module[string]>[string]>;
    expectExact(anyApi).toBe<AnyApi>();
    expectTypeOf<Module>().not.toBeAny();
    expectTypeOf<Nested>().not.toBeAny();
    expectTypeOf<Nested>().toExtend<FunctionReference<"query">>();
    expectTypeOf<Nested>().toExtend<FunctionReference<"action", "internal">>();
  });
});

describe("rest arguments", () => {
  test("OptionalRestArgs lets only empty arguments be left out", () => {
    expectExact<OptionalRestArgs<Reference<{}>>>().toBe<[args?: NoArgs]>();
    expectExact<OptionalRestArgs<Reference<{ a: 1 }>>>().toBe<[args: { a: 1 }]>();
    // @ts-expect-error TS-mismatch
    some<OptionalRestArgs<1>>();
  });

  test("ArgsAndOptions adds optional options", () => {
    expectExact<ArgsAndOptions<Reference<{}>, { o: 1 }>>().toBe<[args?: NoArgs, options?: { o: 1 }]>();
    expectExact<ArgsAndOptions<Reference<{ a: 1 }>, { o: 1 }>>().toBe<[args: { a: 1 }, options?: { o: 1 }]>();
    // @ts-expect-error TS-mismatch
    some<ArgsAndOptions<1, {}>>();
  });
});

test("each kind of reference carries the names of its arguments", { convex: ">=1.46.0", strict: true }, () => {
  type Keys<Reference extends { _fn?: unknown }> = Reference["_fn"] extends
    | ((args: never, keys: infer Each) => unknown)
    | undefined
    ? Each
    : never;
  type Visit = (key: "a") => void;
  expectExact<Keys<server.FunctionReference_future<"query", "public", { a: 1 }>>>().toBe<
    (keys: Visit, guard?: never) => void
  >();
  expectExact<Keys<server.FunctionReference<"query", "public", { a: 1 }>>>().toBe<
    ((keys: Visit) => void) | ((keys: never, unchecked?: unknown) => void)
  >();
});
