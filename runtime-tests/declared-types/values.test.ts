// @vitest-environment happy-dom
// One file, so that the declarations are compiled once.
import * as browser from "convex/browser";
import * as react from "convex/react";
import * as server from "convex/server";
import { v } from "convex/values";
import { needs } from "convex-compat/needs";
import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";
import { mount } from "../_shared/hooks.js";
import { jwt, pagesOf, serveSockets, settle, url } from "../_shared/wire.js";
import { misfits } from "./misfits.js";

type Paging = { paginationOpts: server.PaginationOptions };
const one = server.makeFunctionReference<"query", Record<string, never>, string>("chat:one");
const pages = server.makeFunctionReference<"query", Paging, server.PaginationResult<string>>("chat:pages");
const send = server.makeFunctionReference<"mutation", Record<string, never>, null>("chat:send");

test("misfits names each place that a type does not admit", () => {
  const wrong = { a: [1, "x"], b: null, c: { kind: "other" } } as unknown as {
    a: number[];
    b?: string;
    c: { kind: "one" } | null;
    d(): void;
  };
  expect([...misfits("wrong", wrong), ...misfits("untyped", JSON.parse("1"))]).toEqual([
    "wrong.a[] is string, not number",
    "wrong.b is null, not string | undefined",
    'wrong.c.kind is string, not "one"',
    "wrong.d is undefined, not () => void",
    "untyped has no declared type",
  ]);
});

describe("the clients", () => {
  test("and their state", async () => {
    const far = serveSockets();
    const client = new browser.ConvexClient(url, far.options);
    const found = misfits("state before connecting", client.client.connectionState());
    client.setAuth(
      async (asked) => {
        found.push(...misfits("the request for a token", asked));
        return jwt(600);
      },
      (is) => found.push(...misfits("whether signed in", is)),
    );
    const stop = client.onUpdate(one, {}, () => {});
    void client.mutation(send, {});
    await settle();
    far.transition(() => ({ value: "a" }));
    expect([
      ...found,
      ...misfits("ConvexClient", client),
      ...misfits("state with a request", client.client.connectionState()),
      ...misfits("a subscription", { ...stop }),
      ...misfits("ConvexHttpClient", new browser.ConvexHttpClient(url)),
    ]).toEqual([]);
  });

  test("a transition", needs({ convex: ">=1.25.0" }), async () => {
    const far = serveSockets();
    const client = new browser.BaseConvexClient(url, () => {}, far.options);
    const heard: string[][] = [];
    client.addOnTransitionHandler((transition) => void heard.push(misfits("transition", transition)));
    const subscription = client.subscribe("chat:one");
    void client.mutation("chat:send");
    await settle();
    far.respond(far.sent("Mutation")[0], { result: null });
    far.transition(() => ({ value: "a" }));
    far.transition(() => ({ errorMessage: "no" }));
    expect([misfits("subscription", subscription), ...heard]).toEqual([[], [], []]);
  });

  test("a listener of pages", needs({ convex: ">=1.30.0" }), async () => {
    const far = serveSockets();
    const client = new browser.ConvexClient(url, far.options);
    const heard: string[][] = [];
    client.onPaginatedUpdate_experimental(pages, {}, { initialNumItems: 1 }, (got) => heard.push(misfits("got", got)));
    await settle();
    far.transition(pagesOf(["a", "b"]));
    expect(heard.at(-1)?.join("; ")).toBe("");
  });
});

describe("the hooks", () => {
  test("in each state of a paginated query", async () => {
    const hook = await mount(() => ({
      client: react.useConvex(),
      watch: react.useConvex().watchQuery(pages, { paginationOpts: { cursor: null, numItems: 1 } }),
      paged: react.usePaginatedQuery(pages, {}, { initialNumItems: 1 }),
      mutation: { ...react.useMutation(send) },
    }));
    const look = () => [hook.result.current.paged.status, ...misfits("hooks", hook.result.current)];
    const answer = () => hook.server.transition(pagesOf(["a", "b"]));
    const seen = look();
    for (const change of [answer, () => hook.result.current.paged.loadMore(1), answer]) {
      await hook.step(change);
      seen.push(...look());
    }
    expect(seen).toEqual(["LoadingFirstPage", "CanLoadMore", "LoadingMore", "Exhausted"]);
  });

  test("an optimistic update's store", async () => {
    const heard: string[][] = [];
    const hook = await mount(() => ({
      value: react.useQuery(one),
      mutate: react.useMutation(send).withOptimisticUpdate((store) => {
        heard.push(misfits("store", { store, all: store.getAllQueries(one) }));
      }),
    }));
    await hook.step(() => hook.result.current.mutate());
    expect(heard).toEqual([[]]);
  });
});

describe("a function", () => {
  const schema = server.defineSchema({ notes: server.defineTable({ text: v.string() }) });
  type Model = server.DataModelFromSchemaDefinition<typeof schema>;
  const builders = server as unknown as {
    queryGeneric: server.QueryBuilder<Model, "public">;
    mutationGeneric: server.MutationBuilder<Model, "public">;
    actionGeneric: server.ActionBuilder<Model, "public">;
  };
  const own = {
    query: builders.queryGeneric(async (ctx) => misfits("a query's ctx", { ctx, query: ctx.db.query("notes") })),
    mutation: builders.mutationGeneric(async (ctx) => misfits("a mutation's ctx", ctx)),
    action: builders.actionGeneric(async (ctx) => misfits("an action's ctx", ctx)),
  };
  const modules = { "./_generated/api.js": async () => ({}), "./own.js": async () => own };
  const start = () => convexTest(schema, modules).withIdentity({ name: "a" });
  const api: any = server.anyApi;

  test.each(["query", "mutation", "action"] as const)("gets the ctx of a %s", async (kind) => {
    expect(await (start()[kind] as any)(api.own[kind])).toEqual([]);
  });

  test("reads documents, pages and its caller", async () => {
    const found = await start().run(async (ctx) => {
      const id = await ctx.db.insert("notes", { text: "a" });
      const job = await ctx.scheduler.runAfter(1e6, api.own.mutation);
      await ctx.scheduler.cancel(job);
      const file = await ctx.storage.store(new Blob(["a"], { type: "text/plain" }));
      return misfits("read", {
        document: await ctx.db.get(id),
        page: await ctx.db.query("notes").paginate({ cursor: null, numItems: 1 }),
        job: await ctx.db.system.get(job),
        file: await ctx.db.system.get(file),
        address: await ctx.storage.getUrl(file),
        caller: await ctx.auth.getUserIdentity(),
      });
    });
    expect(found).toEqual([]);
  });

  test("reads its metadata", needs({ convex: ">=1.46.0" }), async () => {
    const found = await start().run(async ({ meta }) =>
      misfits("meta", {
        own: await meta.getFunctionMetadata(),
        used: await meta.getTransactionMetrics(),
        deployment: await meta.getDeploymentMetadata(),
        request: await meta.getRequestMetadata(),
      }),
    );
    expect(found).toEqual([]);
  });
});

test("routers and crons", () => {
  const [router, crons] = [server.httpRouter(), server.cronJobs()];
  router.route({ path: "/a", method: "GET", handler: server.httpActionGeneric(async () => new Response()) });
  crons.daily("job", { hourUTC: 1, minuteUTC: 2 }, send);
  expect(misfits("declared", { router, crons, routes: router.getRoutes(), route: router.lookup("/a", "GET") })).toEqual(
    [],
  );
});
