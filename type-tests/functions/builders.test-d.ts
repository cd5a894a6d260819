import {
  type ActionBuilder,
  actionGeneric,
  type GenericActionCtx,
  type GenericMutationCtx,
  type GenericMutationCtxWithTable,
  type GenericQueryCtx,
  type GenericQueryCtxWithTable,
  internalActionGeneric,
  internalMutationGeneric,
  internalQueryGeneric,
  type MutationBuilder,
  type MutationBuilderWithTable,
  mutationGeneric,
  type QueryBuilder,
  type QueryBuilderWithTable,
  queryGeneric,
  type RegisteredAction,
  type RegisteredMutation,
  type RegisteredQuery,
} from "convex/server";
import { v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel } from "../../fixtures/functions/convex/_generated/dataModel.js";
import {
  action,
  internalAction,
  internalMutation,
  internalQuery,
  mutation,
  query,
} from "../../fixtures/functions/convex/_generated/server.js";
import { some } from "../_shared/some.js";

// A registered function does not use its type arguments, so comparing two of them would prove nothing.
type Signature<F> =
  F extends RegisteredQuery<infer V, infer A, infer R>
    ? ["query", V, A, R]
    : F extends RegisteredMutation<infer V, infer A, infer R>
      ? ["mutation", V, A, R]
      : F extends RegisteredAction<infer V, infer A, infer R>
        ? ["action", V, A, R]
        : never;
declare function signature<F>(registered: F): Signature<F>;

type NoArgs = Record<string, never>;

const args = { a: v.string(), b: v.optional(v.number()) };
type Args = { a: string; b?: number };
const required = { a: v.string() };
const optionalObject = v.optional(v.object({}));

describe("query", () => {
  test("types the handler from the validators, and the result from the handler", () => {
    const registered = query({
      args,
      handler: async (ctx, given) => {
        expectExact(ctx).toBe<GenericQueryCtx<DataModel>>();
        expectExact(given).toBe<Args>();
        return given.a;
      },
    });
    expectExact(signature(registered)).toBe<["query", "public", Args, Promise<string>]>();
  });

  test("takes a bare handler, with its own argument type or none", () => {
    const bare = query((ctx, given: { n: number }) => {
      expectExact(ctx).toBe<GenericQueryCtx<DataModel>>();
      return given.n;
    });
    expectExact(signature(bare)).toBe<["query", "public", { n: number }, number]>();
    expectExact(signature(query({ handler: () => true }))).toBe<["query", "public", NoArgs, boolean]>();
  });

  test("takes a validator or fields for arguments and results", () => {
    expectExact(
      signature(query({ args: v.object(required), returns: required, handler: (_ctx, given) => given })),
    ).toBe<["query", "public", { a: string }, { a: string }]>();
  });

  test("refuses a handler that disagrees with the validators", () => {
    // @ts-expect-error TS-mismatch
    query({ args, returns: v.number(), handler: () => "text" });
    // @ts-expect-error TS-mismatch
    query({ args, returns: { n: v.number() }, handler: async () => ({ n: "text" }) });
    // @ts-expect-error TS-mismatch
    query({ args, handler: (_ctx, given: { a: number }) => given });
  });

  test("refuses a malformed definition", () => {
    // @ts-expect-error TS-mismatch
    query({ args });
    // @ts-expect-error TS-mismatch
    query({ args: { a: "string" }, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    query({ args: optionalObject, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    query({ returns: "string", handler: () => some<any>() });
    // @ts-expect-error TS-mismatch
    query({ returns: optionalObject, handler: () => ({}) });
    // @ts-expect-error TS-mismatch
    query((_ctx, _first: string) => 1);
    // @ts-expect-error TS-arity
    query();
  });

  test("needs a data model and a visibility", () => {
    // @ts-expect-error TS-mismatch
    some<QueryBuilder<1, "public">>();
    // @ts-expect-error TS-mismatch
    some<QueryBuilder<DataModel, "secret">>();
  });

  test("has an internal form, and generic forms without a data model", () => {
    expectExact(signature(internalQuery({ args, handler: () => 1 }))).toBe<["query", "internal", Args, number]>();
    expectExact(query).toBe<QueryBuilder<DataModel, "public">>();
    expectExact(internalQuery).toBe<QueryBuilder<DataModel, "internal">>();
    expectExact(signature(queryGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["query", "public", Args, GenericQueryCtx<any>]
    >();
    expectExact(signature(internalQueryGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["query", "internal", Args, GenericQueryCtx<any>]
    >();
  });

  test("cannot be called like a helper", { convex: ">=1.20.0" }, () => {
    // @ts-expect-error TS2349
    query(() => 1)(some<never>(), {});
  });
});

describe("mutation", () => {
  test("types the handler from the validators, and the result from the handler", () => {
    const registered = mutation({
      args,
      handler: async (ctx, given) => {
        expectExact(ctx).toBe<GenericMutationCtx<DataModel>>();
        expectExact(given).toBe<Args>();
        return given.a;
      },
    });
    expectExact(signature(registered)).toBe<["mutation", "public", Args, Promise<string>]>();
  });

  test("takes a bare handler, with its own argument type or none", () => {
    const bare = mutation((ctx, given: { n: number }) => {
      expectExact(ctx).toBe<GenericMutationCtx<DataModel>>();
      return given.n;
    });
    expectExact(signature(bare)).toBe<["mutation", "public", { n: number }, number]>();
    expectExact(signature(mutation({ handler: () => true }))).toBe<["mutation", "public", NoArgs, boolean]>();
  });

  test("takes a validator or fields for arguments and results", () => {
    expectExact(
      signature(mutation({ args: v.object(required), returns: required, handler: (_ctx, given) => given })),
    ).toBe<["mutation", "public", { a: string }, { a: string }]>();
  });

  test("refuses a handler that disagrees with the validators", () => {
    // @ts-expect-error TS-mismatch
    mutation({ args, returns: v.number(), handler: () => "text" });
    // @ts-expect-error TS-mismatch
    mutation({ args, returns: { n: v.number() }, handler: async () => ({ n: "text" }) });
    // @ts-expect-error TS-mismatch
    mutation({ args, handler: (_ctx, given: { a: number }) => given });
  });

  test("refuses a malformed definition", () => {
    // @ts-expect-error TS-mismatch
    mutation({ args });
    // @ts-expect-error TS-mismatch
    mutation({ args: { a: "string" }, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    mutation({ args: optionalObject, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    mutation({ returns: "string", handler: () => some<any>() });
    // @ts-expect-error TS-mismatch
    mutation({ returns: optionalObject, handler: () => ({}) });
    // @ts-expect-error TS-mismatch
    mutation((_ctx, _first: string) => 1);
    // @ts-expect-error TS-arity
    mutation();
  });

  test("needs a data model and a visibility", () => {
    // @ts-expect-error TS-mismatch
    some<MutationBuilder<1, "public">>();
    // @ts-expect-error TS-mismatch
    some<MutationBuilder<DataModel, "secret">>();
  });

  test("has an internal form, and generic forms without a data model", () => {
    expectExact(signature(internalMutation({ args, handler: () => 1 }))).toBe<["mutation", "internal", Args, number]>();
    expectExact(mutation).toBe<MutationBuilder<DataModel, "public">>();
    expectExact(internalMutation).toBe<MutationBuilder<DataModel, "internal">>();
    expectExact(signature(mutationGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["mutation", "public", Args, GenericMutationCtx<any>]
    >();
    expectExact(signature(internalMutationGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["mutation", "internal", Args, GenericMutationCtx<any>]
    >();
  });

  test("cannot be called like a helper", { convex: ">=1.20.0" }, () => {
    // @ts-expect-error TS2349
    mutation(() => 1)(some<never>(), {});
  });
});

describe("action", () => {
  test("types the handler from the validators, and the result from the handler", () => {
    const registered = action({
      args,
      handler: async (ctx, given) => {
        expectExact(ctx).toBe<GenericActionCtx<DataModel>>();
        expectExact(given).toBe<Args>();
        return given.a;
      },
    });
    expectExact(signature(registered)).toBe<["action", "public", Args, Promise<string>]>();
  });

  test("takes a bare handler, with its own argument type or none", () => {
    const bare = action((ctx, given: { n: number }) => {
      expectExact(ctx).toBe<GenericActionCtx<DataModel>>();
      return given.n;
    });
    expectExact(signature(bare)).toBe<["action", "public", { n: number }, number]>();
    expectExact(signature(action({ handler: () => true }))).toBe<["action", "public", NoArgs, boolean]>();
  });

  test("takes a validator or fields for arguments and results", () => {
    expectExact(
      signature(action({ args: v.object(required), returns: required, handler: (_ctx, given) => given })),
    ).toBe<["action", "public", { a: string }, { a: string }]>();
  });

  test("refuses a handler that disagrees with the validators", () => {
    // @ts-expect-error TS-mismatch
    action({ args, returns: v.number(), handler: () => "text" });
    // @ts-expect-error TS-mismatch
    action({ args, returns: { n: v.number() }, handler: async () => ({ n: "text" }) });
    // @ts-expect-error TS-mismatch
    action({ args, handler: (_ctx, given: { a: number }) => given });
  });

  test("refuses a malformed definition", () => {
    // @ts-expect-error TS-mismatch
    action({ args });
    // @ts-expect-error TS-mismatch
    action({ args: { a: "string" }, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    action({ args: optionalObject, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    action({ returns: "string", handler: () => some<any>() });
    // @ts-expect-error TS-mismatch
    action({ returns: optionalObject, handler: () => ({}) });
    // @ts-expect-error TS-mismatch
    action((_ctx, _first: string) => 1);
    // @ts-expect-error TS-arity
    action();
  });

  test("needs a data model and a visibility", () => {
    // @ts-expect-error TS-mismatch
    some<ActionBuilder<1, "public">>();
    // @ts-expect-error TS-mismatch
    some<ActionBuilder<DataModel, "secret">>();
  });

  test("has an internal form, and generic forms without a data model", () => {
    expectExact(signature(internalAction({ args, handler: () => 1 }))).toBe<["action", "internal", Args, number]>();
    expectExact(action).toBe<ActionBuilder<DataModel, "public">>();
    expectExact(internalAction).toBe<ActionBuilder<DataModel, "internal">>();
    expectExact(signature(actionGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["action", "public", Args, GenericActionCtx<any>]
    >();
    expectExact(signature(internalActionGeneric({ args, handler: (ctx) => ctx }))).toBe<
      ["action", "internal", Args, GenericActionCtx<any>]
    >();
  });

  test("cannot be called like a helper", { convex: ">=1.20.0" }, () => {
    // @ts-expect-error TS2349
    action(() => 1)(some<never>(), {});
  });
});

describe("a query builder with db.table", () => {
  const queryWithTable = some<QueryBuilderWithTable<DataModel, "public">>();

  test("types the handler from the validators, and the result from the handler", () => {
    const registered = queryWithTable({
      args,
      handler: async (ctx, given) => {
        expectExact(ctx).toBe<GenericQueryCtxWithTable<DataModel>>();
        expectExact(given).toBe<Args>();
        return given.a;
      },
    });
    expectExact(signature(registered)).toBe<["query", "public", Args, Promise<string>]>();
  });

  test("takes a bare handler, with its own argument type or none", () => {
    const bare = queryWithTable((ctx, given: { n: number }) => {
      expectExact(ctx).toBe<GenericQueryCtxWithTable<DataModel>>();
      return given.n;
    });
    expectExact(signature(bare)).toBe<["query", "public", { n: number }, number]>();
    expectExact(signature(queryWithTable({ handler: () => true }))).toBe<["query", "public", NoArgs, boolean]>();
  });

  test("takes a validator or fields for arguments and results", () => {
    expectExact(
      signature(queryWithTable({ args: v.object(required), returns: required, handler: (_ctx, given) => given })),
    ).toBe<["query", "public", { a: string }, { a: string }]>();
  });

  test("refuses a handler that disagrees with the validators", () => {
    // @ts-expect-error TS-mismatch
    queryWithTable({ args, returns: v.number(), handler: () => "text" });
    // @ts-expect-error TS-mismatch
    queryWithTable({ args, returns: { n: v.number() }, handler: async () => ({ n: "text" }) });
    // @ts-expect-error TS-mismatch
    queryWithTable({ args, handler: (_ctx, given: { a: number }) => given });
  });

  test("refuses a malformed definition", () => {
    // @ts-expect-error TS-mismatch
    queryWithTable({ args });
    // @ts-expect-error TS-mismatch
    queryWithTable({ args: { a: "string" }, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    queryWithTable({ args: optionalObject, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    queryWithTable({ returns: "string", handler: () => some<any>() });
    // @ts-expect-error TS-mismatch
    queryWithTable({ returns: optionalObject, handler: () => ({}) });
    // @ts-expect-error TS-mismatch
    queryWithTable((_ctx, _first: string) => 1);
    // @ts-expect-error TS-arity
    queryWithTable();
  });

  test("needs a data model and a visibility", () => {
    // @ts-expect-error TS-mismatch
    some<QueryBuilderWithTable<1, "public">>();
    // @ts-expect-error TS-mismatch
    some<QueryBuilderWithTable<DataModel, "secret">>();
  });
});

describe("a mutation builder with db.table", () => {
  const mutationWithTable = some<MutationBuilderWithTable<DataModel, "public">>();

  test("types the handler from the validators, and the result from the handler", () => {
    const registered = mutationWithTable({
      args,
      handler: async (ctx, given) => {
        expectExact(ctx).toBe<GenericMutationCtxWithTable<DataModel>>();
        expectExact(given).toBe<Args>();
        return given.a;
      },
    });
    expectExact(signature(registered)).toBe<["mutation", "public", Args, Promise<string>]>();
  });

  test("takes a bare handler, with its own argument type or none", () => {
    const bare = mutationWithTable((ctx, given: { n: number }) => {
      expectExact(ctx).toBe<GenericMutationCtxWithTable<DataModel>>();
      return given.n;
    });
    expectExact(signature(bare)).toBe<["mutation", "public", { n: number }, number]>();
    expectExact(signature(mutationWithTable({ handler: () => true }))).toBe<["mutation", "public", NoArgs, boolean]>();
  });

  test("takes a validator or fields for arguments and results", () => {
    expectExact(
      signature(mutationWithTable({ args: v.object(required), returns: required, handler: (_ctx, given) => given })),
    ).toBe<["mutation", "public", { a: string }, { a: string }]>();
  });

  test("refuses a handler that disagrees with the validators", () => {
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args, returns: v.number(), handler: () => "text" });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args, returns: { n: v.number() }, handler: async () => ({ n: "text" }) });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args, handler: (_ctx, given: { a: number }) => given });
  });

  test("refuses a malformed definition", () => {
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args: { a: "string" }, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ args: optionalObject, handler: () => 1 });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ returns: "string", handler: () => some<any>() });
    // @ts-expect-error TS-mismatch
    mutationWithTable({ returns: optionalObject, handler: () => ({}) });
    // @ts-expect-error TS-mismatch
    mutationWithTable((_ctx, _first: string) => 1);
    // @ts-expect-error TS-arity
    mutationWithTable();
  });

  test("needs a data model and a visibility", () => {
    // @ts-expect-error TS-mismatch
    some<MutationBuilderWithTable<1, "public">>();
    // @ts-expect-error TS-mismatch
    some<MutationBuilderWithTable<DataModel, "secret">>();
  });
});

describe("arguments", () => {
  test("empty validators give an empty object", () => {
    query({ args: {}, handler: (_ctx, given) => expectExact(given).toBe<{}>() });
  });

  test("no validators give unknown values", () => {
    query({ handler: (_ctx, given) => expectExact(given).toBe<Record<string, unknown>>() });
  });
});

describe("results", () => {
  test("a returns validator lets the handler be narrower", () => {
    expectExact(signature(query({ returns: v.string(), handler: () => "a" as const }))[3]).toBe<"a">();
  });

  test("an async handler satisfies fields as the returns validator", () => {
    expectExact(signature(query({ returns: { n: v.number() }, handler: async () => ({ n: 1 }) }))[3]).toBe<
      Promise<{ n: number }>
    >();
  });

  test("v.null lets the handler return nothing", () => {
    expectExact(signature(mutation({ returns: v.null(), handler: async () => {} }))[3]).toBe<Promise<void>>();
  });

  test("other validators do not", { strict: true }, () => {
    // @ts-expect-error TS-mismatch
    mutation({ returns: v.string(), handler: async () => {} });
    // @ts-expect-error TS-mismatch
    mutation({ returns: v.string(), handler: async () => null });
  });
});
