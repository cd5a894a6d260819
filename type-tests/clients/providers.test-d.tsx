import type * as browser from "convex/browser";
import * as react from "convex/react";
import {
  Authenticated,
  AuthLoading,
  type AuthTokenFetcher,
  type ConvexAuthState,
  ConvexProvider,
  ConvexProviderWithAuth,
  type ConvexReactClient,
  Unauthenticated,
  useConvex,
  useConvexAuth,
} from "convex/react";
import { describe, expectExact, test } from "convex-compat/assert";
import type { ComponentProps, JSX, ReactNode } from "react";

declare const client: ConvexReactClient;

type Gate = (props: { children: ReactNode }) => JSX.Element | null;

describe("ConvexProvider", () => {
  test("takes a client and children", () => {
    expectExact<ComponentProps<typeof ConvexProvider>>().toBe<{ client: ConvexReactClient; children?: ReactNode }>();
    expectExact(<ConvexProvider client={client}>text</ConvexProvider>).toBe<JSX.Element>();
    // @ts-expect-error TS-mismatch
    void (<ConvexProvider>text</ConvexProvider>);
  });

  test("gives its client to useConvex", () => {
    expectExact(useConvex()).toBe<ConvexReactClient>();
  });

  test("gives the state of its connection", { convex: ">=1.25.4" }, () => {
    expectExact(react.useConvexConnectionState()).toBe<browser.ConnectionState>();
  });
});

describe("ConvexProviderWithAuth", () => {
  type Props = ComponentProps<typeof ConvexProviderWithAuth>;
  type TokenFetcher<Token> = (args: { forceRefreshToken: boolean }) => Promise<Token>;

  test("takes a hook that fetches tokens", () => {
    expectExact<Pick<Props, "useAuth" | "children">>().toBe<{
      children?: ReactNode;
      useAuth: () => { isLoading: boolean; isAuthenticated: boolean; fetchAccessToken: TokenFetcher<string | null> };
    }>();
    expectExact<ReturnType<typeof ConvexProviderWithAuth>>().toBe<JSX.Element>();
    expectExact<AuthTokenFetcher>().toBe<TokenFetcher<string | null | undefined>>();
  });

  test("takes any client that can be given a token", () => {
    const own: Props["client"] = client;
    expectExact<Parameters<typeof own.setAuth>[0]>().toBe<AuthTokenFetcher>();
    expectExact<Parameters<typeof own.setAuth>[1]>().toBe<(isAuthenticated: boolean) => void>();
    expectExact<typeof own.clearAuth>().toBe<() => void>();
    // @ts-expect-error TS-mismatch
    ConvexProviderWithAuth({ useAuth: {} as Props["useAuth"] });
  });
});

describe("the state of authentication", () => {
  test("useConvexAuth tells whether it is loading or signed in", () => {
    expectExact<Pick<ConvexAuthState, "isLoading" | "isAuthenticated">>().toBe<{
      isLoading: boolean;
      isAuthenticated: boolean;
    }>();
    expectExact(useConvexAuth()).toBe<ConvexAuthState>();
  });

  test("each gate renders its children or nothing", () => {
    expectExact(Authenticated).toBe<Gate>();
    expectExact(Unauthenticated).toBe<Gate>();
    expectExact(AuthLoading).toBe<Gate>();
  });

  test("refreshing is a state and a gate of its own", { convex: ">=1.40.0" }, () => {
    expectExact<Pick<ConvexAuthState, "isRefreshing">>().toBe<{ isRefreshing: boolean }>();
    expectExact(react.AuthRefreshing).toBe<Gate>();
    expectExact<Parameters<ComponentProps<typeof ConvexProviderWithAuth>["client"]["setAuth"]>[2]>().toBe<
      ((isRefreshing: boolean) => void) | undefined
    >();
  });
});
