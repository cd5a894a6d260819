// Programs for ConvexHttpClient, and for convex/nextjs on top of it.

import { code, fields, options, pick, several } from "convex-compat/programs";
import { address, settings } from "./client-construction.js";
import { common, json, logging, logLines, modules } from "./clients.js";
import { key, scalar, value } from "./samples.js";

const success = code`200, { status: "success", value: ${json}, ${logLines} }`;
const answer = pick(
  success,
  success,
  code`${pick("200", "560")}, { status: "error", errorMessage: "no"${pick("", code`, errorData: ${json}`)} }`,
  '500, "down"',
  '200, { status: "odd" }',
);
const kind = pick("query", "mutation", "action");

const setting = pick(
  'client.setAuth("token")',
  "client.clearAuth()",
  "client.setDebug(false)",
  'client.setFetchOptions({ cache: "no-store" })',
  'client.setAdminAuth("key")',
  'client.setAdminAuth("key", { subject: "é" })',
);

const httpClientGroup = {
  name: "ConvexHttpClient",
  package: "convex",
  modules: { ...modules, nextjs: "convex/nextjs" },
  setup: [...common, "const client = new browser.ConvexHttpClient(wire.url);"],
  length: 4,
  weight: 3,
  steps: {
    "a request": code`far.http(${answer}, () => client.${kind}(send${pick("", code`, ${fields(key, value, 2)}`, ", 1")}))`,
    "a request with options": code`far.http(${answer}, () => new browser.ConvexHttpClient(wire.url, { ${pick("", 'auth: "token"', "logger: false", logging)} }).${pick("query(list, {})", "mutation(send, {}, { skipQueue: true })", "action(send)", "consistentQuery(list, {})", 'function(send, "part", {})', 'function("chat:send")')})`,
    "two mutations at once":
      'far.http(200, { status: "success", value: 1 }, () => Promise.all([1, 2].map((n) => client.mutation(send, { n }))))',
    "mutations in a queue": code`far.http(${answer}, async () => { const ask = (n) => client.mutation(send, { n }).catch(() => n); return [await Promise.all([1, 2, 3].map(ask)), await ask(4)]; })`,
    "its own fetch": code`far.http(500, 0, () => new browser.ConvexHttpClient(wire.url, { fetch: far.fetch(${success}, "fetches with its own") }).${pick(code`${kind}(send)`, "consistentQuery(list)", 'function("chat:send")')})`,
    "what it logs": code`globals.printing(() => far.http(${success}, () => (${pick("", "client.setDebug(false), ")}client.${pick(code`${kind}(send)`, 'function("chat:send")')})))`,
    "an address from the environment": code`{ process.env.NEXT_PUBLIC_CONVEX_URL = ${pick("wire.url", '"odd"', '"https://a.convex.site"', '""')}; return far.http(${success}, () => nextjs.fetchQuery(list${pick("", ", {}, { skipConvexDeploymentUrlCheck: true }")})).finally(() => delete process.env.NEXT_PUBLIC_CONVEX_URL); }`,
    auth: code`(${several(setting, 3, ", ", 1)}, far.http(${success}, () => client.${pick(code`${kind}(send)`, "consistentQuery(list)", 'function("chat:send")')}))`,
    "an address": code`[new browser.ConvexHttpClient(${address}${pick("", ", true", code`, ${settings}`)})].map((it) => [it.url, it.backendUrl()])`,
    "consistent queries": code`far.http(200, { status: "success", value: 1, ts: "AQ==" }, async () => [await client.consistentQuery(list, {}), await client.consistentQuery(other, {})])`,
    "a preloaded result": 'nextjs.preloadedQueryResult({ _valueJSON: { $integer: "AQAAAAAAAAA=" } })',
    "convex/nextjs": code`far.http(${answer}, () => nextjs.${pick("fetchQuery", "fetchMutation", "fetchAction", "preloadQuery")}(send, ${fields(key, scalar, 1)}, { ${pick("url: wire.url", "url: wire.url", 'url: "odd"', "url: undefined")}, ...${options('token: "token"', 'adminToken: "key"', "skipConvexDeploymentUrlCheck: true")} }))`,
  },
};

export default [httpClientGroup];
