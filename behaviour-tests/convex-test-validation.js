// Programs for what convex-test checks: arguments, results, documents and schemas, on each way of calling.

import { code, pick } from "convex-compat/programs";
import { appModules, appSetup, call, drain } from "./convex-test.js";
import { commitTime, validatorAndValue } from "./samples.js";

/** Each way in which `app.checked` is reached, by its kind. */
const callers = {
  query: (args) =>
    pick(
      code`t.query(api.checked${args})`,
      call(pick("query", "mutation", "action"), code`ctx.runQuery(api.checked${args})`),
      call(
        "mutation",
        code`[await ctx.runQuery(api.checked${args.map((text) => text || ", undefined")}, { useStaleSnapshot: true }), await ctx.runQuery(api.query, body(() => 1))]`,
      ),
    ),
  mutation: (args) =>
    pick(
      code`t.mutation(api.checked${args})`,
      call(pick("mutation", "action"), code`ctx.runMutation(api.checked${args})`),
      code`(await t.run((ctx) => ctx.scheduler.runAfter(0, api.checked${args})), await ${pick(drain)}, t.run(async (ctx) => (await ctx.db.system.query("_scheduled_functions").first()).state))`,
    ),
  action: (args) => pick(code`t.action(api.checked${args})`, call("action", code`ctx.runAction(api.checked${args})`)),
};
const checked = (definition, args) =>
  pick(
    ...Object.entries(callers).map(
      ([kind, caller]) =>
        code`(app.checked = server.${pick(kind, `internal${kind[0]?.toUpperCase()}${kind.slice(1)}`)}Generic(${definition}), ${caller(args)})`,
    ),
  );
const signature = pick("args: { given: own }", "returns: own");
const identifier = pick('"a"', '"a"', '"a"', '"a1_"', '"_id"', '"_creationTime"', '"_a"', '"a b"', '"1"');
const fieldNames = code`v.object({ ${identifier}: v.any() })`;

const validationGroup = {
  name: "validation",
  package: "convex-test",
  modules: appModules,
  setup: appSetup,
  length: 3,
  weight: 5,
  steps: {
    "arguments and results": code`{ const [own, given] = [${validatorAndValue}]; return ${checked(code`{ ${signature}, handler: (_ctx, args) => args.given }`, pick(", { given }"))}; }`,
    "a result of the wrong kind": checked(
      pick("{ returns: v.string(), handler: () => 1 }", "{ args: { a: v.string() }, handler: () => 1 }"),
      pick(", { a: 1 }"),
    ),
    "no arguments": checked(
      code`{ ${pick("", "args: {}, ", "args: { a: v.null() }, ", "args: v.union(v.object({})), ")}handler: async (ctx, args) => [args, await ctx.meta.getFunctionMetadata()] }`,
      pick("", "", ", {}", ", Object.create(null)", ", new (class A {})()", ", new (class Object {})()"),
    ),
    "a commit's time as an argument": checked(
      code`{ ${pick("", code`args: { given: v.${pick("commitTs", "int64", "null")}() }, `, "returns: v.commitTs(), ")}handler: (_ctx, { given }) => ${pick("given", "typeof given", commitTime)} }`,
      pick(code`, { given: ${commitTime} }`, ", { given: 1n }"),
    ),
    "what is not a function": code`(app.checked = ${pick("1", "{}", "{ _handler: 1 }", "() => 1")}, t.query(api.checked))`,
    "a document": code`{ const [own, a] = [${validatorAndValue}]; return tester.convexTest(server.defineSchema({ notes: server.defineTable({ a: v.optional(own) }) }), files).run(async (ctx) => { const id = await ctx.db.insert("notes", {}); await ctx.db.${pick('insert("notes"', "patch(id", "replace(id")}, { a }); return (await ctx.db.get(id)).a; }); }`,
    "the names in a schema": code`typeof tester.convexTest(server.defineSchema({ ${identifier}: server.defineTable(${pick(fieldNames, code`v.union(v.object({}), ${fieldNames})`)}).index(${identifier}, ["a"]) }), files)`,
    "an id of another table": code`t.run((ctx) => ctx.db.${pick("get", "delete", "patch", "replace")}(${pick('"other", ids[0]', '"notes", "1other"', '"1other"', '"notes", "x"')}, ${pick("{ a: 1 }", "undefined")}))`,
  },
};

export default [validationGroup];
