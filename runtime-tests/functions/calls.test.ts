import { anyApi, createFunctionHandle, getFunctionName } from "convex/server";
import { ConvexError, v } from "convex/values";
import { needs } from "convex-compat/needs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import { action, mutation, query } from "../../fixtures/functions/convex/_generated/server.js";
import { start, startWith } from "./setup.js";

const own = anyApi.own as any;

afterEach(() => vi.unstubAllGlobals());

describe("calling", () => {
  test("references name their module and export, in every folder layout", async () => {
    const references = [api.notes.list, api.shelf.labels.first, internal.admin.reports.daily.default];
    expect(references.map(getFunctionName)).toEqual(["notes:list", "shelf/labels:first", "admin/reports/daily"]);
    expect(await start().query(api.shelf.labels.first)).toBe("label");
    expect(await start().mutation(internal.admin.reports.daily.default)).toBe(1);
  });

  test("an action runs actions, mutations and queries, and a query runs a query", async () => {
    const t = start();
    expect(await t.action(api.relay.addAndCount, { text: "a" })).toBe(1);
    expect([await t.query(api.notes.list), await t.query(api.relay.size)]).toEqual([["A"], 1]);
  });

  test("returning nothing gives null", async () => {
    expect(await start().mutation(internal.notes.record, { text: "a" })).toBeNull();
  });

  test("a function of another kind, or none, is rejected", async () => {
    await expect(start().query(api.notes.add as never, { text: "a" } as never)).rejects.toThrow(
      /Expected a query function/,
    );
    await expect(start().query(anyApi.notes?.nope as never)).rejects.toThrow(/no such export/);
  });

  test("a missing argument is rejected before the handler runs", async () => {
    await expect(start().mutation(api.notes.add, {} as never)).rejects.toThrow(/Missing required field `text`/);
  });

  test("arguments cannot be a union, even of objects", async () => {
    const args = v.union(v.object({ a: v.string() }), v.object({ b: v.number() }));
    const t = startWith({ echo: query({ args, handler: (_ctx, given) => given }) });
    await expect(t.query(own.echo, { b: 1 })).rejects.toThrow(/Args validator must be an object or any/);
  });

  test("a handle runs its function", async () => {
    const t = startWith({
      viaHandle: action(async (ctx) => ctx.runAction(await createFunctionHandle(api.notes.shout), { text: "a" })),
    });
    expect(await t.action(own.viaHandle, {})).toBe("A");
  });

  test("a function can read its own metadata", needs({ convex: ">=1.36.0", "convex-test": ">=0.0.48" }), async () => {
    const t = startWith({ about: query((ctx) => ctx.meta.getFunctionMetadata()) });
    expect(await t.query(own.about, {})).toMatchObject({ name: "own:about", type: "query", visibility: "public" });
  });

  test.each([
    ["mutation", mutation],
    ["action", action],
  ] as const)("a result of any %s is checked against its returns validator", async (kind, builder) => {
    const t = startWith({
      surplus: (builder as typeof action)({ returns: v.object({}), handler: () => ({ extra: 1 }) }),
    });
    await expect(t[kind](own.surplus, {})).rejects.toThrow(/extra/);
  });
});

describe("errors", () => {
  test("a failed mutation writes nothing", async () => {
    const t = start();
    await expect(t.mutation(api.notes.addThenFail, { text: "a" })).rejects.toThrow(ConvexError);
    expect(await t.query(api.notes.list)).toEqual([]);
  });

  test("a ConvexError reaches the caller with its data", async () => {
    const error = await start()
      .mutation(api.notes.addThenFail, { text: "a" })
      .catch((caught) => caught);
    expect(error.data).toEqual({ code: "refused", attempt: 1n });
  });

  test("a ConvexError reaches a calling mutation with its JSON data", async () => {
    const t = startWith({
      refuse: query(() => {
        throw new ConvexError({ code: 7 });
      }),
      ask: mutation((ctx) => ctx.runQuery(own.refuse, {}).catch((error) => error.data)),
    });
    expect(await t.mutation(own.ask, {})).toEqual({ code: 7 });
  });

  test("a ConvexError reaches a calling mutation with its int64 data", async () => {
    expect(await start().mutation(api.relay.addAroundFailure)).toEqual({ code: "refused", attempt: 1n });
  });

  test("a failed nested mutation rolls back alone", async () => {
    const t = start();
    await t.mutation(api.relay.addAroundFailure);
    expect(await t.query(api.notes.list)).toEqual(["outer"]);
  });

  test("a failed action keeps what its mutations wrote", async () => {
    const t = start();
    await expect(t.action(api.relay.addThenFailInAction)).rejects.toThrow("action failed");
    expect(await t.query(api.notes.list)).toEqual(["kept"]);
  });

  test("parallel mutations from an action do not see each other half done", async () => {
    const t = startWith({
      number: mutation(async ({ db }) => db.insert("notes", { text: `${(await db.query("notes").collect()).length}` })),
      thrice: action((ctx) => Promise.all([1, 2, 3].map(() => ctx.runMutation(own.number, {})))),
    });
    await t.action(own.thrice, {});
    expect(await t.query(api.notes.list)).toEqual(["0", "1", "2"]);
  });

  test("two test instances have separate databases", async () => {
    const [one, other] = [start(), start()];
    await one.mutation(api.notes.add, { text: "a" });
    expect(await other.query(api.notes.list)).toEqual([]);
  });
});

describe("identity", () => {
  const { whoAmI } = api.admin.user_tools;

  test("is null unless given, and then has its claims and a token identifier", async () => {
    const t = start();
    const identity = await t.withIdentity({ subject: "s", issuer: "https://issuer.test", role: "admin" }).query(whoAmI);
    expect(identity).toMatchObject({ subject: "s", role: "admin", tokenIdentifier: "https://issuer.test|s" });
    expect(await t.query(whoAmI)).toBeNull();
  });

  test("passes from an action to the query that it runs", async () => {
    expect(await start().withIdentity({ subject: "s" }).action(api.relay.viewerThroughAction)).toBe("s");
  });
});

describe("fetch in an action", () => {
  test("can be mocked", async () => {
    const fetch = vi.fn(async () => new Response("remote"));
    vi.stubGlobal("fetch", fetch);
    const t = start();
    await t.action(api.relay.importNote, { url: "https://notes.test/1" });
    expect(fetch).toHaveBeenCalledExactlyOnceWith("https://notes.test/1");
    expect(await t.query(api.notes.list)).toEqual(["remote"]);
  });

  test("passes on a failure", async () => {
    vi.stubGlobal("fetch", async () => new Response("", { status: 503 }));
    await expect(start().action(api.relay.importNote, { url: "https://notes.test/1" })).rejects.toThrow("status 503");
  });
});
