// Programs for what an app declares to convex: its schema, crons, routes and components.

import { code, fields, options, pick, several } from "convex-compat/programs";
import { flag, key, quotedKey, scalar, validatorFields } from "./samples.js";
import { args, reference } from "./server.js";

const object = code`v.object(${validatorFields})`;
const shape = pick(validatorFields, object, "v.any()", code`v.union(${object}, ${object})`, "v.string()");
const index = pick(
  code`.index(${pick('"by_a"', '"by_b"')}, ${pick(code`[${several(quotedKey)}]`, code`{ fields: ["a"], staged: ${flag} }`)})`,
  code`.searchIndex("find", { searchField: "a"${pick("", ', filterFields: ["b"]', ", staged: true")} })`,
  code`.vectorIndex("near", { vectorField: "a", dimensions: 2${pick("", ', filterFields: ["b"]', ", staged: true")} })`,
);
const table = code`server.defineTable(${shape})${several(index, 3, "")}`;

/** Mostly within the range, and otherwise at or beyond its ends. */
const between = (low, high) =>
  pick(...[low, high, low + 2, low + 2, low + 2, low + 2, low - 1, high + 1, low + 0.5].map(String));
const minute = pick("", code`minuteUTC: ${between(0, 59)}`, code`minuteUTC: ${between(0, 59)}`);
const hour = code`hourUTC: ${between(0, 23)}, ${minute}`;
const days = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "Monday"];
const job = pick('"job"', '"job"', '"other"', '"more"', '"é"', '""');
const schedule = pick(
  code`interval(${job}, { ${pick("seconds", "minutes", "hours", "minutes: 1, hours", "seconds: undefined, minutes: undefined, hours", "hours: undefined, seconds", "days")}: ${between(1, 90)} }`,
  code`hourly(${job}${pick("", code`, { ${minute} }`, code`, { ${minute} }`)}`,
  code`daily(${job}, { ${hour} }`,
  code`weekly(${job}, { dayOfWeek: "${pick(...days)}", ${hour} }`,
  code`monthly(${job}, { day: ${between(1, 31)}, ${hour} }`,
  code`cron(${job}, "0 * * * *"`,
);
const cron = code`it.${schedule}, server.anyApi.notes.save${pick("", "", args)});`;

const path = pick('"/a"', '"/a/"', '"/a/b/"', '"/"', '"/a"', '"/a/"', '"/a/b"', '"/a/b/"');
const oddPath = pick('"a"', '"a/"', '"/.files"', '"/.files/"', '"/.files/a"');
const method = pick('"GET"', '"GET"', '"GET"', '"POST"', '"HEAD"', '"OPTIONS"');
const handler =
  "handler: server.httpActionGeneric(async (ctx, { url }) => Response.json([url, Object.keys(ctx).sort()]))";
const route = code`it.route({ ${pick(code`path: ${path}`, code`pathPrefix: ${pick('"/"', '"/a/"', '"/a/b/"')}`)}, method: ${method}, ${pick(handler)} });`;
const oddRoute = pick(
  code`it.route({ ${pick("path", "pathPrefix")}: ${pick(path, oddPath)}, method: "${pick("GET", "POST", "PUT", "DELETE", "PATCH", "OPTIONS", "get")}", ${pick(handler)} });`,
  code`it.route(${options('path: "/a"', 'pathPrefix: "/a/"', 'method: "GET"', handler)});`,
);
const router = (each) => code`filled(server.httpRouter(), (it) => { ${several(each, 3, " ", 1)} })`;

const prefix = pick('"/a"', '"/a/"', '"/b"', '"/a"', '"a"');
const declared = code`env: { a: ${pick("v.string()", "v.string()", "v.optional(v.string())", pick("null", "1", "undefined"))} }`;
const passed = pick(scalar, "it.args?.a", reference, pick("it.env.a", "undefined", "new Date(0)"));
const installed = pick(
  '{ componentDefinitionPath: "../x/part" }',
  '{ componentDefinitionPath: "../x/part", defaultName: "own" }',
  '{ componentDefinitionPath: "part" }',
  pick("{}", '{ componentDefinitionPath: "", defaultName: "own" }'),
);
const use = code`it.use(${installed}${pick(
  "",
  code`, ${options(
    code`name: ${pick('"one"', '"two"', '"one"', pick('""', "1"))}`,
    code`httpPrefix: ${prefix}`,
    code`env: { b: ${pick('"text"', '"text"', "it.env.a", "undefined", pick("1", "null", "it.env.b"))} }`,
  )}`,
  code`, { args: ${fields(key, pick(passed, code`[${several(passed, 2)}]`, fields(key, passed, 2)), 2)} }`,
)})`;
const exported = (definition) =>
  code`{ const it = ${definition}; const parts = [${several(use, 2)}]; return [it.export(), it.env[Symbol.iterator], it.args?.[Symbol.iterator], parts.flatMap((part) => [part, part.exports.lib.add].map(server.getFunctionAddress))]; }`;

const definitionsGroup = {
  name: "definitions",
  package: "convex",
  modules: { server: "convex/server", values: "convex/values", host: "./host.js" },
  setup: ["const { v } = values;", "const filled = (it, fill) => (fill(it), it);"],
  length: 1,
  weight: 20,
  steps: {
    "a schema": code`JSON.parse(server.defineSchema({ notes: ${table}${pick("", "", "", ".staged({ a: v.null() })")} }${pick("", code`, { schemaValidation: ${flag} }`)}).export())`,
    "a wrong table": code`JSON.parse(JSON.stringify(server.defineTable(${pick("{}", "{ isConvexValidator: true }")})${pick("", ".staged({ isConvexValidator: true })")}.export()))`,
    "a table's indexes": code`${table}[" indexes"]()`,
    "a staged validator": code`${table}${several(code`.staged(${pick(shape, "{ a: undefined }")})`, 2, "", 1)}.export()`,
    "a table's validators": pick(
      code`server.defineSchema({ notes: ${table} }).${pick("doc", "doc", "id")}(${pick('"notes"', '"notes"', '"other"')}).json`,
      code`server.docValidator("notes", ${table}).json`,
    ),
    crons: code`[filled(server.cronJobs(), (it) => { ${pick(cron, cron, several(cron, 2, " ", 2))} })].map((it) => [it.isCrons, JSON.parse(it.export())])`,
    "a router": code`[${router(route)}].map((it) => [it.isRouter, it.getRoutes(), it.lookup(${path}, ${method})])`,
    "an odd route": code`${router(oddRoute)}.getRoutes()`,
    "a routed request": code`host.request(${router(route)}, ${path}, ${method}${pick("", "", code`, ${path}`, ", 1")})`,
    "an app": exported(
      code`server.defineApp(${pick("", options(declared, code`httpPrefix: ${prefix}`), code`{ ${declared} }`)})`,
    ),
    "a component": exported(
      code`server.defineComponent("own"${pick("", code`, ${options(declared, code`init: ${pick("server.anyApi.own.init", reference)}`)}`, code`, { ${declared} }`)})`,
    ),
  },
};

export default [definitionsGroup];
