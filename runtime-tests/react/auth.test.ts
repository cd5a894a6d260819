// @vitest-environment happy-dom
import { Auth0Context } from "@auth0/auth0-react";
import * as react from "convex/react";
import { Authenticated, AuthLoading, ConvexProviderWithAuth, Unauthenticated, useConvexAuth } from "convex/react";
import { ConvexProviderWithAuth0 } from "convex/react-auth0";
import { ConvexProviderWithClerk } from "convex/react-clerk";
import { needs } from "convex-compat/needs";
import { createElement as h } from "react";
import { describe, expect, test, vi } from "vitest";
import { mount } from "../_shared/hooks.js";

const tokensOf = (server: { sent(type: string): any[] }) =>
  server.sent("Authenticate").map(({ tokenType, value }) => value ?? tokenType);

describe("ConvexProviderWithAuth", () => {
  async function start(initial: object) {
    const auth = { isLoading: false, isAuthenticated: false, fetchAccessToken: async () => "token", ...initial };
    const shown: string[] = [];
    const Mark = ({ name }: { name: string }) => (shown.at(-1) === name ? null : void shown.push(name));
    const gates = Object.entries({ Authenticated, AuthLoading, Unauthenticated }).map(([name, Gate]) =>
      h(Gate, { key: name }, h(Mark, { name })),
    );
    const useAuth = () => ({ ...auth });
    return {
      auth,
      shown,
      ...(await mount(useConvexAuth, undefined, (client, children) =>
        h(ConvexProviderWithAuth, { client, useAuth }, children, gates),
      )),
    };
  }

  test("is loading until the server takes the token, and signed out once the provider is", async () => {
    const { auth, shown, result, server, step, rerender } = await start({ isAuthenticated: true });
    expect(result.current).toMatchObject({ isLoading: true, isAuthenticated: false });
    await step(() => server.transition());
    expect(result.current).toMatchObject({ isLoading: false, isAuthenticated: true });
    auth.isAuthenticated = false;
    await step(rerender);
    expect(result.current).toMatchObject({ isLoading: false, isAuthenticated: false });
    expect([tokensOf(server).at(0), tokensOf(server).at(-1), shown]).toEqual([
      "token",
      "None",
      ["AuthLoading", "Authenticated", "Unauthenticated"],
    ]);
  });

  test("is loading, and asks for no token, while the provider is", async () => {
    const fetchAccessToken = vi.fn();
    const { result } = await start({ isLoading: true, fetchAccessToken });
    expect([result.current.isLoading, fetchAccessToken.mock.calls]).toEqual([true, []]);
  });

  test("is signed out when there is no token, and loading again when the provider is", async () => {
    const { auth, shown, step, rerender } = await start({ isAuthenticated: true, fetchAccessToken: async () => null });
    auth.isLoading = true;
    auth.isAuthenticated = false;
    await step(rerender);
    expect(shown).toEqual(["AuthLoading", "Unauthenticated", "AuthLoading"]);
  });

  test("is loading again while a new way to fetch tokens is tried", async () => {
    const { auth, shown, server, step, rerender } = await start({ isAuthenticated: true });
    await step(() => server.transition());
    auth.fetchAccessToken = async () => "other";
    await step(rerender);
    await step(() => server.transition());
    expect([tokensOf(server), shown]).toEqual([
      ["token", "None", "other"],
      ["AuthLoading", "Authenticated", "AuthLoading", "Authenticated"],
    ]);
  });

  test("is refreshing while an expired token is replaced", needs({ convex: ">=1.40.0" }), async () => {
    let token = "old";
    const auth = { isLoading: false, isAuthenticated: true, fetchAccessToken: async () => token };
    const useAuth = () => auth;
    const { result, server, step } = await mount(
      () => [useConvexAuth().isRefreshing, react.AuthRefreshing({ children: "busy" }) !== null],
      undefined,
      (client, children) => h(ConvexProviderWithAuth, { client, useAuth }, children),
    );
    const states = [];
    const expire = () => {
      token = "new";
      server.send({ type: "AuthError", error: "expired", baseVersion: 0, authUpdateAttempted: false });
    };
    for (const change of [
      () => server.transition(),
      expire,
      () => vi.advanceTimersByTime(1),
      () => server.transition(),
    ]) {
      await step(change);
      states.push(result.current);
    }
    expect(states).toEqual([false, true, true, false].map((each) => [each, each]));
  });

  test("is signed out at once when the provider is, though a token is on its way", async () => {
    const token = Promise.withResolvers<string>();
    const { auth, shown, server, step, rerender } = await start({
      isAuthenticated: true,
      fetchAccessToken: () => token.promise,
    });
    auth.isAuthenticated = false;
    await step(rerender);
    await step(() => token.resolve("late"));
    await step(() => server.transition());
    expect(shown).toEqual(["AuthLoading", "Unauthenticated"]);
  });

  test("keeps the identity of its state between renders", async () => {
    const { result, step, rerender } = await start({});
    const before = result.current;
    await step(rerender);
    expect(result.current === before).toBe(true);
  });
});

describe("ConvexProviderWithClerk", () => {
  async function start(getToken: (options: object) => Promise<string>, sessionClaims: object | null = null) {
    const auth = {
      isLoaded: true,
      isSignedIn: true,
      getToken,
      orgId: null as string | null,
      orgRole: null as string | null,
      sessionId: "one",
      sessionClaims,
    };
    const useAuth = () => ({ ...auth });
    const mounted = await mount(useConvexAuth, undefined, (client, children) =>
      h(ConvexProviderWithClerk, { client, useAuth }, children),
    );
    return { auth, ...mounted };
  }

  test("sends the token of the template named convex", async () => {
    const getToken = vi.fn(async (_options: object) => "clerk token");
    const { result, server, step } = await start(getToken);
    await step(() => server.transition());
    expect([tokensOf(server)[0], result.current.isAuthenticated]).toEqual(["clerk token", true]);
    expect(getToken.mock.calls.slice(0, 2).flat()).toEqual(
      [false, true].map((skipCache) => ({ template: "convex", skipCache })),
    );
  });

  test(
    "asks for no template when the session's own token is meant for convex",
    needs({ convex: ">=1.33.0" }),
    async () => {
      const getToken = vi.fn(async (_options: object) => "clerk token");
      await start(getToken, { aud: "convex" });
      expect(getToken.mock.calls).toEqual([[{ skipCache: false }]]);
    },
  );

  test("is signed out when Clerk fails to give a token", async () => {
    // A rejection that nobody handles would fail the whole file.
    const unhandled = process.listeners("unhandledRejection");
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", () => {});
    const { result } = await start(() => Promise.reject(new Error("offline")));
    process.removeAllListeners("unhandledRejection");
    for (const listener of unhandled) process.on("unhandledRejection", listener);
    expect(`${result.current.isLoading} ${result.current.isAuthenticated}`).toBe("false false");
  });

  test("keeps its token when only the identity of getToken changes, as in Expo", async () => {
    const { auth, server, step, rerender } = await start(async () => "token");
    await step(() => server.transition());
    auth.getToken = async () => "token";
    await step(rerender);
    expect(tokensOf(server)).toEqual(["token"]);
  });

  test.each(["orgId", "orgRole", "sessionId"] as const)("asks for a new token when %s changes", async (field) => {
    let token = "first";
    const { auth, server, step, rerender } = await start(async () => token);
    await step(() => server.transition());
    token = "second";
    auth[field] = "another";
    await step(rerender);
    expect(tokensOf(server).at(-1)).toBe("second");
  });
});

test("ConvexProviderWithAuth0 sends the id token", async () => {
  const getAccessTokenSilently = vi.fn(async (_options: object) => ({
    id_token: "id token",
    access_token: "access token",
  }));
  const value = { isLoading: false, isAuthenticated: true, getAccessTokenSilently } as never;
  const { result, server, step } = await mount(useConvexAuth, undefined, (client, children) =>
    h(Auth0Context.Provider, { value }, h(ConvexProviderWithAuth0, { client }, children)),
  );
  await step(() => server.transition());
  expect([tokensOf(server)[0], result.current.isAuthenticated]).toEqual(["id token", true]);
  expect(getAccessTokenSilently.mock.calls.slice(0, 2)).toEqual([
    [{ detailedResponse: true, cacheMode: "on" }],
    [{ detailedResponse: true, cacheMode: "off" }],
  ]);
});
