// Programs for convex's clients: sequences of what an app does, and of what a deployment answers.
import { type Area, type Code, code, fields, flag, key, options, pick, scalar, several, value } from "./source.ts";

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
/** Several things in turn, so that a state is reached which chance would seldom reach. */
const story = (...parts: Code[]): Code =>
  code`[${parts.map((each) => code`await ${each}`).reduce((all, each) => code`${all}, ${each}`)}]`;
const more = (part: Code, count: number): Code => code`[${several(code`await ${part}`, count, ", ", 2)}]`;
export const growth = pick(
  "",
  "",
  "",
  ', "SplitRecommended"',
  ', "SplitRequired"',
  code`, ${pick("0", "1", "2", "3")}`,
);
const logLines = code`logLines: [${pick('"[LOG] a"', '"[WARN] b"', '"odd"')}]`;
// The time comes from the real clock.
const state =
  "[client.connectionState()].map((it) => ({ ...it, timeOfOldestInflightRequest: it.timeOfOldestInflightRequest > 0 }))";
const fresh = "String(Math.random())";
const anyToken = pick(
  ...Array(4).fill(`wire.token(${fresh})`),
  'wire.token("a")',
  code`wire.token(${pick(fresh)}, ${pick("2", "3", "10", "11", "3e6", "600, { iat: 0 }", "600, { exp: 0 }")})`,
  pick("null", fresh),
);
const signIn = (token: Code): Code =>
  code`client.setAuth(async (asked) => (far.note("asks", asked), ${pick("", "", "await new Promise((done) => setTimeout(done, 50)), ")}${token}), (is) => far.note("signed in", is), (is) => far.note("refreshing", is))`;
const authEvent = then(
  pick(
    ...Array(4).fill("far.transition({ value: 1 })"),
    code`far.transition({ value: 1, clientClockSkew: ${pick("5000", "-700000")} })`,
    ...Array(3).fill("far.refuseToken()"),
    code`far.refuseToken(${pick("false", "true, 2")})`,
    "far.drop()",
    signIn(anyToken),
    pick(
      "client.clearAuth?.()",
      'far.follow("close", client.close())',
      'far.follow("mutation", client.mutation(send, {}))',
    ),
  ),
  pick("0", "0", "100", "100", "1000", pick("569000", "589000", "595000", "2e9")),
);
const trouble = then(
  pick(
    "far.drop()",
    code`far.drop(${pick("1000", "1001", "1005", "1013", "4040")}, ${pick('""', "undefined", ...["SubscriptionsWorkerFullError", "TooManyConcurrentRequests", "CommitterFullError", "AwsTooManyRequestsException", "ExecuteFullError", "SystemTimeoutError", "ExpiredInQueue", "VectorIndexesUnavailable", "SearchIndexesUnavailable", "TableSummariesUnavailable", "ServiceUnavailable", "WorkerOverloaded", "IsolateNotClean", "InitialPermitTimeoutError", "other"].map((reason) => `"${reason}"`))})`,
    '(far.jam(), far.follow("mutation", client.mutation(send, {})))',
    code`far.follow("call", client.${pick("mutation", "action")}(send, {}))`,
    code`far.respond({ result: 1, ${logLines} })`,
    code`far.transition({ ${pick("value: 1", 'errorMessage: "no"')}, ${logLines} })`,
    code`far.fail(${pick('"bad"', "")})`,
    code`far.fire("${pick("online", "beforeunload")}")`,
    code`far.guard(() => far.push({ type: "TransitionChunk", chunk: ${pick('"{"', `'{ "type": "Ping" }'`)}, partNumber: ${pick("0", "0", "1", "-1")}, totalParts: ${pick("0", "1", "2", "3")}, transitionId: "${pick("a", "b")}" }))`,
    "far.guard(() => far.transition({ value: 1 }, undefined, 2))",
    `far.note(${state})`,
  ),
  pick("0", "0", "60", "150", "600", "1200", "5000", "61000"),
);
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
  connectionState: state,
  "a ping": then('far.push({ type: "Ping" })', pick("0", "40000")),
  "a fatal error": then(
    '(() => { try { far.push({ type: "FatalError", error: "no" }); } catch (error) { far.note(error); } })()',
    "20000",
  ),
  "a transition in chunks": then(code`far.transition({ value: ${json} }, undefined, ${pick("1", "3")})`),
  "watching the connection": then(
    "stops.push(client.subscribeToConnectionState(({ isWebSocketConnected, hasEverConnected, connectionRetries, inflightMutations }) => far.note(isWebSocketConnected, hasEverConnected, connectionRetries, inflightMutations)))",
  ),
  "signing in to the end": story(then(signIn(anyToken)), more(authEvent, 8), pick("client.getAuth?.()")),
  "a troubled connection": more(trouble, 8),
  closing: then('far.follow("close", far.inBrowser(() => client.close()))'),
  "its properties": "[client.url, client.closed, client.disabled, client.hasAuth?.()]",
  "an optimistic update": then(
    code`far.follow("mutation", client.mutation(send, {}, { optimisticUpdate: ${pick("", "async ")}(store) => { store.setQuery(${query}, ${pick("1", "undefined")}); far.note(store.getQuery(${query}), store.getAllQueries(list)); } }))`,
  ),
  unsubscribing: then("stops.shift()?.()"),
};

const socketSetup = (construction: string): string[] => [
  ...common,
  `const client = ${construction};`,
  "const stops = [];",
  "await far.take();",
];
const callbacks = '(got) => far.note("update", got), (error) => far.note("error", error)';

const paginate = then(
  code`stops.push(client.onPaginatedUpdate_experimental(other, { a: 1 }, { initialNumItems: ${pick("2", "2", "1", "6")} }, ({ results, status, loadMore }) => (far.note(results, status), far.more = loadMore), (error) => far.note("error", error)))`,
);
const paging = then(
  pick(
    code`far.transition({ value: 1 }${growth})`,
    code`far.transition({ value: 1 }${growth})`,
    "far.note(far.more?.(2), far.more?.(2))",
    "stops.push(client.onPaginatedUpdate_experimental(other, { a: 1 }, { initialNumItems: 2 }, () => {}))",
    "stops.shift()?.()",
    pick(
      "stops.pop()?.()",
      'far.guard(() => far.transition({ errorMessage: "no" }))',
      "far.note(stops.at(-1)?.getCurrentValue?.())",
    ),
  ),
);

const client: Area = {
  name: "ConvexClient",
  package: "convex",
  modules,
  setup: socketSetup("new browser.ConvexClient(wire.url, far.options)"),
  length: 10,
  weight: 4,
  steps: {
    ...shared,
    onUpdate: then(code`stops.push(client.onUpdate(${query}, ${pick(callbacks)}))`),
    "onUpdate of what is mutated": then(`stops.push(client.onUpdate(list, {}, ${callbacks}))`),
    query: then(code`far.follow("query", client.query(${query}))`),
    getCurrentValue: "stops.map((each) => [each.getCurrentValue?.(), each.getQueryLogs?.(), typeof each.unsubscribe])",
    pagination: story(paginate, more(paging, 8)),
  },
};

const reactClient: Area = {
  name: "ConvexReactClient",
  package: "convex",
  modules: { ...modules, react: "convex/react" },
  setup: [
    ...socketSetup("new react.ConvexReactClient(wire.url, far.options)"),
    'const watch = (it) => it.onUpdate(() => { try { far.note("update", it.localQueryResult()); } catch (error) { far.note("error", error); } });',
  ],
  length: 14,
  weight: 2,
  steps: {
    ...shared,
    watchQuery: then(code`stops.push(watch(client.watchQuery(${query})))`),
    "watchQuery of what is mutated": then("stops.push(watch(client.watchQuery(list, {})))"),
    query: then(code`far.follow("query", client.query(${query}))`),
    clearAuth: then("client.clearAuth()"),
    "a watch's parts": code`[client.watchQuery(${query})].map((it) => [it.journal(), it.localQueryLogs(), it.localQueryResult()])`,
    "a watch with a journal": then(
      'stops.push(watch(client.watchQuery(other, { c: 1 }, { journal: "j", componentPath: "part" })))',
    ),
    prewarmQuery: then(
      code`client.prewarmQuery({ query: list, ...${options("args: { a: 1 }", "extendSubscriptionFor: 100")} })`,
      pick("0", "200", "5000"),
    ),
    setAdminAuth: then(code`client.setAdminAuth("key"${pick("", ', { subject: "a" }')})`),
  },
};

const logging =
  'logger: Object.fromEntries(["log", "warn", "error", "logVerbose"].map((level) => [level, () => far.note("logs", level)]))';
const cautious: Area = {
  ...client,
  name: "ConvexClient with options",
  setup: socketSetup(
    `far.inBrowser(() => new browser.ConvexClient(wire.url, { expectAuth: true, initialAuthTokenReuse: true, authRefreshTokenLeewaySeconds: 30, onServerDisconnectError: (reason) => far.note("hears", reason), ${logging} }))`,
  ),
  weight: 2,
};

const address = pick(
  "wire.url",
  "wire.url",
  "wire.url",
  '"http://localhost:3210"',
  pick('"https://a.convex.site"', '"a.convex.cloud"', '"ftp://a"', "undefined", "{}", "1"),
);
const settings = options(
  code`skipConvexDeploymentUrlCheck: ${flag}`,
  code`unsavedChangesWarning: ${flag}`,
  pick(code`logger: ${flag}`, logging),
  code`verbose: ${flag}`,
);
const named = code`${pick('"chat:list"', '"chat.js:list"', '"chat"', '"chat:default"')}, ${pick("{}", "{ a: 1 }")}`;

const construction: Area = {
  name: "a new client",
  package: "convex",
  modules: reactClient.modules,
  setup: common,
  length: 1,
  weight: 3,
  steps: {
    "its options": code`{ const it = ${pick("far.inBrowser", "((make) => make())")}(() => new ${pick("browser.ConvexClient", "react.ConvexReactClient")}(${address}, { webSocketConstructor: far.options.webSocketConstructor, ...${settings} })); far.fire("beforeunload"); far.inBrowser(() => far.follow("mutation", it.mutation(send))); far.fire("beforeunload"); return far.take(); }`,
    "a disabled client": code`{ const it = new browser.ConvexClient(wire.url, { ...far.options, disabled: true }); return [await it.${pick("disabled", "client", "getAuth()", "setAuth(async () => null)", "query(list, {})", "mutation(send, {})", "action(send, {})", "connectionState()", "subscribeToConnectionState(() => {})()", "close()", code`${pick("onUpdate(list, {}", "onPaginatedUpdate_experimental(list, {}, { initialNumItems: 1 }")}, () => {})${pick("()", ".unsubscribe()", ".getCurrentValue()", ".getQueryLogs()")}`)}, await far.take()]; }`,
    BaseConvexClient: code`{ const it = new browser.BaseConvexClient(wire.url, (tokens) => far.note(tokens), far.options); const { queryToken } = it.subscribe(${named}); await far.take(); far.transition({ value: 1, journal: "j", ${logLines} }); return [queryToken, it.localQueryResult(${named}), it.localQueryResultByToken(queryToken), it.hasLocalQueryResultByToken(queryToken), it.localQueryLogs(${named}), it.queryJournal(${named}), String(it.getMaxObservedTimestamp()), it.hasAuth(), it.url, it.getCurrentAuthClaims(), await far.take()]; }`,
    "the default logger": code`{ const it = new react.ConvexReactClient(wire.url, { ...far.options, logger: ${flag}, verbose: ${flag} }).logger; const stop = it.addLogLineListener((level) => far.note(level)); ${pick("", "", "stop();")} it.${pick("log", "warn", "error", "logVerbose")}("a"); return far.take(); }`,
    convexQueryOptions: "browser.convexQueryOptions({ args: 1 })",
  },
};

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

const httpClient: Area = {
  name: "ConvexHttpClient",
  package: "convex",
  modules: { ...modules, nextjs: "convex/nextjs" },
  setup: [...common, "const client = new browser.ConvexHttpClient(wire.url);"],
  length: 4,
  weight: 2,
  steps: {
    "a request": code`far.http(${answer}, () => client.${kind}(send${pick("", code`, ${fields(key, value, 2)}`, ", 1")}))`,
    "a request with options": code`far.http(${answer}, () => new browser.ConvexHttpClient(wire.url, { ${pick("", 'auth: "token"', "logger: false", logging)} }).${pick("query(list, {})", "mutation(send, {}, { skipQueue: true })", "action(send)", "consistentQuery(list, {})", 'function(send, "part", {})', 'function("chat:send")')})`,
    "two mutations at once":
      'far.http(200, { status: "success", value: 1 }, () => Promise.all([1, 2].map((n) => client.mutation(send, { n }))))',
    auth: code`(${several(setting, 3, ", ", 1)}, far.http(${success}, () => client.${kind}(send)))`,
    "an address": code`[new browser.ConvexHttpClient(${address}${pick("", ", true", code`, ${settings}`)})].map((it) => [it.url, it.backendUrl()])`,
    "consistent queries": code`far.http(200, { status: "success", value: 1, ts: "AQ==" }, async () => [await client.consistentQuery(list, {}), await client.consistentQuery(other, {})])`,
    "a preloaded result": 'nextjs.preloadedQueryResult({ _valueJSON: { $integer: "AQAAAAAAAAA=" } })',
    "convex/nextjs": code`far.http(${answer}, () => nextjs.${pick("fetchQuery", "fetchMutation", "fetchAction", "preloadQuery")}(send, ${fields(key, scalar, 1)}, { ${pick("url: wire.url", "url: wire.url", 'url: "odd"', "url: undefined")}, ...${options('token: "token"', 'adminToken: "key"', "skipConvexDeploymentUrlCheck: true")} }))`,
  },
};

export const clientAreas = [client, cautious, reactClient, construction, httpClient];
