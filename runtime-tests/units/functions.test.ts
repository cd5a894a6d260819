// @vitest-environment node
import * as server from "convex/server";
import { ConvexError, v } from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hostWith, watchConsole } from "../_shared/wire.js";
import { inside, invoke, type Kind, one, rows, serveSyscalls, target, version } from "./deployment.js";

const api: any = server;
const kinds = ["query", "mutation", "action"] as const;
const requestOf = (kind: Kind) => (kind === "action" ? "request" : "");

describe.each([
  ["queryGeneric", "query", "isQuery", "isPublic"],
  ["internalQueryGeneric", "query", "isQuery", "isInternal"],
  ["mutationGeneric", "mutation", "isMutation", "isPublic"],
  ["internalMutationGeneric", "mutation", "isMutation", "isInternal"],
  ["actionGeneric", "action", "isAction", "isPublic"],
  ["internalActionGeneric", "action", "isAction", "isInternal"],
] as const)("%s", (name, kind, ...marks) => {
  const build = api[name];

  test("decodes its arguments, and encodes its result", async () => {
    const handler = (_ctx: object, { n }: { n: bigint }) => [n, typeof n];
    for (const definition of [handler, { handler }])
      expect(await invoke(kind, build(definition), { n: one })).toEqual([one, "bigint"]);
    expect(
      await invoke(
        kind,
        build(() => {}),
      ),
    ).toBe(null);
  });

  test("shows a deployment its kind, visibility and validators, and convex-test its handler", () => {
    const handler = () => {};
    const shown = (it: any) => [...marks.map((mark) => it[mark]), JSON.parse(it.exportArgs()).type, it.exportReturns()];
    expect(shown(build(handler))).toEqual([true, true, "any", "null"]);
    expect(shown(build({ handler }))).toEqual([true, true, "any", "null"]);
    expect(shown(build({ args: {}, returns: v.null(), handler }))).toEqual([true, true, "object", '{"type":"null"}']);
    expect(build(handler)._handler).toBe(handler);
  });

  test("refuses to export a validator with a hole", needs({ convex: ">=1.31.2" }), () => {
    const holed = { isConvexValidator: true, json: { value: undefined } };
    const { exportArgs, exportReturns } = build({ args: holed, returns: holed, handler() {} });
    for (const each of [exportArgs, exportReturns]) expect(each).toThrow("undefined");
  });

  test("hands over a ConvexError's data as JSON, and any other error as it is", async () => {
    const thrown = (error: unknown) =>
      invoke(
        kind,
        build(() => Promise.reject(error)),
      ).catch((caught) => caught);
    const [known, empty] = [await thrown(new ConvexError(1n)), await thrown(new ConvexError(null))];
    expect([JSON.parse(known.data), empty.data, known.ConvexErrorSymbol]).toEqual([
      one,
      "null",
      Symbol.for("ConvexError"),
    ]);
    expect([await thrown("text"), await thrown(null), await thrown({ data: 1 })]).toEqual(["text", null, { data: 1 }]);
  });

  test("still runs when called directly, with a warning", needs({ convex: ">=1.18.0" }), () => {
    const lines = watchConsole();
    expect([build((ctx: number, args: number) => ctx + args)(1, 2), lines.length]).toEqual([3, 1]);
  });

  test("knows its name, kind and visibility", needs({ convex: ">=1.36.0" }), async () => {
    serveSyscalls({ "1.0/getFunctionMetadata": { name: "notes:add", componentPath: "child" } });
    expect(
      await invoke(
        kind,
        build((ctx: any) => ctx.meta.getFunctionMetadata()),
      ),
    ).toEqual({
      name: "notes:add",
      componentPath: "child",
      type: kind,
      visibility: marks[1] === "isPublic" ? "public" : "internal",
    });
  });
});

test("registering a function in a real browser is reported", () => {
  const lines = watchConsole();
  const builders = Object.keys(server).filter((name) => /(query|mutation|action)Generic$/i.test(name));
  const isReported = (name: string) => {
    try {
      api[name](() => {});
      return lines.splice(0).length > 0;
    } catch {
      return true;
    }
  };
  const reportsWith = (get: () => object) => {
    Object.defineProperty(globalThis, "window", { get, configurable: true });
    const { length } = builders.filter(isReported);
    Reflect.deleteProperty(globalThis, "window");
    return length;
  };
  // A bound function prints as native code, like the getter of a browser's window.
  const [real, allowed] = [{}, { __convexAllowFunctionsInBrowser: true }].map((window) => (() => window).bind(null));
  expect(`${reportsWith(real)} ${reportsWith(() => ({}))} ${reportsWith(allowed)}`).toBe("7 0 0");
});

test.each(["query", "mutation"] as const)("a %s that returns an unread query is refused", async (kind) => {
  serveSyscalls(rows());
  for (const handler of [({ db }: any) => db.query("notes"), ({ db }: any) => db.query("notes").order("asc")])
    await expect(invoke(kind, api[`${kind}Generic`](handler))).rejects.toThrow("Return value is a Query");
});

test("outside a deployment, each kind of call says so", async () => {
  const outside = (kind: Kind, handler: (ctx: any) => unknown) => invoke(kind, api[`${kind}Generic`](handler));
  for (const host of [undefined, {}]) {
    hostWith({ Convex: host });
    await expect(outside("query", ({ db }) => db.get("id"))).rejects.toThrow("outside of a Convex backend");
    await expect(outside("query", ({ db }) => db.normalizeId("a", "b"))).rejects.toThrow("outside of a Convex backend");
    await expect(outside("action", ({ storage }) => storage.get("id"))).rejects.toThrow("outside of a Convex backend");
  }
});

describe("calling another function", () => {
  test.each([
    ["query", "runQuery", "1.0/runUdf", { udfType: "query" }],
    ["mutation", "runQuery", "1.0/runUdf", { udfType: "query" }],
    ["mutation", "runMutation", "1.0/runUdf", { udfType: "mutation" }],
    ["action", "runQuery", "1.0/actions/query", { requestId: "request", version }],
    ["action", "runMutation", "1.0/actions/mutation", { requestId: "request", version }],
    ["action", "runAction", "1.0/actions/action", { requestId: "request", version }],
  ] as const)("from a %s, by %s", async (kind, method, operation, rest) => {
    const { result, calls } = await inside(kind, (ctx) => ctx[method](target, { n: 1n }), { [operation]: one });
    expect([result, calls]).toEqual([1n, [[operation, { name: "notes:add", args: { n: one }, ...rest }]]]);
  });

  test("addresses a component's function by reference, and a handle as such", async () => {
    const { calls } = await inside(
      "query",
      async (ctx) => {
        await ctx.runQuery((server.componentsGeneric() as any).child.notes.list);
        await ctx.runQuery(await server.createFunctionHandle(target));
      },
      { "1.0/createFunctionHandle": "function://handle" },
    );
    expect(calls).toMatchObject([
      ["1.0/runUdf", { reference: "_reference/childComponent/child/notes/list", args: {} }],
      ["1.0/createFunctionHandle", { name: "notes:add", version }],
      ["1.0/runUdf", { functionHandle: "function://handle" }],
    ]);
  });

  test("passes on its failure, as a ConvexError if it has data", async () => {
    const failing = async (more: object) => {
      const fail = () => {
        throw Object.assign(new Error("no"), more);
      };
      const { result } = await inside("query", (ctx) => ctx.runQuery(target).catch((e: Error) => e), {
        "1.0/runUdf": fail,
      });
      return [result instanceof ConvexError, result.message, result.data];
    };
    expect([await failing({ data: one }), await failing({})]).toEqual([
      [true, "no", 1n],
      [false, "no", undefined],
    ]);
  });

  test("passes on limits", needs({ convex: ">=1.41.0" }), async () => {
    const options = { transactionLimits: { bytesRead: 5 } };
    for (const [kind, method] of [
      ["query", "runQuery"],
      ["mutation", "runQuery"],
      ["mutation", "runMutation"],
    ] as const)
      expect((await inside(kind, (ctx) => ctx[method](target, {}, options))).calls).toMatchObject([
        ["1.0/runUdf", options],
      ]);
  });

  test("reads a stale snapshot from a mutation only", needs({ convex: ">=1.42.0" }), async () => {
    const stale = (ctx: any) => ctx.runQuery(target, {}, { useStaleSnapshot: true });
    expect((await inside("mutation", stale)).calls).toMatchObject([["1.0/runUdf", { udfType: "snapshotQuery" }]]);
    await expect(inside("query", stale)).rejects.toThrow("useStaleSnapshot");
  });
});

describe.each([
  ["mutation", "1.0/", {}],
  ["action", "1.0/actions/", { requestId: "request" }],
] as const)("the scheduler of a %s", (kind, prefix, request) => {
  test("sends times in seconds", async () => {
    vi.useFakeTimers({ now: 10_000 });
    onTestFinished(() => void vi.useRealTimers());
    const { result, calls } = await inside(
      kind,
      async ({ scheduler }) => [
        await scheduler.runAfter(0, target, { n: 1n }),
        await scheduler.runAfter(1500, target, { n: 1n }),
        await scheduler.runAt(20_000, target, { n: 1n }),
        await scheduler.runAt(new Date(30_000), target, { n: 1n }),
      ],
      { [`${prefix}schedule`]: "job" },
    );
    expect(result).toEqual(["job", "job", "job", "job"]);
    expect(calls).toEqual(
      [10, 11.5, 20, 30].map((ts) => [
        `${prefix}schedule`,
        { name: "notes:add", ts, args: { n: one }, version, ...request },
      ]),
    );
  });

  test("cancels by id", async () => {
    const { calls } = await inside(kind, ({ scheduler }) => scheduler.cancel("job"));
    expect(calls).toMatchObject([[`${prefix}cancel_job`, { id: "job" }]]);
  });

  test.each([
    ["runAfter", "1", /must be a number/],
    ["runAfter", Number.POSITIVE_INFINITY, /finite/],
    ["runAfter", -1, /non-negative/],
    ["runAt", "today", /Date or a timestamp/],
    ["cancel", undefined, /Must provide arg/],
  ])("refuses %s(%s)", async (method, time, message) => {
    await expect(inside(kind, ({ scheduler }) => scheduler[method](time, target))).rejects.toThrow(message);
  });
});

describe("storage", () => {
  test.each([
    ...kinds.map((kind) => [kind, "getUrl", "1.0/storageGetUrl", "answer"] as const),
    ...kinds.map((kind) => [kind, "getMetadata", "1.0/storageGetMetadata", "answer"] as const),
    ["mutation", "delete", "1.0/storageDelete", undefined],
    ["action", "delete", "1.0/storageDelete", undefined],
    ["action", "get", "storage/getBlob", "answer"],
  ] as const)("in a %s, %s names the file", async (kind, method, operation, wanted) => {
    const { result, calls } = await inside(kind, ({ storage }) => storage[method]("file"), { [operation]: "answer" });
    expect([result, calls]).toEqual([
      wanted,
      [[operation, { storageId: "file", requestId: requestOf(kind), version }]],
    ]);
  });

  test("gives an upload URL, and stores an action's blob", async () => {
    const [blob, options] = [new Blob(["a"]), { sha256: "hash" }];
    const { result, calls } = await inside(
      "action",
      async ({ storage }) => [await storage.generateUploadUrl(), await storage.store(blob, options)],
      { "1.0/storageGenerateUploadUrl": "url", "storage/storeBlob": "file" },
    );
    expect([result, calls.map(([, args]) => args)]).toEqual([
      ["url", "file"],
      [
        { requestId: "request", version },
        { requestId: "request", version, blob, options },
      ],
    ]);
  });

  test("refuses getUrl without an id", async () => {
    await expect(inside("query", ({ storage }) => storage.getUrl())).rejects.toThrow("Must provide arg");
  });

  test("in a mutation, a file travels as base64", needs({ convex: ">=1.48.0" }), async () => {
    const files: Record<string, object> = { typed: { blob: "YQ==", contentType: "text/plain" }, bare: { blob: "" } };
    const { result, calls } = await inside(
      "mutation",
      async ({ storage }) => {
        const id = await storage.store(new Blob(["a"], { type: "text/plain" }), { sha256: "hash" });
        const [typed, bare, absent] = (await Promise.all(["typed", "bare", "absent"].map(storage.get))) as Blob[];
        return [id, await typed?.text(), typed?.type, bare?.type, absent, await storage.store("a").catch(String)];
      },
      { "1.0/storageStore": "file", "1.0/storageGet": ({ storageId }: any) => files[storageId] ?? null },
    );
    expect(result).toEqual(["file", "a", "text/plain", "", null, expect.stringContaining("expects a Blob")]);
    expect(calls.slice(0, 2).map(([, args]) => args)).toEqual([
      { blob: "YQ==", contentType: "text/plain", sha256: "hash", requestId: "", version },
      { storageId: "typed", requestId: "", version },
    ]);
  });
});

describe("vectorSearch", () => {
  const search = (...args: unknown[]) =>
    inside("action", (ctx) => ctx.vectorSearch(...args), { "1.0/actions/vectorSearch": { results: [{ _score: 1 }] } });

  test("sends its index, vector, limit and filter", async () => {
    const { result, calls } = await search("notes", "by_meaning", {
      vector: [1],
      limit: 3,
      filter: (q: any) => q.or(q.eq("n", 1n)),
    });
    const query = {
      indexName: "notes.by_meaning",
      vector: [1],
      limit: 3,
      expressions: { $or: [{ $eq: [{ $field: "n" }, { $literal: one }] }] },
    };
    expect([result, calls[0]?.[1]]).toEqual([[{ _score: 1 }], { query, requestId: "request", version }]);
    expect((await search("notes", "by_meaning", { vector: [1] })).calls[0]?.[1].query.expressions).toBe(null);
  });

  test.each<[string, unknown[], RegExp]>([
    ["no table", [], /arg 1/],
    ["no index", ["notes"], /arg 2/],
    ["no query", ["notes", "by_meaning"], /arg 3/],
    ["no vector", ["notes", "by_meaning", {}], /non-empty/],
    ["an empty vector", ["notes", "by_meaning", { vector: [] }], /non-empty/],
    ["text as a vector", ["notes", "by_meaning", { vector: "a" }], /non-empty/],
    [
      "a filter without a field",
      ["notes", "by_meaning", { vector: [1], filter: (q: any) => q.eq(1, 1) }],
      /field name/,
    ],
  ])("refuses %s", async (_name, args, message) => {
    await expect(search(...args)).rejects.toThrow(message);
  });
});

test.each(kinds)("a %s asks who the user is", async (kind) => {
  const { result, calls } = await inside(kind, ({ auth }) => auth.getUserIdentity(), {
    "1.0/getUserIdentity": { subject: "me" },
  });
  expect([result, calls[0]?.[1]]).toEqual([{ subject: "me" }, { requestId: requestOf(kind) }]);
});

test("a mutation signs a token", needs({ convex: ">=1.48.0" }), async () => {
  const options = { claims: { aud: "them" } };
  const { result, calls } = await inside("mutation", ({ auth }) => auth.signJwt(options), { "1.0/signJwt": "token" });
  expect([result, calls[0]?.[1]]).toEqual(["token", { ...options, requestId: "", version }]);
});

const request = { ip: "::1", userAgent: "test", requestId: "r", scheduledFunctionId: "job", authToken: "token" };
const deployment = { name: "calm-otter", region: "north", class: "small" };
for (const [method, since, offeredBy, answer, wanted] of [
  ["getTransactionMetrics", "1.36.0", ["query", "mutation"], { left: one }, { left: 1n }],
  ["getDeploymentMetadata", "1.37.0", kinds, deployment, deployment],
  ["getRequestMetadata", "1.42.2", ["mutation", "action"], request, request],
  ["getSnapshotTs", "1.47.0", ["query", "mutation"], one, 1n],
] as const)
  test(`ctx.meta.${method} gives the deployment's answer`, needs({ convex: `>=${since}` }), async () => {
    for (const kind of offeredBy)
      expect((await inside(kind, ({ meta }) => meta[method](), { [`1.0/${method}`]: answer })).result).toEqual(wanted);
  });

test("a service has a token and a URL", needs({ convex: ">=1.47.0" }), async () => {
  const calls = serveSyscalls({ "1.0/createServiceToken": "token", "1.0/getServiceUrl": "url" });
  expect([await api.getServiceToken("ai"), await api.getServiceUrl("ai")]).toEqual(["token", "url"]);
  expect(calls.map(([, args]) => args)).toEqual([
    { service: "ai", version },
    { service: "ai", version },
  ]);
  await expect(api.getServiceToken()).rejects.toThrow("Must provide arg");
  await expect(api.getServiceUrl()).rejects.toThrow("Must provide arg");
});

test("an audit log entry names the variables that the deployment fills in", needs({ convex: ">=1.40.0" }), async () => {
  const calls = serveSyscalls();
  const { audit, vars } = api.log;
  const names = ["requestId", "ip", "userAgent", "now"];
  await audit({ plain: [1, null, { text: "a" }], filled: names.map((name) => vars[name]) });
  const body = { plain: [1, null, { text: "a" }], filled: names.map(($var) => ({ $var })) };
  expect(calls).toEqual([["1.0/auditLog", { body, version }]]);
  for (const refused of [{ $a: 1 }, { a: { $b: 1 } }, { a: Symbol() }])
    await expect(audit(refused)).rejects.toThrow(/audit/i);
});

describe("a request", () => {
  async function answer(method: string, route?: string) {
    serveSyscalls({
      requestFromConvexJson: ({ convexJson }: any) => ({ url: "https://site.test/hook", ...convexJson }),
      convexJsonFromResponse: ({ response }: any) => response.status,
    });
    const http: any = server.httpRouter();
    const handler = server.httpActionGeneric(async (ctx, { method }) => {
      const parts = ["runQuery", "auth", "storage", "scheduler", "vectorSearch"];
      return new Response(null, { status: method === "POST" && parts.every((part) => part in ctx) ? 201 : 500 });
    });
    http.route({ path: "/hook", method: "POST", handler });
    return JSON.parse(await http.runRequest(JSON.stringify({ method }), route));
  }

  test("reaches its handler with an action's ctx, or is not found", async () => {
    expect([await answer("POST"), await answer("GET")]).toEqual([201, 404]);
  });

  test("is routed by the path that the deployment names", needs({ convex: ">=1.35.0" }), async () => {
    expect([await answer("POST", "/hook"), await answer("POST", "/other")]).toEqual([201, 404]);
  });
});
