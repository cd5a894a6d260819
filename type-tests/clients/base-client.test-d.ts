import type { version } from "convex";
import type * as browser from "convex/browser";
import type { BaseConvexClient, ConvexClient, ConvexHttpClient, FunctionResult, QueryToken } from "convex/browser";
import type * as react from "convex/react";
import type { Value } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { api } from "../../fixtures/clients/convex/_generated/api.js";
import { some } from "../_shared/some.js";

type Args = Record<string, Value>;
type Logger = Record<"logVerbose" | "log" | "warn" | "error", (...args: any[]) => void>;
type Listen = (listener: (state: browser.ConnectionState) => void) => () => void;
type FetchToken = (args: { forceRefreshToken: boolean }) => Promise<string | null | undefined>;

test("the package tells its version", () => {
  expectExact<typeof version extends `${number}.${string}` ? 1 : 0>().toBe<1>();
  expectExact<string extends typeof version ? 1 : 0>().toBe<0>();
});

describe("BaseConvexClient", () => {
  type Client = BaseConvexClient;

  test("is told of changed queries", () => {
    expectExact<ConstructorParameters<typeof BaseConvexClient>>().toBe<
      [
        address: string,
        onTransition: (updated: QueryToken[]) => void,
        options?: browser.BaseConvexClientOptions | undefined,
      ]
    >();
  });

  test("calls functions by name", () => {
    expectExact<Client["subscribe"]>().toBe<
      (
        name: string,
        args?: Args,
        options?: browser.SubscribeOptions,
      ) => { queryToken: QueryToken; unsubscribe: () => void }
    >();
    expectExact<Client["localQueryResult"]>().toBe<(name: string, args?: Args) => Value | undefined>();
    expectExact<Client["queryJournal"]>().toBe<(name: string, args?: Args) => string | null | undefined>();
    expectExact<Client["mutation"]>().toBe<
      (name: string, args?: Args, options?: browser.MutationOptions) => Promise<any>
    >();
    expectExact<Client["action"]>().toBe<(name: string, args?: Args) => Promise<any>>();
    expectExact<browser.SubscribeOptions>().toBe<{ journal?: string | null }>();
  });

  test("has a connection and a token", () => {
    expectExact<Pick<Client, "hasAuth" | "clearAuth" | "close" | "connectionState" | "url">>().toBe<{
      hasAuth(): boolean;
      clearAuth(): void;
      close(): Promise<void>;
      connectionState(): browser.ConnectionState;
      readonly url: string;
    }>();
  });

  test("reports changes of both", { convex: ">=1.40.0" }, () => {
    expectExact<Client["setAuth"]>().toBe<
      (fetchToken: FetchToken, onChange: (isIn: boolean) => void, onRefreshChange?: (isBusy: boolean) => void) => void
    >();
    expectExact<Client["subscribeToConnectionState"]>().toBe<Listen>();
    expectExact<Client["getCurrentAuthClaims"]>().toBe<
      () => { token: string; decoded: Record<string, any> } | undefined
    >();
  });

  test("describes a transition", { convex: ">=1.25.0" }, () => {
    const remove = some<Client>().addOnTransitionHandler(({ queries, reflectedMutations }) => {
      expectExact(queries).toBe<
        {
          token: QueryToken;
          modification: { kind: "Updated"; result: FunctionResult | undefined } | { kind: "Removed" };
        }[]
      >();
      expectExact(reflectedMutations).toBe<{ requestId: number; result: FunctionResult }[]>();
    });
    expectExact(remove).toBe<() => boolean>();
    // @ts-expect-error TS-arity
    some<Client>().addOnTransitionHandler();
  });
});

test("a function's result is a value or a message, with its logs", () => {
  expectExact<Extract<FunctionResult, { success: true }>>().toBe<{ success: true; value: Value; logLines: string[] }>();
  expectExact<Required<Omit<Extract<FunctionResult, { success: false }>, "errorData">>>().toBe<{
    success: false;
    errorMessage: string;
    logLines: string[];
  }>();
});

test("in detail, a failure may have data, and a token is a branded string", { convex: ">=1.31.0" }, () => {
  expectExact<Extract<FunctionResult, { success: false }>>().toBe<{
    success: false;
    errorMessage: string;
    errorData?: Value | undefined;
    logLines: string[];
  }>();
  expectExact<QueryToken>().toBe<string & { __queryToken: true }>();
  expectExact<browser.PaginationStatus>().toBe<"LoadingFirstPage" | "CanLoadMore" | "LoadingMore" | "Exhausted">();
});

describe("the options", { convex: ">=1.31.0" }, () => {
  test("of the sync clients", () => {
    type Named =
      | "webSocketConstructor"
      | "logger"
      | "reportDebugInfoToConvex"
      | "onServerDisconnectError"
      | "authRefreshTokenLeewaySeconds"
      | "expectAuth";
    expectExact<Pick<browser.BaseConvexClientOptions, Named>>().toBe<{
      webSocketConstructor?: typeof WebSocket;
      logger?: Logger | boolean;
      reportDebugInfoToConvex?: boolean;
      onServerDisconnectError?: (message: string) => void;
      authRefreshTokenLeewaySeconds?: number;
      expectAuth?: boolean;
    }>();
    expectExact<ConstructorParameters<typeof ConvexClient>>().toBe<
      [address: string, options?: browser.ConvexClientOptions | undefined]
    >();
    expectExact<Pick<browser.ConvexClientOptions, "disabled" | "unsavedChangesWarning">>().toBe<{
      disabled?: boolean;
      unsavedChangesWarning?: boolean;
    }>();
  });

  test("of token reuse", { convex: ">=1.42.1" }, () => {
    expectExact<Pick<browser.BaseConvexClientOptions, "initialAuthTokenReuse">>().toBe<{
      initialAuthTokenReuse?: boolean;
    }>();
  });

  test("of the HTTP client", () => {
    type Options = {
      skipConvexDeploymentUrlCheck?: boolean;
      logger?: Logger | boolean;
      auth?: string;
      fetch?: typeof fetch;
    };
    expectExact<ConstructorParameters<typeof ConvexHttpClient>>().toBe<
      [address: string, options?: Options | undefined]
    >();
    expectExact<ConvexHttpClient["backendUrl"]>().toBe<() => string>();
    expectExact<browser.HttpMutationOptions>().toBe<{ skipQueue: boolean }>();
  });
});

test("ConvexClient shows its base client, its connection and its token", { convex: ">=1.25.4" }, () => {
  expectExact<Pick<ConvexClient, "client" | "disabled" | "connectionState" | "setAuth">>().toBe<{
    readonly client: BaseConvexClient;
    readonly disabled: boolean;
    connectionState(): browser.ConnectionState;
    setAuth(fetchToken: FetchToken, onChange?: (isIn: boolean) => void): void;
  }>();
  expectExact<ConvexClient["subscribeToConnectionState"]>().toBe<Listen>();
});

test("a timestamp is an unsigned 64-bit integer in two halves", { convex: ">=1.31.0", strict: true }, () => {
  type Long = NonNullable<ReturnType<BaseConvexClient["getMaxObservedTimestamp"]>>;
  expectExact<Extract<ReturnType<BaseConvexClient["getMaxObservedTimestamp"]>, undefined>>().toBe<undefined>();
  expectExact<Pick<Long, "low" | "high" | "__isUnsignedLong__">>().toBe<{
    low: number;
    high: number;
    __isUnsignedLong__: boolean;
  }>();
  expectExact<Long["toBytesLE"]>().toBe<() => number[]>();
  expectExact<Long["toString"]>().toBe<() => string>();
  expectExact<Long["comp"]>().toBe<(other: Long) => 1 | 0 | -1>();
  expectExact<[Long["equals"], Long["notEquals"], Long["lessThanOrEqual"]]>().toBe<
    [(other: Long) => boolean, (other: Long) => boolean, (other: Long) => boolean]
  >();
  some<BaseConvexClient>().addOnTransitionHandler(({ timestamp }) => expectExact(timestamp).toBe<Long>());
});

test("ConvexClient follows pages", { convex: ">=1.30.0", strict: true }, () => {
  type Pages = ConvexClient["onPaginatedUpdate_experimental"];
  type Rest = Parameters<Pages> extends [unknown, unknown, ...infer Others] ? Others : never;
  expectExact<Rest[0]>().toBe<{ initialNumItems: number }>();
  expectExact<Parameters<Pages>["length"]>().toBe<4 | 5>();
  expectExact<[ReturnType<Rest[1]>, Parameters<Rest[1]>["length"], Rest[2]]>().toBe<
    [unknown, 1, ((error: Error) => unknown) | undefined]
  >();
  const { rooms, latest, leave } = api.chat;
  const follow = some<Pages>();
  const stop = follow(rooms, {}, { initialNumItems: 1 }, () => {});
  const current = stop.getCurrentValue();
  expectExact<Omit<NonNullable<typeof current>, "results">>().toBe<{
    status: browser.PaginationStatus;
    loadMore: (count: number) => boolean;
  }>();
  expectExact<NonNullable<typeof current>["results"]["length"]>().toBe<number>();
  // @ts-expect-error TS-mismatch
  follow(leave, {}, { initialNumItems: 1 }, () => {});
  // @ts-expect-error TS-mismatch
  follow(latest, { room: 1 }, { initialNumItems: 1 }, () => {});
});

test("a listener of pages gets what getCurrentValue gives", { convex: ">=1.30.0", strict: true }, () => {
  some<ConvexClient>().onPaginatedUpdate_experimental(api.chat.rooms, {}, { initialNumItems: 1 }, (heard) =>
    expectExact<keyof typeof heard>().toBe<"results" | "status" | "loadMore">(),
  );
});

test("the listeners of onUpdate may return anything", { strict: true }, () => {
  type Listeners = Parameters<ConvexClient["onUpdate"]>;
  expectExact<[ReturnType<Listeners[2]>, Parameters<Listeners[2]>["length"], Listeners[3]]>().toBe<
    [unknown, 1, ((error: Error) => unknown) | undefined]
  >();
});

test("useQueries can be given pages to follow", { convex: ">=1.46.0" }, () => {
  expectExact<Pick<Parameters<typeof react.useQueries>[0][string], "paginationOptions">>().toBe<{
    paginationOptions?: { initialNumItems: number; id: number };
  }>();
});

test("a mutation needs no options, and the local store needs a query", () => {
  expectExact<Partial<browser.MutationOptions>>().toBe<browser.MutationOptions>();
  // @ts-expect-error TS-arity
  some<browser.OptimisticLocalStore>().getQuery();
  // @ts-expect-error TS-arity
  some<browser.OptimisticLocalStore>().getAllQueries();
});

test("an optimistic update's arguments are values", () => {
  // @ts-expect-error TS-mismatch
  some<browser.OptimisticUpdate<{ at: Date }>>();
});

test("the optimistic update may be written as undefined", () => {
  expectExact(some<BaseConvexClient>().mutation("a", {}, { optimisticUpdate: undefined })).toBe<Promise<any>>();
});
