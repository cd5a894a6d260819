import { useAuth } from "@clerk/clerk-react";
import type { ConvexReactClient } from "convex/react";
import { ConvexProviderWithAuth0 } from "convex/react-auth0";
import { ConvexProviderWithClerk } from "convex/react-clerk";
import { expectExact, test } from "convex-compat/assert";
import type { ComponentProps, JSX } from "react";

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
