// Programs for the providers that sign users in: Clerk's, Auth0's, one's own, and that of @convex-dev/auth.
import { code, options, pick, several } from "convex-compat/programs";
import { after, modules, setupWith, transition } from "./hooks.js";
import { flag } from "./samples.js";

/** In development, StrictMode runs each effect twice. */
const under = (provider) => setupWith(`h(given?.isStrict ? React.StrictMode : React.Fragment, null, ${provider})`);
const strictness = code`given: { isStrict: ${flag} }`;
const watching = code`page.mount(() => [react.useConvexAuth(), react.useQuery(list, {})])`;
const usually = (value, ...others) => pick(value, value, value, ...others);
const token = usually(
  'wire.token("a")',
  "wire.token(String(Math.random()))",
  "null",
  'Promise.reject(new Error("no"))',
);

/** Signs in, and then meets what a session does: answers, a refused token, its expiry, and another user. */
const session = (state) =>
  code`[await ${after(code`(page.set({ ${strictness}, auth: ${state} }), ${watching})`)}, await ${after(transition)}, ${several(code`await ${pick(after(transition), after("far.refuseToken()"), after("0", ", 600000"), after(code`page.set({ auth: ${state} })`), after(code`page.set({ auth: ${state} })`), after("page.unmount()"))}`, 4)}]`;

const clerk = code`{ isLoaded: ${usually("true", "false")}, isSignedIn: ${usually("true", "false", "undefined")}, orgId: ${pick("null", '"org"')}, orgRole: ${pick("null", '"admin"')}, sessionId: ${pick('"a"', '"b"')}, sessionClaims: ${pick("null", "{}", '{ aud: "convex" }', '{ aud: "other" }')}, getToken: async (asked) => (far.note("asks for", asked), ${token}) }`;
const auth0 = code`{ isLoading: ${usually("false", "true")}, isAuthenticated: ${usually("true", "false")}, getAccessTokenSilently: async (asked) => (far.note("asks for", asked), { id_token: await ${token}, access_token: "other" }) }`;
const custom = code`{ isLoading: ${usually("false", "true")}, isAuthenticated: ${usually("true", "false")}, fetchAccessToken: async (asked) => (far.note("asks for", asked), ${token}) }`;

const group = (name, more, setup, steps) => ({
  ...{ name, package: "convex", modules: { ...modules, ...more } },
  ...{ setup, steps, length: 1, weight: 1 },
});

/** A hook that is a new function in each render would start over each time. */
const hook = ["const state = React.createContext(undefined);", "const useAuth = () => React.useContext(state);"];
const withHook = (provider) => [
  ...hook,
  ...under(`h(state.Provider, { value: auth }, h(${provider}, { client, useAuth }, hooks))`),
];

const tokens = usually('{ token: wire.token("a"), refreshToken: "again" }', "null");
const stored = pick("{}", "{}", '{ __convexAuthJWT_own: wire.token("old"), __convexAuthRefreshToken_own: "kept" }');
const actions = code`page.results()[0][2]`;
const authEvent = pick(
  ...Array(2).fill(after(code`far.respond({ result: { tokens: ${tokens} } })`)),
  after('far.respond({ result: { redirect: "https://idp.example/", verifier: "v" } })'),
  after('far.respond({ success: false, result: "no" })'),
  after(code`far.follow("signs in", ${actions}.signIn("password", { email: "a" }))`),
  after(code`far.follow("signs out", ${actions}.signOut())`),
  after(transition, pick("", ", 3000")),
  after("far.refuseToken()", ", 3000"),
  after('[1, 2, 3].forEach(() => far.follow("refreshes", fetchers.at(-1)({ forceRefreshToken: true })))', ", 3000"),
);
const address = code`new URL("https://app.example/in${pick("", "?code=abc", "?code=abc&to=1#x")}")`;
/** React Native has no address, or with Expo one without a query. Node's own `navigator` has locks that no clock of ours holds still. */
const platform = usually(
  code`location: ${address}, navigator: {}`,
  code`location: ${pick("undefined", "{}")}, navigator: { product: "ReactNative" }`,
);
const answering = code`far.fetch(200, { status: "success", value: { tokens: ${tokens} } })`;
const fetching = usually(
  answering,
  code`((answer, failures) => (...args) => (failures-- > 0 ? Promise.reject(new TypeError("Network request failed")) : answer(...args)))(${answering}, ${pick("1", "9")})`,
);
const browser = code`{ ${platform}, history: { replaceState: (_state, _title, url) => { far.note("replaces", url); location.href = new URL(url, location.href).href; } }, fetch: ${fetching} }`;

export default [
  group("Clerk", { clerk: "convex/react-clerk" }, withHook("clerk.ConvexProviderWithClerk"), {
    "a session": session(clerk),
  }),
  group("custom auth", {}, withHook("react.ConvexProviderWithAuth"), { "a session": session(custom) }),
  group(
    "Auth0",
    { auth0: "@auth0/auth0-react", withAuth0: "convex/react-auth0" },
    under("h(auth0.Auth0Context.Provider, { value: auth }, h(withAuth0.ConvexProviderWithAuth0, { client }, hooks))"),
    { "a session": session(auth0) },
  ),
  {
    ...group(
      "the provider",
      { convexAuth: "@convex-dev/auth/react" },
      [
        'const storageOf = (items) => ({ getItem: (key) => items[key] ?? null, setItem: (key, value) => far.note("stores", key, (items[key] = value)), removeItem: (key) => void delete items[key] });',
        ...under('h(convexAuth.ConvexAuthProvider, { client, storageNamespace: "own", ...auth }, hooks)'),
        "const [fetchers, { setAuth }] = [[], client];",
        "client.setAuth = (...args) => (fetchers.push(args[0]), setAuth.apply(client, args));",
      ],
      {
        "a visit": code`globals.throughout(${browser}, async () => [await ${after(code`(page.set({ ${strictness}, auth: { storage: storageOf(${stored}), ...${options(code`shouldHandleCode: ${pick("true", "false", "() => true")}`)} } }), page.mount(() => [react.useConvexAuth(), convexAuth.useAuthToken(), convexAuth.useAuthActions()]))`)}, ${several(code`await ${authEvent}`, 4)}])`,
      },
    ),
    package: "@convex-dev/auth",
    weight: 2,
  },
];
