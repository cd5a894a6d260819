// Programs for the React hooks of convex and convex-helpers.
import { type Area, type Code, code, flag, pick, scalar, steps } from "./source.ts";

const modules = {
  React: "react",
  dom: "react-dom/client",
  react: "convex/react",
  server: "convex/server",
  values: "convex/values",
  wire: "./deployment.js",
  screen: "./page.js",
};
const setupWith = (provider: string): string[] => [
  "const far = wire.deployment(clock);",
  "const { list, other, send } = server.anyApi.chat;",
  "const client = new react.ConvexReactClient(wire.url, far.options);",
  "const h = React.createElement;",
  `const page = screen.page(React, dom, far, (hooks, { auth }) => ${provider});`,
];

const after = (change: string | Code, wait = ""): Code => code`page.after(() => ${pick(change)}${pick(wait)})`;
const json = code`values.convexToJson(${scalar})`;
const transition = code`far.transition({ value: ${json} })`;
/** A hook's first render, and the first answer to it. */
const mount = (hook: string | Code): Code =>
  code`[await ${after(code`page.mount(({ args }) => ${pick(hook)})`)}, await ${after(transition)}]`;
const pageSize = code`{ initialNumItems: ${pick("2", "2", "1", "0", "-1")} }`;

const shared = {
  "a transition": after(transition),
  "a failed query": after(
    code`far.transition({ errorMessage: ${pick('"no"', '"InvalidCursor"')}${pick("", code`, errorData: ${json}`)} })`,
  ),
  "a page that must be split": code`[await ${after(code`far.transition({ value: 1 }, ${pick('"SplitRecommended"', '"SplitRequired"')})`)}, await ${after(transition)}]`,
  "other arguments": code`[await ${after(code`page.set({ args: ${pick("{}", "{ a: 1 }", '"skip"')} })`)}, await ${after(transition)}]`,
  unmounting: after("page.unmount()"),
  loadMore: code`[await ${after("page.results().map((each) => each?.loadMore?.(2))")}, await ${after(transition)}]`,
  "time passing": after("0", ", 400000"),
};

const inPages = "paginatedQuery: list, localQueryStore: store";
const update = pick(
  'store.setQuery(list, {}, [store.getQuery(list, {}), store.getAllQueries(list).length, "hoped"])',
  'react.optimisticallyUpdateValueInPaginatedQuery(store, list, {}, (item) => item + "!")',
  code`react.${pick("insertAtTop", "insertAtBottomIfLoaded")}({ ${pick(inPages)}, item: "new"${pick("", ", argsToMatch: { a: 1 }")} })`,
  code`react.insertAtPosition({ ${pick(inPages)}, item: ${pick('"A"', '"bb"', '"z"')}, sortOrder: ${pick('"asc"', '"desc"')}, sortKeyFromItem: (item) => item })`,
);
const answered = (calling: Code): Code =>
  code`[await ${after(code`page.mount(() => ${calling})`)}, await ${after('far.follow("call", page.results().at(-1)({ a: 1 }))')}, await ${after('(far.respond({ result: 1 }), far.transition({ value: "done" }))')}]`;

const hooks: Area = {
  name: "hooks",
  package: "convex",
  modules,
  setup: setupWith(
    "h(auth ? react.ConvexProviderWithAuth : react.ConvexProvider, { client, useAuth: () => auth }, hooks)",
  ),
  length: 8,
  weight: 1,
  steps: steps({
    ...shared,
    useQuery: mount(code`react.useQuery(${pick("list", '"chat:other"')}, args)`),
    useQuery_experimental: mount(code`react.useQuery_experimental({ query: list, args, throwOnError: ${flag} })`),
    useQueries: mount(
      'react.useQueries(React.useMemo(() => (args === "skip" ? {} : { one: { query: list, args }, two: { query: other, args: {} } }), [args]))',
    ),
    usePaginatedQuery: mount(code`react.usePaginatedQuery(list, args, ${pageSize})`),
    usePaginatedQuery_experimental: mount(
      code`react.usePaginatedQuery_experimental(${pick(code`list, args, ${pageSize}`, code`{ query: list, args, initialNumItems: 2${pick("", ", throwOnError: true")} }`)})`,
    ),
    usePreloadedQuery: mount('react.usePreloadedQuery({ _name: "chat:list", _argsJSON: {}, _valueJSON: "early" })'),
    useConvexConnectionState: mount("react.useConvexConnectionState().isWebSocketConnected"),
    useMutation: answered(
      code`react.useMutation(send)${pick("", code`.withOptimisticUpdate((store) => { ${update}; })`)}`,
    ),
    "an optimistic update of pages": code`[await ${mount("react.usePaginatedQuery(list, args, { initialNumItems: 2 })")}, await ${answered(code`react.useMutation(send).withOptimisticUpdate((store) => { ${update}; })`)}]`,
    useAction: answered(pick("react.useAction(send)")),
    useConvexAuth: code`[await ${after(code`page.set({ auth: { isLoading: ${flag}, isAuthenticated: ${flag}, fetchAccessToken: async () => ${pick('wire.token("a")', "null")} } })`)}, await ${mount('[react.useConvexAuth(), ["Authenticated", "Unauthenticated", "AuthLoading"].map((name) => Boolean(react[name]({})))]')}]`,
  }),
};

const helperHooks: Area = {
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
  length: 8,
  weight: 1,
  steps: steps({
    ...shared,
    useQuery: mount(code`${pick("helpers.useQuery", "helpers.makeUseQueryWithStatus(react.useQueries)")}(list, args)`),
    usePaginatedQuery: mount(code`helpers.usePaginatedQuery(list, args, ${pageSize})`),
    "the cached useQuery": mount(code`cache.useQuery(${pick("list", "other")}, args)`),
    "the cached usePaginatedQuery": mount(
      code`cache.usePaginatedQuery(list, args, { initialNumItems: ${pick("2", "1", "-1")}${pick("", ", customPagination: true")} })`,
    ),
    "a session's query": mount(
      pick(
        "sessions.useSessionQuery(list, args)",
        "sessions.useSessionId()[0]",
        "sessions.useSessionIdArg(args)",
        code`sessions.useSessionPaginatedQuery(list, args, ${pageSize})`,
      ),
    ),
    "a session's call": answered(
      pick(
        "sessions.useSessionMutation(send)",
        "sessions.useSessionAction(send)",
        'sessions.useSessionMutation(send).withOptimisticUpdate((_store, args) => far.note("hopes", args))',
      ),
    ),
  }),
};

export const hookAreas = [hooks, helperHooks];
