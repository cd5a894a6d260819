import type { version } from "convex";
import type * as browser from "convex/browser";
import type { BaseConvexClient, ConvexClient, ConvexHttpClient, FunctionResult, QueryToken } from "convex/browser";
import type { Value } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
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
