// @vitest-environment node
// The edges of what a module defines at import. The `pushed` fixtures cover the usual forms through real codegen.
import * as server from "convex/server";
import { v } from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { one, target } from "./deployment.js";

const {
  anyApi,
  componentsGeneric,
  cronJobs,
  defineApp,
  defineComponent,
  defineSchema,
  defineTable,
  getFunctionName,
  ...rest
}: any = server;

describe("a function reference", () => {
  test("has the name of its module and export", () => {
    const names = [anyApi.a.b.c, anyApi.a.default, "a:b", rest.filterApi(anyApi).a.b].map(getFunctionName);
    expect([names, Object.prototype.toString.call(anyApi.a.b), anyApi.a[Symbol.iterator]]).toEqual([
      ["a/b:c", "a", "a:b", "a:b"],
      "[object FunctionReference]",
      undefined,
    ]);
  });

  test.each([
    ["a module", () => anyApi.notes, /`api\.notes`/],
    ["a handle", () => "function://a", /function handle/],
    ["a component's function", () => componentsGeneric().child.a.b, /current component/],
    ["all components", () => componentsGeneric(), /`components`/],
    ["an object", () => ({}), /not a functionReference/],
  ])("has no name if it is %s", (_name, reference, message) => {
    expect(() => getFunctionName(reference())).toThrow(message);
  });
});

describe("a cron", () => {
  function scheduled(method: string, ...schedule: unknown[]) {
    const crons = cronJobs();
    crons[method]("job", ...schedule, target, { n: 1n });
    const { name, args, schedule: sent } = JSON.parse(crons.export()).job;
    expect([crons.isCrons, name, args]).toEqual([true, "notes:add", [{ n: one }]]);
    return sent;
  }
  const time = { hourUTC: 0, minuteUTC: 0 };
  const days = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

  test.each<[string, object]>([
    ["interval", { seconds: 1 }],
    ["interval", { minutes: 1, seconds: undefined }],
    ["interval", { hours: 1, minutes: undefined }],
    ["hourly", { minuteUTC: 59 }],
    ["daily", { hourUTC: 23, minuteUTC: 0 }],
    ...days.map((dayOfWeek): [string, object] => ["weekly", { dayOfWeek, ...time }]),
    ["monthly", { day: 1, ...time }],
    ["monthly", { day: 31, ...time }],
  ])("runs %s at %j", (type, schedule) => {
    expect(scheduled(type, schedule)).toEqual({ type, ...schedule });
  });

  test("takes a cron string", () => {
    expect(scheduled("cron", "* * * * *")).toEqual({ type: "cron", cron: "* * * * *" });
  });

  test("may leave the minute to the deployment", needs({ convex: ">=1.43.0" }), () => {
    const schedules = {
      hourly: {},
      daily: { hourUTC: 1 },
      weekly: { dayOfWeek: "monday", hourUTC: 1 },
      monthly: { day: 2, hourUTC: 1 },
    };
    for (const [type, schedule] of Object.entries(schedules))
      expect(scheduled(type, schedule)).toEqual({ type, ...schedule });
    expect(scheduled("hourly")).toEqual({ type: "hourly" });
  });

  test.each<[string, object]>([
    ...["seconds", "minutes", "hours"].flatMap((unit) =>
      [0, 1.5].map((n): [string, object] => ["interval", { [unit]: n }]),
    ),
    ["interval", {}],
    ["interval", { seconds: 1, minutes: 1 }],
    ["interval", { seconds: 1, minutes: 1, hours: 1 }],
    ...[-1, 60, 0.5].map((minuteUTC): [string, object] => ["hourly", { minuteUTC }]),
    ...[-1, 24, 0.5].map((hourUTC): [string, object] => ["daily", { ...time, hourUTC }]),
    ...[0, 32, 1.5].map((day): [string, object] => ["monthly", { ...time, day }]),
    ["weekly", { ...time, dayOfWeek: "Monday" }],
  ])("refuses %s at %j", (type, schedule) => {
    expect(() => cronJobs()[type]("job", schedule, target)).toThrow(/must/i);
  });

  test("needs a name of its own, in ASCII", () => {
    const crons = cronJobs();
    crons.cron("job", "* * * * *", target);
    expect(() => crons.cron("job", "* * * * *", target)).toThrow("twice");
    expect(() => crons.cron("é", "* * * * *", target)).toThrow("ASCII");
  });
});

describe("a router", () => {
  const handler = rest.httpActionGeneric(async () => new Response());
  function routerOf(...routes: object[]) {
    const http = rest.httpRouter();
    for (const route of routes) http.route({ method: "GET", handler, ...route });
    return http;
  }

  test("prefers a path, then the longest prefix, and answers HEAD as GET", () => {
    const http = routerOf(
      { pathPrefix: "/a/" },
      { pathPrefix: "/a/b/" },
      { path: "/a/b/c" },
      { path: "/a/b/c", method: "PUT" },
    );
    const found = ["/a/b/c", "/a/b/d", "/a/d", "/d"].map((path) => http.lookup(path, "HEAD"));
    expect(found).toEqual([...["/a/b/c", "/a/b/*", "/a/*"].map((route) => [handler, "GET", route]), null]);
    expect([http.isRouter, handler.isHttp, http.lookup("/a/d", "PUT"), typeof handler._handler]).toEqual([
      true,
      true,
      null,
      "function",
    ]);
  });

  test("lists its routes in order, for every method", () => {
    const methods = ["DELETE", "GET", "OPTIONS", "PATCH", "POST", "PUT"];
    const http = routerOf(
      { pathPrefix: "/b/" },
      { pathPrefix: "/a/" },
      ...methods.map((method) => ({ path: "/z", method })).reverse(),
    );
    expect(http.getRoutes()).toEqual([
      ...methods.map((method) => ["/z", method, handler]),
      ["/a/*", "GET", handler],
      ["/b/*", "GET", handler],
    ]);
  });

  test.each<[object[], RegExp]>([
    [[{ path: "/a", handler: null }], /requires handler/],
    [[{ path: "/a", method: null }], /requires method/],
    [[{ path: "/a", method: "HEAD" }], /not an allowed/],
    [[{}], /must contain/],
    [[{ path: "/a", pathPrefix: "/a/" }], /both/],
    [[{ path: "a" }], /start with/],
    [[{ pathPrefix: "a/" }], /start with/],
    [[{ pathPrefix: "/a" }], /end with/],
    [[{ path: "/a" }, { path: "/a" }], /already/],
    [[{ pathPrefix: "/a/" }, { pathPrefix: "/a/" }], /already/],
  ])("refuses %j", (routes, message) => {
    expect(() => routerOf(...routes)).toThrow(message);
  });

  test("keeps /.files for the deployment", needs({ convex: ">=1.40.0" }), () => {
    for (const route of [{ path: "/.files" }, { path: "/.files/a" }, { pathPrefix: "/.files/" }])
      expect(() => routerOf(route)).toThrow("reserved");
  });
});

describe("a schema", () => {
  const exported = (table: object) => JSON.parse(defineSchema({ notes: table }).export()).tables[0];
  const notes = () => defineTable({ n: v.number() });
  const typeOf = (validator: any) => validator.json;

  test("validates unless told not to", () => {
    const settings = [undefined, {}, { schemaValidation: false }];
    expect(settings.map((each) => JSON.parse(defineSchema({}, each).export()).schemaValidation)).toEqual([
      true,
      true,
      false,
    ]);
  });

  for (const [staged, versions, keys] of [
    [undefined, {}, ["indexes", "searchIndexes", "vectorIndexes"]],
    [true, { convex: ">=1.26.0" }, ["stagedDbIndexes", "stagedSearchIndexes", "stagedVectorIndexes"]],
  ] as const)
    test(
      `${staged ? "staged " : ""}search and vector indexes have no filter fields by default`,
      needs(versions),
      () => {
        const [search, vector] = [{ searchField: "t" }, { vectorField: "e", dimensions: 2 }];
        const table = notes()
          .index("a", staged ? { fields: ["n"], staged } : ["n"])
          .searchIndex("b", { ...search, staged })
          .searchIndex("c", { ...search, filterFields: ["n"], staged })
          .vectorIndex("d", { ...vector, staged })
          .vectorIndex("e", { ...vector, filterFields: ["n"], staged });
        const pair = (names: string, config: object) =>
          [[], ["n"]].map((filterFields, at) => ({ indexDescriptor: names[at], ...config, filterFields }));
        expect(keys.map((key) => exported(table)[key])).toEqual([
          [{ indexDescriptor: "a", fields: ["n"] }],
          pair("bc", search),
          pair("de", vector),
        ]);
        expect(exported(table)).toMatchObject({
          tableName: "notes",
          documentType: typeOf(v.object({ n: v.number() })),
        });
      },
    );

  test("takes an index's fields in an object too", needs({ convex: ">=1.26.0" }), () => {
    const table = notes().index("a", { fields: ["n"] });
    for (const indexes of [exported(table).indexes, table[" indexes"]()])
      expect(indexes).toEqual([{ indexDescriptor: "a", fields: ["n"] }]);
  });

  test("refuses a table that is no validator", needs({ convex: ">=1.24.3" }), () => {
    expect(() => exported(defineTable({ isConvexValidator: true }))).toThrow("Invalid validator");
  });

  test("stages changed fields, or a whole validator, once", needs({ convex: ">=1.47.0" }), () => {
    const text = v.object({ t: v.string() });
    const tables = [
      notes().staged({ n: undefined, t: v.string() }),
      notes().staged(text),
      defineTable(v.any()).staged({ t: v.string() }),
    ];
    expect(tables.map((table) => exported(table).stagedDocumentType)).toEqual(tables.map(() => typeOf(text)));
    expect(Object.keys(exported(notes().staged({ t: v.string() })).stagedDocumentType.value)).toEqual(["n", "t"]);
    expect(() => notes().staged(text).staged(text)).toThrow("more than one");
    expect(() => defineTable(v.union(text)).staged({})).toThrow("simple table");
    expect(() => exported(notes().staged({ isConvexValidator: true }))).toThrow("Invalid staged validator");
  });

  test("gives the validators of its documents and ids", needs({ convex: ">=1.44.0" }), () => {
    const schema = defineSchema({
      a: notes(),
      b: defineTable(v.union(v.object({}))),
      c: defineTable(v.any()),
      d: defineTable(v.string()),
    });
    const system = (table: string) => ({ _id: v.id(table), _creationTime: v.number() });
    expect([schema.doc("a"), schema.doc("b"), schema.doc("c"), schema.id("a")]).toEqual([
      v.object({ n: v.number(), ...system("a") }),
      v.union(v.object(system("b"))),
      v.any(),
      v.id("a"),
    ]);
    expect(() => schema.doc("d")).toThrow("must be objects");
    for (const method of ["doc", "id"]) expect(() => schema[method]("e")).toThrow("not in this schema");
  });
});

test("the validator of pagination options admits what the clients send", needs({ convex: ">=1.32.0" }), () => {
  const [cursor, count] = [v.union(v.string(), v.null()), v.optional(v.number())];
  expect(rest.paginationOptsValidator).toEqual(
    v.object({
      numItems: v.number(),
      cursor,
      endCursor: v.optional(cursor),
      id: count,
      maximumRowsRead: count,
      maximumBytesRead: count,
    }),
  );
  expect(rest.paginationResultValidator(v.null())).toEqual(
    v.object({
      page: v.array(v.null()),
      continueCursor: v.string(),
      isDone: v.boolean(),
      splitCursor: v.optional(cursor),
      pageStatus: v.optional(v.union(v.literal("SplitRecommended"), v.literal("SplitRequired"), v.null())),
    }),
  );
});

describe.each([
  ["an app", (options?: object) => defineApp(options), { type: "app" }],
  [
    "a component",
    (options?: object) => defineComponent("parent", options),
    { type: "childComponent", name: "parent", args: [] },
  ],
])("%s", (_name, define, definitionType) => {
  // What a deployment makes of an imported definition.
  const child = { componentDefinitionPath: "../parts/child", defaultName: "counter" };
  function mounted(optionsOf: (parent: any) => object, own?: object) {
    const parent = define(own);
    parent.use(child, optionsOf(parent));
    return parent.export();
  }

  test("names a child by its option, its own name or its folder", () => {
    const parent = define();
    const { exports } = parent.use(child, { name: "mine" });
    parent.use(child);
    parent.use({ componentDefinitionPath: child.componentDefinitionPath });
    const childComponents = ["mine", "counter", "child"].map((name) => ({ name, path: "../parts/child", args: [] }));
    expect(parent.export()).toMatchObject({ definitionType, childComponents, exports: { type: "branch", branch: [] } });
    expect(() => getFunctionName(exports.a.b)).toThrow("_reference/childComponent/mine/a/b");
    expect(() => parent.use({})).toThrow("componentDefinitionPath");
  });

  test("refuses a child's name that is empty or no text", needs({ convex: ">=1.31.6" }), () => {
    for (const name of ["", 1]) expect(() => mounted(() => ({ name }))).toThrow("Component name");
  });

  test("mounts a child's routes below a prefix that starts with a slash", needs({ convex: ">=1.35.0" }), () => {
    for (const httpPrefix of ["/a", "/a/"])
      expect(mounted(() => ({ httpPrefix })).httpMounts).toEqual({ "/a/": "_reference/childComponent/counter" });
    expect(mounted(() => ({})).httpMounts).toEqual({});
    expect(() => mounted(() => ({ httpPrefix: "a" }))).toThrow("must start with");
  });

  test("declares variables, and passes them on", needs({ convex: ">=1.39.0" }), () => {
    const env = { A: v.string(), B: v.optional(v.string()) };
    const { envVars, childComponents } = mounted((parent) => ({ env: { X: parent.env.A, Y: "text", Z: undefined } }), {
      env,
    });
    const declared = { type: "value", value: '{"type":"string"}' };
    expect([envVars, childComponents[0].env, define().export().envVars]).toEqual([
      [
        ["A", declared],
        ["B", { ...declared, optional: true }],
      ],
      [
        ["X", { type: "envVar", name: "A" }],
        ["Y", { type: "value", value: "text" }],
      ],
      undefined,
    ]);
    for (const parent of [define(), define({ env })]) expect(() => parent.env.C).toThrow("not declared");
    for (const X of [1, null, {}]) expect(() => mounted(() => ({ env: { X } }))).toThrow("must be a string");
    expect(() => define({ env: { A: "text" } })).toThrow("validator");
  });
});

test("an app moves its own routes below a prefix", needs({ convex: ">=1.35.0" }), () => {
  expect([{ httpPrefix: "/a" }, {}].map((options) => defineApp(options).export().httpPrefix)).toEqual([
    "/a/",
    undefined,
  ]);
  expect(() => defineApp({ httpPrefix: "a" })).toThrow("must start with");
});
