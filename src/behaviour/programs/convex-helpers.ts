// Programs for convex-helpers.
import { appModules, appSetup, note, order, range, seeding, sortable } from "./convex-test.ts";
import {
  type Area,
  type Code,
  code,
  fields,
  flag,
  key,
  pick,
  quotedKey,
  several,
  steps,
  validator,
  validatorAndValue,
  validatorFields,
  value,
} from "./source.ts";

const validators: Area = {
  name: "validators",
  package: "convex-helpers",
  modules: { values: "convex/values", helpers: "convex-helpers", validators: "convex-helpers/validators" },
  setup: ["const { v } = values;"],
  length: 1,
  weight: 20,
  steps: steps({
    validate: code`validators.validate(${validatorAndValue}${pick("", ", { throw: true }", ", { allowUnknownFields: true }")})`,
    parse: code`validators.parse(${validatorAndValue})`,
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
    asyncMap: code`helpers.asyncMap([${several(value)}], async (each, index) => [each, index])`,
  }),
};

const zodLeaf = pick(
  ...["string", "number", "bigint", "boolean", "null", "any", "unknown", "date"].map((each) => `z.${each}()`),
  'z.literal("a")',
  'z.enum(["a", "b"])',
  'convert.zid("notes")',
);
const zodOver = (inner: Code): Code =>
  pick(
    zodLeaf,
    code`z.object(${fields(key, inner)})`,
    code`z.array(${inner})`,
    code`z.${pick("union", "tuple")}([${inner}, ${inner}])`,
    code`z.record(${pick("z.string()", 'z.enum(["a"])')}, ${inner})`,
    code`${inner}.${pick("optional()", "nullable()", "nullish()", "default(1)", "readonly()", 'brand("b")', "transform(String)", "refine(Boolean)", "pipe(z.string())", "catch(1)")}`,
  );
const zodSchema = zodOver(zodOver(zodLeaf));

const zod = (major: number): Area => ({
  name: `Zod ${major}`,
  package: "convex-helpers",
  modules: {
    values: "convex/values",
    server: "convex/server",
    zod: `zod/v${major}`,
    convert: `convex-helpers/server/zod${major}`,
    host: "./host.js",
  },
  setup: ["const { v } = values;", "const { z } = zod;"],
  length: 1,
  weight: 10,
  steps: steps({
    zodToConvex: code`v.object({ a: convert.zodToConvex(${zodSchema}) }).json`,
    zodOutputToConvex: code`v.object({ a: convert.zodOutputToConvex(${zodSchema}) }).json`,
    zodToConvexFields: code`v.object(convert.zodToConvexFields(${fields(key, zodOver(zodLeaf))})).json`,
    convexToZod: code`((own, given) => convert.convexToZod(own).safeParse(given).data)(${validatorAndValue})`,
    zCustomQuery: code`host.invoke(convert.zCustomQuery(server.queryGeneric, { args: {}, input: () => ({ ctx: {}, args: {} }) })({ args: { a: ${zodOver(zodLeaf)} }${pick("", ", returns: z.object({})")}, handler: (_ctx, args) => args }), 1, ${pick('{ a: "a" }', "{ a: 1 }", "{ a: null }", "{}")}).catch((error) => error.name)`,
  }),
});

const customization = code`{ args: ${pick("{}", "{ b: v.optional(v.number()) }")}, input: async (ctx, args) => ({ ctx: { ${pick("one", "two")}: [ctx.one, args] }, args: ${pick("{}", "{ c: 1 }")}${pick("", ", onSuccess: ({ result }) => void log.push(result)")} }) }`;
const builder = code`custom.customQuery(${pick("server.queryGeneric", code`custom.customQuery(server.queryGeneric, ${customization})`)}, ${pick(customization, "custom.customCtx(() => ({ two: 2 }))", "custom.NoOp")})`;
const origin = pick('"https://a.example"', '"https://b.a.example"', '"https://other.example"');
const corsOptions = code`{ ${several(pick(code`allowedOrigins: ${pick(code`[${origin}]`, '["*"]', '["*.a.example"]')}`, code`allowCredentials: ${flag}`, 'allowedHeaders: ["X-A"]', 'exposedHeaders: ["X-B"]', "browserCacheMaxAge: 5", "enforceAllowOrigins: true"))} }`;

const functions: Area = {
  name: "functions",
  package: "convex-helpers",
  modules: {
    values: "convex/values",
    server: "convex/server",
    custom: "convex-helpers/server/customFunctions",
    cors: "convex-helpers/server/cors",
    host: "./host.js",
  },
  setup: ["const { v } = values;", "const log = [];"],
  length: 1,
  weight: 6,
  steps: steps({
    "a custom function": code`{ const it = ${builder}({ ${pick("", "args: { a: v.number() }, ")}handler: (ctx, args) => JSON.stringify([ctx.one, ctx.two, typeof ctx.db, args]) }); return [it.exportArgs(), await host.invoke(it, 1, ${pick("{ a: 1 }", "{ a: 1, b: 2 }")}), log]; }`,
    corsRouter: code`{ const http = server.httpRouter(); cors.corsRouter(http, ${corsOptions}).route({ path: "/a", method: "GET", handler: server.httpActionGeneric(async () => new Response("a", { status: 201, headers: ${pick("{}", '{ Vary: "Accept" }')} })) }); const request = new Request("https://site.example/a", { method: ${pick('"GET"', '"OPTIONS"')}, headers: ${pick("{}", code`{ origin: ${origin} }`)} }); const response = await http.lookup("/a", request.method)[0]._handler({}, request); return [response.status, response.headers, await response.text()]; }`,
  }),
};

const indexed = code`streams.stream(ctx.db, schema).query("notes").withIndex("by_a_b", (q) => q${range})`;
const stream = pick(
  code`${indexed}${order}`,
  code`${indexed}${order}.filterWith(async (row) => row.b !== 1)`,
  code`${indexed}.map(async (row) => (row.b === 1 ? null : row))`,
  code`${indexed}${order}.distinct(["a"])`,
  code`streams.mergedStream([${indexed}, ${indexed}], ["a", "b"])`,
  code`${indexed}.flatMap(async (row) => streams.stream(ctx.db, schema).query("notes").withIndex("by_a_b", (q) => q.eq("a", row.b ?? 0)), ["a", "b"])`,
);
const paged = (query: Code): Code =>
  code`{ const pages = []; for (let cursor = null, turn = 0; turn < 3; turn++) { const { page, isDone, continueCursor } = await t.run((ctx) => ${query}.paginate({ cursor, numItems: ${pick("1", "2")} })); pages.push([plain(page), isDone]); cursor = continueCursor; } return pages; }`;
const id = code`ids[${pick("0", "1")}]`;
const write = pick(
  code`db.insert("notes", ${note}).then(keep)`,
  code`db.${pick("patch", "replace")}(${id}, ${note})`,
  code`db.delete(${id})`,
);
const rule = pick("async () => true", "async () => false", "async (_ctx, row) => row.b !== 1");

const database: Area = {
  name: "the database",
  package: "convex-helpers",
  modules: {
    ...appModules,
    streams: "convex-helpers/server/stream",
    pagination: "convex-helpers/server/pagination",
    triggers: "convex-helpers/server/triggers",
    security: "convex-helpers/server/rowLevelSecurity",
    relationships: "convex-helpers/server/relationships",
    filters: "convex-helpers/server/filter",
  },
  setup: appSetup,
  length: 6,
  weight: 2,
  steps: pick(
    steps({ seeding }),
    ...Array(2).fill(
      steps({
        "a stream": code`t.run(async (ctx) => plain(await ${stream}.${pick("collect()", "take(2)")}))`,
        "a stream's pages": paged(stream),
        paginator: paged(
          code`pagination.paginator(ctx.db, schema).query("notes").withIndex("by_a_b", (q) => q${range})${order}`,
        ),
        getPage: code`t.run(async (ctx) => { const { page, hasMore } = await pagination.getPage(ctx, { table: "notes", index: "by_a_b", schema, targetMaxRows: 2${pick("", code`, startIndexKey: [${sortable}], startInclusive: ${flag}`)}${pick("", code`, endIndexKey: [${sortable}]`)}${pick("", ', order: "desc"')} }); return [plain(page), hasMore]; })`,
        filter: code`t.run(async (ctx) => plain(await filters.filter(ctx.db.query("notes"), (row) => row.b !== 1)${order}.${pick("collect()", "take(1)")}))`,
        relationships: code`t.run(async (ctx) => plain((await relationships.${pick("getAll(ctx.db, ids)", "getAllOrThrow(ctx.db, ids)", code`getManyFrom(ctx.db, "notes", "by_a_b", ${sortable}, "a")`)}).filter(Boolean)))`,
        triggers: code`{ const [seen, hooks] = [[], new triggers.Triggers()]; for (const name of ["one", "two"]) hooks.register("notes", async (_ctx, { operation, oldDoc, newDoc }) => { seen.push([name, operation, oldDoc?.a, newDoc?.a]); if (${pick("false", "newDoc?.b === 1")}) throw new Error("no"); }); await t.run(async (ctx) => { const { db } = hooks.wrapDB(ctx); await Promise.all([${several(write, 2, ", ", 1)}]); }).catch((error) => seen.push(error)); return [seen, await all()]; }`,
        "row-level security": code`[await t.run(async (ctx) => { const db = security.wrapDatabaseWriter(ctx, ctx.db, { notes: ${fields(pick("read", "insert", "modify"), rule)} }); return ${pick(write, code`db.get(${id}).then((row) => row?._id)`, code`db.query("notes").${pick("collect()", "take(1)")}.then(plain)`)}; }), await all()]`,
      }),
    ),
  ),
};

export const helperAreas = [validators, zod(3), zod(4), functions, database];
