// For each push rule, code that just breaks it and code that just keeps it.
import type { FileTree } from "../../src/support/files.ts";
import { onLatestConvex } from "./projects.ts";

/** Parts of a project. Those of many examples are joined, since one run reports every refusal. */
export interface Example {
  files?: FileTree;
  tables?: string;
  crons?: string;
  providers?: string;
  /** Statements of convex.config.ts, and the components that they use. */
  app?: string;
  components?: Record<string, FileTree>;
}

/** `alone` is for a refusal that hides others: it goes into a second project. */
type Pair = { refused: Example; accepted: Example; alone: boolean };

const imports = `import { actionGeneric as action, anyApi, cronJobs, defineApp, defineComponent, defineSchema, defineTable } from "convex/server";
import { httpActionGeneric as httpAction, httpRouter, mutationGeneric as mutation, queryGeneric as query } from "convex/server";
import { v } from "convex/values";
`;
const q = "query({ handler: () => 1 })";
const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index));
const long = (length: number) => "a".repeat(length);

let serial = 0;
const file = (name: string, code: string): Example => ({ files: { [name]: code } });
const module = (code: string, head = "") => file(`m${serial++}.ts`, `${head}${code}\nexport {};`);
const nodeModule = (code: string) => module(code, '"use node";\n');
const args = (validator: string) => module(`export const f = query({ args: ${validator}, handler: () => 1 });`);
const table = (rest: string, type = "{ a: v.string(), b: v.string(), vec: v.array(v.float64()) }"): Example => ({
  tables: `t${serial++}: defineTable(${type})${rest},`,
});
const anyTable = (rest: string) => table(rest, "v.any()");
const fields = (count: number) => JSON.stringify(times(count, (index) => `f${index}`));
const vector = (field: string, dimensions: number) =>
  `.vectorIndex("v${dimensions}", { vectorField: "${field}", dimensions: ${dimensions} })`;
const nested = (depth: number): string => (depth === 0 ? "v.string()" : `v.array(${nested(depth - 1)})`);
const cron = (schedule: string, rest = "", name = `job ${serial++}`): Example => ({
  crons: `crons.crons[${JSON.stringify(name)}] = { name: "jobs:tick", args: [{}], schedule: ${schedule}, ...{ ${rest} } };`,
});
const hourly = '{ type: "hourly", minuteUTC: 59 }';
const provider = (providers: string): Example => ({ providers: `${providers},` });
const jwt = (issuer: string, rest = "") =>
  provider(`{ type: "customJwt", issuer: "${issuer}", jwks: "k", algorithm: "ES256", ${rest} }`);
const routes = (route: string) => `const http = httpRouter();\n${route}\nexport default http;`;
const route = (where: string) =>
  `http.route({ ${where}, method: "GET", handler: httpAction(async () => new Response()) });`;

function component(use = "", options = "", files: FileTree = {}): Example {
  const name = `c${serial++}`;
  return {
    app: `import ${name} from "./${name}/convex.config";\n${(use.includes("$") ? use : `app.use($, {${use}});`).replaceAll("$", name)}`,
    components: {
      [name]: { "convex.config.ts": `export default defineComponent("${name}", {${options}});`, ...files },
    },
  };
}
const definition = (code: string) =>
  component("", "", { "convex.config.ts": `${code}\nexport default defineComponent("d${serial++}");` });
const pair = (refused: Example, accepted: Example, alone = false): Pair => ({ refused, accepted, alone });
const around = (make: (limit: never) => Example, over: unknown, at: unknown) =>
  pair(make(over as never), make(at as never));

export const examples: Record<string, Pair> = {
  "module-path": pair(
    file("deep/user-tools.ts", `export const f = ${q};`),
    file(`deeper_2/${long(61)}.ts`, `export const f = ${q};`),
  ),
  "module-in-system-folder": around((folder) => file(`${folder}/a.ts`, "export {};"), "_system", "_systems"),
  "throws-at-import": pair(
    module("new URL('nowhere');"),
    module("setTimeout(() => { throw 1; }); fetch('/'); Math.random(); Date.now();"),
  ),
  "import-meta": pair(file("__tests__/helper.ts", 'export const all = import.meta.glob("../*.ts");'), {
    files: {
      ...module("export const later = () => import.meta.url;\nexport const bytes = Uint8Array.fromBase64?.('AQ==');")
        .files,
      ...nodeModule("export const all = [import.meta.dirname.length, eval('require.main === module')];").files,
    },
  }),
  "top-level-await": around(module, "await 1;", "(async () => await 1)();"),
  "code-from-text": pair(
    module('export const f = new Function("");'),
    nodeModule('export const f = new Function("");'),
  ),
  "missing-import": pair(
    module('export { default } from "https://example.com/a.js";'),
    module('export { AsyncLocalStorage } from "node:async_hooks";'),
  ),
  "system-call-at-import": around(
    module,
    'Convex.syscall("1.0/count", "{}");',
    "export const has = typeof Convex.syscall;",
  ),
  "variable-name": around((name) => module(`export const a = process.env["${name}"];`), "A-B", "_A1"),
  "variable-in-schema": pair(
    { tables: "[process.env.TABLE]: defineTable({})," },
    { tables: "[String(Math.random() < 2)]: defineTable({})," },
    true,
  ),
  "variable-in-component": pair(definition("console.log(process.env.KEY);"), { app: "console.log(process.env.KEY);" }),
  "clock-or-chance-in-config": around(definition, "console.log(new Date());", "console.log(new Date(0));"),
  "not-implemented": around(
    (part) => module(`try { new URL("https://a.example").${part} = "b.example"; } catch {}`),
    "host",
    "hostname",
  ),
  "timer-at-import": around(
    (make) => module(`setInterval(() => {}, 1);\nexport const f = ${make}({ handler: () => 1 });`),
    "query",
    "action",
  ),
  "component-imported-indirectly": pair(
    {
      app: 'import { far } from "../far";\napp.use(far);',
      files: {
        "../far.ts": 'export { default as far } from "./convex/far/convex.config";',
        "far/convex.config.ts": 'export default defineComponent("far");',
      },
    },
    component(),
    true,
  ),
  "default-export": around(
    (code) => component("", "", { "crons.ts": code }),
    "export const crons = cronJobs();",
    "export default cronJobs();",
  ),
  "definition-exports": around(definition, "export const extra = 1;", "export type Extra = 1;"),
  "function-shape": pair(
    module("export const flags = { isQuery: false };"),
    nodeModule("export const flags = { isQuery: false };"),
  ),
  "node-holds-only-actions": around(
    (make) => nodeModule(`export const f = ${make}(async () => new Response());`),
    "httpAction",
    "action",
  ),
  "function-name": around((name) => module(`export const ${name} = ${q};`), "$get", `_${long(63)}`),
  "function-args": around(args, "v.union(v.object({}), v.object({}))", "v.any()"),
  "function-path-clash": around(
    (name) => ({
      files: {
        [`${name}.ts`]: `export const users = ${q};`,
        [`${name}/${name === "x" ? "users" : "user"}.ts`]: `export const f = ${q};`,
      },
    }),
    "x",
    "y",
  ),
  "route-method": around(
    (method) =>
      component("", "", {
        "http.ts": routes(`http.getRoutes = () => [["/", "${method}", httpAction(async () => 1)]];`),
      }),
    "TRACE",
    "PATCH",
  ),
  "field-name": around((name) => args(`{ a: v.object({ "${name}": v.null() }) }`), "first-name", long(64)),
  "id-table-name": around((name) => args(`{ a: v.id("${name}") }`), "my-table", "_storage"),
  "record-keys": around(
    (key) => args(`{ a: v.record(v.union(v.id("t"), ${key}), v.null()) }`),
    'v.literal("a")',
    "v.string()",
  ),
  "record-values": around(
    (optional) =>
      args(
        `{ a: { isConvexValidator: true, json: { type: "record", keys: v.string().json, values: { fieldType: v.null().json, optional: ${optional} } } } }`,
      ),
    true,
    false,
  ),
  "literal-value": around((value) => args(`{ a: v.literal(${value}) }`), "Infinity", "-0"),
  "validator-depth": around((depth) => args(`{ a: ${nested(depth)} }`), 124, 123),
  "table-name": around((name) => ({ tables: `${name}: defineTable({}),` }), "_mine", long(64)),
  "table-type": around(
    (member) => table("", `v.union(v.object({ a: v.null() }), ${member})`),
    "v.union(v.object({}), v.object({}))",
    "v.object({})",
  ),
  "index-name": around((name) => table(`.index("${name}", ["a"])`), "by_id", "by_ids"),
  "index-name-repeated": around(
    (name) => table(`.index("i", ["a"]).searchIndex("${name}", { searchField: "a" })`),
    "i",
    "I",
  ),
  "index-repeated": around(
    (second) => table(`.index("i", ["a", "b"]).index("j", ${second})`),
    '{ fields: ["a", "b"], staged: true }',
    '["b", "a"]',
  ),
  "index-count": around(
    (count) => anyTable(times(count, (index) => `.index("i${index}", ["f${index}"])`).join("")),
    65,
    64,
  ),
  "index-field-count": around((count) => anyTable(`.index("i", ${fields(count)})`), 16, 15),
  "index-field-name": around((field) => anyTable(`.index("i", ["${field}"])`), "a.0", "a.b0"),
  "index-field-repeated": around((second) => anyTable(`.index("i", ["a", "${second}"])`), "a", "a.a"),
  "index-system-field": around((last) => anyTable(`.index("i", ["a", "${last}"])`), "_creationTime", "creationTime_"),
  "index-field-missing": around(
    (field) => table(`.index("i", ["${field}"])`, "v.union(v.object({ a: v.object({ b: v.null() }) }), v.object({}))"),
    "a.c",
    "a.b",
  ),
  "filter-field-count": around(
    (count) => anyTable(`.searchIndex("s", { searchField: "a", filterFields: ${fields(count)} })`),
    17,
    16,
  ),
  "vector-dimensions": pair(table(vector("vec", 4097)), table(vector("vec", 2) + vector("vec", 4096))),
  "vector-field-type": around(
    (type) => table(vector("e", 3), `{ e: v.optional(v.union(v.null(), v.array(${type}))) }`),
    "v.int64()",
    "v.any()",
  ),
  "cron-name": around((name) => cron(hourly, "", name), "täglich", " ~"),
  "cron-schedule": around((hour) => cron(`{ type: "monthly", day: 31, hourUTC: ${hour} }`), 24, 23),
  "cron-expression": around((weekday) => cron(`{ type: "cron", cron: "*/59 0-23 L 12 ${weekday}" }`), 7, 6),
  "cron-args-size": around(
    (length) => cron(hourly, `args: [{ a: "a".repeat(${length}) }]`),
    2 ** 20 - 10,
    2 ** 20 - 11,
  ),
  "cron-target": around((name) => cron(hourly, `name: "${name}"`), "jobs:read", "jobs.js"),
  "auth-providers": pair(file("auth.config.ts", "export default { provider: [] };"), provider("...[]"), true),
  "auth-provider-shape": around(
    (key) => provider(`{ domain: process.env.ISSUER, ${key}: "convex" }`),
    "applicationId",
    "applicationID",
  ),
  "auth-issuer": around(
    (domain) => provider(`{ domain: "${domain}", applicationID: "convex" }`),
    "auth.notanending",
    "auth.dev",
  ),
  "auth-shared-issuer": around((rest) => jwt("https://api.workos.com/", rest), "", 'applicationID: "mine"'),
  "component-name": around((name) => component(`name: "${name}"`), "rate-limiter", "rate_limiter"),
  "component-name-repeated": around((second) => component(`app.use($); app.use($, {${second}});`), "", 'name: "other"'),
  "variable-declaration": around(
    (type) => component("", `env: { A: v.optional(${type}) }`),
    "v.number()",
    'v.union(v.literal("a"), v.string())',
  ),
  "component-variable": around(
    (value) => component(`env: { A: "${value}" }`, 'env: { A: v.literal("on") }'),
    "off",
    "on",
  ),
  "component-variable-missing": around(
    (type) => component("", `env: { A: ${type} }`),
    "v.string()",
    "v.optional(v.string())",
  ),
  "component-argument": around((given) => component(`args: {${given}}`), "size: 1", ""),
  "http-prefix": around(
    (prefix) => component(`httpPrefix: "${prefix}"`, "", { "http.ts": routes(route('path: "/a"')) }),
    "/a/*",
    "/a/b",
  ),
  "http-mount": around(
    (code) => component(`httpPrefix: "/p${serial}"`, "", { "http.ts": routes(code) }),
    "",
    route('path: "/a"'),
  ),
  "dynamic-import": around(
    (make) => module(`export const f = ${make}({ handler: () => import("convex/values") });`),
    "mutation",
    "action",
  ),
  "paginate-in-component": around(
    (chain) =>
      component("", "", {
        "list.ts": `export const f = query({ handler: (ctx, a) => ${chain}.query("t").paginate(a) });`,
      }),
    "ctx.db",
    "a.paginator(ctx.db)",
  ),
};

export function projectOf(parts: Example[]): FileTree {
  const all = (key: "tables" | "crons" | "providers" | "app") => parts.flatMap((part) => part[key] ?? []).join("\n");
  const ofComponents = parts
    .flatMap(({ components = {} }) => Object.entries(components))
    .flatMap(([name, files]) => Object.entries(files).map(([each, code]) => [`${name}/${each}`, code]));
  const files: FileTree = {
    "jobs.ts": `export const read = ${q};\nexport const tick = mutation(() => {});\nexport default action(() => {});`,
    "schema.ts": `export default defineSchema({\n${all("tables")}\n});`,
    "crons.ts": `const crons = cronJobs();\n${all("crons")}\nexport default crons;`,
    "auth.config.ts": `export default { providers: [\n${all("providers")}\n] };`,
    "convex.config.ts": `const app = defineApp();\n${all("app")}\nexport default app;`,
    ...Object.fromEntries(ofComponents),
    ...Object.assign({}, ...parts.map((part) => part.files)),
  };
  const withImports = Object.entries(files).map(([name, code]) => [
    `convex/${name}`,
    code.replace(/^("use node";\n)?/, `$1${imports}`),
  ]);
  return { "package.json": onLatestConvex, ...Object.fromEntries(withImports) };
}
