// Programs that make a client, in each way and in each runtime.

import { code, options, pick } from "convex-compat/programs";
import { common, logging, logLines, modules } from "./clients.js";
import { flag } from "./samples.js";

export const address = pick(
  "wire.url",
  "wire.url",
  "wire.url",
  '"http://localhost:3210"',
  pick('"https://a.convex.site"', '"https://a.convex.site"', '"a.convex.cloud"', '"ftp://a"', "undefined", "{}", "1"),
);
export const settings = options(
  code`skipConvexDeploymentUrlCheck: ${flag}`,
  code`unsavedChangesWarning: ${flag}`,
  pick(code`logger: ${flag}`, logging),
  code`verbose: ${flag}`,
);
const kind = pick("browser.ConvexClient", "react.ConvexReactClient");
const runtime = pick(
  "{ WebSocket: undefined }",
  "{ WebSocket: far.options.webSocketConstructor }",
  "{ WebSocket: far.options.webSocketConstructor, window: {} }",
  "{ WebSocket: far.options.webSocketConstructor, performance: undefined }",
);
const named = code`${pick('"chat:list"', '"chat.js:list"', '"chat"', '"chat:default"')}, ${pick("{}", "{ a: 1 }")}`;

const constructionGroup = {
  name: "a new client",
  package: "convex",
  modules: { ...modules, react: "convex/react" },
  setup: common,
  length: 1,
  weight: 6,
  steps: {
    "its options": code`{ const it = ${pick("far.inBrowser", "((make) => make())")}(() => new ${pick("browser.ConvexClient", "react.ConvexReactClient")}(${address}, { webSocketConstructor: far.options.webSocketConstructor, ...${settings} })); far.fire("beforeunload"); far.inBrowser(() => far.follow("mutation", it.mutation(send))); far.fire("beforeunload"); return far.take(); }`,
    "another runtime": code`(globals.during(${runtime}, () => far.follow("mutation", new ${kind}(wire.url, ${options(code`unsavedChangesWarning: ${flag}`, "webSocketConstructor: far.options.webSocketConstructor")}).mutation(send))), far.take())`,
    "its address": code`(${pick(code`new browser.BaseConvexClient(${address}, () => {}, `, code`new ${kind}(${address}, `)}{ ...far.options, ...${options("disabled: true", "skipConvexDeploymentUrlCheck: true")} }).close, far.take())`,
    "what it prints": code`globals.printing(async () => { const it = ${pick(code`new ${kind}(wire.url, `, "new browser.BaseConvexClient(wire.url, () => {}, ")}{ ...far.options, ...${options(code`logger: ${flag}`, code`verbose: ${flag}`)} }); it.mutation("chat:send", {}, { optimisticUpdate: async () => {} }).catch(() => {}); await far.take(); far.respond({ success: false, result: "no", ${logLines} }); await far.take(); }).then(([, levels]) => [...new Set(levels)].sort())`,
    "debugging reports": code`far.http(${pick("200", "500")}, 0, async () => { const it = new browser.BaseConvexClient(wire.url, () => {}, { ...far.options, reportDebugInfoToConvex: ${flag}, ${pick(logging)} }); it.mutation("chat:send"); const seen = [await far.take()]; far.transition({ value: 1, clientClockSkew: 0, serverTs: 1e18 }); for (const wait of [30000, ${pick("30000", "30001")}]) seen.push(await far.take(wait), far.push({ type: "Ping" })); it.${pick("mutation", "action")}("chat:send"); return [seen, await far.take()]; })`,
    "a client before its first use": code`{ const it = new react.ConvexReactClient(wire.url, far.options); ${pick("", 'it.setAdminAuth("key", { subject: "a" });', "await it.close();")} const watch = it.watchQuery(list, {}); return [watch.journal(), watch.localQueryLogs(), watch.localQueryResult(), await far.take(), it.connectionState(), await far.take()]; }`,
    "a disabled client": code`{ const it = new browser.ConvexClient(wire.url, { ...far.options, disabled: true }); return [await it.${pick("disabled", "client", "getAuth()", "setAuth(async () => null)", "query(list, {})", "mutation(send, {})", "action(send, {})", "connectionState()", "subscribeToConnectionState(() => {})()", "close()", code`${pick("onUpdate(list, {}", "onPaginatedUpdate_experimental(list, {}, { initialNumItems: 1 }")}, () => {})${pick("()", ".unsubscribe()", ".getCurrentValue()", ".getQueryLogs()")}`)}, await far.take()]; }`,
    BaseConvexClient: code`{ const it = new browser.BaseConvexClient(wire.url, (tokens) => far.note(tokens), far.options); const { queryToken } = it.subscribe(${named}); await far.take(); far.transition({ value: 1, journal: "j", ${logLines} }); return [queryToken, it.localQueryResult(${named}), it.localQueryResultByToken(queryToken), it.hasLocalQueryResultByToken(queryToken), it.localQueryLogs(${named}), it.queryJournal(${named}), String(it.getMaxObservedTimestamp()), it.hasAuth(), it.url, it.getCurrentAuthClaims(), await far.take()]; }`,
    "the default logger": code`{ const it = new react.ConvexReactClient(wire.url, { ...far.options, logger: ${flag}, verbose: ${flag} }).logger; const stop = it.addLogLineListener((level, ...parts) => far.note(level, parts)); it.addLogLineListener(() => far.note("too")); ${pick("", "", "stop();")} return [await globals.printing(() => it.${pick("log", "warn", "error", "logVerbose")}("a")), await far.take()]; }`,
    convexQueryOptions: "browser.convexQueryOptions({ args: 1 })",
  },
};

export default [constructionGroup];
