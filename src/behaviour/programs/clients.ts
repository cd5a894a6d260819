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
  unsubscribing: then("stops.shift()?.()"),
};

const socketSetup = (constructed: string): string[] => [
  ...common,
  `const client = new ${constructed}(wire.url, far.options);`,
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
    getCurrentValue: "stops.map((each) => each.getCurrentValue())",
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
    "two mutations at once":
      'far.http(200, { status: "success", value: 1 }, () => Promise.all([1, 2].map((n) => client.mutation(send, { n }))))',
    auth: pick(
      'client.setAuth("token")',
      "client.clearAuth()",
      'client.setAdminAuth("key")',
      'client.setAdminAuth("key", { subject: "é" })',
    ),
    "an address": code`new browser.ConvexHttpClient(${pick("wire.url", '"https://a.convex.site"', '"a.convex.cloud"', '"http://localhost:3210"', "undefined")}).url`,
    "convex/nextjs": code`far.http(${answer}, () => nextjs.${pick("fetchQuery", "fetchMutation", "fetchAction", "preloadQuery")}(send, ${fields(key, scalar, 1)}, { url: wire.url${pick("", ', token: "token"')} }))`,
  }),
};

export const clientAreas = [client, reactClient, httpClient];
