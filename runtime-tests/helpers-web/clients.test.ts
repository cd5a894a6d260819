// @vitest-environment happy-dom
import { ConvexHttpClient } from "convex/browser";
import { ConvexProvider, useQueries } from "convex/react";
import { needs } from "convex-compat/needs";
import { withArgs } from "convex-helpers/browser";
import * as helpers from "convex-helpers/react";
import * as cache from "convex-helpers/react/cache";
import { useQuery as useCachedQuery } from "convex-helpers/react/cache/hooks";
import { ConvexQueryCacheProvider } from "convex-helpers/react/cache/provider";
import { SessionProvider, useSessionAction, useSessionMutation, useSessionQuery } from "convex-helpers/react/sessions";
import { ConvexTestingHelper } from "convex-helpers/testing";
import { createElement as h } from "react";
import { describe, expect, test, vi } from "vitest";
import { caught, mount } from "../_shared/hooks.js";
import {
  hostWith,
  list,
  notify,
  pagesOf,
  send,
  serveHttp,
  serveSockets,
  settle,
  success,
  url,
} from "../_shared/wire.js";

const within = (Provider: any, props: object) => (client: any, children: any) =>
  h(ConvexProvider, { client }, h(Provider, props, children));
const cached = within(ConvexQueryCacheProvider, { expiration: 5000 });

describe("makeUseQueryWithStatus", () => {
  const useStatus = helpers.makeUseQueryWithStatus(useQueries);

  test("gives a status in place of throwing", async () => {
    const { result, server, step } = await mount(() => useStatus(list, {}));
    const states = [result.current];
    for (const outcome of [{ value: 1 }, { errorMessage: "no" }]) {
      await step(() => server.transition(() => outcome));
      states.push(result.current);
    }
    expect(states).toMatchObject([
      { isPending: true },
      { isSuccess: true, data: 1 },
      { isError: true, error: expect.any(Error) },
    ]);
  });

  test("takes arguments that JSON lacks", async () => {
    const { result } = await mount(() => caught(() => useStatus(list, { n: 1n })));
    expect(result.current.status ?? result.current.message).toBe("pending");
  });
});

test("a cached query outlives its component, for a while", async () => {
  const { result, server, step, rerender } = await mount(
    (args: object | "skip") => useCachedQuery(list, args),
    {},
    cached,
  );
  await step(() => server.transition(() => ({ value: 1 })));
  await step(() => rerender("skip"));
  await step(() => rerender({}));
  expect([result.current, server.queries().length]).toEqual([1, 1]);
  await step(() => rerender("skip"));
  await step(() => vi.advanceTimersByTime(6000));
  expect(server.queries()).toEqual([]);
});

test.each([
  ["plain", helpers],
  ["cached", cache],
])(
  "the %s usePaginatedQuery pins a page's end, and shows that it loads more",
  needs({ "convex-helpers": ">=0.1.93" }),
  async (_name, hooks: any) => {
    const { result, server, step } = await mount(
      () => hooks.usePaginatedQuery(list, {}, { initialNumItems: 2, customPagination: true }),
      undefined,
      cached,
    );
    const serve = () => server.transition(pagesOf([1, 2, 3]));
    const statuses = [];
    for (const change of [serve, () => result.current.loadMore(2), serve]) {
      await step(change);
      statuses.push(result.current.status);
    }
    expect(statuses.join(" ")).toBe("CanLoadMore LoadingMore Exhausted");
    expect([
      result.current.results,
      server.queries().some(({ args }) => args[0].paginationOpts.endCursor === "2"),
    ]).toEqual([[1, 2, 3], true]);
  },
);

test("the session hooks add the session's id to each call", async () => {
  const useAll = () => [useSessionMutation(send), useSessionAction(notify), useSessionQuery(list, { n: 1 })] as any[];
  const { result, server, step } = await mount(
    useAll,
    undefined,
    within(SessionProvider, { idGenerator: () => "mine" }),
  );
  await step(() => result.current.slice(0, 2).map((call) => call({ n: 1 })));
  const calls = [...server.queries(), ...server.sent("Mutation"), ...server.sent("Action")];
  expect(calls.flatMap(({ args }) => args)).toEqual(Array(3).fill({ n: 1, sessionId: "mine" }));
});

test("withArgs adds its arguments to each call", async () => {
  const requests = serveHttp(() => success(null));
  const client: any = withArgs(new ConvexHttpClient(url), { key: "k" });
  await Promise.all([client.query(list, { n: 1 }), client.mutation(send, { n: 1 }), client.action(notify, { n: 1 })]);
  expect(requests.flatMap(({ body }) => body.args)).toEqual(Array(3).fill({ n: 1, key: "k" }));
});

test("ConvexTestingHelper acts as an identity for one call", async () => {
  const server = serveSockets();
  hostWith({ WebSocket: server.options.webSocketConstructor });
  const t = new ConvexTestingHelper({ backendUrl: url, adminKey: "key" });
  await settle();
  const result = t.withIdentity(t.newIdentity({ name: "Ada" })).action(notify, {});
  server.respond(server.sent("Action")[0], { result: 1 });
  expect([await result, server.sent("Authenticate")]).toMatchObject([
    1,
    [{ tokenType: "Admin", value: "key", impersonating: { name: "Ada" } }, { tokenType: "None" }],
  ]);
});
