// Programs for convex's socket clients: sequences of what an app does, and of what a deployment answers.
import { code, fields, options, pick, see, several } from "convex-compat/programs";
import { key, scalar, value } from "./samples.js";

export const modules = {
  browser: "convex/browser",
  server: "convex/server",
  values: "convex/values",
  wire: "./deployment.js",
  globals: "./globals.js",
};
export const common = ["const far = wire.deployment(clock);", "const { list, other, send } = server.anyApi.chat;"];
const query = code`${pick("list", "other")}, ${pick("{}", "{ a: 1n }", "{ b: 1, a: 2 }", "{ a: 2, b: 1 }")}`;
export const json = code`values.convexToJson(${scalar})`;
const then = (action, wait = "") => code`(${pick(action)}, far.take(${pick(wait)}))`;
/** Several things in turn, so that a state is reached which chance would seldom reach. */
const story = (...parts) =>
  code`[${parts.map((each) => code`await ${each}`).reduce((all, each) => code`${all}, ${each}`)}]`;
const more = (part, count) => code`[${several(code`await ${part}`, count, ", ", 2)}]`;
export const growth = pick(
  "",
  "",
  "",
  ', "SplitRecommended"',
  ', "SplitRequired"',
  code`, ${pick("0", "1", "2", "3")}`,
);
export const logLines = code`logLines: [${pick('"[LOG] a"', '"[WARN] b"', '"odd"')}]`;
const state = "client.connectionState()";
const fresh = "String(Math.random())";
const anyToken = pick(
  ...Array(4).fill(`wire.token(${fresh})`),
  'wire.token("a")',
  code`wire.token(${pick(fresh)}, ${pick("2", "3", "10", "11", "3e6", "600, { iat: 0 }", "600, { exp: 0 }", "600, { iat: undefined }")})`,
  pick("null", fresh),
);
const signIn = (token) =>
  code`client.setAuth(async (asked) => (far.note("asks", asked), ${pick("", "", "await new Promise((done) => setTimeout(done, 50)), ")}${token}), (is) => far.note("signed in", is), (is) => far.note("refreshing", is))`;
const authEvent = then(
  pick(
    ...Array(4).fill("far.transition({ value: 1 })"),
    code`far.transition({ value: 1, clientClockSkew: ${pick("5000", "-700000")} })`,
    ...Array(3).fill("far.refuseToken()"),
    code`far.refuseToken(${pick("false", "true, 2")})`,
    "far.drop()",
    signIn(anyToken),
    code`(far.lag(70), ${pick("far.drop()", "far.refuseToken()")})`,
    code`${pick("subscribe(list, {})", "subscribe(other, {})", "stops.shift()?.()", 'far.follow("action", client.action(send, {}))')}`,
    pick(
      "client.clearAuth?.()",
      'client.setAdminAuth("key")',
      'far.follow("close", client.close())',
      'far.follow("mutation", client.mutation(send, {}))',
    ),
  ),
  pick("0", "0", "20", "100", "100", "1000", pick("569000", "589000", "595000", "2e9")),
);
const trouble = then(
  pick(
    "far.drop()",
    code`far.drop(${pick("1000", "1001", "1005", "1013", "4040")}, ${pick('""', '""', '""', '"InternalServerError"', ...["SubscriptionsWorkerFullError", "TooManyConcurrentRequests", "CommitterFullError", "AwsTooManyRequestsException", "ExecuteFullError", "SystemTimeoutError", "ExpiredInQueue", "VectorIndexesUnavailable", "SearchIndexesUnavailable", "TableSummariesUnavailable", "ServiceUnavailable", "WorkerOverloaded", "IsolateNotClean", "InitialPermitTimeoutError", "VectorIndexTooLarge", "SearchIndexTooLarge", "TooManyWritesInTimePeriod", "other"].map((reason) => `"${reason}"`))})`,
    '(far.jam(), far.follow("mutation", client.mutation(send, {})))',
    code`far.follow("call", client.${pick("mutation", "action")}(send, {}))`,
    code`far.respond({ result: 1, ${logLines}${pick("", ", isKept: true", ", success: false", ", success: false, isKept: true")} })`,
    code`far.guard(() => far.transition({ ${pick("value: 1", "value: 1, only: 0", 'errorMessage: "no"', code`value: 1, clientClockSkew: 0, serverTs: ${pick("1e18", "3e18")}`)}, ${logLines} }))`,
    pick("subscribe(list, {})", "subscribe(other, {})", "stops.shift()?.()"),
    code`(far.lag(${pick("100", "100", "70000")}), far.drop())`,
    pick(
      code`far.guard(() => far.stray(${pick("{}", "{ querySet: 9 }", "{ identity: 9 }", '{ ts: "/wAAAAAAAAA=" }', '{}, [{ type: "Other" }]')}))`,
      'far.guard(() => far.echo({ type: "FatalError", error: "late" }))',
      'far.follow("close", far.inBrowser(() => client.close()))',
    ),
    code`far.fail(${pick('"bad"', "")})`,
    code`far.fire("${pick("online", "beforeunload")}")`,
    code`far.guard(() => far.push({ type: "TransitionChunk", chunk: ${pick('"{"', `'{ "type": "Ping" }'`)}, partNumber: ${pick("0", "0", "1", "-1")}, totalParts: ${pick("0", "1", "2", "3")}, transitionId: "${pick("a", "b")}" }))`,
    "far.guard(() => far.transition({ value: 1 }, undefined, 2))",
    `far.note(${state})`,
  ),
  pick("0", "0", "60", "150", "600", "1200", "5000", "61000"),
);
const chunk = code`far.guard(() => far.push({ type: "TransitionChunk", chunk: "{", partNumber: ${pick("0", "0", "1")}, totalParts: 3, transitionId: "a" }))`;
const interruption = pick(
  'far.fail("bad")',
  "far.drop()",
  "far.transition({ value: 1 })",
  "(far.jam(), subscribe(other, { jammed: 1 }))",
);
/** How long a client waits after a failure shows how many it has counted. */
const aftermath = see(
  "what is left",
  '{ const seen = [await far.take(), far.guard(() => client.connectionState())]; far.fire("beforeunload"); far.drop(); for (const wait of [600, 600, 1200, 2400, 9000]) seen.push(await far.take(wait)); far.guard(() => far.transition({ value: "last", logLines: ["[LOG] a"] })); far.follow("close", far.inBrowser(() => client.close())); seen.push(await far.take()); far.fire("online"); return [seen, await far.take(70000), clock.pending()]; }',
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
  "an interrupted transition": story(then(chunk), then(interruption, pick("0", "3000")), then(chunk), then(chunk)),
  "a reconnection": story(
    more(
      then(
        pick(
          "subscribe(list, {})",
          "subscribe(other, {})",
          code`far.follow("call", client.${pick("mutation", "action")}(send, {}))`,
          signIn(pick(`wire.token(${fresh})`)),
        ),
      ),
      3,
    ),
    more(
      then(
        pick(
          "far.drop()",
          "far.drop()",
          code`far.transition({ value: 1${pick("", ", only: 0")} })`,
          "stops.shift()?.()",
          code`far.respond({ result: 1${pick("", ", success: false")} })`,
          'far.fire("online")',
        ),
        pick("0", "9000", "9000"),
      ),
      5,
    ),
    pick(state),
  ),
  "a token that is refused again": story(
    then(signIn(pick(`wire.token(${fresh})`)), "100"),
    code`[${several(code`await ${then(pick("far.refuseToken()", "far.refuseToken()", "far.transition({ value: 1 })"), "100")}`, 9, ", ", 4)}]`,
  ),
  closing: then('far.follow("close", far.inBrowser(() => client.close()))'),
  "its properties": "[client.url, client.closed, client.disabled, client.hasAuth?.()]",
  "an optimistic update": then(
    code`far.follow("mutation", client.mutation(send, {}, { optimisticUpdate: ${pick("", "async ")}(store) => { store.setQuery(${query}, ${pick("1", "undefined")}); far.note(store.getQuery(${query}), store.getAllQueries(list)); } }))`,
  ),
  unsubscribing: then("stops.shift()?.()"),
};

const socketSetup = (construction, subscribing) => [
  ...common,
  `const client = ${construction};`,
  "const stops = [];",
  `const subscribe = (query, args) => stops.push(${subscribing});`,
  "await far.take();",
];
const callbacks = '(got) => far.note("update", got), (error) => far.note("error", error)';

const onUpdate = `client.onUpdate(query, args, ${callbacks})`;

const paginate = then(
  code`stops.push(client.onPaginatedUpdate_experimental(other, { a: 1 }, { initialNumItems: ${pick("2", "2", "1", "6")} }, ({ results, status, loadMore }) => (far.note(results, status), far.more = loadMore), (error) => far.note("error", error)))`,
);
const paging = then(
  pick(
    code`far.transition({ value: 1 }${growth})`,
    code`far.transition({ value: 1 }${growth})`,
    code`far.transition({ value: 1, only: ${pick("0", "-1")} })`,
    "far.note(far.more?.(2), far.more?.(2))",
    "stops.push(client.onPaginatedUpdate_experimental(other, { a: 1 }, { initialNumItems: 2 }, ({ status }) => far.note(status)))",
    "stops.shift()?.()",
    pick(
      "stops.pop()?.()",
      'far.guard(() => far.transition({ errorMessage: "no" }))',
      "far.note(stops.at(-1)?.getCurrentValue?.())",
    ),
  ),
);

const client = {
  name: "ConvexClient",
  package: "convex",
  modules,
  setup: socketSetup("new browser.ConvexClient(wire.url, far.options)", onUpdate),
  closing: aftermath,
  length: 10,
  weight: 4,
  steps: {
    ...shared,
    onUpdate: then(code`stops.push(client.onUpdate(${query}, ${pick(callbacks)}))`),
    "onUpdate of what is mutated": then(`stops.push(client.onUpdate(list, {}, ${callbacks}))`),
    query: then(code`far.follow("query", client.query(${query}))`),
    getCurrentValue: "stops.map((each) => [each.getCurrentValue?.(), each.getQueryLogs?.(), typeof each.unsubscribe])",
    "setAuth without a listener": story(then('client.setAuth(async () => wire.token("a"))'), more(authEvent, 3)),
    setAdminAuth: then(code`client.setAdminAuth("key"${pick("", ', { subject: "a" }')})`),
    pagination: story(paginate, more(paging, 8)),
  },
};

const reactClient = {
  name: "ConvexReactClient",
  package: "convex",
  modules: { ...modules, react: "convex/react" },
  setup: [
    ...socketSetup("new react.ConvexReactClient(wire.url, far.options)", "watch(client.watchQuery(query, args))"),
  ].toSpliced(
    1,
    0,
    'const watch = (it) => it.onUpdate(() => { try { far.note("update", it.localQueryResult()); } catch (error) { far.note("error", error); } });',
  ),
  closing: aftermath,
  length: 14,
  weight: 2,
  steps: {
    ...shared,
    watchQuery: then(code`stops.push(watch(client.watchQuery(${query})))`),
    "watchQuery of what is mutated": then("stops.push(watch(client.watchQuery(list, {})))"),
    query: then(code`far.follow("query", client.query(${query}))`),
    clearAuth: then("client.clearAuth()"),
    "a token as text": 'client.setAuth("token")',
    "a call without a listener": then('client.setAuth(async () => wire.token("a"))'),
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

export const logging =
  'logger: Object.fromEntries(["log", "warn", "error", "logVerbose"].map((level) => [level, () => far.note("logs", level)]))';
const cautious = {
  ...client,
  name: "ConvexClient with options",
  setup: socketSetup(
    `far.inBrowser(() => new browser.ConvexClient(wire.url, { expectAuth: true, initialAuthTokenReuse: true, authRefreshTokenLeewaySeconds: 30, onServerDisconnectError: (reason) => far.note("hears", reason), ${logging} }))`,
    onUpdate,
  ),
  weight: 3,
};

const baseClient = {
  name: "BaseConvexClient",
  package: "convex",
  modules,
  setup: socketSetup(
    `far.inBrowser(() => new browser.BaseConvexClient(wire.url, (tokens) => far.note("changed", tokens), { ${logging} }))`,
    "client.subscribe(query, args).unsubscribe",
  ).with(1, 'const [list, other, send] = ["chat:list", "chat:other", "chat:send"];'),
  opening: see(
    "a transition's handler",
    "void stops.push(client.addOnTransitionHandler(({ timestamp, ...rest }) => far.note(String(timestamp), rest)), subscribe(list, {}) && (() => {}))",
  ),
  closing: aftermath,
  length: 5,
  weight: 3,
  steps: {
    ...shared,
    "another handler": then('stops.unshift(client.addOnTransitionHandler(() => far.note("handles")))'),
    subscribe: then(code`subscribe(${query})`),
    "what is known": code`[client.getMaxObservedTimestamp()?.toString(), client.getCurrentAuthClaims(), client.localQueryLogs(${query}), client.queryJournal(${query}), client.localQueryResult(${query})]`,
  },
};

export default [client, cautious, reactClient, baseClient];
