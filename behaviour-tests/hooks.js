// Programs for the React hooks of convex and convex-helpers.

import { code, options, pick, several } from "convex-compat/programs";
import { growth } from "./clients.js";
import { flag, scalar } from "./samples.js";

export const modules = {
  React: "react",
  dom: "react-dom/client",
  react: "convex/react",
  server: "convex/server",
  values: "convex/values",
  wire: "./deployment.js",
  screen: "./page.js",
  globals: "./globals.js",
};
export const setupWith = (provider, made = "new react.ConvexReactClient(wire.url, far.options)") => [
  "const far = wire.deployment(clock);",
  "const { list, other, pages, send } = server.anyApi.chat;",
  `const client = ${made};`,
  "const h = React.createElement;",
  `const page = screen.page(React, dom, far, (hooks, { auth, given }) => ${provider});`,
];

export const after = (change, wait = "") => code`page.after(() => ${pick(change)}${pick(wait)})`;
const json = code`values.convexToJson(${scalar})`;
export const transition = code`far.transition({ value: ${json} })`;
const systemError = code`{ isConvexSystemError: ${pick("true", "true", "false")}, paginationError: "${pick("InvalidCursor", "InvalidCursor", "other")}" }`;
// A client may throw before it tells the hooks, which then see the failure when they render again.
const failure = code`(far.guard(() => far.transition({ errorMessage: ${pick('"no"', '"no"', '"InvalidCursor"')}${pick("", code`, errorData: ${pick(json, systemError, systemError)}`)} })), page.set({}))`;
const startsSkipped = code`page.set({ args: ${pick("{}", "{ a: 1 }", "{ a: 1 }", '"skip"')} })`;
/** A hook's first render, and the first answer to it. */
const mount = (hook) =>
  code`[await ${after(code`(${startsSkipped}, page.mount(({ args }) => ${pick(hook)}))`)}, await ${after(pick(transition, transition, transition, failure))}]`;
const pageSize = code`{ initialNumItems: ${pick("2", "2", "2", "1", "6", pick("0", "-1", "undefined"))} }`;
const loadMore = "page.results().map((each) => far.note(each?.loadMore?.(2), each?.loadMore?.(1)))";
const pageEvent = pick(
  ...Array(3).fill(code`far.transition({ value: 1 }${growth})`),
  code`far.transition({ value: 1, only: ${pick("0", "-1")} }${growth})`,
  loadMore,
  loadMore,
  failure,
  pick(code`page.set({ args: ${pick("{ a: 1 }", '"skip"', "{}")} })`, "page.unmount()"),
);
/** A paginated hook, and enough after it to reach its last page, a split or a reset. */
const paged = (hook) =>
  code`[await ${mount(hook)}, ${several(code`await ${after(pageEvent)}`, 8, ", ", 3)}, await ${after("page.set({})")}, page.kept()]`;

const shared = {
  "a transition": after(transition),
  "a failed query": after(failure),
  "other arguments": code`[await ${after(code`page.set({ args: ${pick("{}", "{ a: 1 }", '"skip"')} })`)}, await ${after(transition)}]`,
  "rendering again": code`[await ${after("page.set({})")}, page.kept()]`,
  "closing the client": code`[await ${after("client.close()")}, await ${after("page.unmount()")}]`,
  unmounting: after("page.unmount()"),
  "time passing": after("0", ", 400000"),
};

const inPages = code`paginatedQuery: pages, localQueryStore: store${pick("", "", code`, argsToMatch: ${pick("{ a: 1 }", "{ a: undefined }")}`)}`;
const update = pick(
  'store.setQuery(list, {}, [store.getQuery(list, {}), store.getAllQueries(list).length, "hoped"])',
  code`react.optimisticallyUpdateValueInPaginatedQuery(store, pages, ${pick("{}", "{}", "{ a: 1 }")}, (item) => item + "!")`,
  code`react.${pick("insertAtTop", "insertAtBottomIfLoaded")}({ ${inPages}, item: "new" })`,
  ...Array(3).fill(
    code`react.insertAtPosition({ ${inPages}, item: "${pick(..."abcdefhilz")}", ${pick('sortOrder: "asc", sortKeyFromItem: (item) => item', 'sortOrder: "desc", sortKeyFromItem: (item) => -item.charCodeAt(0)')} })`,
  ),
);
const answered = (calling) =>
  code`[await ${after(code`page.mount(() => ${calling})`)}, await ${after('far.follow("call", page.results().at(-1)({ a: 1 }))')}, await ${after('(far.respond({ result: 1 }), far.transition({ value: "done" }))')}]`;

const setAuth = code`page.set({ auth: { isLoading: ${pick("false", flag)}, isAuthenticated: ${pick("true", flag)}, fetchAccessToken: async () => ${pick('wire.token("a")', "wire.token(String(Math.random()))", "wire.token(String(Math.random()))", "null")} } })`;

/** Hooks under fewer providers than they need. */
const unprovided = (wrapping, hook) =>
  code`{ const bare = screen.page(React, dom, far, (hooks) => ${pick("hooks", wrapping)}); return bare.after(() => bare.mount(() => ${hook})); }`;
const provider = "h(react.ConvexProvider, { client }, hooks)";
const signedIn =
  "page.set({ auth: { isLoading: false, isAuthenticated: true, fetchAccessToken: async () => (await new Promise((done) => setTimeout(done, 50)), wire.token(String(Math.random()))) } })";

const hooks = {
  name: "hooks",
  package: "convex",
  modules,
  setup: setupWith(
    "h(auth ? react.ConvexProviderWithAuth : react.ConvexProvider, { client: given ?? client, useAuth: () => auth }, hooks)",
  ),
  length: 3,
  weight: 5,
  steps: {
    ...shared,
    useQuery: mount(code`react.useQuery(${pick("list", '"chat:other"')}, args)`),
    "a missing provider": unprovided(
      provider,
      code`react.${pick("useQuery(list)", "useMutation(send)", "useAction(send)", "useConvexAuth()", "useConvexConnectionState()", "useConvex()?.url")}`,
    ),
    "two of a kind": code`{ const use = ({ args }) => react.${pick("useQuery(list, args)", code`usePaginatedQuery${pick("", "_experimental")}(pages, args, { initialNumItems: 2 })`, "useConvexConnectionState()")}; return [await ${after("(page.mount(use), page.mount(use))")}, ${several(code`await ${after(pick(transition, transition, loadMore, "page.unmount()", "far.drop()"), ", 3000")}`, 5, ", ", 3)}]; }`,
    "another function": code`[await ${after("page.set({ args: {} })")}, await ${after(code`page.mount(({ args }) => ((name) => react.${pick("useQuery(name)", "useQuery_experimental({ query: name, args: {} })", code`usePaginatedQuery${pick("", "_experimental")}(name, {}, { initialNumItems: 2 })`, "useMutation(name)", "useAction(name)")})(args.a ? "chat:other" : ${pick("list", '"chat:list"')}))`)}, await ${after(transition)}, await ${after("page.set({ args: { a: 1 } })")}, await ${after("page.results().at(-1)?.call?.(null, {})")}]`,
    "a token that is being refreshed": code`[await ${after(signedIn)}, await ${after("page.mount(() => react.useConvexAuth())", ", 100")}, await ${after(transition, ", 100")}, await ${after(transition, ", 100")}, await ${after("far.refuseToken()")}, ${several(code`await ${after(pick(setAuth, signedIn, transition), pick("", ", 100", ", 100"))}`, 5, ", ", 2)}]`,
    useQuery_experimental: mount(
      code`react.useQuery_experimental({ query: ${pick("list", '"chat:list"')}, args${pick("", code`, throwOnError: ${flag}`)} })`,
    ),
    useQueries: mount(
      'react.useQueries(React.useMemo(() => (args === "skip" ? {} : { one: { query: list, args }, two: { query: other, args: {} } }), [args]))',
    ),
    usePaginatedQuery: paged(code`react.usePaginatedQuery(pages, args, ${pageSize})`),
    usePaginatedQuery_experimental: paged(
      code`react.usePaginatedQuery_experimental(${pick(code`pages, args, ${pageSize}`, code`{ query: pages, args, ...${pageSize}${pick("", code`, throwOnError: ${flag}`)} }`)})`,
    ),
    "another client": code`[await ${mount("react.useQuery(list, args)")}, await ${after('far.transition({ value: 1, journal: "j" })')}, await ${after("page.set({ given: new react.ConvexReactClient(wire.url, far.options) })")}, await ${after(transition)}]`,
    usePreloadedQuery: mount('react.usePreloadedQuery({ _name: "chat:list", _argsJSON: {}, _valueJSON: "early" })'),
    useConvexConnectionState: mount("react.useConvexConnectionState().isWebSocketConnected"),
    useMutation: answered(
      code`react.useMutation(send)${pick("", code`.withOptimisticUpdate((store) => { ${update}; })`)}`,
    ),
    "an optimistic update of pages": code`[await ${mount(code`react.usePaginatedQuery(pages, args, { initialNumItems: ${pick("2", "3", "6")} })`)}, ${several(code`await ${after(loadMore)}, await ${after(transition)}, `, 2, "")}await ${answered(code`react.useMutation(send).withOptimisticUpdate((store) => { ${update}; })`)}]`,
    "a misused mutation": mount(
      code`react.useMutation(send)${pick(".withOptimisticUpdate(() => {}).withOptimisticUpdate(() => {})", code`(${pick(options("bubbles: 1", "persist: 1", "isDefaultPrevented: 1"), "{ bubbles: 1, persist: 1, isDefaultPrevented: 1 }", "undefined")}) && 1`)}`,
    ),
    useAction: answered(pick("react.useAction(send)")),
    useConvexAuth: code`[await ${after(setAuth)}, await ${mount('[react.useConvexAuth(), ["Authenticated", "Unauthenticated", "AuthLoading", "AuthRefreshing"].map((name) => react[name]?.({ children: 1 })?.props.children)]')}, ${several(code`await ${after(pick(transition, transition, "far.refuseToken()", setAuth))}`, 4)}]`,
  },
};

const helperHooks = {
  name: "hooks",
  package: "convex-helpers",
  modules: {
    ...modules,
    helpers: "convex-helpers/react",
    cache: "convex-helpers/react/cache",
    sessions: "convex-helpers/react/sessions",
  },
  setup: setupWith(
    'h(react.ConvexProvider, { client }, h(cache.ConvexQueryCacheProvider, { maxIdleEntries: 1 }, h(sessions.SessionProvider, { idGenerator: () => "session", useStorage: (_key, first) => React.useState(first) }, hooks)))',
  ),
  length: 3,
  weight: 5,
  steps: {
    ...shared,
    useQuery: mount(code`${pick("helpers.useQuery", "helpers.makeUseQueryWithStatus(react.useQueries)")}(list, args)`),
    usePaginatedQuery: paged(code`helpers.usePaginatedQuery(pages, args, ${pageSize})`),
    "an optimistic update of pages": code`[await ${mount(code`${pick("helpers", "cache")}.usePaginatedQuery(pages, args, { initialNumItems: ${pick("2", "6")} })`)}, ${several(code`await ${after(loadMore)}, await ${after(transition)}, `, 2, "")}await ${answered(code`react.useMutation(send).withOptimisticUpdate((store) => { ${update}; })`)}]`,
    "the cached useQuery": mount(code`cache.useQuery(${pick("list", "other")}, args)`),
    "the cached usePaginatedQuery": paged(
      code`cache.usePaginatedQuery(pages, args, { ...${pageSize}${pick("", ", customPagination: true")} })`,
    ),
    "the cache's idle entries": code`[${several(code`await ${pick(mount(code`cache.useQuery(${pick("list", "other")}, args)`), after("page.unmount()"), after("page.unmount()"), after("0", pick(", 299000", ", 2000")))}`, 7, ", ", 3)}]`,
    "a missing provider": unprovided(
      provider,
      pick("cache.useQuery(list)", "sessions.useSessionId()", "cache.ConvexQueryCacheProvider({}).props.children"),
    ),
    "the cache's settings": code`{ const own = screen.page(React, dom, far, (hooks) => h(react.ConvexProvider, { client }, h(cache.ConvexQueryCacheProvider, ${options("debug: true", "expiration: 5000", code`maxIdleEntries: ${pick("0", "1", "2")}`)}, hooks))); const seen = []; for (const n of [${several(pick("0", "0", "0", "1", "1", "2", "3", "-1"), 9, ", ", 4)}]) seen.push(await globals.printing(() => own.after(() => (n > 0 ? own.mount(() => cache.useQuery(list, { n })) : n || own.unmount()), n < 0 ? 6000 : 0))); return seen; }`,
    "the cached useQueries": mount(
      'cache.useQueries(args === "skip" ? {} : { one: { query: list, args }, two: { query: other, args: {} } })',
    ),
    "a session's query": mount(
      pick(
        "sessions.useSessionQuery(list, args)",
        "sessions.useSessionId()[0]",
        "sessions.useSessionIdArg(args)",
        code`sessions.useSessionPaginatedQuery(pages, args, ${pageSize})`,
      ),
    ),
    "a session's call": answered(
      pick(
        "sessions.useSessionMutation(send)",
        "sessions.useSessionAction(send)",
        'sessions.useSessionMutation(send).withOptimisticUpdate((_store, args) => far.note("hopes", args))',
      ),
    ),
  },
};

const stored = code`page.store(${pick("{}", '{ "convex-session-id": "old" }', '{ "convex-session-id": "undefined" }', '{ own: "kept" }')})`;
const sessionClient = code`new sessions.ConvexReactSessionClient(wire.url, { ...far.options, ...${options('sessionId: "given"', 'storageKey: "own"')}, storage: ${stored} })`;

const sessionHooks = {
  ...helperHooks,
  name: "sessions",
  setup: setupWith(
    "h(react.ConvexProvider, { client: given?.client ?? client }, given && h(sessions.SessionProvider, { idGenerator: () => String(Math.random()), ...given }, hooks))",
  ),
  length: 1,
  weight: 2,
  steps: {
    SessionProvider: code`{ ${stored}; const given = ${options("ssrFriendly: true", 'storageKey: "own"', 'client: new sessions.ConvexReactSessionClient(wire.url, { ...far.options, sessionId: "given" })')}; return [await ${after("(page.set({ given }), page.mount(() => sessions.useSessionId()))")}, await page.results()[0][2], await ${after(code`far.follow("refresh", page.results()[0][1](${pick("", '(id) => far.note("before", id)')}))`)}, given.client?.getSessionId()]; }`,
    "a session's own storage": code`{ const given = { ...${options("ssrFriendly: true", 'client: new sessions.ConvexReactSessionClient(wire.url, { ...far.options, sessionId: "given" })')}, useStorage(key, first) { const [id, set] = React.useState(${pick("first", "undefined", '"kept"')}); return [id, React.useCallback((next) => (far.note("keeps", key, next), set(next)), [])]; } }; return [await ${after(code`(page.set({ given }), page.mount(() => { const [[id, , later], call] = [sessions.useSessionId(), sessions.useSession${pick("Mutation", "Action")}(send)]; React.useEffect(() => { far.follow("early", later); call({ a: 1 }); }, []); return id; }))`)}, given.client?.getSessionId()]; }`,
    "a session without storage": code`globals.during(${pick("{ sessionStorage: undefined }", "{ sessionStorage: undefined, crypto: undefined }", code`{ sessionStorage: ${stored} }`)}, () => [new sessions.ConvexReactSessionClient(wire.url, ${pick("far.options", "undefined", '{ sessionId: "given" }')}).getSessionId().replace(/^.{36}$/, "drawn")])`,
    "a page without storage": code`globals.throughout({ sessionStorage: undefined }, () => ${after("(page.set({ given: {} }), page.mount(() => sessions.useSessionId()[0]))")})`,
    ConvexReactSessionClient: code`{ const it = ${sessionClient}; opaque("drawn", it.getSessionId().length > 9 && it.getSessionId()); ${pick("", 'it.setSessionId("set");')} it.session${pick("Query", "Mutation", "Action")}(send${pick("", ", { a: 1 }", ', {}, { optimisticUpdate: () => far.note("hopes") }')}); return [it.getSessionId(), await far.take()]; }`,
  },
};

export default [hooks, helperHooks, sessionHooks];
