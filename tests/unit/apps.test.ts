import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { compareApp } from "../../src/checks/app/compare.ts";
import { compareDeploys } from "../../src/checks/app/deploy.ts";
import { codeIn, referencesTo } from "../../src/checks/app/references.ts";
import { appsBelow } from "../../src/commands/review/app/find.ts";
import { inputsOf } from "../../src/commands/review/app/inputs.ts";
import { mounting, sideWith, t } from "../support/validators.ts";

const { string, number, object, union, literal, array } = t;
const changes = (base, head) => compareApp(sideWith(base), sideWith(head)).changes;
const found = (base, head) => changes(base, head).map(({ kind, subject }) => `${kind} ${subject}`);

describe("stored documents", () => {
  const [loose, tight] = [{ notes: object({ "title?": string }) }, { notes: object({ title: string }) }];

  test("a narrowing has its line, wherever the table is defined", () => {
    const files = {
      "convex/schema.ts":
        'import { notes } from "./tables";\nexport default defineSchema({\n  users: defineTable({ title }),\n  notes,\n});',
      "convex/tables.ts":
        "const fields = {\n  meta: v.object({ title }),\n  title: v.string(),\n};\nexport const notes = defineTable(fields);",
    };
    const [{ place, witness }] = changes({ tables: loose }, { tables: tight, files });
    assert.deepEqual([place.file, place.line, witness], ["convex/tables.ts", 3, "{}"]);
    assert.deepEqual(found({ tables: tight }, { tables: loose }), []);
  });

  test("validation that is off, or tables that come and go, decide the level", () => {
    const off = { schemaValidation: false };
    assert.deepEqual(found({ tables: loose }, { tables: tight, ...off }), [
      "schema-unenforced notes.title",
      "schema-changed schemaValidation",
    ]);
    assert.deepEqual(found({ tables: tight, ...off }, { tables: tight }), ["schema-narrowed notes"]);
    assert.deepEqual(found({}, { tables: tight }), ["schema-changed notes"]);
    assert.deepEqual(found({ tables: tight }, {}), ["schema-changed notes"]);
    assert.deepEqual(found({ files: { "convex/a.ts": 'db.insert("notes", x)' } }, { tables: tight }), [
      "schema-narrowed notes",
    ]);
    assert.deepEqual(found({ tables: { notes: object({ _id: string }) } }, { tables: { notes: object() } }), []);
  });

  test("a component is known by its mount", () => {
    const [before, after] = [sideWith({ tables: loose }), sideWith({ tables: tight })];
    assert.deepEqual(found(mounting({ agent: before }), mounting({ agent: after })), [
      "schema-narrowed agent/notes.title",
    ]);
    assert.deepEqual(found(mounting({ agent: before }), mounting({ helper: before })), ["component-renamed agent"]);
    assert.deepEqual(found(mounting({ agent: before }), {}), ["deploy-risk agent"]);
  });
});

describe("running clients", () => {
  const files = { "src/a.vue": "const { data } = useConvexQuery(api.notes.list); data.title" };
  const between = (before, after, own = files) =>
    found({ functions: { "notes:list": before }, files: own }, { functions: after ? { "notes:list": after } : {} });
  const [error, warning] = [["client-break notes:list"], ["client-may-break notes:list"]];

  test("a function that is gone, internal, of another kind or stricter breaks its callers", () => {
    for (const after of [undefined, { visibility: "internal" }, { kind: "action" }, { args: object({ a: string }) }]) {
      assert.deepEqual(between({}, after), error);
      assert.deepEqual(
        between({}, after, { "convex/b.ts": "ctx.runQuery(api.notes.list)", "src/a.test.ts": "api.notes.list" }),
        warning,
      );
    }
    assert.deepEqual(between({}, { args: object({ "a?": string }) }), []);
    assert.deepEqual(between({ args: object({ "unsent?": string }) }, {}), warning);
    assert.deepEqual(between({ visibility: "internal" }, undefined), []);
  });

  test("a first validator is compared with the types that callers followed", () => {
    const base = (args) => ({
      functions: { "notes:list": { args: t.any } },
      files,
      signatures: { "notes:list": { args, returns: t.any } },
    });
    const head = { functions: { "notes:list": { args: object({ a: string }) } } };
    assert.deepEqual(found(base(object({ a: string })), head), []);
    assert.deepEqual(found(base(t.any), head), error);
  });

  test("a result may gain, and may not lose what is read", () => {
    const returning = (before, after, own?) => between({ returns: before }, { returns: after }, own);
    const note = object({ title: string, rank: number });
    assert.deepEqual(returning(note, object({ title: t.id("x"), rank: number, more: string })), []);
    assert.deepEqual(returning(array(note), array(object({ rank: number }))), error);
    assert.deepEqual(returning(note, object({ "title?": string, rank: number })), error);
    assert.deepEqual(returning(note, union(note, t.null)), error);
    assert.deepEqual(returning(note, object({ title: string })), warning);
    assert.deepEqual(returning(literal("a"), union(literal("a"), literal("b"))), warning);
    assert.deepEqual(returning(t.null, note), []);
    assert.deepEqual(
      returning(string, note, { "a.ts": "const save = useMutation(api.notes.list); await save({});" }),
      warning,
    );
    assert.deepEqual(
      returning(string, note, { "a.ts": "const save = useMutation(api.notes.list); x = await save({});" }),
      error,
    );
  });

  test("a result is held against the member of a union that it stands for", () => {
    const either = (row) =>
      union(object({ rows: array(union()), error: string }), object({ rows: array(row), total: number }));
    const app = (returns) => ({ functions: { "notes:list": { kind: "query", visibility: "public", returns } } });
    const [{ summary }] = changes(app(either(object({ a: string, b: string }))), app(either(object({ a: string }))));
    assert.equal(summary, "`result.rows[].b` is gone");
  });

  test("a route is lost unless another serves its path", () => {
    const routes = (...paths) => ({ http: paths.map((path) => ({ method: "GET", path })) });
    assert.deepEqual(found(routes("/a/b", "/c/*", "/d/:id"), routes("/a/*", "/c/x", "/d/:name")), [
      "client-break GET /c/*",
    ]);
    const prefixed = { ...routes("/a"), definition: { childComponents: [], httpPrefix: "/v1/" } };
    assert.deepEqual(found(routes("/a"), prefixed), ["client-break GET /a"]);
  });

  test("calls are found in any language, and not in comments or types", () => {
    const isCall = (text, file = "a.ts") => referencesTo("chat/notes:list", codeIn(new Map([[file, text]]))).length > 0;
    for (const text of [
      "useQuery(\n api.chat\n .notes\n .list)",
      'api["chat"]["notes"].list',
      "(api as any).chat.notes.list",
      'import { api as backend } from "x"; backend.chat.notes.list',
      "const { list } = api.chat.notes;",
      'makeFunctionReference("chat/notes:list")',
      "fetch(url + '/api/run/chat/notes/list')",
    ])
      assert.ok(isCall(text), text);
    assert.ok(isCall('client.query("chat/notes:list")', "main.py"));
    for (const text of [
      "// api.chat.notes.list",
      "api.chat.notes.listAll",
      "type A = typeof api.chat.notes.list",
      "api.chat.notes.get; list",
    ])
      assert.ok(!isCall(text), text);
  });
});

describe("work in flight", () => {
  const job = { kind: "mutation", visibility: "internal" };
  const after = (use, now?) =>
    found(
      { functions: { "jobs:send": job }, files: { "convex/a.ts": use } },
      { functions: now ? { "jobs:send": { ...job, ...now } } : {} },
    );
  const [scheduled, pooled] = [
    "ctx.scheduler.runAt(at, internal.jobs.send, {})",
    "pool.enqueueMutation(ctx, internal.jobs.send, {})",
  ];

  test("only a function that the base queues must stay", () => {
    for (const use of [
      scheduled,
      pooled,
      "start(ctx, x, {}, { onComplete: internal.jobs.send })",
      "step.runMutation(internal.jobs.send)",
    ])
      assert.deepEqual(after(use), ["job-break jobs:send"], use);
    assert.deepEqual(after("later(internal.jobs.send)"), ["job-may-break jobs:send"]);
    assert.deepEqual(after('ctx.runMutation(internal.jobs.send); crons.daily("a", at, internal.jobs.send)'), []);
  });

  test("a job may change between mutation and action, and a handle may not", () => {
    assert.deepEqual(after(scheduled, { kind: "action", visibility: "public" }), []);
    for (const [use, now] of [
      [pooled, { kind: "action" }],
      [scheduled, { kind: "query" }],
      [scheduled, { args: object({ to: string }) }],
    ])
      assert.deepEqual(after(use, now), ["job-break jobs:send"]);
  });

  test("a cron's arguments must fit, and an old misfit is not this change's", () => {
    const app = (args) => ({
      functions: { "jobs:send": { ...job, args: object({ to: string }) } },
      crons: { nightly: { name: "jobs:send", args: [args] } },
    });
    assert.deepEqual(found(app({ to: "a" }), app({ to: 1 })), ["cron-refused nightly"]);
    assert.deepEqual(found(app({}), app({})), ["fails-on-base-too nightly"]);
    assert.deepEqual(found(app({}), app({ to: "a" })), []);
  });
});

describe("the deploy", () => {
  test("an index goes by who uses it", () => {
    const index = [{ indexDescriptor: "by_a", fields: ["a"] }];
    const files = { "convex/a.ts": 'db.query("notes")\n.withIndex("by_a")' };
    const app = (lists, own = {}) => ({ tables: { notes: { documentType: t.any, ...lists } }, files: own });
    assert.deepEqual(found(app({}), app({ indexes: index })), ["deploy-step notes.by_a"]);
    assert.deepEqual(
      found(app({ indexes: index }, { "convex/a.ts": 'db.query("users").withIndex("by_a")' }), app({})),
      ["deploy-step notes.by_a"],
    );
    assert.deepEqual(found(app({ indexes: index }, files), app({})), ["deploy-risk notes.by_a"]);
    assert.deepEqual(found(app({ indexes: index }, files), app({}, files)), ["index-missing notes.by_a"]);
    assert.deepEqual(found(app({}), app({ stagedDbIndexes: index }, files)), ["index-missing notes.by_a"]);
  });

  test("a type error that the base has covers one of the head's, and no second", () => {
    const error = (line) => ({ code: "TS2322", file: "a.ts", line, column: 1, message: `at ${line}`, source: "x = 1" });
    const having = (...lines) => ({ refusals: [], doubts: [], typeErrors: lines.map(error) });
    const kinds = (base, head) => compareDeploys(base, head).map(({ kind }) => kind);
    assert.deepEqual(kinds(having(1), having(5)), ["fails-on-base-too"]);
    assert.deepEqual(kinds(having(1), having(5, 6)), ["type-error", "fails-on-base-too"]);
  });
});

describe("a checkout", () => {
  const manifest = (more = {}) => JSON.stringify({ dependencies: { convex: "1", zod: "4" }, ...more });
  const treeOf = (files) => ({
    key: "whole",
    files: Object.keys(files),
    read: async (file) => files[file],
    isLink: () => false,
  });

  test("has an app wherever functions are deployed", async () => {
    const tree = treeOf({
      ...{
        "package.json": "{}",
        "web/package.json": manifest(),
        "api/package.json": manifest(),
        "api/convex.json": '{ "functions": "src/fn/" }',
        "api/src/fn/a.ts": "",
      },
      ...{
        "lib/package.json": manifest({ peerDependencies: { convex: "1" } }),
        "lib/convex/a.ts": "",
        "examples/a/package.json": manifest(),
        "examples/a/convex/a.ts": "",
      },
    });
    assert.deepEqual(
      (await appsBelow(tree, ".")).map(({ functions }) => functions),
      ["api/src/fn"],
    );
  });

  test("reaches an app through what its functions import, and where that is unknown through anything", async () => {
    const others = {
      "lib/a.ts": 'export * from "./deep/index.js";',
      "lib/deep/index.ts": "",
      "src/util/b.ts": "",
      "src/page.tsx": "",
      "kit/package.json": '{ "name": "kit" }',
      "kit/c.ts": "",
    };
    const reached = async (code) => {
      const { files } = await inputsOf(treeOf({ "package.json": manifest(), "convex/f.ts": code, ...others }), {
        folder: ".",
        functions: "convex",
      });
      return files.filter((file) => /\.tsx?$/.test(file) && file !== "convex/f.ts").sort();
    };
    assert.deepEqual(await reached('import "zod"; import "node:fs"; import x from "./_generated/api";'), []);
    assert.deepEqual(await reached('import type { A } from "../lib/a"; await import("@/util/b"); require("kit/c")'), [
      "kit/c.ts",
      "lib/a.ts",
      "lib/deep/index.ts",
      "src/util/b.ts",
    ]);
    assert.ok((await reached('import "#unknown";')).includes("src/page.tsx"));
  });
});
