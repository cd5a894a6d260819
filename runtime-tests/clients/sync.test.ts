import { BaseConvexClient, ConvexClient } from "convex/browser";
import { ConvexReactClient } from "convex/react";
import { ConvexError } from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, test, vi } from "vitest";
import { hostWith, list, notify, send, serveSockets, settle, url, values, watchConsole } from "../_shared/wire.js";
import { connect } from "./setup.js";

test("connects to the sync endpoint, and says so first", async () => {
  const { server } = await connect();
  expect(server.sockets.map((socket) => socket.url)).toEqual([
    expect.stringMatching(/^wss:\/\/calm-otter-123\.convex\.cloud\/api\/\d[^/]*\/sync$/),
  ]);
  expect(server.sockets[0]?.sent[0]).toMatchObject({
    type: "Connect",
    connectionCount: 0,
    sessionId: expect.stringMatching(/^[\da-f-]{36}$/),
  });
});

describe("a subscription", () => {
  test.each(values)("sends and receives %s", async (_name, value, json) => {
    const { server, client } = await connect();
    const seen = vi.fn();
    client.onUpdate(list, { value }, seen);
    expect(server.queries()).toMatchObject([{ udfPath: "chat:list", args: [{ value: json }] }]);
    server.transition(() => ({ value: json }));
    expect(seen.mock.calls.map(([result]) => result)).toEqual([value]);
  });

  test("is shared by equal arguments, and ends with its last listener", async () => {
    const { server, client } = await connect();
    const [first, second] = [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ].map((args) => client.onUpdate(list, args, () => {}));
    const counts = [server.queries().length];
    for (const stop of [first, second]) {
      stop?.();
      counts.push(server.queries().length);
    }
    expect(counts).toEqual([1, 1, 0]);
  });

  test("hears of its own query only", async () => {
    const { server, client } = await connect();
    const heard: unknown[] = [];
    for (const room of ["a", "b"]) client.onUpdate(list, { room }, (value) => heard.push([room, value]));
    server.transition(({ args }) => ({ value: args[0].room }));
    server.transition(({ args }) => (args[0].room === "b" ? { value: "again" } : undefined));
    expect(heard).toEqual([
      ["a", "a"],
      ["b", "b"],
      ["b", "again"],
    ]);
  });

  test("gives a late listener the present value", async () => {
    const { server, client } = await connect();
    client.onUpdate(list, {}, () => {});
    server.transition(() => ({ value: 1 }));
    const late = vi.fn();
    const { getCurrentValue } = client.onUpdate(list, {}, late);
    await settle();
    expect([getCurrentValue(), late.mock.calls.map(([value]) => value)]).toEqual([1, [1]]);
  });

  test("gives a ConvexError with its data to the error handler", async () => {
    const { server, client } = await connect();
    const [seen, failed] = [vi.fn(), vi.fn()];
    client.onUpdate(list, {}, seen, failed);
    server.transition(() => ({ errorMessage: "no", errorData: { $integer: "AQAAAAAAAAA=" } }));
    const [error] = failed.mock.calls[0] ?? [];
    expect([seen.mock.calls, error instanceof ConvexError, error.data]).toEqual([[], true, 1n]);
    expect(error.message).toContain("Q(chat:list)");
  });

  test("prints what a failed query logged", async () => {
    const { server, client } = await connect();
    client.onUpdate(list, {}, vi.fn(), vi.fn());
    server.transition(() => ({ errorMessage: "no", logLines: ["[LOG] tried"] }));
    expect(server.options.logger.log.mock.calls.join()).toMatch(/Q\(chat:list\).*tried/);
  });

  test("tells each late listener once", async () => {
    const { server, client } = await connect();
    const listeners = [vi.fn(), vi.fn(), vi.fn()];
    for (const listener of listeners) {
      client.onUpdate(list, {}, listener);
      if (listener === listeners[0]) server.transition(() => ({ value: 1 }));
      await settle();
    }
    expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1]);
  });

  test("for one result ends by itself", async () => {
    const { server, client } = await connect();
    const result = client.query(list, {});
    server.transition(() => ({ value: 1 }));
    expect([await result, server.queries()]).toEqual([1, []]);
  });
});

describe.each([
  ["Mutation", "chat:send", (client: ConvexClient, args: object) => client.mutation(send, args)],
  ["Action", "chat:notify", (client: ConvexClient, args: object) => client.action(notify, args)],
])("%s", (type, udfPath, call) => {
  async function answered(args: object, outcome: object) {
    const { server, client } = await connect();
    const result = call(client, args).catch((error) => error);
    await settle();
    const [request] = server.sent(type);
    server.respond(request, outcome);
    server.transition();
    return { request, result: await result };
  }

  test.each(values)("sends and returns %s", async (_name, value, json) => {
    const { request, result } = await answered({ value }, { result: json });
    expect([request.udfPath, request.args, result]).toEqual([udfPath, [{ value: json }], value]);
  });

  test("throws a ConvexError with its data, or else a plain error", async () => {
    const { result: known } = await answered({}, { success: false, result: "no", errorData: { code: 1 } });
    const { result: other } = await answered({}, { success: false, result: "Server Error" });
    expect([known instanceof ConvexError, known.data, other instanceof ConvexError]).toEqual([
      true,
      { code: 1 },
      false,
    ]);
    for (const { message } of [known, other]) expect(message).toContain(`${type[0]}(${udfPath})`);
    expect(other.message).toContain("Server Error");
  });
});

test("mutations are sent in order, and one resolves only when queries show its effect", async () => {
  const { server, client } = await connect();
  const done = vi.fn();
  for (const n of [1, 2]) void client.mutation(send, { n }).then(done);
  await settle();
  expect(server.sent("Mutation").map(({ args }) => args[0].n)).toEqual([1, 2]);
  server.respond(server.sent("Mutation")[0], { result: "first" });
  await settle();
  expect(done).not.toHaveBeenCalled();
  server.transition();
  await settle();
  expect(done.mock.calls).toEqual([["first"]]);
});

describe.each([
  ["ConvexClient", ConvexClient],
  ["ConvexReactClient", ConvexReactClient],
])("%s", (_name, Client) => {
  async function start(options: object = {}) {
    const server = serveSockets();
    const client: any = new Client(url, { ...server.options, ...options });
    const watch = (listener = () => {}) =>
      client.onUpdate ? client.onUpdate(list, {}, listener) : client.watchQuery(list, {}).onUpdate(listener);
    const stop = watch();
    await settle();
    return { server, client, watch, stop };
  }

  test("answers a query from a subscription, and rejects one that fails", async () => {
    const { server, client } = await start();
    const failing = client.query(list, { room: "b" }).catch(String);
    server.transition(({ args }) => (args[0].room ? { errorMessage: "no" } : { value: 1 }));
    expect([await client.query(list, {}), await failing, server.queries().length]).toEqual([
      1,
      expect.stringMatching(/Q\(chat:list\)\] no/),
      1,
    ]);
  });

  test("tells each listener until it stops", async () => {
    const { server, watch } = await start();
    const [first, second] = [vi.fn(), vi.fn()];
    const [stop] = [watch(first), watch(second)];
    server.transition(() => ({ value: 1 }));
    stop();
    server.transition(() => ({ value: 2 }));
    await settle();
    expect([first.mock.calls.length, second.mock.calls.length]).toEqual([1, 2]);
  });

  test("closes its socket, and ignores a late unsubscription", async () => {
    const { server, client, stop } = await start();
    await client.close();
    stop();
    expect([server.sockets[0]?.readyState, vi.getTimerCount()]).toEqual([3, 0]);
  });

  test("prints what functions log, unless it has no logger", needs({ convex: ">=1.24.1" }), async () => {
    const printed = async (logger: boolean | undefined) => {
      const lines = watchConsole();
      const { server, client } = await start({ logger });
      server.transition(() => ({ value: 1, logLines: ["[WARN] read", "bare"] }));
      void client.mutation(send, {}).catch(() => {});
      void client.action(notify, {});
      server.respond(server.sent("Mutation")[0], { success: false, result: "no", logLines: ["[LOG] wrote"] });
      server.respond(server.sent("Action")[0], { result: null, logLines: ["[LOG] sent"] });
      return lines.map((line) => line.replace(/%c|color:.*\) /g, ""));
    };
    const wanted = [
      "log [CONVEX Q(chat:list)] [WARN] read",
      expect.stringMatching(/^error .CONVEX Q/),
      "log [CONVEX M(chat:send)] [LOG] wrote",
      "error [CONVEX M(chat:send)] no",
      "log [CONVEX A(chat:notify)] [LOG] sent",
    ];
    expect([await printed(undefined), await printed(true), await printed(false)]).toEqual([wanted, wanted, []]);
  });

  test("gives its logs to a logger of its own, and debugging lines only when verbose", async () => {
    const lines = watchConsole();
    const { server } = await start();
    server.transition(() => ({ value: 1, logLines: ["[LOG] read"] }));
    expect([lines, server.options.logger.log.mock.calls.length]).toEqual([[], 1]);
    await start({ logger: undefined, verbose: true });
    expect(lines[0]).toMatch(/^debug /);
  });
});

describe("BaseConvexClient", () => {
  async function start(address = url, options: object = {}) {
    const server = serveSockets();
    const changed = vi.fn();
    const client = new BaseConvexClient(address, changed, { ...server.options, ...options });
    await settle();
    return { server, client, changed };
  }

  test("names the queries that changed, and keeps their results and journals", async () => {
    const { server, client, changed } = await start();
    const { queryToken } = client.subscribe("chat.js", {}, { journal: "old" });
    expect([server.queries(), client.url]).toMatchObject([[{ udfPath: "chat:default", journal: "old" }], url]);
    server.transition(() => ({ value: 1, journal: "new" }));
    server.transition();
    expect([changed.mock.calls, client.localQueryResult("chat"), client.queryJournal("chat:default")]).toEqual([
      [[[queryToken]], [[]]],
      1,
      "new",
    ]);
  });

  test("describes a transition to a handler until that is removed", needs({ convex: ">=1.25.0" }), async () => {
    const { server, client } = await start();
    const seen = vi.fn();
    const remove = client.addOnTransitionHandler(seen);
    const { queryToken: token } = client.subscribe("chat:list");
    void client.mutation("chat:send", {}, { optimisticUpdate: (store) => store.setQuery(list, {}, "guess") });
    const [{ requestId }] = server.sent("Mutation");
    server.respond({ type: "Mutation", requestId }, { result: "done" });
    server.transition(() => ({ value: "known" }));
    remove();
    server.transition();
    const success = (value: string) => ({ success: true, value, logLines: [] });
    const queries = (value: string) => [{ token, modification: { kind: "Updated", result: success(value) } }];
    expect(seen.mock.calls.flat()).toEqual([
      { queries: queries("guess"), reflectedMutations: [], timestamp: expect.anything() },
      {
        queries: queries("known"),
        reflectedMutations: [{ requestId, result: success("done") }],
        timestamp: expect.anything(),
      },
    ]);
  });

  test("knows whether it has a token, and drops it", async () => {
    const { server, client } = await start();
    client.setAuth(
      async () => "token",
      () => {},
    );
    await settle();
    const before = client.hasAuth();
    client.clearAuth();
    client.clearAuth();
    expect([before, client.hasAuth(), server.sent("Authenticate").at(-1).tokenType]).toEqual([true, false, "None"]);
  });

  test("warns of an optimistic update that is async", needs({ convex: ">=1.25.0" }), async () => {
    const { server, client } = await start();
    for (const optimisticUpdate of [() => {}, async () => {}])
      void client.mutation("chat:send", {}, { optimisticUpdate });
    expect(server.options.logger.warn).toHaveBeenCalledOnce();
  });

  test("uses a plain socket for a plain address", async () => {
    expect((await start("http://localhost:3210")).server.sockets[0]?.url).toMatch(/^ws:\/\/localhost:3210\/api\//);
  });

  test.each([
    [{}, {}, /ClientConfig/],
    ["ftp://a", {}, /Invalid deployment address/],
    ["ftp://a", { skipConvexDeploymentUrlCheck: true }, /protocol ftp/],
    ["a", { skipConvexDeploymentUrlCheck: true }, /absolute URL/],
  ])("refuses the address %j with %j", async (address, options, message) => {
    await expect(start(address as string, options)).rejects.toThrow(message);
  });

  test("uses the host's WebSocket, and says when there is none", async () => {
    const { options, sockets } = serveSockets();
    hostWith({ WebSocket: options.webSocketConstructor });
    new BaseConvexClient(url, () => {});
    hostWith({ WebSocket: undefined });
    expect(() => new BaseConvexClient(url, () => {})).toThrow("No WebSocket");
    expect(sockets).toHaveLength(1);
  });
});

describe("ConvexReactClient by itself", () => {
  test.each([
    [undefined, /No address/],
    [1, /type number/],
    ["calm-otter", /absolute URL/],
  ])("refuses the address %j", (address, message) => {
    expect(() => new ConvexReactClient(address as never)).toThrow(message);
  });

  test("refuses a token in place of a function, and any call once closed", async () => {
    const client = new ConvexReactClient(url, serveSockets().options);
    expect(() => client.setAuth("token" as never)).toThrow("no longer supported");
    await client.close();
    expect(() => client.connectionState()).toThrow("closed");
  });

  test("prewarms a query for a while", needs({ convex: ">=1.26.0" }), async () => {
    const server = serveSockets();
    const client = new ConvexReactClient(url, server.options);
    client.prewarmQuery({ query: list, args: { room: "a" } });
    client.prewarmQuery({ query: list, args: { room: "b" }, extendSubscriptionFor: 9000 });
    const rooms = [];
    for (const wait of [4000, 4000, 4000]) {
      await settle(wait);
      rooms.push(
        server
          .queries()
          .map(({ args }) => args[0].room)
          .join(""),
      );
    }
    expect([rooms, client.url]).toEqual([["ab", "b", ""], url]);
  });
});

describe("a disabled ConvexClient", () => {
  test("connects to nothing, and refuses calls", async () => {
    const { server, client } = await connect({ disabled: true });
    const stop = client.onUpdate(list, {}, () => {});
    for (const call of [client.query(list, {}), client.mutation(send, {}), client.action(notify, {})])
      await expect(call).rejects.toThrow("disabled");
    expect([stop(), stop.unsubscribe(), stop.getCurrentValue(), await client.close()]).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
    expect([client.disabled, client.closed, server.sockets]).toEqual([true, false, []]);
  });

  test("has no base client, connection or pages", needs({ convex: ">=1.30.0" }), async () => {
    const { client } = await connect({ disabled: true });
    for (const use of [() => client.client, () => client.connectionState()]) expect(use).toThrow("disabled");
    const stops = [
      client.subscribeToConnectionState(() => {}),
      client.onPaginatedUpdate_experimental(list, {}, { initialNumItems: 1 }, () => {}),
    ];
    expect([client.getAuth(), ...stops.map((stop) => stop())]).toEqual([undefined, undefined, undefined]);
  });

  test("ignores setAuth", async () => {
    const { client } = await connect({ disabled: true });
    expect(client.setAuth(async () => "token")).toBeUndefined();
  });
});

test("ConvexClient follows a paginated query", needs({ convex: ">=1.30.0" }), async () => {
  const { server, client } = await connect();
  const [first, late] = [vi.fn(), vi.fn()];
  const follow = (listener: () => void) =>
    client.onPaginatedUpdate_experimental(list, { room: "a" }, { initialNumItems: 2 }, listener);
  const stops = [follow(first)];
  expect(server.queries()[0].args).toMatchObject([{ room: "a", paginationOpts: { numItems: 2, cursor: null } }]);
  server.transition(() => ({ value: { page: [1], isDone: true, continueCursor: "end" } }));
  stops.push(follow(late));
  await settle();
  const page = { results: [1], status: "Exhausted" };
  const heard = [first, late].flatMap(({ mock }) => mock.calls.map(([result]) => result));
  expect([...heard, stops[0]?.getCurrentValue()]).toMatchObject([page, page, page]);
  expect(stops[0]?.getCurrentValue()?.loadMore(1)).toBe(false);
  const counts = stops.map((stop) => {
    stop();
    return server.queries().length;
  });
  expect(counts).toEqual([1, 0]);
  follow(first);
  expect(server.queries()).toHaveLength(1);
  const whole = { page: [], isDone: true, continueCursor: "" };
  for (const value of [null, "text", { ...whole, page: 1 }, { ...whole, isDone: 1 }, { ...whole, continueCursor: 1 }])
    expect(() => server.transition(() => ({ value }))).toThrow("Not a valid paginated");
});

describe("a client starts", () => {
  test("where window has no event listeners, as in React Native", async () => {
    hostWith({ window: {}, document: undefined });
    const server = serveSockets();
    new ConvexReactClient(url, server.options).watchQuery(list, {}).onUpdate(() => {});
    await settle();
    expect(server.queries()).toHaveLength(1);
  });

  test("without connecting where nothing subscribes, as in server rendering", () => {
    hostWith({ window: undefined, document: undefined, WebSocket: undefined });
    expect(new ConvexReactClient(url).watchQuery(list, {}).localQueryResult()).toBeUndefined();
  });
});
