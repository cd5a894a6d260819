// Programs for convex's values, validators and server library.
import {
  type Area,
  awkwardValue,
  bytes,
  type Code,
  code,
  commitTime,
  fields,
  float,
  key,
  options,
  pick,
  quotedKey,
  scalar,
  several,
  text,
  validator,
  validatorFields,
  value,
} from "./source.ts";

const encoded = pick(
  code`values.convexToJson(${value})`,
  code`{ ${pick("$integer", "$float", "$bytes", "$set", "$map", "$a", "$commitTs")}: ${pick('"AQAAAAAAAAA="', '"AAAAAAAA+H8="', '"AAAAAAAA8D8="', '"AQ=="', '"AQ"', '""', "1", "null")}${pick("", "", ", a: 1")} }`,
  pick("undefined", "1n"),
);
const describe =
  "const describe = ({ kind, isOptional, json, fields, members }) => ({ kind, isOptional, json, fields: fields && Object.keys(fields), members: members?.length });";
const object = code`v.object(${validatorFields})`;
const newer = pick(
  "v.commitTs()",
  code`v.function(${pick("", options('fnType: "query"', code`args: ${pick(validatorFields, object)}`, "returns: v.null()"))})`,
);
const oddFloat = pick(
  float,
  code`new Float64Array(new BigInt64Array([${pick("-1n", "-2n", "2n ** 63n - 1n")}]).buffer)[0]`,
);
const longText = code`[${several(pick(text, '"\\u07ff"', '"\\u0800"', '"\\x7f"', '"\\x80"', '"😁"', '"\\u{10000}"', '"\\u{10ffff}"'), 3)}].join("")`;

const values: Area = {
  name: "values",
  package: "convex",
  modules: { values: "convex/values" },
  setup: ["const { v } = values;", describe],
  length: 1,
  weight: 30,
  steps: {
    convexToJson: code`values.convexToJson(${awkwardValue})`,
    "the order of encoded fields": code`JSON.stringify(values.convexToJson(${fields(key, scalar)}))`,
    jsonToConvex: code`values.jsonToConvex(${encoded})`,
    compareValues: pick(
      code`Math.sign(values.compareValues(${value}, ${pick(value, "undefined")}))`,
      code`[${several(scalar, 8)}].sort(values.compareValues)`,
      code`Math.sign(values.compareValues(${oddFloat}, ${oddFloat}))`,
      code`Math.sign(values.compareValues(${longText}, ${longText}))`,
    ),
    "a commit's time": code`[${commitTime}].map((it) => ${pick("values.convexToJson([it])", "values.getConvexSize(it)", "String(it)", "it + 1", "it.valueOf()", "JSON.stringify(it)", code`values.compareValues(it, ${pick(scalar, "2n ** 63n - 1n")})`)})`,
    "a newer validator": code`describe(${pick(newer, code`v.optional(${newer})`, code`${newer}.optional()`)})`,
    getConvexSize: code`values.getConvexSize(${pick(awkwardValue, longText)})`,
    getDocumentSize: code`values.getDocumentSize(${fields(pick(key, "_id", "_creationTime"), pick(value, longText, "undefined"))}${pick("", "", ", { customIdLength: 3 }")})`,
    "Base64 in other forms": pick(
      code`values.Base64.fromByteArrayUrlSafeNoPadding(new Uint8Array(${pick(bytes, "[251, 255, 190, 251]")}))`,
      code`values.Base64.toByteArray(${pick('"-_-_"', '"+/+/"', '"AQ"')})`,
      "values.Base64.fromByteArray(Uint8Array.from({ length: 16390 }, (_, n) => n)).slice(-20)",
    ),
    ConvexError: code`[new values.ConvexError(${value})].map((error) => [error, error.message, error instanceof Error])`,
    Base64: code`[values.Base64.fromByteArray(new Uint8Array(${bytes}))].map((text) => [text, values.Base64.toByteArray(text), values.Base64.byteLength(text)])`,
    "a validator": code`describe(${pick(validator, code`v.optional(${validator})`)})`,
    "a wrong validator": code`describe(${pick("v.array(undefined)", "v.object({ a: undefined })", "v.union(undefined)", "v.literal(null)", "v.record(v.optional(v.string()), v.null())", "v.id(1)", "v.object({ a: 1 })", "v.union(1)", code`v.record(${pick("v.string()", "undefined", "{}")}, ${pick("v.optional(v.null())", "v.null()", "undefined", "{}")})`)})`,
    "a validator's parts": code`[${validator}].flatMap((it) => [it, it.optional()]).map((it) => [it.isConvexValidator, it.tableName, it.value?.json ?? it.value, it.key?.json, it.element?.json])`,
    "v.nullable": code`describe(v.nullable(${validator}))`,
    "a validator's optional": code`describe(${validator}.optional())`,
    "an object's methods": code`describe(${object}.${pick(code`${pick("pick", "omit")}(${several(quotedKey, 2)})`, "partial()", code`extend(${validatorFields})`)})`,
    asObjectValidator: code`describe(values.asObjectValidator(${pick(validatorFields, validator)}))`,
  },
};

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
const inFunction = (kind: string | Code, body: string | Code): Code =>
  code`host.invoke(server.${pick(kind)}Generic((ctx) => ${pick(body)}), ${rows})`;
const reuse = pick("first()", "collect()", 'order("desc")', "[Symbol.asyncIterator]()", "next()", "return()").map(
  (call) => call.replace(/^\[/, "valueOf()["),
);
const auditKey = pick(key, key, key, "$a");
const audited = pick(
  "1",
  "null",
  '"a"',
  "Symbol()",
  code`server.log.vars.${pick("requestId", "ip", "userAgent", "now", "convexActor")}`,
);
const builder = pick(...["query", "mutation", "action", "internalQuery", "internalMutation", "internalAction"]);

const server: Area = {
  name: "server",
  package: "convex",
  modules: { server: "convex/server", values: "convex/values", host: "./host.js" },
  setup: ["const { v } = values;"],
  length: 1,
  weight: 40,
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

export const convexAreas = [values, server];
