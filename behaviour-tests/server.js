// Programs for convex's server library: what functions ask of the backend.
import { code, fields, lacking, options, pick, several } from "convex-compat/programs";
import { awkwardValue, key, quotedKey, scalar, text, validator, validatorFields, value } from "./samples.js";

const operand = pick(code`q.field(${pick(quotedKey, '"a.b"')})`, scalar, "undefined");
const arithmetic = pick(
  operand,
  code`q.${pick("add", "sub", "mul", "div", "mod")}(${operand}, ${operand})`,
  code`q.neg(${operand})`,
);
const comparison = code`q.${pick("eq", "neq", "lt", "lte", "gt", "gte")}(${arithmetic}, ${operand})`;
const condition = pick(comparison, code`q.${pick("and", "or")}(${several(comparison, 2)})`, code`q.not(${comparison})`);
const range = several(
  code`.${pick("eq", "gt", "gte", "lt", "lte")}(${quotedKey}, ${pick(scalar, "undefined")})`,
  3,
  "",
);
const source = pick(
  "",
  ".fullTableScan()",
  '.withIndex("by_a")',
  code`.withIndex("by_a", (q) => q${range})`,
  code`.withSearchIndex("find", (q) => q.search("a", ${text})${pick("", code`.eq("b", ${scalar})`)})`,
);
const refinement = several(pick(code`.order(${pick('"asc"', '"desc"')})`, code`.filter((q) => ${condition})`), 2, "");
const pageOptions = code`{ numItems: ${pick("1", "2", "0", "undefined")}, cursor: ${pick("null", '"c"')}${pick("", ', endCursor: "e"', ", maximumRowsRead: 3", ", maximumBytesRead: 9")} }`;
const ending = pick(
  "collect()",
  "first()",
  "unique()",
  code`take(${pick("0", "2", "-1", "1.5", "undefined")})`,
  code`paginate(${pageOptions})`,
);
const id = pick('"id1"', '"id1"', "undefined", "1");
const content = fields(pick(key, "_id", "$a"), pick(value, "undefined"));
const document = pick(content, content, content, "undefined");
export const reference = pick(
  "server.anyApi.notes.save",
  "server.anyApi.folder.notes.default",
  'server.makeFunctionReference("notes:save")',
  "server.componentsGeneric().counter.lib.add",
  '"function://handle"',
  pick('"notes:save"', "undefined", "{}", "server.anyApi.notes", "server.componentsGeneric()"),
);
export const args = pick("", code`, ${fields(key, value, 2)}`, ", 1");
const rows = pick("1", "0", "2");
const inFunction = (kind, body) => code`host.invoke(server.${pick(kind)}Generic((ctx) => ${pick(body)}), ${rows})`;
const reuse = pick("first()", "collect()", 'order("desc")', "[Symbol.asyncIterator]()", "next()", "return()").map(
  (call) => call.replace(/^\[/, "valueOf()["),
);
const auditKey = pick(key, key, key, "$a");
const audited = pick(
  "1",
  "null",
  '"a"',
  "Symbol()",
  code`server.log.vars.${pick("requestId", "ip", "userAgent", "now", "convexActor")}.valueOf()`,
);
const builder = pick(...["query", "mutation", "action", "internalQuery", "internalMutation", "internalAction"]);

const searching = (filter) => code`db.query("notes").withSearchIndex("find", (q) => ${filter}).first()`;
const incomplete = pick(
  ...["get", "delete", "normalizeId"].map((name) => lacking(`db.${name}`, '"notes"', '"id1"')),
  ...["patch", "replace"].map((name) => lacking(`db.${name}`, '"id1"', "{}")),
  lacking("db.insert", '"notes"', "{}"),
  code`${pick(lacking('db.query("notes").withIndex', '"by_a"'), lacking('db.query("notes").withSearchIndex', '"find"', '(q) => q.search("a", "b")'), lacking('db.query("notes").order', '"asc"'), lacking('db.query("notes").filter', "() => true"), lacking('db.query("notes").limit', "1"))}.first()`,
  lacking('db.query("notes").paginate', "{ cursor: null, numItems: 1 }"),
  searching(pick(lacking("q.search", '"a"', '"b"'), lacking('q.search("a", "b").eq', '"b"', "1"))),
  code`db.query("notes").filter((q) => ${lacking("q.field", '"a"')}).first()`,
  ...["runAfter", "runAt"].map((name) => lacking(`scheduler.${name}`, "1", "server.anyApi.a.b")),
  lacking("scheduler.cancel", '"id1"'),
  ...["getUrl", "getMetadata", "delete", "get", "store"].map((name) => lacking(`storage.${name}`, '"id1"')),
  lacking("vectorSearch", '"notes"', '"near"', "{ vector: [1] }"),
  code`vectorSearch("notes", "near", { ${pick("", "vector: 1", 'vector: "ab"', code`vector: [1], filter: (q) => q.eq(${pick("1", "undefined")}, 1)`)} })`,
);
const bound = code`q.${pick("eq", "gt", "gte", "lt", "lte")}("a", 1)`;
const anyBuilder = pick(builder, builder, "httpAction");
const browserWindow = pick("{}", "{ __convexAllowFunctionsInBrowser: true }");

const serverGroup = {
  name: "server",
  package: "convex",
  modules: { server: "convex/server", values: "convex/values", host: "./host.js", globals: "./globals.js" },
  setup: ["const { v } = values;"],
  length: 1,
  weight: 50,
  steps: {
    "a query": inFunction(
      "query",
      code`ctx.db${pick('.query("notes")', '.query("notes")', '.query("_storage")', '.system.query("_storage")')}${source}${refinement}.${ending}`,
    ),
    "a query's results": inFunction("query", code`ctx.db.query("notes")${source}.${ending}`),
    "a query's filter": inFunction("query", code`ctx.db.query("notes").filter((q) => ${condition}).first()`),
    "iterating a query": inFunction(
      "query",
      code`(async () => { for await (const row of ctx.db.query("notes")) ${pick("return row", "continue")}; })()`,
    ),
    "db.get": inFunction(
      "query",
      code`ctx.db${pick("", ".system")}.${pick(code`get(${id})`, code`normalizeId(${pick('"notes"', '"_storage"')}, ${id})`)}`,
    ),
    "a write": inFunction(
      "mutation",
      code`ctx.db.${pick(code`insert(${pick('"notes"', '"_storage"', "undefined")}, ${document})`, code`${pick("patch", "replace")}(${id}, ${document})`, code`delete(${id})`)}`,
    ),
    "a table's name before an id": inFunction(
      "mutation",
      code`ctx.db.${pick('get("notes", "id1")', code`${pick("patch", "replace")}("notes", "id1", ${document})`, 'delete("notes", "id1")')}`,
    ),
    "a table's own methods": inFunction(
      "mutation",
      code`ctx.db${pick("", "", ".system")}.table(${pick('"notes"', '"notes"', '"_storage"')}).${pick('get("id1")', "query().first()", "insert({ a: 1 })", 'patch("id1", { a: 1 })', 'replace("id1", { a: 1 })', 'delete("id1")')}`,
    ),
    "a query used twice": inFunction(
      "query",
      code`(async (it) => [await it.${reuse}, await it.${reuse}].map(Boolean))(ctx.db.query("notes")${source})`,
    ),
    "a misused query": inFunction(
      pick("query", "mutation"),
      code`ctx.db.query("notes")${pick("", ".fullTableScan()", ".limit(1).collect()", ".count()", '.withIndex("by_a", (q) => (q.eq("a", 1), q.eq("b", 1))).first()', '.withSearchIndex("find", (q) => (q.search("a", "b"), q.eq("b", 1))).first()', '.withSearchIndex("find", (q) => q.search("a", "b").eq("b")).first()', ".withIndex().first()", ".fullTableScan().limit(1).first()")}`,
    ),
    "a missing argument": code`host.invoke(server.mutationGeneric((ctx) => ctx.${incomplete}))`,
    "an action's missing argument": code`host.invoke(server.actionGeneric((ctx) => ctx.${incomplete}))`,
    "a builder used twice": inFunction(
      "query",
      code`ctx.${pick(code`db.query("notes").withIndex("by_a", (q) => (${bound}, ${pick(bound, "q")})).first()`, searching(pick('(q.search("a", "b"), q)', '((it) => (it.eq("b", 1), it))(q.search("a", "b"))')), code`db.query("notes").${pick('withIndex("by_a"', 'withSearchIndex("find"')}, (q) => (ctx.kept = q)).first().then(() => ctx.kept.eq("a", 1) && 1)`)}`,
    ),
    "a query's iterator": inFunction(
      "query",
      code`(async (it) => JSON.stringify([${several(pick("await it.next()", "await it.return()"), 3, ", ", 1)}].map(({ done, value }) => [done, typeof value])))(ctx.db.query("notes")[Symbol.asyncIterator]())`,
    ),
    "many filters": inFunction(
      "query",
      code`Array(${pick("255", "256", "257")}).fill().reduce((it) => it.filter(() => true), ctx.db.query("notes")) && 1`,
    ),
    "a query as a result": inFunction(pick("query", "mutation"), code`ctx.db.query("notes")${source}`),
    "a database's parts": inFunction(
      pick("query", "mutation"),
      code`[ctx.db.system.system === undefined, ${pick("ctx.db.vars.commitTs", "1")}]`,
    ),
    "an HTTP action's context": inFunction(
      "httpAction",
      code`ctx.${pick("auth.getUserIdentity()", "meta.getFunctionMetadata()", "runQuery(server.anyApi.a.b).then(Boolean)", 'storage.getUrl("id1")', 'storage.get("id1")', 'scheduler.cancel("id1")', 'vectorSearch("notes", "near", { vector: [1] })')}`,
    ),
    "a call outside a backend": code`{ let kept; await host.invoke(server.${pick("mutation", "action")}Generic((ctx) => void (kept = ctx))); return globals.throughout({ Convex: ${pick("undefined", "{}")} }, () => kept.${pick('storage.getUrl("id1")', 'storage.get("id1")', 'db?.normalizeId("notes", "id1")')}); }`,
    "a function in a browser": code`globals.printing(() => globals.during({ window: ${browserWindow} }, () => { ${pick("", code`Object.defineProperty(globalThis, "window", { get: (() => (${browserWindow})).bind() });`)} server.${anyBuilder}Generic(() => {}); }))`,
    "a warning of a direct call": code`globals.printing(() => server.${anyBuilder}Generic(() => 1)${pick("", "._handler")}())`,
    "an undefined validator": code`{ const own = v.object({ a: v.null() }); own.fields.a = { json: undefined }; return server.${builder}Generic({ ${pick("args", "returns")}: own, handler() {} }).${pick("exportArgs", "exportReturns")}(); }`,
    "what other copies of convex read": pick(
      'server.anyApi.a.b[Symbol.for("functionName")]',
      'server.componentsGeneric().a.b[Symbol.for("toReferencePath")]',
      "[server.anyApi.a.b, server.componentsGeneric().a].map((it) => it[Symbol.iterator])",
      "server.httpActionGeneric(() => {}).isHttp",
      "server.ROUTABLE_HTTP_METHODS",
    ),
    "a failed syscall": code`host.invoke(server.${pick("query", "mutation")}Generic((ctx) => ctx.${pick('db.get("id1")', "meta.getTransactionMetrics()", "runQuery(server.anyApi.a.b)")}), 1, {}, { message: ${pick('"no"', '"Unknown async operation"')}${pick("", code`, data: values.convexToJson(${scalar})`)} })`,
    "a function's metadata": code`host.invoke(server.${builder}Generic((ctx) => ctx.meta.${pick("getFunctionMetadata", "getDeploymentMetadata", "getTransactionMetrics", "getRequestMetadata", "getSnapshotTs")}()), ${rows})`,
    "a function's context": code`host.invoke(server.${builder}Generic((ctx) => Object.entries(ctx).map(([name, part]) => [name, typeof part.${pick("getUrl", "getMetadata", "store", "insert", "runAfter")}]).sort()))`,
    "a function called directly": code`server.${pick(builder, "httpAction")}Generic((...given) => given)${pick("", "._handler")}(1, 2)`,
    "a token": pick(
      inFunction("mutation", 'ctx.auth.signJwt({ claims: { aud: "a" }, expiresInSeconds: 5 })'),
      inFunction("action", code`server.${pick("getServiceToken", "getServiceUrl")}(${pick('"a"', "")})`),
    ),
    "the audit log": inFunction(
      "mutation",
      code`server.log.audit(${fields(auditKey, pick(audited, code`[${audited}]`, fields(auditKey, audited, 2)), 2)})`,
    ),
    "a nested call's options": inFunction(
      pick("query", "mutation", "mutation"),
      code`ctx.${pick("runQuery", "runMutation")}(server.anyApi.a.b, {}, ${options("useStaleSnapshot: true", "transactionLimits: { bytesRead: 1 }")})`,
    ),
    "a mutation's files": inFunction(
      "mutation",
      code`ctx.storage.${pick(code`store(${pick('new Blob(["a"], { type: "a/b" })', '"a"')}${pick("", ', { sha256: "x" }')})`, 'get("id1").then(async (blob) => blob && [blob.type, await blob.text()])')}`,
    ),
    "the scheduler": inFunction(
      "mutation",
      code`ctx.scheduler.${pick(code`runAfter(${pick("0", "1500", "-1", "NaN", '"1"')}, ${reference}${args})`, code`runAt(${pick("0", "1500", "new Date(2500)", '"1"')}, ${reference}${args})`, code`cancel(${id})`)}`,
    ),
    "an action's scheduler": inFunction(
      "action",
      code`ctx.scheduler.${pick(code`${pick("runAfter", "runAt")}(1500, ${reference}${args})`, 'cancel("id1")')}`,
    ),
    storage: code`host.invoke(server.${pick("mutation", "action")}Generic((ctx) => ctx.storage.${pick(code`${pick("getUrl", "getMetadata", "delete")}(${id})`, "generateUploadUrl()")}))`,
    "an action's storage": inFunction(
      "action",
      pick('ctx.storage.get("id1")', 'ctx.storage.store(new Blob(["a"]), { sha256: "x" })'),
    ),
    "a nested call": inFunction("mutation", code`ctx.${pick("runQuery", "runMutation")}(${reference}${args})`),
    "an action's call": inFunction(
      "action",
      code`ctx.${pick("runQuery", "runMutation", "runAction")}(${reference}${args})`,
    ),
    vectorSearch: inFunction(
      "action",
      code`ctx.vectorSearch("notes", "near", { vector: ${pick("[1, 2]", "[]")}${pick("", ", limit: 2", code`, filter: (q) => ${pick(code`q.eq("a", ${scalar})`, 'q.or(q.eq("a", 1), q.eq("b", 2))')}`)} })`,
    ),
    auth: code`host.invoke(server.${builder}Generic((ctx) => ctx.auth.getUserIdentity()), ${rows})`,
    "a function's arguments and result": code`host.invoke(server.${builder}Generic((_ctx, args) => ${pick("args", "undefined", code`(${awkwardValue})`)}), 1, values.convexToJson(${fields(key, value)}))`,
    "a thrown ConvexError": code`host.invoke(server.${builder}Generic(() => { throw new values.ConvexError(${value}); }))`,
    "a registered function": code`[server.${builder}Generic({ ${pick("", code`args: ${pick(validatorFields, validator)}, `)}${pick("", code`returns: ${pick(validatorFields, validator)}, `)}handler() {} })].map((it) => [it.exportArgs(), it.exportReturns(), it.isQuery, it.isMutation, it.isAction, it.isPublic, it.isInternal])`,
    "a function's name": code`${pick("server.getFunctionName", "server.getFunctionAddress")}(${reference})`,
    "a reference's tag": code`[String(Object.prototype.toString.call(${reference})), server.filterApi(1)]`,
    "a function's handle": inFunction("mutation", code`server.createFunctionHandle(${reference})`),
    "the pagination validators": pick(
      "server.paginationOptsValidator.json",
      "server.paginationResultValidator(v.string()).json",
    ),
  },
};

export default [serverGroup];
