// The providers of auth.config.
import { createRequire } from "node:module";
import { isPlaceholder } from "../analysis/variables.ts";
import { quoted, type Rule } from "./rule.ts";

type Provider = Record<string, unknown>;

function eachProvider(problemOf: (provider: Provider) => string | false | undefined): Rule["check"] {
  return ({ auth }) => {
    const { providers } = Object(auth);
    return (Array.isArray(providers) ? providers : []).flatMap((provider, index) => {
      const { domain, issuer } = Object(provider);
      const problem = problemOf(Object(provider));
      const near = ["providers", String(domain ?? issuer)];
      return problem ? { module: "auth.config", near, problem: `Provider ${index + 1} ${problem}` } : [];
    });
  };
}

function problemOfShape(provider: Provider): string | undefined {
  const { type = "oidc", algorithm } = provider;
  if (isPlaceholder(type)) return undefined;
  if (typeof type === "string" && type !== "oidc" && type !== "customJwt") return `has the type ${quoted(type)}.`;
  const [needed, foreign] =
    type === "customJwt" ? [["issuer", "jwks", "algorithm"], "domain"] : [["applicationID", "domain"], "issuer"];
  const extra = ["applicationId", "applicationid", foreign].find((key) => key in provider);
  if (extra) return `cannot have ${extra}.`;
  const missing = needed.find((key) => typeof provider[key] !== "string");
  if (missing) return `needs a string for ${missing}.`;
  const isKnown = type !== "customJwt" || algorithm === "RS256" || algorithm === "ES256" || isPlaceholder(algorithm);
  return isKnown ? undefined : `has the algorithm ${quoted(algorithm)}.`;
}

function isIssuer(text: string): boolean {
  const hasScheme = /^\w+:\/\//.test(text);
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  if (!url || text.startsWith('"') || !/^https?:$/.test(url.protocol)) return false;
  if (hasScheme || url.hostname === "localhost") return true;
  const endings: string[] = createRequire(import.meta.url)("tlds");
  return endings.some((ending) => url.hostname.endsWith(`.${ending}`)) || /\.xn--[^.]+$/.test(url.hostname);
}

export const authRules: Rule[] = [
  {
    name: "auth-providers",
    source: "isolate/src/environment/auth_config.rs",
    fix: "Export { providers: [...] } as the default.",
    check: ({ auth }) =>
      auth === undefined || Array.isArray(Object(auth).providers)
        ? []
        : [{ module: "auth.config", near: ["export"], problem: "There is no list of providers." }],
  },
  {
    name: "auth-provider-shape",
    source: "isolate/src/environment/auth_config.rs",
    fix: 'Write { domain, applicationID }, or { type: "customJwt", issuer, jwks, algorithm: "RS256" or "ES256" }.',
    check: eachProvider(problemOfShape),
  },
  {
    name: "auth-issuer",
    source: "common/src/auth.rs",
    fix: "Give the provider's address, starting with https://.",
    check: eachProvider(({ domain, issuer = domain }) => {
      const isUnfit = typeof issuer === "string" && !isPlaceholder(issuer) && !isIssuer(issuer);
      return isUnfit && `has ${quoted(issuer)} for its address.`;
    }),
  },
  {
    name: "auth-shared-issuer",
    source: "isolate/src/environment/auth_config.rs",
    fix: "Add its applicationID.",
    check: eachProvider(
      (provider) =>
        /^https:\/\/api\.workos\.com\/?$/.test(String(provider.issuer)) &&
        !("applicationID" in provider) &&
        "would accept the tokens of every application of its issuer.",
    ),
  },
];
