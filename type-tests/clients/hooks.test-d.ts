import type { OptimisticLocalStore, OptimisticUpdate } from "convex/browser";
import type * as react from "convex/react";
import {
  type OptionalRestArgsOrSkip,
  type Preloaded,
  type ReactAction,
  type ReactMutation,
  type RequestForQueries,
  useAction,
  useMutation,
  usePreloadedQuery,
  useQueries,
  useQuery,
} from "convex/react";
import type * as server from "convex/server";
import type { Value } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";
import { some } from "../_shared/some.js";

const { rooms, latest, send, leave, translate } = api.chat;

describe("useQuery", () => {
  test("gives the result, or undefined while it loads", () => {
    expectExact(useQuery(latest, { room: "a" })).toBe<Message | null | undefined>();
    expectExact(useQuery(rooms)).toBe<string[] | undefined>();
    expectExact(useQuery(rooms, {})).toBe<string[] | undefined>();
  });

  test("can be skipped, always or on a condition", () => {
    expectExact(useQuery(rooms, "skip")).toBe<string[] | undefined>();
    expectExact(useQuery(latest, some<boolean>() ? { room: "a" } : "skip")).toBe<Message | null | undefined>();
    expectExact<OptionalRestArgsOrSkip<typeof latest>>().toBe<[args: { room: string } | "skip"]>();
    expectExact<OptionalRestArgsOrSkip<typeof rooms>>().toBe<[args?: Record<string, never> | "skip"]>();
    // @ts-expect-error TS-mismatch
    some<OptionalRestArgsOrSkip<1>>();
  });

  test("refuses missing, mistyped and extra arguments", () => {
    // @ts-expect-error TS-arity
    useQuery(latest);
    // @ts-expect-error TS-mismatch
    useQuery(latest, { room: 1 });
    // @ts-expect-error TS-mismatch
    useQuery(rooms, { room: "a" });
    // @ts-expect-error TS-mismatch
    useQuery(rooms, "later");
  });

  test("refuses anything but a public query", () => {
    // @ts-expect-error TS-mismatch
    useQuery(leave);
    // @ts-expect-error TS-mismatch
    useQuery(internal.chat.secret);
    // @ts-expect-error TS-arity
    useQuery();
  });
});

describe("a query's result as an object", { convex: ">=1.39.0" }, () => {
  test("is pending, a success or, unless it throws, an error", () => {
    type Settled = { status: "pending" } | { status: "success"; data: 1 };
    expectExact<react.UseQueryResult<1>>().toBe<Settled | { status: "error"; error: Error }>();
    expectExact<react.UseQueryResult<1, true>>().toBe<Settled>();
    // @ts-expect-error TS-mismatch
    some<react.UseQueryResult<1, "yes">>();
  });
});

describe("useQueries", () => {
  test("takes public queries by name, and gives untyped results", () => {
    expectExact(useQueries({ a: { query: latest, args: { room: "a" } } })).toBe<Record<string, any>>();
    expectExact<RequestForQueries>().toBe<
      Record<string, { query: server.FunctionReference<"query">; args: Record<string, Value> }>
    >();
    // @ts-expect-error TS-mismatch
    useQueries({ a: { query: leave, args: {} } });
    // @ts-expect-error TS-mismatch
    useQueries({ a: { query: rooms, args: { at: new Date() } } });
    // @ts-expect-error TS-mismatch
    useQueries({ a: { query: rooms } });
    // @ts-expect-error TS-mismatch
    useQueries({ a: { args: {} } });
    // @ts-expect-error TS-arity
    useQueries();
  });
});

describe("useMutation", () => {
  test("gives a function from the arguments to the result", () => {
    expectExact(useMutation(send)).toBe<ReactMutation<typeof send>>();
    expectExact(useMutation(send)({ body: "a" })).toBe<Promise<number>>();
    expectExact(useMutation(leave)()).toBe<Promise<boolean>>();
    // @ts-expect-error TS-mismatch
    void useMutation(send)({ body: 1 });
    // @ts-expect-error TS-arity
    void useMutation(send)();
  });

  test("refuses anything but a public mutation", () => {
    // @ts-expect-error TS-mismatch
    useMutation(rooms);
    // @ts-expect-error TS-mismatch
    useMutation(internal.chat.purge);
    // @ts-expect-error TS-arity
    useMutation();
    // @ts-expect-error TS-mismatch
    some<ReactMutation<typeof rooms>>();
  });
});

describe("useAction", () => {
  test("gives a function from the arguments to the result", () => {
    expectExact(useAction(translate)).toBe<ReactAction<typeof translate>>();
    expectExact(useAction(translate)({ body: "a" })).toBe<Promise<string>>();
    // @ts-expect-error TS-mismatch
    void useAction(translate)({ body: 1 });
  });

  test("refuses anything but a public action", () => {
    // @ts-expect-error TS-mismatch
    useAction(send);
    // @ts-expect-error TS-arity
    useAction();
    // @ts-expect-error TS-mismatch
    some<ReactAction<typeof send>>();
  });
});

describe("optimistic updates", () => {
  const store = some<OptimisticLocalStore>();

  test("get the local store and the mutation's arguments, and keep the mutation's type", () => {
    const optimistic = useMutation(send).withOptimisticUpdate((local, args) => {
      expectExact(local).toBe<OptimisticLocalStore>();
      expectExact(args).toBe<{ body: string }>();
    });
    expectExact(optimistic).toBe<ReactMutation<typeof send>>();
    expectExact<OptimisticUpdate<{ a: 1 }>>().toBe<(local: OptimisticLocalStore, args: { a: 1 }) => void>();
    // @ts-expect-error TS-mismatch
    optimistic.withOptimisticUpdate("later");
    // @ts-expect-error TS-arity
    optimistic.withOptimisticUpdate();
  });

  test("must be synchronous", { convex: ">=1.25.0" }, () => {
    // @ts-expect-error TS-mismatch
    useMutation(send).withOptimisticUpdate(async () => {});
  });

  test("read a query's local value, which may not be loaded", () => {
    expectExact(store.getQuery(latest, { room: "a" })).toBe<Message | null | undefined>();
    expectExact(store.getAllQueries(latest)).toBe<{ args: { room: string }; value: Message | null | undefined }[]>();
    // @ts-expect-error TS-arity
    store.getQuery(latest);
    // @ts-expect-error TS-mismatch
    store.getAllQueries(send);
  });

  test("write a value of the query's type", () => {
    expectExact<typeof store.setQuery<typeof latest>>().toBe<
      (query: typeof latest, args: { room: string }, value: Message | null | undefined) => void
    >();
    // @ts-expect-error TS-mismatch
    store.setQuery(leave, {}, true);
  });
});

describe("usePreloadedQuery", () => {
  test("gives the result, which is never loading", () => {
    expectExact(usePreloadedQuery(some<Preloaded<typeof latest>>())).toBe<Message | null>();
    expectExact<Preloaded<typeof rooms>>().toBe<{
      __type: typeof rooms;
      _name: string;
      _argsJSON: string;
      _valueJSON: string;
    }>();
    // @ts-expect-error TS-mismatch
    usePreloadedQuery(rooms);
    // @ts-expect-error TS-arity
    usePreloadedQuery();
    // @ts-expect-error TS-mismatch
    some<Preloaded<typeof send>>();
  });
});

describe("a FunctionReference_future", { convex: ">=1.46.0", strict: true }, () => {
  type Future<Type extends server.FunctionType> = server.FunctionReference_future<Type, "public", { a: 1 }, 2>;

  test("works in every hook of its kind", () => {
    expectExact(useQuery(some<Future<"query">>(), { a: 1 })).toBe<2 | undefined>();
    expectExact(useQueries({ a: { query: some<Future<"query">>(), args: {} } })).toBe<Record<string, any>>();
    expectExact(usePreloadedQuery(some<Preloaded<Future<"query">>>())).toBe<2>();
    expectExact(useMutation(some<Future<"mutation">>())({ a: 1 })).toBe<Promise<2>>();
    expectExact(useAction(some<Future<"action">>())({ a: 1 })).toBe<Promise<2>>();
  });
});
