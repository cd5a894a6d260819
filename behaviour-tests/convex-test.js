// Programs for convex-test: a small app, and sequences of calls into it.
import { code, pick, see, several } from "convex-compat/programs";
import { flag, scalar, validatorAndValue } from "./samples.js";

export const appModules = { server: "convex/server", values: "convex/values", tester: "convex-test" };

/** Its functions run whichever callback a program hands them, so that each step shows its own code. */
export const appSetup = [
  "const { v } = values;",
  'const notes = server.defineTable({ a: v.any(), b: v.optional(v.number()), text: v.optional(v.string()) }).index("by_a_b", ["a", "b"]).searchIndex("find", { searchField: "text", filterFields: ["b"] }).vectorIndex("near", { vectorField: "a", dimensions: 2, filterFields: ["b"] });',
  "const schema = server.defineSchema({ notes });",
  "const [bodies, ids] = [[], []];",
  "const body = (work) => ({ index: bodies.push(work) - 1 });",
  "const handler = (ctx, { index, given }) => bodies[index](ctx, given);",
  "const app = { query: server.queryGeneric(handler), mutation: server.mutationGeneric(handler), action: server.actionGeneric(handler) };",
  'const files = { "./_generated/api.js": async () => ({}), "./app.js": async () => app, "./folder/app.js": async () => ({ ...app, default: app.query }) };',
  "const [t, api] = [tester.convexTest(schema, files), server.anyApi.app];",
  "const keep = (id) => (ids.push(opaque('id' + ids.length, id)), id);",
  "const plain = (rows) => rows.map(({ _creationTime, ...row }) => (opaque('new id', row._id), row));",
  'const all = () => t.run((ctx) => ctx.db.query("notes").collect()).then(plain);',
  'await t.run(async (ctx) => { for (const [a, b] of [[1, 1], [0, 2], [1, 0]]) keep(await ctx.db.insert("notes", { a, b, text: b ? "red fox" : "red hen" })); });',
];

export const sortable = pick("0", "1", "2", '"a"', "null", "1n", scalar);
export const note = code`{ a: ${sortable}${pick("", code`, b: ${pick("0", "1", "2")}`)}${pick("", code`, text: ${pick('"red fox"', '"Red hen"', '"fox"')}`)} }`;
export const bound = code`.${pick("gt", "gte", "lt", "lte")}`;
export const range = pick(
  "",
  code`.eq("a", ${sortable})`,
  code`${bound}("a", ${sortable})`,
  code`.eq("a", ${sortable})${bound}("b", 1)`,
  '.gte("a", 0).lt("a", 2)',
);
export const order = pick("", '.order("desc")');
export const seeding = code`t.run(async (ctx) => { for (const row of [${several(note, 5, ", ", 1)}]) keep(await ctx.db.insert("notes", row)); })`;

export const id = code`ids[${pick("0", "1", "2")}]`;
export const write = pick(
  code`ctx.db.insert("notes", ${pick(note, note, "{ b: 1 }", '{ a: 1, b: "x" }', "{ a: 1, c: 1 }")}).then(keep)`,
  code`ctx.db.patch(${id}, ${pick(note, "{ b: undefined }", "{ a: undefined }", '{ _id: "x" }', "{ _creationTime: 1 }")})`,
  code`ctx.db.replace(${id}, ${note})`,
  code`ctx.db.delete(${id})`,
);
const operand = pick(
  'q.field("a")',
  'q.field("b")',
  sortable,
  code`q.${pick("add", "sub", "mul", "div", "mod")}(q.field("b"), 2)`,
);
const comparison = code`q.${pick("eq", "neq", "lt", "lte", "gt", "gte")}(${operand}, ${operand})`;
const filter = code`.filter((q) => ${pick(comparison, code`q.${pick("and", "or")}(${comparison}, ${comparison})`, code`q.not(${comparison})`)})`;
export const indexed = code`ctx.db.query("notes").withIndex("by_a_b", (q) => q${range})${order}`;
export const call = (kind, work) => {
  const own = pick(kind);
  return own.chain((each) => pick(work).map((text) => `t.${each}(api.${each}, body(async (ctx) => ${text}))`));
};
export const failing = code`{ await ${write}; throw ${pick('new Error("no")', code`new values.ConvexError(${scalar})`)}; }`;
const job = code`ctx.scheduler.runAfter(${pick("0", "1000")}, api.mutation, body(async (ctx) => ${pick(write, failing)})).then(keep)`;
export const drain = "t.finishAllScheduledFunctions(clock.runAll)";
const jobs =
  't.run((ctx) => ctx.db.system.query("_scheduled_functions").collect()).then((rows) => rows.map(({ name, state }) => [name, state.kind]))';

const hop = pick(
  "runMutation(api.mutation",
  "runMutation(server.componentsGeneric().part.app.mutation",
  "scheduler.runAfter(0, api.mutation",
  "scheduler.runAfter(0, api.action",
);

const testerGroup = {
  name: "an app",
  package: "convex-test",
  modules: appModules,
  setup: appSetup,
  length: 8,
  weight: 3,
  opening: see("seeding", seeding),
  steps: {
    "a write": code`[await ${call("mutation", write)}, await all()]`,
    "a read after a write": call("mutation", code`(await ${write}, plain(await ${indexed}.collect()))`),
    "a failure": call("mutation", failing),
    "what a failure leaves": code`${call("mutation", failing)}.catch(all)`,
    "a nested failure": code`(await ${call("mutation", code`{ await ${write}; await ctx.runMutation(api.mutation, body(async (ctx) => ${failing})).catch(() => {}); }`)}, all())`,
    "an index": call("query", code`plain(await ${indexed}.${pick("collect()", "take(2)")})`),
    "first and unique": call("query", code`(await ${indexed}.${pick("first", "unique")}())?._id`),
    "a filter": call("query", code`plain(await ctx.db.query("notes")${order}${filter}.collect())`),
    "a search": call(
      "query",
      code`plain(await ctx.db.query("notes").withSearchIndex("find", (q) => q.search("text", ${pick('"red"', '"fo"', '"fox hen"', '" hen"', '""', '"RED"', '"fo hen"', '"ox"')})${pick("", '.eq("b", 1)')}).collect())`,
    ),
    pagination: code`{ const pages = []; for (let cursor = null, turn = 0; turn < 3; turn++) { const { page, isDone, continueCursor } = await t.run((ctx) => ${indexed}.paginate({ cursor, numItems: ${pick("1", "2")} })); pages.push([plain(page), isDone]); cursor = continueCursor; } return pages; }`,
    "a field inside a field": code`t.run(async (ctx) => { for (const a of [null, { c: 1 }, { c: null }, { c: { d: 1 } }, [1], "text"]) keep(await ctx.db.insert("notes", { a })); return plain(await ctx.db.query("notes").filter((q) => q.eq(q.field("a.${pick("c", "c.d", "length", "0")}"), ${pick("1", "4", "null", "undefined")})).collect()); })`,
    "every page": code`{ const [pages, cursors] = [[], [null]]; const ask = (more) => t.run((ctx) => ctx.db.query("notes")${pick("", '.withIndex("by_id")', '.withIndex("by_a_b")', '.withIndex("by_a_b").order("desc")', '.withSearchIndex("find", (q) => q.search("text", "red"))')}${pick("", '.filter((q) => q.neq(q.field("b"), 2))')}.paginate({ numItems: ${pick("1", "2", "3")}, ...more })); for (let turn = 0; turn < 4; turn++) { const { page, continueCursor, splitCursor, ...rest } = await ask({ cursor: cursors.at(-1)${pick("", ", maximumRowsRead: 2")} }); pages.push([plain(page), rest]); cursors.push(continueCursor); } ${pick("", code`await t.run((ctx) => ctx.db.delete(${id}));`)} for (const cursor of cursors.slice(0, 2)) for (const endCursor of cursors.slice(1, 4)) pages.push(await ask({ cursor, endCursor }).then(({ page, isDone, pageStatus }) => [plain(page), isDone, pageStatus])); return pages; }`,
    "db.get": call(
      "query",
      pick(
        code`(await ctx.db.get(${id}))?.a`,
        code`ctx.db.normalizeId(${pick('"notes"', '"other"')}, ${pick(id, '"x"')})`,
      ),
    ),
    "a call from an action": code`[await ${call("action", pick(code`ctx.runMutation(api.mutation, body((ctx) => ${write}))`, code`ctx.runAction(api.action, body(() => (${scalar})))`))}, await all()]`,
    "chance after a call": code`(await ${call(pick("query", "mutation", "action"), pick("null", "ctx.runQuery(api.query, body(() => 1))", "ctx.runAction?.(api.action, body(() => 1))"))}, Math.random())`,
    "calls that overlap": code`[(await Promise.allSettled([${several(call("mutation", pick(write, failing)), 3, ", ", 2)}])).map(({ status }) => status), await all()]`,
    identity: code`t.withIdentity({ ${pick('name: "a"', 'subject: "b", issuer: "c"')} }).action(api.action, body((ctx) => ${pick("ctx.auth.getUserIdentity()", "ctx.runQuery(api.query, body((ctx) => ctx.auth.getUserIdentity()))")}))`,
    "identity across calls": code`{ const seen = []; const who = async (ctx) => void seen.push([(await ctx.auth.getUserIdentity())?.subject ?? null, "db" in ctx, "scheduler" in ctx]); t.registerComponent("part", schema, files); const [own, other] = [t.withIdentity({ subject: "a" }), ${pick("t", 't.withIdentity({ subject: "b" })')}]; await Promise.all([own.${pick("mutation(api.mutation", "action(api.action")}, body(async (ctx) => { await ctx.${hop}, body(async (ctx) => { await who(ctx); await ctx.${hop}, body(who)); })); await who(ctx); })), other.query(api.query, body(who))]); await ${pick("own", "other")}.finishAllScheduledFunctions(clock.runAll); await other.run(who); return seen.map(String).sort(); }`,
    "jobs under the fake clock": code`(await ${call(pick("mutation", "action"), pick(job, code`ctx.scheduler.cancel(await ${job})`))}, await ${pick(drain)}, [await ${pick(jobs)}, await all()])`,
    "jobs under the real clock": code`(await clock.real(() => ${call("mutation", code`ctx.scheduler.runAfter(0, api.mutation, body((ctx) => ctx.db.insert("notes", ${note}))).then(keep)`)}), await ${pick(drain)}, [(await t.run((ctx) => ctx.db.system.get(ids.at(-1)))).state.kind, await all()])`,
    storage: call(
      "action",
      code`{ const id = keep(await ctx.storage.store(new Blob(["é"], { type: "text/plain" }))); if (${flag}) await ctx.storage.delete(id); return [await (await ctx.storage.get(id))?.text(), typeof (await ctx.storage.getUrl(id))]; }`,
    ),
    "a component": code`(t.registerComponent("part", schema, files), [await ${call("mutation", code`ctx.runMutation(server.componentsGeneric().part.app.mutation, body(async (ctx) => ${pick('(await ctx.db.insert("notes", { a: 1 }), (await ctx.db.query("notes").collect()).length)', "ctx.auth.getUserIdentity()")}))`)}, await all()])`,
    "a validator": code`((own, given) => { app.checked = server.queryGeneric({ ${pick("args: { given: own }", "args: { given: v.any() }, returns: own")}, handler: (_ctx, args) => args.given }); return t.query(api.checked, { given }); })(${validatorAndValue})`,
  },
};

export default [testerGroup];
