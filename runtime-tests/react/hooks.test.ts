// @vitest-environment happy-dom
import { renderHook } from "@testing-library/react";
import { preloadQuery } from "convex/nextjs";
import * as hooks from "convex/react";
import { useAction, useConvex, useMutation, usePreloadedQuery, useQueries, useQuery } from "convex/react";
import { ConvexError } from "convex/values";
import { needs } from "convex-compat/needs";
import { createElement } from "react";
import { describe, expect, test } from "vitest";
import { caught, mount } from "../_shared/hooks.js";
import { list, notify, send, serveHttp, success, url, watchConsole } from "../_shared/wire.js";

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
    const { result, server, step } = await mount(() => caught(() => useQuery(list, {})));
    await step(() => server.transition(() => ({ errorMessage: "no", errorData: "why" })));
    expect([result.current instanceof ConvexError, result.current.data]).toEqual([true, "why"]);
  });

  test("needs a provider", () => {
    watchConsole();
    for (const useHook of [
      () => useQuery(list, {}),
      () => useMutation(send),
      () => useAction(notify),
      hooks.useConvexAuth,
    ])
      expect(() => renderHook(useHook as () => unknown)).toThrow("ConvexProvider");
  });

  test("follows a change of function, given by its name", async () => {
    const { server, step, rerender } = await mount((name: string) => useQuery(name as never, {} as never), "chat:list");
    await step(() => rerender("chat:other"));
    expect(server.queries()).toMatchObject([{ udfPath: "chat:other" }]);
  });

  test("moves to another client, with its journal", async () => {
    let other: hooks.ConvexReactClient | undefined;
    const { server, step, rerender } = await mount(
      () => useQuery(list, {}),
      undefined,
      (client, children) => createElement(hooks.ConvexProvider, { client: other ?? client }, children),
    );
    await step(() => server.transition(() => ({ value: 1, journal: "kept" })));
    other = new hooks.ConvexReactClient(url, server.options);
    await step(rerender);
    expect([server.sockets[0]?.sent.at(-1).modifications, server.queries()]).toMatchObject([
      [{ type: "Remove" }],
      [{ journal: "kept" }],
    ]);
  });
});

test("useQuery_experimental has a status, and throws only when asked to", needs({ convex: ">=1.37.0" }), async () => {
  const { result, server, step, rerender } = await mount(
    (more: object) => caught(() => hooks.useQuery_experimental({ query: list, args: { room: "a" }, ...more })),
    {},
  );
  const states = [result.current];
  for (const change of [
    () => server.transition(({ args }) => ({ value: args[0].room })),
    () => server.transition(() => ({ errorMessage: "no" })),
    () => rerender({ throwOnError: true }),
    () => rerender({ args: "skip" }),
  ]) {
    await step(change);
    states.push(result.current);
  }
  const error = expect.any(Error);
  expect([states, server.queries()]).toEqual([
    [{ status: "pending" }, { status: "success", data: "a" }, { status: "error", error }, error, { status: "pending" }],
    [],
  ]);
});

test("useConvexConnectionState follows the socket", needs({ convex: ">=1.25.4" }), async () => {
  const { result, server, step } = await mount(hooks.useConvexConnectionState);
  const before = result.current.isWebSocketConnected;
  await step(() => server.drop());
  expect([before, result.current.isWebSocketConnected]).toEqual([true, false]);
  watchConsole();
  expect(() => renderHook(hooks.useConvexConnectionState)).toThrow("ConvexProvider");
});

test("useMutation and useAction follow a change of function, given by its name", async () => {
  const { result, server, step, rerender } = await mount(
    (name: never) => [useMutation(name), useAction(name)],
    "chat:a" as never,
  );
  await step(() => rerender("chat:b" as never));
  await step(() => result.current.map((call: any) => call()));
  expect([...server.sent("Mutation"), ...server.sent("Action")].map(({ udfPath }) => udfPath)).toEqual([
    "chat:b",
    "chat:b",
  ]);
});

test("a mutation refuses an event as its arguments, and a second optimistic update", async () => {
  const { result, server, step } = await mount(() => useMutation(send));
  const event = { bubbles: true, persist: 1, isDefaultPrevented: 1 };
  expect(() => result.current(event)).toThrow("SyntheticEvent");
  await step(() => Object.keys(event).map((field) => result.current({ [field]: 1 })));
  expect(server.sent("Mutation")).toHaveLength(3);
  expect(() => result.current.withOptimisticUpdate(() => {}).withOptimisticUpdate(() => {})).toThrow("Already");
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

  test("reads a failed or absent query as undefined, and can put one back to loading", async () => {
    const { result, server, client, step } = await mount(() => [
      useQuery(list, {}),
      caught(() => useQuery(list, { bad: true })),
    ]);
    await step(() => server.transition(({ args }) => (args[0].bad ? { errorMessage: "no" } : { value: 1 })));
    const read: unknown[] = [];
    const optimisticUpdate = (store: any) => {
      store.setQuery("chat:other", {}, 2);
      read.push(store.getQuery(list, { absent: true }), store.getAllQueries(list));
      store.setQuery(list, {}, undefined);
    };
    await step(() => client.mutation(send, {}, { optimisticUpdate }));
    expect([...read, result.current[0]]).toEqual([
      undefined,
      [{ args: {}, value: 1 }, { args: { bad: true } }],
      undefined,
    ]);
  });

  test("is rolled back when its mutation fails", async () => {
    const { result, server, step } = await start();
    await step(() => server.respond(server.sent("Mutation")[0], { success: false, result: "no" }));
    await step(() => server.transition());
    expect(result.current.messages).toEqual(["old"]);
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
