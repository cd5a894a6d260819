// Programs for the parts of convex-helpers that read and write, on convex-test's database.

import { code, fields, options, pick, see, several } from "convex-compat/programs";
import { appModules, appSetup, drain, note, order, range, seeding, sortable } from "./convex-test.js";
import { flag } from "./samples.js";

// `t.run` gives back Convex values only, and the helpers also give `undefined`.
export const setup = [
  ...appSetup,
  "const inside = async (work) => { let result; await t.run(async (ctx) => void (result = await work(ctx))); return result; };",
];
const table = 'streams.stream(ctx.db, schema).query("notes")';
const anyBound = code`.${pick("eq", "gt", "gte", "lt", "lte")}("${pick("a", "a", "b", "_creationTime")}", ${pick("0", "1", "2")})`;
const indexed = code`${pick(table)}.withIndex("by_a_b", (q) => q${range})`;
const equal = (a) => `${table}.withIndex("by_a_b", (q) => q.eq("a", ${a}))`;
const both = (join) => order.chain(join);
const plainStream = pick(
  code`${indexed}${order}`,
  code`${pick(table, `${table}.fullTableScan()`)}${order}`,
  code`${indexed}${order}${pick("", ".filterWith(async (row) => row.b !== 0)")}.distinct([${pick('"a"', '"a", "b"', '"b"')}])`,
  pick(
    code`${pick(table)}.withIndex("${pick("by_a_b", "by_a_b", "by_a_b", "by_id", "by_creation_time", "other")}", (q) => q${several(anyBound, 3, "")})`,
    code`new streams.SingletonStream({ a: 1 }, ${pick('"asc"', '"desc"')}, ["a", "b"], [1, ${pick("2", "2", "2, 3")}], [${pick("", "1", "2")}])`,
    code`${pick(table)}${pick("", '.withIndex("by_a_b")')}`,
  ),
  both(
    (direction) =>
      code`streams.mergedStream([${indexed}${pick(direction)}, ${indexed}${pick(direction, direction, "")}], [${pick('"a", "b"', '"a"', '"b"')}])`,
  ),
  both(
    (direction) =>
      code`streams.mergedStream([${pick(equal("0") + direction)}, ${pick(equal("1") + direction)}], [${pick('"b"', '"a", "b"', '"_creationTime"')}])`,
  ),
  both(
    (direction) =>
      code`${indexed}${pick(direction)}.flatMap(async (row) => ${pick(equal("row.b ?? 0") + direction, `new streams.SingletonStream(row, "asc", ["a", "b"], [1, 2], [])`, 'new streams.EmptyStream("asc", ["a", "b"])')}, ["a", "b"])`,
  ),
);
const stream = code`${plainStream}${pick("", "", ".filterWith(async (row) => row.b !== 1)", ".map(async (row) => (row.b === 1 ? null : row))")}`;
const paged = (query) =>
  code`{ const pages = []; const ask = (more) => inside((ctx) => ${query}.paginate({ numItems: ${pick("1", "2", "2", "0")}${pick("", "", ", maximumRowsRead: 2", ", maximumBytesRead: 100")}, ...more })); for (let cursor = null, turn = 0; turn < 3; turn++) { const { page, continueCursor, splitCursor, ...rest } = await ask({ cursor }); pages.push([plain(page), rest, splitCursor && plain((await ask({ cursor: splitCursor })).page)${pick("", ", plain((await ask({ cursor, endCursor: continueCursor })).page)")}]); cursor = continueCursor; } return pages; }`;
const id = code`${pick("", '"notes", ')}ids[${pick("0", "1")}]`;
const write = pick(
  code`db.insert("notes", ${note}).then(keep)`,
  code`db.${pick("patch", "replace")}(${id}, ${note})`,
  code`db.delete(${id})`,
);
const read = pick(
  code`db.get(${id}).then((row) => row?._id)`,
  code`db.query("notes").${pick("collect()", "take(1)")}.then(plain)`,
  'db.normalizeId("notes", ids[0])',
);
const rule = pick("async () => true", "async () => false", "async (_ctx, row) => row.b !== 1");
const rules = code`${pick("{}", code`{ notes: ${fields(pick("read", "insert", "modify"), rule)} }`, code`{ notes: ${fields(pick("read", "insert", "modify"), rule)} }`)}${pick("", ', { defaultPolicy: "deny" }', ", {}")}`;
const indexKey = code`[${several(sortable, 2)}]`;
const ending = pick(
  "collect().then(plain)",
  "take(2).then(plain)",
  "first().then((row) => row?._id)",
  "unique().then((row) => row?._id)",
);
const rowsOf = "[found].flat().map((row) => row?._id)";

const database = {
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
    crud: "convex-helpers/server/crud",
    tables: "convex-helpers/server",
    globals: "./globals.js",
  },
  setup,
  length: 6,
  weight: 9,
  opening: see("seeding", seeding),
  steps: {
    "a stream": code`inside((ctx) => ${stream}.${ending})`,
    "a stream's pages": paged(stream),
    "a stream's shape": code`inside(async (ctx) => { const it = ${stream}; const rows = []; for await (const row of it.narrow({ lowerBound: ${indexKey}, lowerBoundInclusive: ${flag}, upperBound: ${indexKey}, upperBoundInclusive: ${flag} })) rows.push(row); return [it.getOrder(), it.getIndexFields(), it.getEqualityIndexFilter(), it.reflect?.().bounds, plain(rows)]; })`,
    "a stream's limits": code`inside(async (ctx) => { const { page, continueCursor, splitCursor, ...rest } = await ${stream}.paginate({ cursor: ${pick("null", "null", code`JSON.stringify([${pick("0", "1", '"_undefined"', '"__undefined"')}])`)}, numItems: ${pick("0", "1", "3", "9")}, ...${options(code`maximumRowsRead: ${pick("1", "3", "4")}`, code`maximumBytesRead: ${pick("1", "100", "200", "300")}`)} }); return [plain(page), rest, typeof splitCursor]; })`,
    "a cursor's text": code`inside(async (ctx) => { const id = await ctx.db.insert("notes", { a: ${pick('"undefined"', '"_undefined"', '"a"')} }); const it = () => ${pick(table)}.withIndex("by_a_b").order("desc"); const { continueCursor: cursor } = await it().paginate({ cursor: null, numItems: 1 }); const { page } = await it().paginate({ cursor, numItems: 1 }); await ctx.db.delete(id); return [JSON.parse(cursor).slice(0, 2), plain(page)]; })`,
    "what a stream refuses": code`inside(async (ctx) => void ${pick(code`streams.stream(ctx.db, schema).${pick("get(ids[0])", 'normalizeId("notes", ids[0])', 'query("notes").withSearchIndex("find")', 'query("notes").filter(() => true)')}`, 'streams.mergedStream([], ["a"])')})`,
    paginator: paged(
      code`pagination.paginator(ctx.db, schema).query("notes").withIndex("by_a_b", (q) => q${range})${order}`,
    ),
    getPage: code`inside(async (ctx) => { const { page, hasMore, indexKeys } = await pagination.getPage(ctx, { table: "notes", ${pick('index: "by_a_b", schema', 'index: "by_a_b", schema', 'index: "by_a_b"', 'index: "by_id"', "schema")}${pick("", ", targetMaxRows: 2", ", absoluteMaxRows: 1")}${pick("", code`, startIndexKey: ${indexKey}`)}${pick("", code`, startInclusive: ${flag}`)}${pick("", code`, endIndexKey: ${indexKey}`)}${pick("", code`, endInclusive: ${flag}`)}${pick("", ', order: "desc"')} }); return [plain(page), hasMore, indexKeys.map((key) => key.length)]; })`,
    filter: code`inside((ctx) => filters.filter(ctx.db.query("notes"), (row) => row.b ${pick("!==", "===")} 1)${pick("", ".fullTableScan()", '.withIndex("by_a_b")', '.withSearchIndex("find", (q) => q.search("text", "fox"))', '.filter((q) => q.eq(q.field("a"), 1))', '.order("desc")')}.${pick(ending, "paginate({ cursor: null, numItems: 2 }).then(({ page, isDone }) => [plain(page), isDone])")})`,
    relationships: code`inside(async (ctx) => { ${pick("", "await ctx.db.delete(ids[1]);")} await ctx.db.insert("notes", { a: ids[1], b: 7, text: ${pick("ids[0]", "ids[1]")} }); const found = await relationships.${pick(code`${pick("getAll", "getAllOrThrow")}(ctx.db, ${pick("", '"notes", ')}ids)`, code`getOrThrow(ctx, ${id})`, code`${pick("getManyFrom", "getOneFrom", "getOneFromOrThrow")}(ctx.db, "notes", "by_a_b", ${sortable}${pick(', "a"', ', "a"', "")})`, code`${pick("getManyVia", "getManyViaOrThrow")}(ctx.db, "notes", ${pick('"a"', '"text"')}, "by_a_b", ids[1], "a")`)}; await ctx.db.delete((await ctx.db.query("notes").order("desc").first())._id); return ${pick(rowsOf)}; })`,
    triggers: code`{ const [seen, hooks] = [[], new triggers.Triggers()]; for (const name of ["one", "two"]) hooks.register(${pick('"notes"', '"notes"', '"other"')}, async (ctx, { id, operation, oldDoc, newDoc }) => { seen.push([name, operation, opaque("new id", id), oldDoc && oldDoc.a, newDoc && newDoc.a]); if (newDoc?.b !== 3) ${pick("{}", "throw new values.ConvexError(name);", code`if (newDoc) await ctx.${pick("db", "innerDb")}.patch(id, { b: 3 });`)} }); await inside(async (ctx) => { const db = ${pick("hooks.wrapDB(ctx).db", "new triggers.DatabaseWriterWithTriggers(ctx, ctx.db, hooks)")}; seen.push(await Promise.all([${several(pick(write, write, read), 2, ", ", 1)}])); }).catch((error) => seen.push(error)); return [seen, await all()]; }`,
    "row-level security": code`[await inside(async (ctx) => { const db = ${pick(code`security.${pick("wrapDatabaseWriter", "wrapDatabaseWriter", "wrapDatabaseReader")}(ctx, ctx.db, ${rules})`, code`security.RowLevelSecurity(${rules}).${pick("withMutationRLS", "withQueryRLS")}((own) => own.db)(ctx)`)}; return ${pick(write, read)}; }), await all()]`,
    "a wrapped context": code`inside(async (ctx) => { const parts = (own, ...rest) => [Object.keys(own).sort(), typeof own.db.system.get, own.db.vars === ctx.db.vars, rest]; const hooks = new triggers.Triggers(); let inner; hooks.register("notes", async (own) => { inner = parts(own); }); await hooks.wrapDB(ctx).db.patch(ids[0], {}); return [inner, ${pick("parts(hooks.wrapDB(ctx))", "parts({ db: new triggers.DatabaseWriterWithTriggers(ctx, ctx.db, hooks) })", code`security.RowLevelSecurity({}).${pick("withMutationRLS", "withQueryRLS")}(parts)(ctx, 1)`)}]; })`,
    "the context of a rule": code`inside(async (ctx) => { const [seen, rule] = [[], async (own, { a }) => seen.push([own, a]) > 0]; const db = security.wrapDatabaseWriter("ctx", ctx.db, { notes: { read: rule, insert: rule, modify: rule } }); await ${pick(write, read)}; return seen; })`,
    "triggers that both fail":
      'globals.printing(() => inside((ctx) => { const hooks = new triggers.Triggers(); for (const n of [1, 2]) hooks.register("notes", async () => { throw new values.ConvexError(n); }); return hooks.wrapDB(ctx).db.delete(ids[0]); }).catch((error) => error))',
    "a relationship's table": code`inside((ctx) => relationships.${pick(code`${pick("getAll", "getAllOrThrow")}(ctx.db, "other", ids)`, 'getOrThrow(ctx, "other", ids[0])')})`,
    "a relationship's index": code`{ const [asked, q] = [[], { eq: (...both) => asked.push(both) }]; const found = { unique: async () => 1, collect: async () => [{ to: "id" }] }; const db = { query: (table) => ({ withIndex: (index, range) => (asked.push(table, index), range(q), found) }), get: async () => ${pick("1", "null", "{ throw 1; }")}, system: { get: async () => ${pick("2", "null")} } }; return [await relationships.${pick(code`${pick("getOneFrom", "getOneFromOrThrow", "getManyFrom")}(db, "notes"`, code`${pick("getManyVia", "getManyViaOrThrow")}(db, "notes", "to"`)}, ${pick('"by_a"', '"a"')}, 1${pick("", ', "b"')}), asked]; }`,
    "a filter that nothing passes": code`inside(async (ctx) => { const it = filters.filter(ctx.db.query("notes"), async () => false); return ${pick("it.first()", "it.unique()", "it[Symbol.asyncIterator]().next()", "it[Symbol.asyncIterator]().return()")}; })`,
    "a field of getPage": code`inside(async (ctx) => { for (const c of [2, 1]) await ctx.db.patch(ids[c], { a: { c } }); const own = server.defineSchema({ notes: server.defineTable({}).index("by_a_b", ["a.c"]) }); return (await pagination.getPage(ctx, { table: "notes", index: "by_a_b", ${pick("schema: own", 'indexFields: ["b", "a"]')} })).indexKeys.map(([first]) => first); })`,
    "crud of other tables": code`crud.crud(server.defineSchema({ notes: server.defineTable(${pick("v.any()", "v.union(v.object({ a: v.null() }), v.union(v.object({})))", "v.union(v.any())")}) }), "notes").${pick("create", "update")}.exportArgs()`,
    crud: code`{ const it = ${pick('crud.crud(schema, "notes")', 'crud.crud(schema, "other")', 'tables.crud(tables.Table("notes", notes.validator.fields), server.queryGeneric, server.mutationGeneric)')}; Object.assign(app, it); const found = await t.${pick(code`mutation(api.create, { _creationTime: 1, _id: ids[0], ...${note} })`, "query(api.read, { id: ids[0] })", code`mutation(api.update, { id: ids[0], patch: ${note} })`, "mutation(api.destroy, { id: ids[0] })", "query(api.paginate, { paginationOpts: { cursor: null, numItems: 1 } })")}; return [Object.values(it).map((each) => [each.isInternal, each.exportArgs()]), found?.a ?? found?.isDone, await all()]; }`,
  },
};

const limit = code`{ kind: "${pick("token bucket", "fixed window")}", rate: ${pick("1", "2")}, period: 1000${pick("", ", capacity: 3")}${pick("", ", maxReserved: 1")}${pick("", ", start: 100")} }`;
const taking = code`{ name: "${pick("a", "a", "a", "b")}"${pick("", ', key: "k"')}${pick("", ", count: 2", ", count: 4")}${pick("", ", reserve: true")}${pick("", ", throws: true")}${pick("", "", "", code`, config: ${limit}`)} }`;
const migrating =
  code`{ ${pick('fn: "app:one"', 'fn: "app:one"', 'fn: "app:one"', 'fn: "app:two"', "")}${pick("", "", ", cursor: null", ", cursor: null", ", cursor: null", ', cursor: ""')}${pick("", "", "", ", batchSize: 2", ", batchSize: 9", ", batchSize: 0")}${pick("", "", ", dryRun: true")}${pick("", ', next: ["app:two"]', ', next: ["app:one", "app:two"]', ', next: ["app:one"]')} }`.map(
    (text) => text.replace("{ ,", "{"),
  );

const jobs = {
  name: "jobs and limits",
  package: "convex-helpers",
  modules: {
    ...appModules,
    limits: "convex-helpers/server/rateLimit",
    migrations: "convex-helpers/server/migrations",
    retries: "convex-helpers/server/retries",
    globals: "./globals.js",
  },
  setup: [
    ...setup.map((line) =>
      line.replace(
        "defineSchema({ notes })",
        "defineSchema({ notes, runs: migrations.migrationsTable, ...limits.rateLimitTables })",
      ),
    ),
    'const scheduled = () => inside((ctx) => ctx.db.system.query("_scheduled_functions").collect()).then((rows) => rows.map(({ _id, name, args: [{ cursor, ...args }], scheduledTime, state }) => [opaque("job", _id), name, args, scheduledTime, state.kind]));',
    "const state = (row) => row && { ...row, _id: 0, _creationTime: 0, workerId: typeof row.workerId, cursor: typeof row.cursor };",
    'for (const name of ["one", "two"]) app[name] = migrations.makeMigration(server.internalMutationGeneric, name === "one" ? { migrationTable: "runs", defaultBatchSize: 1 } : undefined)({ table: "notes", migrateOne: (_ctx, { b }) => (b ? { b: b + 1 } : undefined) });',
  ],
  length: 3,
  weight: 5,
  steps: {
    "a rate limit": code`{ const [it, seen] = [limits.defineRateLimits({ a: ${limit} }), []]; for (const wait of [0, 0, ${pick("300", "1000")}, 2500]) { await clock.advance(wait); seen.push(await inside((ctx) => it.${pick("rateLimit", "rateLimit", "rateLimit", "checkRateLimit", "resetRateLimit")}(ctx, ${taking})).catch((error) => [limits.isRateLimitError(error), error])); } return seen; }`,
    "a migration": code`[state(await t.mutation(api.one, ${migrating})), await all(), await scheduled()]`,
    "what a migration prints": code`[await globals.printing(() => t.mutation(api.${pick("one", "one", "two")}, ${migrating}).then(state, (error) => error)), await scheduled()]`,
    "a migration's course": code`{ const seen = []; for (const args of [${several(migrating, 3, ", ", 2)}]) { seen.push(await globals.printing(() => t.mutation(api.one, { fn: "app:one", ...args }).then(state, (error) => error))); ${pick("", code`await ${pick(drain)};`, "clock.runAll(); await t.finishInProgressScheduledFunctions();")} seen.push(await scheduled(), await inside(async (ctx) => (await migrations.getStatus(ctx, { migrationTable: "runs" })).map(state))); } return [seen, await all()]; }`,
    "a migration's own settings": code`{ app.own = migrations.makeMigration(server.internalMutationGeneric, { migrationTable: "runs" })({ table: "notes", migrateOne: (_ctx, { b }) => ${pick("({ b: b + 1 })", "({})", "{ throw 1; }")}, ...${options("batchSize: 1", 'customRange: (q) => q.withIndex("by_a_b", (q) => q.eq("a", 1))')} }); await t.mutation(api.one, { fn: "app:one" }); return [await globals.printing(() => t.mutation(api.own, { fn: "app:own", cursor: null${pick("", ", dryRun: true")} }).then(state, (error) => error)), await all(), await inside(async (ctx) => (await migrations.getStatus(ctx, { migrationTable: "runs"${pick("", ", limit: 1")} })).map(state))]; }`,
    "cancelling twice": code`{ await t.mutation(api.one, { fn: "app:one" }); await inside(async (ctx) => { const { _id, workerId } = await ctx.db.query("runs").first(); await ${pick("0", "ctx.db.patch(_id, { workerId: undefined })", code`ctx.db.patch(workerId, { state: { kind: "${pick("inProgress", "failed")}" } })`)}; }); const cancel = () => inside(async (ctx) => state(await migrations.cancelMigration(ctx, "runs", api.one))); return [await globals.printing(cancel), await cancel()]; }`,
    "the tables and arguments":
      '[migrations.migrationsTable.export(), limits.rateLimitTables.rateLimits.export(), app.one.exportArgs(), retries.makeActionRetrier("app:retry").retry.exportArgs(), migrations.DEFAULT_BATCH_SIZE]',
    "what a retrier logs": code`{ const lines = []; const it = retries.makeActionRetrier("app:retry", { maxFailures: ${pick("0", "1")}, log: (line) => lines.push(typeof line) }); app.retry = it.retry; await inside(async (ctx) => { const args = body(() => { ${pick("", "throw 1;")} }); const job = await ctx.scheduler.runAfter(${pick("0", "5000")}, api.action, args); await ${pick("0", "0", "ctx.scheduler.cancel(job)", 'ctx.db.patch(job, { state: { kind: "inProgress" } }).then(() => ctx.runMutation(api.retry, { job, action: "app:action", actionArgs: args, waitBackoff: 1, retryBackoff: 1, base: 1, maxFailures: 0 })).then(() => ctx.scheduler.cancel(job))', "ctx.db.delete(job)")}; await it.runWithRetries(ctx, api.action, args, { job }); }); await ${pick(drain)}; return [lines, await scheduled()]; }`,
    "a migration that fails": code`{ app.bad = migrations.makeMigration(server.internalMutationGeneric, { migrationTable: "runs" })({ table: ${pick('"notes"', '"runs"')}, migrateOne: () => ${pick("{ throw new values.ConvexError(1); }", "({})")} }); return state(await t.mutation(api.bad, { fn: "app:${pick("bad", "one")}", cursor: null })); }`,
    "starting migrations": code`[await inside((ctx) => migrations.${pick(code`startMigration(ctx, api.one${pick("", ", { batchSize: 2, startCursor: null }", ", { dryRun: true }")})`, code`startMigrationsSerially(ctx, [${pick("", "api.one, api.two", "api.two, api.one")}])`)}), await scheduled()]`,
    "a migration's status": code`inside(async (ctx) => (await migrations.getStatus(ctx, { migrationTable: "runs"${pick("", ", migrations: [api.one, api.two]", ", limit: 0")} })).map(state))`,
    "cancelling a started migration": code`(await inside((ctx) => migrations.startMigration(ctx, api.one, { startCursor: null })), clock.runAll(), await t.finishInProgressScheduledFunctions(), await scheduled(), [await inside(async (ctx) => state(await migrations.cancelMigration(ctx, "runs", api.one))), await scheduled()])`,
    "a reset limit": code`{ const it = limits.defineRateLimits({ a: ${limit} }); return inside(async (ctx) => [await it.rateLimit(ctx, { name: "a" }), await it.resetRateLimit(ctx, ${taking}), await ctx.db.query("rateLimits").collect().then((rows) => rows.length)]); }`,
    cancelMigration: code`[await t.mutation(api.one, { fn: "app:one"${pick("", ", cursor: null", ", cursor: null, batchSize: 9")} }).then(state), await inside(async (ctx) => state(await migrations.cancelMigration(ctx, "runs", ${pick("api.one", '"app:one"', "api.two")}))), await scheduled()]`,
    "the jobs run": code`(await ${pick(drain)}, [await all(), await scheduled()])`,
    "a retried action": code`{ const it = retries.makeActionRetrier("app:retry"${pick("", ", { maxFailures: 1, base: 3 }")}); app.retry = it.retry; let left = ${pick("0", "1", "3")}; await inside((ctx) => it.runWithRetries(ctx, api.action, body(() => { if (left-- > 0) throw 1; })${pick("", ", { retryBackoff: 7 }")})); await ${pick(drain)}; return [left, await scheduled()]; }`,
  },
};

export default [database, jobs];
