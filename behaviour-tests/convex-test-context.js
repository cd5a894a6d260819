// Programs for the rest of convex-test: limits, metadata, tokens, files, HTTP, and what it refuses.

import { code, fields, pick, several } from "convex-compat/programs";
import { appModules, appSetup, call, drain, failing, id, indexed, note, sortable, write } from "./convex-test.js";
import { flag, scalar } from "./samples.js";

const kind = pick("query", "mutation", "action");
const blob = code`new Blob([${pick('"é"', '""', '"abc"')}]${pick("", ', { type: "text/plain" }')})`;
const store = code`ctx.storage.store(${blob}).then(keep)`;
const costly = pick(
  write,
  code`ctx.db.get(${id})`,
  code`${indexed}.collect()`,
  code`${indexed}.paginate({ cursor: null, numItems: 2 })`,
  "ctx.scheduler.runAfter(0, api.mutation, body(() => 1))",
  store,
  code`ctx.storage.${pick("get", "delete")}(await ${store})`,
  "ctx.storage.get(file)",
  code`ctx.runMutation(api.mutation, body(async (ctx) => ${pick(write, failing, code`{ await ctx.db.get(${id}); await ctx.storage.get(file); throw 1; }`)})).catch(() => {})`,
);
const costs = code`{ ${several(code`await ${costly};`, 3, " ", 1)} return ctx.meta.getTransactionMetrics(); }`;
const counts = [
  "documentsRead",
  "documentsWritten",
  "databaseQueries",
  "functionsScheduled",
  "filesRead",
  "filesWritten",
];
const sizes = ["bytesRead", "bytesWritten", "scheduledFunctionArgsBytes", "fileReadBytes", "fileWriteBytes"];
const limits = code`{ ${pick(code`${pick(...counts)}: ${pick("0", "1", "2")}`, code`${pick(...sizes)}: ${pick("0", "2", "3", "150")}`)} }`;
const replaceable =
  "setTimeout clearTimeout setInterval clearInterval fetch Date Math console process crypto Crypto CryptoKey SubtleCrypto atob btoa Request Response Headers URL URLSearchParams AbortController TextEncoder TextDecoder structuredClone queueMicrotask performance";
const everyCost =
  'async (ctx) => { const id = await ctx.db.insert("notes", { a: 1 }); await ctx.db.get(id); await ctx.db.query("notes").first(); await ctx.scheduler.runAfter(0, api.mutation, { index: -1 }); await ctx.storage.get(await ctx.storage.store(new Blob(["abc"]))); return ctx.meta.getTransactionMetrics(); }';
const identity = fields(
  pick(
    "subject",
    "issuer",
    "tokenIdentifier",
    "name",
    "givenName",
    "familyName",
    "nickname",
    "preferredUsername",
    "profileUrl",
    "pictureUrl",
    "email",
    "emailVerified",
    "gender",
    "birthday",
    "timezone",
    "language",
    "phoneNumber",
    "phoneNumberVerified",
    "address",
    "updatedAt",
    "role",
  ),
  pick('"a"', '"é?>~"', "undefined"),
  8,
);
const metadata =
  "ctx.meta.getRequestMetadata().then(({ requestId, ...rest }) => [requestId.replace(/\\d+/, ''), rest])";
const claim = pick(
  'aud: "a"',
  'aud: ["a", "b"]',
  "aud: []",
  'aud: [""]',
  "aud: 1",
  'sub: "é"',
  'sub: ""',
  "sub: 1",
  'jti: "j"',
  'jti: ""',
  "iss: 1",
  "iat: 1",
  "exp: 1",
  "nbf: 1",
  "Convex_a: 1",
  "cvx: 1",
  'big: "a".repeat(7000)',
);
const signing = code`ctx.auth.signJwt({ claims: ${pick(code`{ aud: "a", ${several(claim, 1)} }`, code`{ aud: "a", ${claim} }`, "{}", "[]", "null", "undefined")}, expiresInSeconds: ${pick("60", "60", "60", "1", "1.5", "0", "3600", "3601", '"1"')} })`;
const step = code`.${pick("eq", "gt", "gte", "lt", "lte")}("${pick("a", "a", "b", "_creationTime")}", ${sortable})`;
const paging = pick(
  "",
  ", maximumRowsRead: 1",
  ", maximumRowsRead: 3",
  ", maximumBytesRead: 100",
  ", endCursor: end",
  ", endCursor: end, maximumRowsRead: 1",
);
const nested = code`ctx.run${pick("Query(api.query", "Mutation(api.mutation")}`;

const contextGroup = {
  name: "a function's context",
  package: "convex-test",
  modules: { ...appModules, globals: "./globals.js" },
  setup: [
    ...appSetup,
    'const file = keep(await t.run((ctx) => ctx.storage.store(new Blob(["abc"]))));',
    'const claimsOf = (token) => token.split(".").slice(0, 2).map((part) => JSON.parse(Buffer.from(part, "base64url"))).map(({ kid, jti, ...rest }) => [rest, typeof kid, jti?.length ?? 0, /^[\\w.-]+$/.test(token)]);',
    "const system = (table) => t.run((ctx) => ctx.db.system.query(table).collect()).then(plain);",
  ],
  length: 5,
  weight: 12,
  steps: {
    "what a mutation used": call("mutation", costs),
    "limits on a nested call": call(
      "mutation",
      code`(await ${costly}, ctx.runMutation(api.mutation, body(async (ctx) => ${costs}), { transactionLimits: ${limits} }))`,
    ),
    "limits on every call": code`tester.convexTest({ schema, modules: files, transactionLimits: ${pick(limits, limits, flag)} }).mutation(api.mutation, body(async (ctx) => ${costs}))`,
    "a limit that is just met": code`{ const name = "${pick(...counts, ...sizes)}"; const under = (transactionLimits) => tester.convexTest({ schema, modules: files, transactionLimits }).mutation(api.mutation, body(${pick(everyCost)})); return under({ [name]: (await under(true))[name].used - ${pick("0", "1")} }); }`,
    "the limits by default": code`tester.convexTest({ schema, modules: files${pick("", ", transactionLimits: true", ", transactionLimits: false", ", transactionLimits: {}")} }).mutation(api.mutation, body(async (ctx) => { for (let left = ${pick("10", "11")}; left > 0; left--) await ctx.storage.store(new Blob(["a"])); return 1; }))`,
    "limits on files that are read": call(
      "mutation",
      code`ctx.runMutation(api.mutation, body((ctx) => ctx.storage.get(file).then(Boolean)), { transactionLimits: { ${pick("filesRead", "fileReadBytes")}: ${pick("0", "1", "2", "3")} } })`,
    ),
    "what a nested call used": call(
      "mutation",
      code`(await ctx.runMutation(api.mutation, body(async (ctx) => { await (${pick(everyCost)})(ctx); await ctx.storage.get(file); await ctx.storage.delete(${pick("file", code`await ${store}`)}); ${pick("", "throw 1;")} })).catch(() => {}), ctx.meta.getTransactionMetrics())`,
    ),
    "a job's large arguments": call(
      "mutation",
      'ctx.scheduler.runAfter(0, api.mutation, { ...body(() => 1), given: "a".repeat(2 ** 20) }).then(ctx.scheduler.cancel)',
    ),
    "a context that is kept": code`{ let kept; await t.${pick("mutation", "query", "run")}(async (ctx) => void (kept = ctx)); return ${pick(code`kept.${pick("db.get(ids[0])", "meta.getFunctionMetadata()", "auth.getUserIdentity()")}`, call("action", code`kept.${pick('db.insert("notes", { a: 1 })', "db.get(ids[0]).then(Boolean)", 'db.query("notes").first().then(Boolean)', "storage.get(file).then(Boolean)", 'storage.store(new Blob(["a"])).then(keep)', "scheduler.runAfter(0, api.mutation, body(() => 1)).then(keep)", "meta.getSnapshotTs()")}`))}; }`,
    "work that outlives its function": code`{ let [late, go] = []; await ${call(pick("mutation", "query"), "void (late = new Promise((done) => (go = done)).then(() => ctx.storage.delete?.(file)))")}; go(); await late; return system("_storage"); }`,
    "an action's call by syscall": call(
      "action",
      pick(
        ...["query", "mutation", "action"].map(
          (each) =>
            `Convex.asyncSyscall("1.0/actions/${each}", JSON.stringify({ name: "app:${each}", args: body(() => 1n) }))`,
        ),
      ),
    ),
    "a function of an absent component": call(
      pick("mutation", "action"),
      code`${pick("server.createFunctionHandle(", "ctx.scheduler.runAfter(0, ", "ctx.runQuery(")}server.componentsGeneric().absent.app.query)`,
    ),
    "what a transaction may not do": call(
      kind,
      code`{ try { return typeof ${pick("setTimeout(() => {})", "setInterval(() => {}, 1e9)", "clearTimeout(0)", "clearInterval(0)", 'await fetch("data:,a")')}; } catch { return "refused"; } }`,
    ),
    "a global that a test replaces": code`globals.throughout({ btoa }, async () => { let own = () => 1; Object.defineProperty(globalThis, "btoa", ${pick("{ value: own, writable: true }", "{ value: own, writable: false, enumerable: true }", "{ get: () => own }", "{ get: () => own, set: (next) => { own = next; } }")}); const inside = await ${call(kind, '[btoa(), Reflect.set(globalThis, "btoa", () => 2), btoa()]')}; const [after, { enumerable, configurable }] = [btoa(), Object.getOwnPropertyDescriptor(globalThis, "btoa")]; try { globalThis.btoa = () => 3; } catch { return [inside, after, "refused"]; } return [inside, after, btoa(), enumerable, configurable]; })`,
    "a global after two calls": code`{ const getter = async () => (await ${call(kind, "1")}, Object.getOwnPropertyDescriptor(globalThis, "btoa").get); return (await getter()) === (await getter()); }`,
    "a job that never falls due": code`{ const own = tester.convexTest(schema, files); const job = await own.run((ctx) => ctx.scheduler.runAfter(1e9, api.mutation, body(() => 1))); let turns = 0; await own.finishAllScheduledFunctions(() => turns++${pick("", ", 20", ", 21")}); return [turns > 1, (await own.run((ctx) => ctx.db.system.get(job))).state]; }`,
    "timers that are replaced meanwhile": code`{ await ${call("mutation", "ctx.scheduler.runAfter(0, api.mutation, body(() => 1))")}; const own = setTimeout; let turns = 0; return t.finishAllScheduledFunctions(() => { clock.runAll(); if (++turns === ${pick("1", "2")}) ${pick("globalThis.setTimeout = own.bind()", 'throw new RangeError("no")')}; }).finally(() => { globalThis.setTimeout = own; return ${pick(drain)}; }); }`,
    "the deployment's address": code`{ process.env.CONVEX_CLOUD_URL = "https://own.example//"; return ${call("mutation", 'claimsOf(await ctx.auth.signJwt({ claims: { aud: "a" }, expiresInSeconds: 60 }))')}.finally(() => delete process.env.CONVEX_CLOUD_URL); }`,
    "an HTTP action's calls": code`{ const http = server.httpRouter(); http.route({ path: "/a", method: "GET", handler: server.httpActionGeneric(async (ctx) => Response.json(await ${pick(code`ctx.${pick("runQuery(api.query", "runMutation(api.mutation", "runAction(api.action")}, body((ctx) => ctx.auth.getUserIdentity()))`, code`ctx.${pick("runMutation", "runAction")}(server.componentsGeneric().part.app.${pick("mutation", "action")}, body(() => 1))`, 'server.getServiceUrl("ai-gateway")', 'ctx.storage.store(new Blob(["a"])).then(Boolean)')})) }); const own = tester.convexTest(schema, { ...files, "./http.js": async () => ({ default: http }) }); own.registerComponent("part", schema, files); return (await own.withIdentity({ name: "a" }).fetch("/a")).json(); }`,
    "an action's call of a component": code`(t.registerComponent("part", schema, files), ${call("action", code`ctx.${pick("runQuery(server.componentsGeneric().part.app.query", "runMutation(server.componentsGeneric().part.app.mutation", "runAction(server.componentsGeneric().part.app.action", "runQuery(await server.createFunctionHandle(api.query)", "runMutation(await server.createFunctionHandle(api.mutation)")}, body(async (ctx) => [await ctx.meta.getFunctionMetadata(), 1n]))`)})`,
    "a test's own files": code`[await t.run(async (ctx) => { const id = await ctx.storage.store(${blob}${pick("", ', { sha256: "x" }')}).then(keep); const got = await ctx.storage.get(id); return [got.type, await ctx.meta.getTransactionMetrics()]; }), await system("_storage")]`,
    "a test app's functions": code`{ const own = tester.defineTestApp({ schema }); const [builder, kind] = ${pick(...["query", "mutation", "action"].flatMap((each) => [each, `internal${each[0]?.toUpperCase()}${each.slice(1)}`].map((builder) => `["${builder}", "${each}"]`)))}; const made = own.defineModules({ app: { it: own[builder]((ctx) => ctx.meta.${pick("getFunctionMetadata", "getTransactionMetrics")}()) } }); return made.createTest(${pick("", "{ transactionLimits: { bytesRead: 1 } }")})[kind](made.${pick("api", "internal")}.app.it); }`,
    "a refused claim": call(
      "mutation",
      code`claimsOf(await ctx.auth.signJwt({ claims: { aud: "a", ${claim} }, expiresInSeconds: 60 }))`,
    ),
    "a syscall": call(
      kind,
      code`JSON.stringify(Object.keys(JSON.parse(await Convex.${pick("asyncSyscall", "asyncSyscall", "syscall", "jsSyscall")}("1.0/${pick("getDeploymentJwks", "getTransactionMetrics", "getRequestMetadata", "getSnapshotTs", "auditLog", "signJwt", "other")}", "{}")) ?? []))`,
    ),
    "the snapshot's time": call(pick("query", "mutation"), "ctx.meta.getSnapshotTs()"),
    "the globals that a function replaces": code`{ const leaked = []; for (const name of "${pick(replaceable)}".split(" ")) { const [own, definition] = [globalThis[name], Object.getOwnPropertyDescriptor(globalThis, name)]; const stand = new Proxy(own, {}); leaked.push(name, await ${call(kind, "Reflect.set(globalThis, name, stand) && globalThis[name] === stand")}, globalThis[name] === stand, definition.configurable, definition.enumerable); if (globalThis[name] === stand) globalThis[name] = own; } return leaked; }`,
    "a module in a folder": code`(t.registerComponent("part", schema, files), t.mutation(server.anyApi.folder.app.mutation, body(async (ctx) => ctx.runQuery(${pick("server.componentsGeneric().part.folder.app.query", "server.anyApi.folder.app.query", "server.anyApi.folder.app.default", "await server.createFunctionHandle(server.componentsGeneric().part.folder.app.query)")}, body((ctx) => ctx.meta.getFunctionMetadata())))))`,
    "a request's metadata": code`t${pick("", code`.withIdentity(${identity})`)}${pick("", code`.withRequestMetadata(${fields(pick("ip", "userAgent"), pick('"a"'))})`)}.${pick("mutation(api.mutation", "action(api.action", "query(api.query")}, body(async (ctx) => [await ctx.auth.getUserIdentity(), await ${pick(metadata)}]))`,
    "a function's metadata": call(
      kind,
      code`ctx.meta.${pick("getFunctionMetadata", "getDeploymentMetadata", "getTransactionMetrics")}()`,
    ),
    signJwt: call(pick("mutation", "mutation", "mutation", kind), code`claimsOf(await ${signing})`),
    jwks: code`{ const token = await ${call("mutation", 'ctx.auth.signJwt({ claims: { aud: "a" }, expiresInSeconds: 60 })')}; const [head, claims, signature] = token.split("."); const [{ x, y, kid, ...rest }] = (await t.jwks()).keys; const [own, curve] = [{ crv: "P-256", kty: "EC", x, y }, { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" }]; return [rest, kid === JSON.parse(Buffer.from(head, "base64url")).kid, kid === Buffer.from(await crypto.subtle.digest("SHA-256", Buffer.from(JSON.stringify(own)))).toString("base64url"), await crypto.subtle.verify(curve, await crypto.subtle.importKey("jwk", own, curve, false, ["verify"]), Buffer.from(signature, "base64url"), Buffer.from(head + "." + claims))]; }`,
    "a service token": call(
      pick("action", kind),
      pick(
        'server.getServiceToken("ai-gateway").then(claimsOf)',
        'server.getServiceUrl("ai-gateway")',
        'server.getServiceToken("other")',
      ),
    ),
    "an index range": call(
      "query",
      code`plain(await ctx.db.query("notes").withIndex("${pick("by_a_b", "by_a_b", "by_creation_time", "by_id", "other")}", (q) => q${several(step, 3, "")}).collect())`,
    ),
    "a page's bounds": code`{ const ask = (more) => t.run((ctx) => ctx.db.query("notes")${pick("", '.order("desc")', '.filter((q) => q.eq(q.field("b"), 0))')}.paginate({ cursor: null, numItems: ${pick("1", "2", "3")}, ...more })); const end = (await ask()).continueCursor; const { page, continueCursor, splitCursor, ...rest } = await ask({ cursor: ${pick("null", "null", "end")}${paging} }); return [plain(page), rest, plain((await ask({ cursor: continueCursor })).page), splitCursor && plain((await ask({ cursor: splitCursor })).page)]; }`,
    "two pages at once": call(
      pick("query", "mutation"),
      code`{ const ask = (ctx) => ${indexed}.paginate({ cursor: null, numItems: 1 }).then(({ isDone }) => isDone); await ask(ctx); return ${pick("ask(ctx)", "ctx.runQuery(api.query, body(ask))")}; }`,
    ),
    count: call("query", 'ctx.db.query("notes").count()'),
    "a table's name with an id": code`[await ${call("mutation", code`ctx.db.${pick("get", "delete", "patch", "replace")}(${pick(code`"notes", ${id}`, code`"notes", ${id}`, code`${pick('"notes"', '"other"', "1")}, ${pick(id, '"x"', '"1"', "1")}`)}, ${pick(note, code`{ ...await ctx.db.get(ids[0]), a: 5${pick("", ", _creationTime: 1", ", _id: ids[1]")} }`, "1")}).then((row) => row?.a)`)}, await all()]`,
    "a document's size": call(
      "mutation",
      code`ctx.db.${pick('insert("notes"', "patch(ids[0]", "replace(ids[0]")}, { a: "a".repeat(2 ** 20 - ${pick("0", "60", "66", "67", "68", "200")}) }).then(() => ctx.db.delete(ids[0]))`,
    ),
    "a vector search": code`(await t.run(async (ctx) => { for (const [n, { _id }] of (await ctx.db.query("notes").collect()).entries()) await ctx.db.patch(_id, { a: [(n * 7) % 5 + 0.5, ${pick("1", "-2")}] }); }), ${call("action", code`ctx.vectorSearch("notes", "${pick("near", "near", "far")}", { vector: ${pick("[1, 2]", "[0, 0]", "[-3, 1]")}, limit: ${pick("1", "5")}${pick("", ', filter: (q) => q.eq("b", 1)')} })`)})`,
    "a file": code`[await ${call(pick("mutation", "action"), code`{ const id = ${pick("file", code`await ${store}`, code`await ctx.runMutation(api.mutation, body((ctx) => ${store}))`, code`await ctx.storage.store(${blob}, { sha256: "x" })`)}; ${pick("", "await ctx.storage.delete(id);")} const got = await ctx.storage.get(id); ${pick("", "", "throw 1;")} return [await got?.text(), got?.type, await ctx.storage.getUrl(id), (await ctx.storage.generateUploadUrl()).replace(/[0-9.]+$/, "drawn")]; }`)}.catch((error) => error.name), await system("_storage")]`,
    "a job's record": code`(await ${call(pick("mutation", "action"), code`ctx.scheduler.${pick("runAfter(1000", "runAt(0")}, ${pick("api.mutation", "api.action", "api.query", "await server.createFunctionHandle(api.mutation)")}, body(async (ctx) => ${pick("{ throw 1; }", code`void bodies.push(await ${pick(metadata)})`, "ctx.scheduler.cancel((await ctx.meta.getRequestMetadata()).scheduledFunctionId)", "ctx.scheduler.runAfter(5, api.mutation, body(() => 1))")})).then(keep)`)}, [await system("_scheduled_functions"), await ${pick(drain, "t.finishAllScheduledFunctions(clock.runAll, 1)", "(clock.runAll(), t.finishInProgressScheduledFunctions())")}, await system("_scheduled_functions"), bodies.at(-1)])`,
    "a component's job": code`{ const part = t.registerComponent("part", schema, files); await ${call(pick("mutation", "action"), "ctx.scheduler.runAfter(0, server.componentsGeneric().part.app.mutation, body(async (ctx) => void bodies.push(await ctx.meta.getFunctionMetadata()))).then(keep)")}; await ${pick(drain)}; return [part && server.getFunctionAddress(part.app.query), bodies.at(-1), await system("_scheduled_functions")]; }`,
    "files after a failure": code`[await ${call("mutation", code`{ ${several(pick(code`await ${store};`, code`await ctx.runMutation(api.mutation, body(async (ctx) => { await ${pick(store, "ctx.storage.delete(file)")}; ${pick("throw 1;", "")} })).catch(() => {});`), 3, " ", 1)} return Promise.all(ids.slice(3).map(async (id) => (await ctx.storage.get(id))?.size ?? null)); }`)}, await t.run((ctx) => Promise.all(ids.slice(3).map(async (id) => (await ctx.storage.get(id))?.size ?? null)))]`,
    "what a column admits": code`tester.convexTest(server.defineSchema({ notes: server.defineTable({ a: v.${pick("int64()", "bytes()", "commitTs()", "boolean()", "null()", "literal(1)", 'id("notes")', 'id("other")', "object({})", "array(v.null())", "record(v.string(), v.null())")} }) }), files).run((ctx) => ctx.db.insert("notes", { a: ${pick(scalar, "1n", "ids[0]", "{}", "[]", "{ a: 1 }", "ctx.db.vars?.commitTs")} }).then(() => 1))`,
    "time and timers": call(
      kind,
      pick(
        "[Date.now(), typeof Date(), new Date(5).getTime()]",
        code`typeof ${pick("setTimeout(() => {})", "clearTimeout(0)", "clearInterval(0)", "clearInterval(setInterval(() => {}))", 'await fetch("data:,a")')}`,
      ),
    ),
    "a commit's time": code`[await ${call(pick("mutation", "mutation", kind), code`{ const a = ${pick("ctx.db.vars.commitTs", "[{ at: ctx.db.vars.commitTs }]")}; ${pick('keep(await ctx.db.insert("notes", { a }));', "await ctx.scheduler.runAfter(0, api.mutation, { given: a });", "await ctx.runQuery(api.query, { ...body((_ctx, given) => given), given: a });")} return a; }`)}, await all()]`,
    "a snapshot": call(
      "mutation",
      code`(await ${write}, ctx.runQuery(api.query, body(async (ctx) => plain(await ctx.db.query("notes").collect())), { useStaleSnapshot: ${flag} }))`,
    ),
    "nested calls that overlap": code`[await ${call("mutation", code`(await Promise.allSettled([${several(code`${nested}, body(async (ctx) => ${pick(write, failing, "1")}))`, 3, ", ", 2)}])).map(({ status }) => status)`)}, await all()]`,
    "an inline function": code`t.${pick("query", "mutation", "action", "run")}(async (ctx) => ${pick("Object.keys(ctx).sort()", "ctx.meta.getFunctionMetadata()", code`{ throw new values.ConvexError(${scalar}); }`)})`,
    "a wrong call": code`t.${kind}(${pick("api.query", "api.mutation", "api.action", "api.missing", "server.anyApi.other.query", 'server.makeFunctionReference("app")', "server.componentsGeneric().absent.app.query")}, ${pick("body(() => 1)", "undefined", "[]")})`,
    "a nested component": code`(t.registerComponent("part", schema, files), t.registerComponent("part/inner", schema, files), t.withIdentity({ name: "a" }).mutation(api.mutation, body((ctx) => ctx.runMutation(server.componentsGeneric().part.app.mutation, body((ctx) => ctx.runMutation(server.componentsGeneric().inner.app.mutation, body(async (ctx) => [await ctx.meta.getFunctionMetadata(), await server.createFunctionHandle(api.query), ${pick("1", code`claimsOf(await ${signing})`)}])))))))`,
    "an HTTP action": code`{ const http = server.httpRouter(); http.route({ path: "/a", method: "${pick("GET", "POST")}", handler: server.httpActionGeneric(async (ctx, request) => Response.json([request.url, await ctx.auth.getUserIdentity(), await ctx.runQuery(api.query, body(() => 1)), await ${pick(metadata)}, await ctx.meta.getFunctionMetadata()])) }); const response = await tester.convexTest(schema, { ...files, "./http.js": async () => ({ default: http }) }).withIdentity({ name: "a" }).fetch("${pick("/a", "/a?b", "/b", "a")}"${pick("", ', { method: "POST" }')}); return [response.status, await response.text()]; }`,
    "a schema": code`tester.convexTest(${pick("undefined", pick("null", "{ modules: files }", "{ schema, modules: files, tables: 1 }"), code`server.defineSchema({ ${pick("notes", '"a b"', "_a")}: server.defineTable(${pick("{ a: v.number() }", '{ "1": v.any() }', "v.union(v.object({ _a: v.any() }))", '{ a: v.id("notes") }', "{ a: v.commitTs() }")}).index("${pick("by_a", "by a")}", ["a"]) }, { schemaValidation: ${flag} })`)}, ${pick("files", "files", "{}")}).run((ctx) => ctx.db.insert("notes", { a: ${pick(scalar, id)} }).then(() => 1))`,
    defineTestApp: code`{ const own = tester.defineTestApp({ schema, components: { "${pick("part", "part", pick("a/b", "a b", ""))}": { register: ${pick("", "", "", "async ")}(t, name) => t.registerComponent(name, schema, files) } } }); const { api, createTest } = own.defineModules({ app: { query: own.${pick("query", "internalQuery")}((ctx) => ctx.runQuery(own.components.part.app.query, body(() => 1))) } }); return createTest().query(api.${pick("app", "app", "app", "other")}.query); }`,
  },
};

/** Apart from the rest, where each program that drew it would pay for its thousand documents. */
const crowdGroup = {
  name: "a large table",
  package: "convex-test",
  modules: appModules,
  setup: appSetup,
  length: 1,
  weight: 0.01,
  steps: {
    "a search of many": code`{ const own = tester.convexTest(schema, files); await own.run(async (ctx) => { for (let a = 0; a < 1025; a++) await ctx.db.insert("notes", { a, text: a < 1023 ? "x y z" : a < 1024 ? "x y" : "x" }); }); const found = []; for (const word of "xyz") for (const read of [(it) => it.collect(), (it) => it.take(1024), ...[{ numItems: 1024 }, { numItems: 2000 }, { numItems: 2000, maximumRowsRead: 1024 }].map((more) => async (it) => (await it.paginate({ cursor: null, ...more })).page)]) found.push(await own.run(async (ctx) => (await read(ctx.db.query("notes").withSearchIndex("find", (q) => q.search("text", word)))).length).catch(() => "refused")); return found; }`,
  },
};

export default [contextGroup, crowdGroup];
