// Programs for the parts of convex-helpers that need no database.
import { code, fields, options, pick, several } from "convex-compat/programs";
import {
  awkwardValue,
  commitTime,
  flag,
  key,
  quotedKey,
  validator,
  validatorAndValue,
  validatorFields,
  value,
} from "./samples.js";

const smallFields = fields(key, pick("v.string()", "v.optional(v.string())", "v.number()"), 2);
const object = code`v.object(${smallFields})`;
const shape = pick(
  object,
  code`v.union(${object}, ${pick(object, code`v.union(${object})`, "v.null()")})`,
  "v.string()",
);

const validators = {
  name: "validators",
  package: "convex-helpers",
  modules: {
    values: "convex/values",
    server: "convex/server",
    helpers: "convex-helpers",
    validators: "convex-helpers/validators",
    standard: "convex-helpers/standardSchema",
    tables: "convex-helpers/server",
  },
  setup: [
    "const { v } = values;",
    "const isPart = (part, whole) => Object(part) !== part ? Object.is(part, whole) : Object(whole) === whole && Object.keys(part).every((name) => isPart(part[name], whole[name]));",
    "const parsed = (validator, given) => { const made = validators.parse(validator, given); return { fits: validators.validate(validator, made) && isPart(made, given), made }; };",
    "const refusalOf = (work) => { try { return work(); } catch ({ name, expected, got, path }) { return [name, expected, got, path]; } };",
  ],
  length: 1,
  weight: 20,
  steps: {
    validate: code`validators.validate(${validatorAndValue}${pick("", ", { throw: true }", ", { allowUnknownFields: true }")})`,
    "an id's table": code`refusalOf(() => validators.validate(v.id(${pick('"notes"', '"_storage"')}), ${pick('"a"', '"b"', "1")}, { throw: ${flag}, db: { normalizeId: (_table, id) => (id === "a" ? id : null), system: { normalizeId: (_table, id) => (id === "b" ? id : null) } } }))`,
    "a commit's time": pick(
      "validators.vRequired(v.optional(v.commitTs())).json",
      code`validators.validate(v.commitTs(), ${pick(commitTime, "1n", "1")})`,
    ),
    "the deployment's name": code`{ process.env.CONVEX_CLOUD_URL = ${pick('"https://a-b.convex.cloud"', '"http://a"', '""')}; return [tables.deploymentName(), typeof tables.missingEnvVariableUrl("A", "b")]; }`,
    parse: code`parsed(${validatorAndValue})`,
    "what parse makes": code`Object.getOwnPropertyDescriptors(validators.parse(${pick("v.object({ a: v.any() })", "v.record(v.string(), v.any())", "v.union(v.object({}), v.object({ a: v.any() }))")}, { a: 1, ["__proto__"]: 2 }))`,
    "an object of another kind": code`refusalOf(() => validators.validate(${pick("v.object({})", "v.record(v.string(), v.any())")}, ${pick("new Map()", "new (class {})()", "new (class Object {})()", "Object.create(null)", "Object.create(Object.create(null))")}, { throw: ${flag} }))`,
    "a validator that throws":
      'standard.toStandardSchema(v.object({ a: v.any() }))["~standard"].validate({ get a() { throw new RangeError("no"); } })',
    partial: code`values.asObjectValidator(validators.partial(${pick(validatorFields, code`v.object(${validatorFields})`)})).json`,
    "literals and nullable": pick(
      code`validators.literals(${several(pick('"a"', "1", "true"))}).json`,
      code`validators.nullable(${validator}).json`,
    ),
    withSystemFields: code`v.object(validators.withSystemFields("notes", ${validatorFields})).json`,
    "pick and omit": code`helpers.${pick("pick", "omit")}(${fields(key, value)}, [${several(quotedKey)}])`,
    "pruneNull and nullThrows": pick(
      code`helpers.pruneNull([${several(pick("null", "0", "undefined"))}])`,
      code`helpers.nullThrows(${pick("null", "0", "undefined")})`,
    ),
    "a refusal": code`refusalOf(() => validators.validate(${pick(validatorAndValue, code`${validator}, ${awkwardValue}`, code`v.record(v.literal("a"), v.any()), ${fields(key, value)}`, code`v.object({}), ${pick("new Date(0)", "Object.create(Object.create(null))", "[]")}`)}, { throw: true }))`,
    "an absent value": code`validators.${pick("validate", "parse")}(${pick(validator, code`v.optional(${validator})`, code`v.record(v.string(), ${validator})`, object)}, ${pick("undefined", "{ a: undefined }")})`,
    toStandardSchema: code`((own, given) => { const { validate, ...rest } = standard.toStandardSchema(own)["~standard"]; const { value, issues } = validate(given); return [rest, value, issues?.map(({ path }) => path)]; })(${validatorAndValue})`,
    "partial of a validator": code`v.object({ a: validators.partial(${pick(shape, code`v.optional(${shape})`)}) }).json`,
    addFieldsToValidator: code`validators.addFieldsToValidator(${pick(shape, smallFields)}, ${smallFields}).json`,
    "doc and typedV": code`((own) => v.object({ a: ${pick('validators.doc(own, "notes")', 'validators.typedV(own).doc("notes")', 'validators.typedV(own).id("notes")')} }).json)(server.defineSchema({ notes: server.defineTable(${shape}) }))`,
    vRequired: code`v.object({ a: validators.vRequired(${pick(validator, code`v.optional(${validator})`)}) }).json`,
    "stand-ins": code`v.object({ a: validators.${pick('brandedString("a")', "deprecated", "pretend(v.null())", "pretendRequired(v.null())")} }).json`,
    Table: code`{ const it = tables.Table("notes", ${smallFields}); return [it.name, it.table.export(), it.doc.json, it._id.json, ...["systemFields", "withSystemFields", "withoutSystemFields"].map((name) => v.object(it[name]).json)]; }`,
    "withoutSystemFields and assert": pick(
      "helpers.withoutSystemFields({ _id: 1, _creationTime: 1, a: 1 })",
      code`helpers.assert(${pick("0", "1")}, ${pick('"no"', '() => "no"')})`,
    ),
    asyncMap: code`helpers.asyncMap([${several(value)}], async (each, index) => [each, index])`,
  },
};

export const customization = code`{ args: ${pick("{}", "{ b: v.optional(v.number()) }")}, input: async (ctx, args) => ({ ctx: { ${pick("one", "two")}: [ctx.one, args] }, args: ${pick("{}", "{ c: 1 }")}${pick("", ", onSuccess: ({ ctx, args, result }) => void log.push([ctx.one, args, result])")} }) }`;
const builder = code`custom.${pick("customMutation(server.mutationGeneric", "customAction(server.actionGeneric", "customQuery(server.queryGeneric", code`customQuery(custom.customQuery(server.queryGeneric, ${customization})`)}, ${pick(customization, code`custom.customCtxAndArgs(${customization})`, "custom.customCtx((ctx, extra) => ({ two: extra }))", "custom.NoOp", "{}")})`;
const origin = pick(
  ...["https://a.example", "https://b.a.example", "http://b.a.example", "https://ba.example", "odd"].map(
    (each) => `"${each}"`,
  ),
);
const corsOptions = options(
  code`allowedOrigins: ${pick(code`[${origin}]`, '["*"]', '["*.a.example"]', '["*.a.example"]', '["a.example", "*"]', 'async () => ["https://a.example"]')}`,
  code`allowCredentials: ${flag}`,
  'allowedHeaders: ["X-A", "X-C"]',
  code`exposedHeaders: [${pick('"X-B", "X-D"', "")}]`,
  "browserCacheMaxAge: 5",
  "enforceAllowOrigins: true",
);

const functions = {
  name: "functions",
  package: "convex-helpers",
  modules: {
    values: "convex/values",
    server: "convex/server",
    custom: "convex-helpers/server/customFunctions",
    cors: "convex-helpers/server/cors",
    hono: "convex-helpers/server/hono",
    sessions: "convex-helpers/server/sessions",
    browser: "convex-helpers/browser",
    testing: "convex-helpers/testing",
    wire: "./deployment.js",
    host: "./host.js",
    globals: "./globals.js",
  },
  setup: ["const { v } = values;", "const log = [];"],
  length: 1,
  weight: 14,
  steps: {
    "a custom function": code`{ const it = ${builder}({ ${pick("", "args: { a: v.number() }, ", "args: v.object({ a: v.number() }), ")}${pick("", "returns: v.string(), ", "extra: 1, ")}handler: (ctx, args) => JSON.stringify([ctx.one, ctx.two, typeof ctx.db, args]) }); return [it.exportArgs(), it.exportReturns(), await host.invoke(it, 1, ${pick("{ a: 1 }", "{ a: 1, b: 2 }")}), log]; }`,
    "custom functions built on each other": code`{ const it = [${several(pick("custom.customCtx(() => ({ one: 1 }))", "custom.customCtx((ctx) => ({ two: [ctx.one] }))", customization), 3, ", ", 2)}].reduce((inner, each) => custom.${pick("customQuery(inner, each), server.queryGeneric", "customMutation(inner, each), server.mutationGeneric", "customAction(inner, each), server.actionGeneric")})({ ${pick("args: { a: v.number() }, ", "args: { a: v.number() }, ", "")}handler: async (ctx, args) => JSON.stringify([ctx.one, ctx.two, args]) }); return [await (it._handler ?? it)({}, { a: 1 }), log]; }`,
    "a Hono router": code`{ const app = new hono.Hono(); ${several(code`app.${pick("get", "post", "all", "use")}(${pick('"/a"', '"/:name"', '"/*"')}, (c) => c.text(c.req.routePath + c.env.mark));`, 3, " ")} const http = new hono.HttpRouterWithHono(app); ${pick("", 'http.route({ path: "/b", method: "GET", handler: server.httpActionGeneric(async () => new Response("own")) });')} const [path, method] = [${pick('"/a"', '"/b"', '"/a/b"')}, ${pick('"GET"', '"HEAD"', '"POST"')}]; const [handler, ...route] = http.lookup(path, method); return [http.getRoutes().map(([path, method, { isHttp }]) => [path, method, isHttp]), route, await (await handler._handler({ mark: "!" }, new Request("https://site.example" + path, { method }))).text()]; }`,
    "added arguments": code`{ const echo = Object.fromEntries(["query", "mutation", "action", "runQuery", "runMutation", "runAction"].map((name) => [name, (...args) => [name, args]])); return ${pick(code`browser.withArgs(echo, { a: 1 }).${pick("query", "mutation", "action")}`, code`sessions.runSessionFunctions(echo, "s").runSession${pick("Query", "Mutation", "Action")}`)}("f"${pick("", ", { a: 2, b: 2 }")}); }`,
    ConvexTestingHelper: code`{ const far = wire.deployment(clock); const it = far.inBrowser(() => new testing.ConvexTestingHelper(${options("backendUrl: wire.url", 'adminKey: "key"')})); const who = [it.newIdentity({}), it.newIdentity({ name: "a" })]; await far.take(); far.follow("call", it${pick("", ".withIdentity(who[1])")}.${pick("query", "mutation", "action")}(server.anyApi.a.b, { a: 1 })); const sent = await far.take(); far.respond({ result: 1 }); far.transition({ value: 2 }); return [who, sent, await far.take(), await it.close().then(far.take)]; }`,
    "the routes of corsRouter": code`{ const http = server.httpRouter(); const router = cors.corsRouter(http, ${corsOptions}); for (const method of [${several(pick('"GET"', '"POST"', '"PUT"', '"DELETE"', '"PATCH"', '"OPTIONS"'), 2, ", ", 1)}]) router.route({ ${pick('path: "/a/"', 'pathPrefix: "/a/"')}, method, handler: server.httpActionGeneric(async () => new Response()), ...${corsOptions} }); const response = await http.lookup("/a/", "OPTIONS")[0]._handler({}, new Request("https://site.example/a/", { method: "OPTIONS", headers: { origin: ${origin} } })); return [http.getRoutes().map(([path, method]) => [path, method]), response.status, response.headers]; }`,
    "a whole CORS router": code`{ const http = server.httpRouter(); const handler = server.httpActionGeneric(async () => new Response("a", { statusText: "Fine" })); const router = cors.corsRouter(http, { ...${corsOptions}, debug: ${flag} }); ${several(code`router.route({ ${pick('path: "/a/"', 'path: "/b/"', 'pathPrefix: "/a/"', 'pathPrefix: "/b/"')}, method: "${pick("GET", "GET", "POST", "PUT", pick("get", "OTHER"))}", ${pick("handler", "handler", "handler", "handler: handler._handler", "")} });`, 3, " ", 1)} const seen = [router.http === http]; for (const [path, method, { _handler }] of http.getRoutes()) seen.push(path, method, await globals.printing(async () => { const { status, statusText, headers } = await _handler({}, new Request("https://site.example/", { method, headers: ${pick("{}", code`{ origin: ${origin} }`, code`{ origin: ${origin} }`)} })); return [status, statusText, headers]; })); return seen; }`,
    "a function without a definition": code`host.invoke(${builder}((ctx, args) => JSON.stringify([ctx.one, ctx.two, typeof ctx.auth, args])), 1, { a: 1 }).then((ran) => [ran, log])`,
    "the parts of a customization":
      "[custom.NoOp.args, custom.NoOp.input(), custom.customCtx(() => 1).args, await custom.customCtx(() => 1).input(), v.object(sessions.SessionIdArg).json]",
    corsRouter: code`{ const http = server.httpRouter(); cors.corsRouter(http, ${corsOptions}).route({ path: "/a", method: "GET", handler: server.httpActionGeneric(async () => new Response("a", { status: 201, headers: ${pick("{}", '{ Vary: "Accept" }')} })) }); const request = new Request("https://site.example/a", { method: ${pick('"GET"', '"OPTIONS"')}, headers: ${pick("{}", code`{ origin: ${origin} }`)} }); const response = await http.lookup("/a", request.method)[0]._handler({}, request); return [response.status, response.headers, await response.text()]; }`,
  },
};

export default [validators, functions];
