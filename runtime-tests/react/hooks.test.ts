// @vitest-environment happy-dom
import { renderHook } from "@testing-library/react";
import { preloadQuery } from "convex/nextjs";
import {
  useAction,
  useConvex,
  useMutation,
  usePaginatedQuery,
  usePreloadedQuery,
  useQueries,
  useQuery,
} from "convex/react";
import { ConvexError } from "convex/values";
import { describe, expect, test, vi } from "vitest";
import { serveHttp, success, url } from "../_shared/wire.js";
import { list, mount, notify, send } from "./setup.js";

describe("useQuery", () => {
  test("is undefined while it loads, and then follows the server", async () => {
    const { result, server, step } = await mount(() => useQuery(list, { room: "a" }));
    const seen = [result.current];
    for (const value of [[1], null]) {
      await step(() => server.transition(() => ({ value })));
      seen.push(result.current);
    }
    expect(seen).toEqual([undefined, [1], null]);
  });

  test("keeps its subscription and its result while equal arguments are rendered again", async () => {
    const { result, server, step, rerender } = await mount(() => useQuery(list, { room: "a" }));
    await step(() => server.transition(() => ({ value: [1] })));
    const [before, messages] = [result.current, server.sent("ModifyQuerySet").length];
    await step(rerender);
    expect(result.current).toBe(before);
    expect(server.sent("ModifyQuerySet")).toHaveLength(messages);
  });

  test('follows its arguments, and subscribes to nothing for "skip" or once unmounted', async () => {
    const { result, server, step, rerender, unmount } = await mount((args: object | "skip") => useQuery(list, args), {
      room: "a",
    });
    await step(() => server.transition(() => ({ value: 1 })));
    const states: unknown[] = [];
    for (const change of [
      () => rerender({ room: "b" }),
      () => rerender("skip"),
      () => rerender({ room: "c" }),
      unmount,
    ]) {
      await step(change);
      states.push([result.current, server.queries().map(({ args }) => args[0].room)]);
    }
    expect(states).toEqual([
      [undefined, ["b"]],
      [undefined, []],
      [undefined, ["c"]],
      [undefined, []],
    ]);
  });

  test("throws the query's ConvexError while rendering", async () => {
    const { result, server, step } = await mount(() => {
      try {
        return useQuery(list, {});
      } catch (error) {
        return error;
      }
    });
    await step(() => server.transition(() => ({ errorMessage: "no", errorData: "why" })));
    expect([result.current instanceof ConvexError, result.current.data]).toEqual([true, "why"]);
  });

  test("needs a provider", () => {
    vi.spyOn(console, "error").mockImplementation(() => {});
    expect(() => renderHook(() => useQuery(list, {}))).toThrow("ConvexProvider");
  });
});

test("useQueries gives each key its result, or its error", async () => {
  const queries = { good: { query: list, args: { n: 1 } }, bad: { query: list, args: { n: 2 } } };
  const { result, server, step } = await mount(() => useQueries(queries));
  await step(() => server.transition(({ args }) => (args[0].n === 1 ? { value: 1 } : { errorMessage: "no" })));
  expect([result.current.good, result.current.bad?.message]).toEqual([1, expect.stringContaining("no")]);
});

test("useConvex, useMutation and useAction keep their identities between renders", async () => {
  const { result, client, step, rerender } = await mount(() => [useConvex(), useMutation(send), useAction(notify)]);
  const before = result.current;
  await step(rerender);
  expect(result.current.map((each, index) => each === before[index])).toEqual([true, true, true]);
  expect(before[0]).toBe(client);
});

test("useAction sends its arguments, and returns the result", async () => {
  const { result, server, step } = await mount(() => useAction(notify));
  const outcome = result.current({ n: 1 });
  await step();
  server.respond(server.sent("Action")[0], { result: "done" });
  expect([server.sent("Action")[0].args, await outcome]).toEqual([[{ n: 1 }], "done"]);
});

describe("an optimistic update", () => {
  async function start() {
    const mounted = await mount(() => ({
      messages: useQuery(list, {}),
      post: useMutation(send).withOptimisticUpdate((store, { text }) =>
        store.setQuery(list, {}, [...store.getQuery(list, {}), text]),
      ),
    }));
    await mounted.step(() => mounted.server.transition(() => ({ value: ["old"] })));
    await mounted.step(() => mounted.result.current.post({ text: "mine" }).catch(() => {}));
    return mounted;
  }

  test("shows at once, is replayed on other changes, and gives way to the server's result", async () => {
    const { result, server, step } = await start();
    const seen = [result.current.messages];
    await step(() => server.transition(() => ({ value: ["old", "theirs"] })));
    seen.push(result.current.messages);
    server.respond(server.sent("Mutation")[0], { result: null });
    await step(() => server.transition(() => ({ value: ["old", "theirs", "saved"] })));
    expect([...seen, result.current.messages]).toEqual([
      ["old", "mine"],
      ["old", "theirs", "mine"],
      ["old", "theirs", "saved"],
    ]);
  });

  test("is rolled back when its mutation fails", async () => {
    const { result, server, step } = await start();
    await step(() => server.respond(server.sent("Mutation")[0], { success: false, result: "no" }));
    await step(() => server.transition());
    expect(result.current.messages).toEqual(["old"]);
  });
});

describe("usePaginatedQuery", () => {
  const pages = ({ args: [{ paginationOpts }] }: { args: any[] }) => ({
    value:
      paginationOpts.cursor === null
        ? { page: [1, 2], isDone: false, continueCursor: "two" }
        : { page: [3], isDone: true, continueCursor: "end" },
  });
  const usePages = (args: object | "skip") => usePaginatedQuery(list as never, args as never, { initialNumItems: 2 });

  test("loads page after page, from the cursor of the last", async () => {
    const { result, server, step } = await mount(usePages, {});
    const states: unknown[] = [];
    for (const change of [
      () => {},
      () => server.transition(pages),
      () => result.current.loadMore(5),
      () => server.transition(pages),
    ]) {
      await step(change);
      states.push([result.current.status, result.current.isLoading, result.current.results]);
    }
    expect(states).toEqual([
      ["LoadingFirstPage", true, []],
      ["CanLoadMore", false, [1, 2]],
      ["LoadingMore", true, [1, 2]],
      ["Exhausted", false, [1, 2, 3]],
    ]);
    expect(server.queries().at(-1).args[0].paginationOpts).toMatchObject({ cursor: "two", numItems: 5 });
  });

  test('starts over when its arguments change, and asks for nothing for "skip"', async () => {
    const { result, server, step, rerender } = await mount(usePages, { room: "a" });
    await step(() => server.transition(pages));
    await step(() => rerender({ room: "b" }));
    expect([result.current.results, server.queries().map(({ args }) => args[0])]).toMatchObject([
      [],
      [{ room: "b", paginationOpts: { cursor: null, numItems: 2 } }],
    ]);
    await step(() => rerender("skip"));
    expect([result.current.status, server.queries()]).toEqual(["LoadingFirstPage", []]);
  });
});

test("usePreloadedQuery shows the server's render, and then the live result", async () => {
  serveHttp(() => success("rendered"));
  const preloaded = await preloadQuery(list, { n: 1n }, { url });
  const { result, server, step } = await mount(() => usePreloadedQuery(preloaded));
  const first = result.current;
  await step(() => server.transition(() => ({ value: "live" })));
  expect([first, result.current, server.queries()[0].args]).toEqual([
    "rendered",
    "live",
    [{ n: { $integer: "AQAAAAAAAAA=" } }],
  ]);
});
