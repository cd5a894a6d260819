import {
  type ApiFromModules,
  actionGeneric,
  type FilterApi,
  type FunctionArgs,
  type FunctionReference,
  type FunctionReturnType,
  filterApi,
  type PartialApi,
  queryGeneric,
  type RegisteredQuery,
} from "convex/server";
import { v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import type { Id } from "../../fixtures/functions/convex/_generated/dataModel.js";
import { some } from "../_shared/some.js";

describe("references", () => {
  test("carry their kind, visibility, arguments and awaited result", () => {
    expectExact(api.notes.list).toBe<FunctionReference<"query", "public", {}, string[]>>();
    expectExact(api.notes.add).toBe<FunctionReference<"mutation", "public", { text: string }, Id<"notes">>>();
    expectExact(api.notes.shout).toBe<FunctionReference<"action", "public", { text: string }, string>>();
  });

  test("are whole when internal", () => {
    expectExact(internal.notes.count).toBe<FunctionReference<"query", "internal", {}, number>>();
    expectExact(internal.notes.ping).toBe<FunctionReference<"action", "internal", { times?: number }, boolean>>();
    expectExact(internal.shelf.labels.audit).toBe<FunctionReference<"query", "internal", { day: string }, boolean>>();
  });

  test("turn undefined and void into null, as the wire does", { strict: true }, () => {
    expectExact<FunctionReturnType<typeof api.notes.find>>().toBe<string | null>();
    expectExact<FunctionReturnType<typeof internal.notes.record>>().toBe<null>();
  });

  test("give their arguments and result to FunctionArgs and FunctionReturnType", () => {
    expectExact<FunctionArgs<typeof api.notes.find>>().toBe<{ id: Id<"notes"> }>();
    expectExact<FunctionReturnType<typeof api.notes.list>>().toBe<string[]>();
    expectExact<FunctionReturnType<typeof api.notes.list | typeof api.notes.shout>>().toBe<string[] | string>();
    // @ts-expect-error TS-mismatch
    some<FunctionArgs<typeof api.notes>>();
    // @ts-expect-error TS-mismatch
    some<FunctionReturnType<typeof api.notes>>();
  });
});

describe("visibility", () => {
  test("api has the public functions and nothing else", () => {
    expectExact<keyof typeof api.notes>().toBe<"list" | "find" | "add" | "addThenFail" | "shout">();
    expectExact<keyof typeof api.shelf.labels>().toBe<"first">();
  });

  test("internal has the internal functions and nothing else", () => {
    expectExact<keyof typeof internal.notes>().toBe<"count" | "record" | "ping">();
    expectExact<keyof typeof internal.shelf.labels>().toBe<"audit">();
  });

  test("a module or folder without such functions is left out", () => {
    expectExact<keyof typeof api>().toBe<"notes" | "shelf" | "admin" | "relay">();
    expectExact<keyof typeof internal>().toBe<"notes" | "shelf" | "admin">();
    expectExact<keyof typeof api.admin>().toBe<"user_tools">();
  });
});

describe("folder layouts", () => {
  test("a folder holds modules", () => {
    expectExact(api.shelf.labels.first).toBe<FunctionReference<"query", "public", {}, string>>();
  });

  test("folders nest, and a default export is named default", () => {
    expectExact(internal.admin.reports).toBe<{
      daily: { default: FunctionReference<"mutation", "internal", {}, number> };
    }>();
  });

  test("a name need not be an identifier", () => {
    expectExact(api.admin.user_tools.whoAmI._type).toBe<"query">();
  });
});

describe("building an api", () => {
  type Count = RegisteredQuery<"public", {}, Promise<number>>;
  type CountReference = FunctionReference<"query", "public", {}, number>;

  test("ApiFromModules nests by path, and drops what is no function", () => {
    expectExact<ApiFromModules<{ "a/b": { readonly count: Count; limit: 3 }; empty: { limit: 3 } }>>().toBe<{
      a: { b: { count: CountReference } };
    }>();
    // @ts-expect-error TS-mismatch
    some<ApiFromModules<{ a: 1 }>>();
  });

  test("a function keeps its place and its visibility when it has more properties", () => {
    const tagged = Object.assign(queryGeneric({ args: {}, handler: () => 1 }), { team: "garden" });
    type Public = FilterApi<ApiFromModules<{ m: { tagged: typeof tagged } }>, FunctionReference<any, "public">>;
    expectExact<keyof Public>().toBe<"m">();
  });

  test("FilterApi and filterApi keep the references that fit", () => {
    type Mutations = FilterApi<typeof api.notes, FunctionReference<"mutation">>;
    expectExact<keyof Mutations>().toBe<"add" | "addThenFail">();
    expectExact(filterApi<typeof api.notes, FunctionReference<"mutation">>(api.notes)).toBe<Mutations>();
    // @ts-expect-error TS-mismatch
    filterApi<typeof api, unknown>(1);
    // @ts-expect-error TS-arity
    filterApi();
  });

  test("PartialApi makes modules and functions optional, and keeps references whole", () => {
    expectExact<PartialApi<{ a: { count: CountReference } }>>().toBe<{ a?: { count?: CountReference } }>();
  });
});

describe("circular inference", () => {
  test("an annotated handler may return a sibling's result", () => {
    expectExact<FunctionReturnType<typeof api.relay.size>>().toBe<number>();
    expectExact<FunctionReturnType<typeof api.relay.addAndCount>>().toBe<number>();
  });

  test("a returns validator is enough for a handler that returns a sibling's result", () => {
    const own =
      some<FilterApi<ApiFromModules<{ m: { count: typeof count; report: typeof report } }>, FunctionReference<any>>>();
    const count = queryGeneric({ args: {}, returns: v.number(), handler: async () => 3 });
    const report = actionGeneric({
      args: {},
      returns: v.number(),
      handler: async (ctx) => await ctx.runQuery(own.m.count, {}),
    });
    expectExact<FunctionReturnType<typeof own.m.report>>().toBe<number>();
  });
});
