// Programs for convex's values, validators and server library.
import {
  type Area,
  awkwardValue,
  bytes,
  code,
  fields,
  flag,
  key,
  pick,
  quotedKey,
  scalar,
  several,
  steps,
  text,
  validator,
  validatorFields,
  value,
} from "./source.ts";

const encoded = pick(
  code`values.convexToJson(${value})`,
  code`{ ${pick("$integer", "$float", "$bytes", "$set", "$map", "$a")}: ${pick('"AQAAAAAAAAA="', '"AAAAAAAA+H8="', '"AAAAAAAA8D8="', '"AQ=="', '""', "1")} }`,
);
const describe =
  "const describe = ({ kind, isOptional, json, fields, members }) => ({ kind, isOptional, json, fields: fields && Object.keys(fields), members: members?.length });";
const object = code`v.object(${validatorFields})`;

const values: Area = {
  name: "values",
  package: "convex",
  modules: { values: "convex/values" },
  setup: ["const { v } = values;", describe],
  length: 1,
  weight: 30,
  steps: steps({
    convexToJson: code`values.convexToJson(${awkwardValue})`,
    "the order of encoded fields": code`JSON.stringify(values.convexToJson(${fields(key, scalar)}))`,
    jsonToConvex: code`values.jsonToConvex(${encoded})`,
    compareValues: pick(
      code`Math.sign(values.compareValues(${value}, ${pick(value, "undefined")}))`,
      code`[${several(scalar, 8)}].sort(values.compareValues)`,
    ),
    getConvexSize: code`values.getConvexSize(${awkwardValue})`,
    getDocumentSize: code`values.getDocumentSize(${fields(pick(key, "_id", "_creationTime"), value)})`,
    ConvexError: code`[new values.ConvexError(${value})].map((error) => [error, error.message, error instanceof Error])`,
    Base64: code`[values.Base64.fromByteArray(new Uint8Array(${bytes}))].map((text) => [text, values.Base64.toByteArray(text), values.Base64.byteLength(text)])`,
    "a validator": code`describe(${pick(validator, code`v.optional(${validator})`)})`,
    "a wrong validator": code`describe(${pick("v.array(undefined)", "v.object({ a: undefined })", "v.union(undefined)", "v.literal(null)", "v.record(v.optional(v.string()), v.null())", "v.id(1)")})`,
    "v.nullable": code`describe(v.nullable(${validator}))`,
    "a validator's optional": code`describe(${validator}.optional())`,
    "an object's methods": code`describe(${object}.${pick(code`${pick("pick", "omit")}(${several(quotedKey, 2)})`, "partial()", code`extend(${validatorFields})`)})`,
    asObjectValidator: code`describe(values.asObjectValidator(${pick(validatorFields, validator)}))`,
  }),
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
const document = fields(pick(key, "_id", "$a"), pick(value, "undefined"));
const reference = pick(
  "server.anyApi.notes.save",
  "server.anyApi.folder.notes.default",
  'server.makeFunctionReference("notes:save")',
  "server.componentsGeneric().counter.lib.add",
  '"function://handle"',
  "undefined",
);
const args = pick("", code`, ${fields(key, value, 2)}`, ", 1");
const rows = pick("1", "0", "2");
const inFunction = (kind: string, body: ReturnType<typeof pick>): ReturnType<typeof pick> =>
  code`host.invoke(server.${pick(kind)}Generic((ctx) => ${body}), ${rows})`;
const index = pick(
  code`.index(${pick('"by_a"', '"by_b"')}, ${pick(code`[${several(quotedKey)}]`, code`{ fields: ["a"], staged: ${flag} }`)})`,
  code`.searchIndex("find", { searchField: "a"${pick("", ', filterFields: ["b"]', ", staged: true")} })`,
  code`.vectorIndex("near", { vectorField: "a", dimensions: 2${pick("", ', filterFields: ["b"]', ", staged: true")} })`,
);
const small = pick("1", "2", "12", "0", "1", "23", "24", "31", "59", "60", "-1", "1.5");
const schedule = pick(
  code`interval("job", { ${pick("seconds", "minutes", "hours", "minutes: 1, hours")}: ${small} }`,
  code`hourly("job", { minuteUTC: ${small} }`,
  code`daily(${pick('"job"', '"é"')}, { hourUTC: ${small}, minuteUTC: ${small} }`,
  code`weekly("job", { dayOfWeek: ${pick('"monday"', '"sunday"', '"Monday"')}, hourUTC: ${small}, minuteUTC: 1 }`,
  code`monthly("job", { day: ${small}, hourUTC: 1, minuteUTC: ${small} }`,
  'cron("other", "0 * * * *"',
);
const path = pick('"/a"', '"/a/"', '"/a/b/"', '"/"', '"/a"', '"/a/"', '"/a/b"', '"/a/b/"', '"a"', '"/.files/a"');
const method = pick('"GET"', '"GET"', '"GET"', '"POST"', '"HEAD"', '"OPTIONS"', '"get"');
const route = code`it.route({ ${pick("path", "pathPrefix")}: ${path}, method: ${method}, handler: server.httpActionGeneric(async () => {}) });`;
const builder = pick(...["query", "mutation", "action", "internalQuery", "internalMutation", "internalAction"]);

const server: Area = {
  name: "server",
  package: "convex",
  modules: { server: "convex/server", values: "convex/values", host: "./host.js" },
  setup: ["const { v } = values;", "const filled = (it, fill) => (fill(it), it);"],
  length: 1,
  weight: 30,
  steps: steps({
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
      code`ctx.db.${pick(code`insert(${pick('"notes"', '"_storage"')}, ${document})`, code`${pick("patch", "replace")}(${id}, ${document})`, code`delete(${id})`)}`,
    ),
    "a table's name before an id": inFunction(
      "mutation",
      code`ctx.db.${pick('get("notes", "id1")', code`${pick("patch", "replace")}("notes", "id1", ${document})`, 'delete("notes", "id1")')}`,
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
    "a schema": code`JSON.parse(server.defineSchema({ notes: server.defineTable(${pick(validatorFields, object, "v.any()", code`v.union(${object}, ${object})`)})${several(index, 3, "")} }${pick("", code`, { schemaValidation: ${flag} }`)}).export())`,
    crons: code`JSON.parse(filled(server.cronJobs(), (it) => { ${several(code`it.${schedule}, ${pick("server.anyApi.notes.save")}${args});`, 2, " ", 1)} }).export())`,
    "a router": code`[filled(server.httpRouter(), (it) => { ${several(route, 3, " ")} })].map((it) => [it.getRoutes(), it.lookup(${path}, ${method})])`,
    "a function's name": code`${pick("server.getFunctionName", "server.getFunctionAddress")}(${reference})`,
    "a function's handle": inFunction("mutation", code`server.createFunctionHandle(${reference})`),
    "the pagination validators": pick(
      "server.paginationOptsValidator.json",
      "server.paginationResultValidator(v.string()).json",
    ),
  }),
};

export const convexAreas = [values, server];
