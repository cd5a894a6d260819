import { useAuth } from "@clerk/clerk-react";
import type { ConvexReactClient } from "convex/react";
import { ConvexProviderWithAuth0 } from "convex/react-auth0";
import { ConvexProviderWithClerk } from "convex/react-clerk";
import { expectExact, test } from "convex-compat/assert";
import type { ComponentProps, JSX, ReactNode } from "react";

declare const client: ConvexReactClient;

test("the Clerk provider takes Clerk's own hook, and no other", () => {
  expectExact<keyof ComponentProps<typeof ConvexProviderWithClerk>>().toBe<"children" | "client" | "useAuth">();
  expectExact(ConvexProviderWithClerk({ client, useAuth, children: null })).toBe<JSX.Element>();
  // @ts-expect-error TS-mismatch
  ConvexProviderWithClerk({ client, useAuth: () => ({ isLoaded: true }), children: null });
});

test("the Auth0 provider takes a client", () => {
  expectExact<keyof ComponentProps<typeof ConvexProviderWithAuth0>>().toBe<"children" | "client">();
  expectExact(ConvexProviderWithAuth0({ client, children: null })).toBe<JSX.Element>();
  // @ts-expect-error TS-mismatch
  ConvexProviderWithAuth0({ client: "https://calm-otter-123.convex.cloud", children: null });
});

test("both need their children, and of a client only its tokens", () => {
  type FetchToken = (args: { forceRefreshToken: boolean }) => Promise<string | null | undefined>;
  type Props = { children: ReactNode; client: { setAuth(fetchToken: FetchToken): void; clearAuth(): void } };
  expectExact<Parameters<typeof ConvexProviderWithAuth0>>().toBe<[Props]>();
  expectExact<Omit<Parameters<typeof ConvexProviderWithClerk>[0], "useAuth">>().toBe<Props>();
});

test("the Clerk provider reads these of Clerk's state", { convex: ">=1.42.2" }, () => {
  type Maybe<T> = T | null | undefined;
  expectExact<ComponentProps<typeof ConvexProviderWithClerk>["useAuth"]>().toBe<
    () => {
      isLoaded: boolean;
      isSignedIn: boolean | undefined;
      getToken: (options: { template?: "convex"; skipCache?: boolean }) => Promise<string | null>;
      orgId: Maybe<string>;
      orgRole: Maybe<string>;
      sessionId: Maybe<string>;
      sessionClaims: Maybe<Record<string, unknown>>;
    }
  >();
});
