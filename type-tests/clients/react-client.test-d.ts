import type { BaseConvexClientOptions, ConnectionState, OptimisticUpdate, QueryJournal } from "convex/browser";
import type * as react from "convex/react";
import {
  type AuthTokenFetcher,
  ConvexReactClient,
  type ConvexReactClientOptions,
  type MutationOptions,
  type Watch,
  type WatchQueryOptions,
} from "convex/react";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";
import { some } from "../_shared/some.js";

const { rooms, latest, send, leave, translate } = api.chat;
const client = new ConvexReactClient("https://example.test");

test("the client takes an address and options", () => {
  type Given = ConstructorParameters<typeof ConvexReactClient>;
  expectExact<[Given[0], Given[1]]>().toBe<[string, ConvexReactClientOptions | undefined]>();
  expectExact<ConvexReactClientOptions>().toBe<BaseConvexClientOptions>();
});

describe("calling functions", () => {
  test("query, mutation and action give their results", () => {
    expectExact(client.query(latest, { room: "a" })).toBe<Promise<Message | null>>();
    expectExact(client.query(rooms)).toBe<Promise<string[]>>();
    expectExact(client.mutation(send, { body: "a" })).toBe<Promise<number>>();
    expectExact(client.mutation(leave)).toBe<Promise<boolean>>();
    expectExact(client.action(translate, { body: "a" })).toBe<Promise<string>>();
  });

  test("each checks the arguments", () => {
    // @ts-expect-error TS-arity
    void client.query(latest);
    // @ts-expect-error TS-mismatch
    void client.mutation(send, { body: 1 });
    // @ts-expect-error TS-mismatch
    void client.action(translate, {});
  });

  test("each needs a public function of its kind", () => {
    // @ts-expect-error TS-mismatch
    void client.query(internal.chat.secret);
    // @ts-expect-error TS-mismatch
    void client.mutation(rooms);
    // @ts-expect-error TS-mismatch
    void client.action(leave);
    // @ts-expect-error TS-arity
    void client.query();
    // @ts-expect-error TS-arity
    void client.mutation();
    // @ts-expect-error TS-arity
    void client.action();
  });

  test("a mutation takes an optimistic update for its arguments", () => {
    expectExact<Parameters<typeof client.mutation<typeof send>>[2]>().toBe<
      MutationOptions<{ body: string }> | undefined
    >();
    expectExact<MutationOptions<{ a: 1 }>["optimisticUpdate"]>().toBe<OptimisticUpdate<{ a: 1 }> | undefined>();
    expectExact(client.mutation(leave, {}, {})).toBe<Promise<boolean>>();
    // @ts-expect-error TS-mismatch
    some<MutationOptions<{ at: Date }>>();
  });

  test("the optimistic update may be written as undefined", () => {
    expectExact(client.mutation(leave, {}, { optimisticUpdate: undefined })).toBe<Promise<boolean>>();
  });
});

describe("watching a query", () => {
  test("watchQuery gives a watch on the result", () => {
    expectExact(client.watchQuery(rooms)).toBe<Watch<string[]>>();
    expectExact<Parameters<typeof client.watchQuery<typeof latest>>>().toBe<
      [typeof latest, { room: string }, WatchQueryOptions?]
    >();
    expectExact<Pick<WatchQueryOptions, "journal">>().toBe<{ journal?: QueryJournal }>();
    // @ts-expect-error TS-mismatch
    client.watchQuery(leave);
  });

  test("a watch has a local result that may be missing, and can be stopped", () => {
    expectExact<Watch<1>["localQueryResult"]>().toBe<() => 1 | undefined>();
    expectExact<Watch<1>["onUpdate"]>().toBe<(callback: () => void) => () => void>();
    expectExact<Watch<1>["journal"]>().toBe<() => string | null | undefined>();
  });

  test("a query can be started ahead of its use", { convex: ">=1.36.0" }, () => {
    expectExact<react.QueryOptions<typeof latest>>().toBe<{ query: typeof latest; args: { room: string } }>();
    expectExact<typeof client.prewarmQuery<typeof latest>>().toBe<
      (options: react.QueryOptions<typeof latest> & { extendSubscriptionFor?: number }) => void
    >();
    // @ts-expect-error TS-mismatch
    client.prewarmQuery({ query: leave, args: {} });
    // @ts-expect-error TS-mismatch
    some<react.QueryOptions<typeof leave>>();
  });
});

describe("the connection", () => {
  test("takes and drops a token fetcher", () => {
    expectExact<Parameters<typeof client.setAuth>[0]>().toBe<AuthTokenFetcher>();
    expectExact<Parameters<typeof client.setAuth>[1]>().toBe<((isAuthenticated: boolean) => void) | undefined>();
    expectExact(client.setAuth(async () => null)).toBe<void>();
    expectExact(client.clearAuth()).toBe<void>();
  });

  test("reports a refresh of the token", { convex: ">=1.40.0" }, () => {
    expectExact<Parameters<typeof client.setAuth>[2]>().toBe<((isRefreshing: boolean) => void) | undefined>();
  });

  test("has a state, a logger, and an end", () => {
    expectExact(client.connectionState()).toBe<ConnectionState>();
    expectExact(client.logger.warn("a")).toBe<void>();
    expectExact(client.close()).toBe<Promise<void>>();
  });

  test("has its URL", { convex: ">=1.24.3" }, () => {
    expectExact(client.url).toBe<string>();
  });

  test("can be subscribed to", { convex: ">=1.25.4" }, () => {
    expectExact(client.subscribeToConnectionState).toBe<(callback: (state: ConnectionState) => void) => () => void>();
  });
});
