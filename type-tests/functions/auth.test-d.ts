import type * as server from "convex/server";
import type { Auth, UserIdentity, UserIdentityAttributes } from "convex/server";
import type { JSONValue } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { ActionCtx, MutationCtx, QueryCtx } from "../../fixtures/functions/convex/_generated/server.js";
import { some } from "../_shared/some.js";

describe("the user's identity", () => {
  test("may be null", () => {
    expectExact<Auth["getUserIdentity"]>().toBe<() => Promise<UserIdentity | null>>();
  });

  test("always has a token identifier, a subject and an issuer", () => {
    expectExact<Pick<UserIdentity, "tokenIdentifier" | "subject" | "issuer">>().toBe<
      Readonly<Record<"tokenIdentifier" | "subject" | "issuer", string>>
    >();
  });

  test("may have the standard claims", () => {
    type Texts =
      | "name"
      | "givenName"
      | "familyName"
      | "nickname"
      | "preferredUsername"
      | "profileUrl"
      | "pictureUrl"
      | "email"
      | "gender"
      | "birthday"
      | "timezone"
      | "language"
      | "phoneNumber"
      | "address"
      | "updatedAt";
    type Flags = "emailVerified" | "phoneNumberVerified";
    expectExact<Pick<UserIdentity, Texts>>().toBe<{ readonly [Claim in Texts]?: string }>();
    expectExact<Pick<UserIdentity, Flags>>().toBe<{ readonly [Claim in Flags]?: boolean }>();
  });

  test("has any other claim as JSON", () => {
    expectExact<UserIdentity["role"]>().toBe<JSONValue | undefined>();
    expectExact<UserIdentityAttributes["role"]>().toBe<JSONValue | undefined>();
  });
});

describe("auth.config.ts", { convex: ">=1.27.5" }, () => {
  test("lists OpenID and custom JWT providers", () => {
    expectExact<Pick<server.AuthConfig, "providers">>().toBe<{ providers: server.AuthProvider[] }>();
    expectExact<Extract<server.AuthProvider, { domain: string }>>().toBe<{ applicationID: string; domain: string }>();
    expectExact<Extract<server.AuthProvider, { type: "customJwt" }>>().toBe<{
      type: "customJwt";
      applicationID?: string;
      issuer: string;
      jwks: string;
      algorithm: "RS256" | "ES256";
    }>();
  });
});

describe("signing a token", { convex: ">=1.48.0" }, () => {
  const sign = (claims: server.SignJwtClaims) => some<MutationCtx>().auth.signJwt({ claims, expiresInSeconds: 1 });

  test("is for mutations only", () => {
    expectExact<MutationCtx["auth"]>().toBe<server.MutationAuth>();
    expectExact<server.MutationAuth["signJwt"]>().toBe<(options: server.SignJwtOptions) => Promise<string>>();
    expectExact<Extract<keyof QueryCtx["auth"] | keyof ActionCtx["auth"], "signJwt">>().toBe<never>();
  });

  test("takes JSON claims and a lifetime", () => {
    expectExact(sign({ aud: "a", role: ["admin"] })).toBe<Promise<string>>();
    expectExact<Pick<server.SignJwtOptions, "expiresInSeconds">>().toBe<{ expiresInSeconds: number }>();
    // @ts-expect-error TS-mismatch
    void sign({ aud: "a", at: new Date() });
  });

  test("refuses reserved claims, and reserved prefixes in any case", () => {
    expectExact<server.ReservedJwtClaim>().toBe<"iss" | "iat" | "exp" | "nbf">();
    expectExact<Lowercase<server.ReservedJwtClaimPrefix>>().toBe<"convex" | "cvx">();
    // @ts-expect-error TS-mismatch
    void sign({ aud: "a", exp: 1 });
    // @ts-expect-error TS-mismatch
    void sign({ aud: "a", ConVexRole: 1 });
    // @ts-expect-error TS-mismatch
    void sign({ aud: "a", cvx_role: 1 });
  });

  test("needs an audience", () => {
    expectExact<{} extends Pick<server.SignJwtOptions, "claims"> ? "optional" : "required">().toBe<"required">();
    expectExact<Required<server.SignJwtOptions>["claims"]>().toBe<server.SignJwtClaims>();
    expectExact(sign({ aud: ["a"], jti: "b" })).toBe<Promise<string>>();
    // @ts-expect-error TS-mismatch
    void sign({ role: "admin" });
    // @ts-expect-error TS-mismatch
    void sign({ aud: 1 });
    // @ts-expect-error TS-mismatch
    void sign({ aud: [1] });
    // @ts-expect-error TS-mismatch
    void sign({ aud: "a", jti: 1 });
  });
});
