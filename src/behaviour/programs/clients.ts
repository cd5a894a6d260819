// Programs for convex's clients: sequences of what an app does, and of what a deployment answers.
import { type Area, type Code, code, fields, key, pick, scalar, steps, value } from "./source.ts";

const modules = {
  browser: "convex/browser",
  server: "convex/server",
  values: "convex/values",
  wire: "./deployment.js",
};
const common = ["const far = wire.deployment(clock);", "const { list, other, send } = server.anyApi.chat;"];
const query = code`${pick("list", "other")}, ${pick("{}", "{ a: 1n }", "{ b: 1, a: 2 }", "{ a: 2, b: 1 }")}`;
const json = code`values.convexToJson(${scalar})`;
const then = (action: string | Code, wait: string | Code = ""): Code =>
  code`(${pick(action)}, far.take(${pick(wait)}))`;
const optimistic = '{ optimisticUpdate: (store) => store.setQuery(list, {}, [store.getQuery(list, {}), "hoped"]) }';

/** What either socket client meets. */
const shared = {
  "a transition": then(code`far.transition({ value: ${json} })`),
  "a second transition": then('far.transition({ value: "same" })'),
  "a failed query": then(code`far.transition({ errorMessage: "no"${pick("", code`, errorData: ${json}`)} })`),
  "a mutation": then(
    code`far.follow("mutation", client.mutation(send, ${fields(key, value, 1)}${pick("", `, ${optimistic}`)}))`,
  ),
  "an action": then('far.follow("action", client.action(send, {}))'),
  "a response": then(
    code`far.respond(${pick(code`{ result: ${json} }`, '{ success: false, result: "no" }', code`{ success: false, result: "no", errorData: ${json} }`)})`,
  ),
  "a whole mutation": code`(far.follow("mutation", client.mutation(send, {}, ${pick(optimistic)})), [await far.take(), (far.respond(${pick(code`{ result: ${json} }`, code`{ success: false, result: "no", errorData: ${json} }`)}), await far.take()), (far.transition({ value: "done" }), await far.take())])`,
  "a whole action": code`(far.follow("action", client.action(send, { a: ${scalar} })), [await far.take(), (far.respond(${pick(code`{ result: ${json} }`, code`{ success: false, result: "no", errorData: ${json} }`)}), await far.take())])`,
  "a dropped connection": then("far.drop()", pick("0", "20000")),
  "time passing": then("0", pick("1000", "70000", "600000")),
  setAuth: then(
    code`client.setAuth(async (asked) => (far.note("asks", asked), ${pick('wire.token("a")', "wire.token(String(Math.random()))", "null")}), (is) => far.note("signed in", is))`,
  ),
  "a refused token": then("far.refuseToken()"),
  connectionState: code`["isWebSocketConnected", "hasInflightRequests", "connectionCount", "inflightMutations", "inflightActions"].map((name) => client.connectionState()[name])`,
  "a ping": then('far.push({ type: "Ping" })', pick("0", "40000")),
  "a fatal error": then(
    '(() => { try { far.push({ type: "FatalError", error: "no" }); } catch (error) { far.note(error); } })()',
    "20000",
  ),
  "a close with a reason": then(
    code`far.drop(${pick("1000", "1001", "1013", "4040")}, ${pick('""', '"SubscriptionsWorkerFullError"', '"TooManyConcurrentRequests"', '"other"')})`,
    pick("50", "500", "2000", "5000"),
  ),
  "a transition in chunks": then(code`far.transition({ value: ${json} }, undefined, ${pick("1", "3")})`),
  "watching the connection": then(
    "stops.push(client.subscribeToConnectionState(({ isWebSocketConnected, hasEverConnected, connectionRetries, inflightMutations }) => far.note(isWebSocketConnected, hasEverConnected, connectionRetries, inflightMutations)))",
  ),
  "signing in to the end": code`(client.setAuth(async (asked) => (far.note("asks", asked), wire.token(${pick('"a"', "String(Math.random())")})), (is) => far.note("signed in", is)), [await far.take(), (${pick("far.transition({ value: 1 })", "far.refuseToken()")}, await far.take()), (${pick("far.transition({ value: 2 })", "far.refuseToken()", "far.drop()")}, await far.take(${pick("0", "589000", "595000")})), (${pick("far.transition({ value: 3 })", "far.refuseToken()")}, await far.take(1000)), client.getAuth?.()])`,
  closing: then('far.follow("close", client.close())'),
  unsubscribing: then("stops.shift()?.()"),
};

const socketSetup = (constructed: string, more = "far.options"): string[] => [
  ...common,
  `const client = new ${constructed}(wire.url, ${more});`,
  "const stops = [];",
  "await far.take();",
];
const callbacks = '(got) => far.note("update", got), (error) => far.note("error", error)';

const client: Area = {
  name: "ConvexClient",
  package: "convex",
  modules,
  setup: socketSetup("browser.ConvexClient"),
  length: 14,
  weight: 3,
  steps: steps({
    ...shared,
    onUpdate: then(code`stops.push(client.onUpdate(${query}, ${pick(callbacks)}))`),
    "onUpdate of what is mutated": then(`stops.push(client.onUpdate(list, {}, ${callbacks}))`),
    query: then(code`far.follow("query", client.query(${query}))`),
    getCurrentValue: "stops.map((each) => each.getCurrentValue?.())",
    pagination: then(
      'stops.push(client.onPaginatedUpdate_experimental(list, {}, { initialNumItems: 2 }, ({ results, status, loadMore }) => (far.note(results, status), far.more = loadMore), (error) => far.note("error", error)))',
    ),
    loadMore: then("far.more?.(2)"),
  }),
};

const reactClient: Area = {
  name: "ConvexReactClient",
  package: "convex",
  modules: { ...modules, react: "convex/react" },
  setup: [
    ...socketSetup("react.ConvexReactClient"),
    'const watch = (it) => it.onUpdate(() => { try { far.note("update", it.localQueryResult()); } catch (error) { far.note("error", error); } });',
  ],
  length: 14,
  weight: 2,
  steps: steps({
    ...shared,
    watchQuery: then(code`stops.push(watch(client.watchQuery(${query})))`),
    "watchQuery of what is mutated": then("stops.push(watch(client.watchQuery(list, {})))"),
    query: then(code`far.follow("query", client.query(${query}))`),
    clearAuth: then("client.clearAuth()"),
  }),
};

const logging =
  'logger: Object.fromEntries(["log", "warn", "error", "logVerbose"].map((level) => [level, () => far.note("logs", level)]))';
const cautious: Area = {
  ...client,
  name: "ConvexClient with options",
  setup: socketSetup(
    "browser.ConvexClient",
    `{ ...far.options, expectAuth: true, authRefreshTokenLeewaySeconds: 30, onServerDisconnectError: (reason) => far.note("hears", reason), ${logging} }`,
  ),
  weight: 1,
};

const success = code`200, { status: "success", value: ${json}, logLines: ["a"] }`;
const answer = pick(
  success,
  success,
  code`${pick("200", "560")}, { status: "error", errorMessage: "no"${pick("", code`, errorData: ${json}`)} }`,
  '500, "down"',
  '200, { status: "odd" }',
);
const kind = pick("query", "mutation", "action");

const httpClient: Area = {
  name: "ConvexHttpClient",
  package: "convex",
  modules: { ...modules, nextjs: "convex/nextjs" },
  setup: [...common, "const client = new browser.ConvexHttpClient(wire.url);"],
  length: 4,
  weight: 2,
  steps: steps({
    "a request": code`far.http(${answer}, () => client.${kind}(send${pick("", code`, ${fields(key, value, 2)}`, ", 1")}))`,
    "a request with options": code`far.http(${answer}, () => new browser.ConvexHttpClient(wire.url, { ${pick("", 'auth: "token"', "logger: false", logging)} }).${pick("query(list, {})", "mutation(send, {}, { skipQueue: true })", "action(send)", "consistentQuery(list, {})", 'function(send, "part", {})', 'function("chat:send")')})`,
    "two mutations at once":
      'far.http(200, { status: "success", value: 1 }, () => Promise.all([1, 2].map((n) => client.mutation(send, { n }))))',
    auth: pick(
      'client.setAuth("token")',
      "client.clearAuth()",
      "client.setDebug(false)",
      'client.setFetchOptions({ cache: "no-store" })',
      'client.setAdminAuth("key")',
      'client.setAdminAuth("key", { subject: "é" })',
    ),
    "an address": code`new browser.ConvexHttpClient(${pick("wire.url", '"https://a.convex.site"', '"a.convex.cloud"', '"http://localhost:3210"', "undefined")}).url`,
    "convex/nextjs": code`far.http(${answer}, () => nextjs.${pick("fetchQuery", "fetchMutation", "fetchAction", "preloadQuery")}(send, ${fields(key, scalar, 1)}, { url: wire.url${pick("", ', token: "token"')} }))`,
  }),
};

export const clientAreas = [client, cautious, reactClient, httpClient];
