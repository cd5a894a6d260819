// Waits are compared with each other, since their lengths are the client's own business.
import { ConvexClient } from "convex/browser";
import { needs } from "convex-compat/needs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hostWith, jwt, list, notify, type Server, send, serveSockets, settle, url } from "../_shared/wire.js";
import { connect, longestBackoff } from "./setup.js";

/** How long the client takes to connect again after `cause`. */
async function waitAfter(server: Server, cause: () => unknown = server.drop, chance = 0.5) {
  const random = vi.spyOn(Math, "random").mockReturnValue(chance);
  onTestFinished(() => random.mockRestore());
  const [count, start] = [server.sockets.length, Date.now()];
  await cause();
  await settle();
  while (server.sockets.length === count && vi.getTimerCount() > 0) await vi.advanceTimersToNextTimerAsync();
  const wait = Date.now() - start;
  await settle(1);
  return wait;
}

describe("after a lost connection", () => {
  test("the client resumes its session, its queries and its unfinished mutations", async () => {
    const { server, client } = await connect();
    client.onUpdate(list, { room: "a" }, () => {});
    server.transition(() => ({ value: 1, journal: "kept" }));
    void client.mutation(send, { n: 1 });
    await settle();
    const [[greeting], [mutation], { ts }] = [
      server.sent("Connect"),
      server.sent("Mutation"),
      server.sockets[0]?.version ?? {},
    ];
    server.drop(1011, "because");
    await settle(longestBackoff);
    expect([server.sockets.length, greeting.lastCloseReason]).toEqual([2, "InitialConnect"]);
    expect(server.sent("Connect")).toMatchObject([
      { sessionId: greeting.sessionId, connectionCount: 1, lastCloseReason: "because", maxObservedTimestamp: ts },
    ]);
    expect([server.queries(), server.sent("Mutation")]).toMatchObject([
      [{ udfPath: "chat:list", args: [{ room: "a" }], journal: "kept" }],
      [mutation],
    ]);
    const seen = vi.fn();
    client.onUpdate(list, { room: "b" }, seen);
    server.transition(() => ({ value: 2 }));
    expect(seen).toHaveBeenCalledOnce();
  });

  test("it asks for no state older than its last mutation, whose first answer stands", async () => {
    const { server, client } = await connect();
    const result = client.mutation(send, {});
    server.respond(server.sent("Mutation")[0], { result: "first" });
    await waitAfter(server);
    server.respond(server.sent("Mutation")[0], { result: "second" });
    server.transition();
    expect([server.sent("Connect")[0].maxObservedTimestamp, await result]).toEqual([
      server.sockets[1]?.version.ts,
      "first",
    ]);
  });

  test("an action fails and is not sent again, since it may have run", async () => {
    const { server, client } = await connect();
    const result = client.action(notify, {}).catch((error) => error.message);
    await waitAfter(server);
    expect([await result, server.sent("Action")]).toEqual([expect.stringContaining("Connection lost"), []]);
  });

  test("an action that was called while offline is sent once", async () => {
    const { server, client } = await connect();
    server.drop();
    await settle();
    const result = client.action(notify, {}).catch((error) => error.message);
    await settle(longestBackoff);
    expect(server.sent("Action")).toHaveLength(1);
    await waitAfter(server);
    expect([server.sent("Action"), await result]).toEqual([[], expect.stringContaining("Connection lost")]);
  });

  test("a closed client stays closed", async () => {
    for (const before of [() => {}, (server: Server) => server.drop()]) {
      const { server, client } = await connect();
      before(server);
      await settle();
      await client.close();
      await settle(10 * longestBackoff);
      expect([server.sockets.length, client.closed]).toEqual([1, true]);
    }
  });

  test("the server's reason is passed on, unless the closing was ordinary", needs({ convex: ">=1.25.0" }), async () => {
    const onServerDisconnectError = vi.fn();
    const { server } = await connect({ onServerDisconnectError });
    for (const code of [1000, 1001, 1005, 4040, 1011]) await waitAfter(server, () => server.drop(code, "why"));
    await waitAfter(server, () => server.drop(1011));
    expect(onServerDisconnectError.mock.calls).toEqual([[expect.stringMatching(/1011.*why/)]]);
  });
});

describe("the wait before connecting again", () => {
  test("grows to a limit", async () => {
    const { server } = await connect();
    const waits = [];
    for (let attempt = 0; attempt < 12; attempt++) waits.push(await waitAfter(server));
    expect(waits).toEqual(waits.toSorted((a, b) => a - b));
    expect([waits[1] !== waits[0], waits[10]]).toEqual([true, waits[11]]);
  });

  test.each(["a query", "a mutation", "a token"])(
    "is short again once the server has dealt with %s",
    async (pending) => {
      const { server, client } = await connect();
      const token = jwt(3600);
      if (pending === "a query") client.onUpdate(list, {}, () => {});
      if (pending === "a mutation") void client.mutation(send, {});
      if (pending === "a token") client.setAuth(async () => token);
      await settle();
      server.transition(() => ({ value: 1 }));
      const first = await waitAfter(server);
      await waitAfter(server);
      for (const request of server.sent("Mutation")) server.respond(request, { result: null });
      server.transition(() => ({ value: 1 }));
      await settle();
      expect(await waitAfter(server)).toBe(first);
    },
  );

  test.each(["a query", "a mutation", "a token"])(
    "stays long while the server has not dealt with %s",
    async (pending) => {
      const { server, client } = await connect();
      if (pending === "a query") client.onUpdate(list, {}, () => {});
      if (pending === "a mutation") void client.mutation(send, {});
      if (pending === "a token") client.setAuth(async () => "token");
      const first = await waitAfter(server);
      server.send({ type: "ActionResponse", requestId: 9 });
      expect(await waitAfter(server)).toBeGreaterThan(first);
    },
  );

  test.each([
    ["is dropped", (_server: Server, stop: () => void) => stop()],
    ["fails", (server: Server) => server.transition(() => ({ errorMessage: "no" }))],
  ])("is short again when the pending query %s", async (_how, end) => {
    const { server, client } = await connect();
    const stop = client.onUpdate(
      list,
      {},
      () => {},
      () => {},
    );
    const first = await waitAfter(server);
    end(server, stop);
    server.send({ type: "ActionResponse", requestId: 9 });
    expect(await waitAfter(server)).toBe(first);
  });

  test("varies by chance, so that clients do not return together", async () => {
    const waits = [];
    for (const chance of [0.25, 0.5, 0.75]) waits.push(await waitAfter((await connect()).server, undefined, chance));
    const [short = 0, middle = 0, long = 0] = waits;
    expect([short < middle, middle < long, short > middle / 2]).toEqual([true, true, true]);
  });

  test("is shorter for a fault of the client than for a busy server", needs({ convex: ">=1.24.8" }), async () => {
    const waitFor = async (cause: (server: Server, subscribe: () => unknown) => unknown) => {
      const { server, client } = await connect();
      return waitAfter(server, () => cause(server, () => client.onUpdate(list, {}, () => {})));
    };
    const failedSend = await waitFor((server, subscribe) => {
      for (const socket of server.sockets)
        socket.send = () => {
          throw new Error("broken pipe");
        };
      subscribe();
    });
    const [unknown, busy] = [
      await waitFor((server) => server.drop()),
      await waitFor((server) => server.drop(1013, "TooManyConcurrentRequests: wait")),
    ];
    expect([failedSend < unknown, unknown < busy]).toEqual([true, true]);
  });

  test("ends when the network is back", needs({ convex: ">=1.31.3" }), async () => {
    const window = new EventTarget();
    hostWith({ window });
    const { server, client } = await connect();
    // Replacing a refused token stops the socket, and starts it again.
    client.setAuth(async ({ forceRefreshToken }) => String(forceRefreshToken));
    await settle();
    server.send({ type: "AuthError", error: "expired", baseVersion: 0, authUpdateAttempted: true });
    await settle(1);
    const counts = [];
    for (const change of [() => {}, server.drop, () => client.close()]) {
      await change();
      await settle();
      window.dispatchEvent(new Event("online"));
      counts.push(server.sockets.length);
      await settle(longestBackoff);
    }
    expect([counts, server.sockets.length]).toEqual([[2, 3, 3], 3]);
  });
});

test("pings keep a connection, and silence ends it", async () => {
  const { server } = await connect();
  for (let ping = 0; ping < 10; ping++) {
    await settle(15_000);
    server.send({ type: "Ping" });
  }
  expect(server.sockets).toHaveLength(1);
  await waitAfter(server, () => {});
  expect([server.sockets.map(({ readyState }) => readyState), server.sent("Connect")[0].lastCloseReason]).toEqual([
    [3, 1],
    "InactiveServer",
  ]);
});

describe("a socket that has not opened", () => {
  function start() {
    const server = serveSockets();
    return { server, client: new ConvexClient(url, server.options) };
  }

  test("is given up in time", async () => {
    const { server } = start();
    Object.assign(server.sockets[0] ?? {}, { readyState: -1 });
    await waitAfter(server, () => {});
    expect(server.sent("Connect")).toHaveLength(1);
  });

  test("is closed as it opens, if the client was", async () => {
    const { server, client } = start();
    const closed = vi.fn();
    void client.close().then(closed);
    await settle(longestBackoff);
    expect([server.sockets, closed.mock.calls.length]).toMatchObject([[{ readyState: 3, sent: [] }], 1]);
  });
});

test("close ends when the socket has, and may be called again", async () => {
  const { server, client } = await connect();
  const [socket] = server.sockets;
  Object(socket).close = () => {};
  const closed = vi.fn();
  void client.close().then(closed);
  await settle();
  expect(closed).not.toHaveBeenCalled();
  socket?.onclose?.({ code: 1000, reason: "" });
  await settle();
  expect([closed.mock.calls.length, await client.close(), server.sockets.length]).toEqual([1, undefined, 1]);
});

test("what arrives after closing is ignored", async () => {
  const { server, client } = await connect();
  await client.close();
  expect(() => server.send({ type: "FatalError", error: "late" })).not.toThrow();
});

test("trouble with the socket is logged", async () => {
  const { server } = await connect();
  const { log } = server.options.logger;
  Object(server.sockets[0]).onerror({ message: "reset" });
  await waitAfter(server, () => server.drop(1011, "because"));
  expect(log.mock.calls.join("\n")).toMatch(/reset.*1011: because.*reconnect.*reconnected/s);
});

test("a fatal error is thrown, and ends the client", async () => {
  const { server } = await connect();
  expect(() => server.send({ type: "FatalError", error: "too old" })).toThrow("too old");
  await settle(longestBackoff);
  expect([server.sockets.map(({ readyState }) => readyState), server.options.logger.error.mock.calls.length]).toEqual([
    [3],
    1,
  ]);
});

test.each([{ querySet: 9 }, { identity: 9 }, { ts: "CQAAAAAAAAA=" }])(
  "a transition from %j, which the client never had, is refused",
  async (gap) => {
    const { server } = await connect();
    const skip = (message: any) => server.send({ ...message, startVersion: { ...message.startVersion, ...gap } });
    expect(() => server.transition(undefined, skip)).toThrow("Invalid start version");
  },
);

describe("a transition in chunks", needs({ convex: ">=1.28.0" }), () => {
  const part = (partNumber: number, chunk = "", more = {}) => ({
    type: "TransitionChunk",
    transitionId: "a",
    totalParts: 2,
    partNumber,
    chunk,
    ...more,
  });

  test("is put together, with pings between", async () => {
    const { server, client } = await connect();
    const seen = vi.fn();
    client.onUpdate(list, {}, seen);
    for (const value of [1, 2])
      server.transition(
        () => ({ value }),
        (message) => {
          const text = JSON.stringify(message);
          for (const each of [part(0, text.slice(0, 9)), { type: "Ping" }, part(1, text.slice(9))]) server.send(each);
        },
      );
    expect(seen.mock.calls.map(([value]) => value)).toEqual([1, 2]);
  });

  test.each([
    ["a late start", [part(1)]],
    ["a part beyond the last", [part(0), part(2)]],
    ["a part of another", [part(0), part(1, "", { transitionId: "b" })]],
    ["a changed count", [part(0), part(1, "", { totalParts: 3 })]],
    ["another message between", [part(0), { type: "ActionResponse", requestId: 9 }, part(1)]],
    ["another kind of message inside", [part(0, '{"type":'), part(1, '"Ping"}')]],
  ])("is refused for %s", async (_name, messages) => {
    const { server } = await connect();
    expect(() => messages.forEach(server.send)).toThrow(/chunk/i);
    const whole = (message: object) =>
      server.send(part(0, JSON.stringify(message), { transitionId: "next", totalParts: 1 }));
    expect(() => server.transition(undefined, whole)).not.toThrow();
  });
});

test("the connection's state follows the socket and the requests", needs({ convex: ">=1.25.4" }), async () => {
  const { server, client } = await connect();
  const states: any[] = [];
  const stop = client.subscribeToConnectionState((state) => states.push(state));
  const after = async (change: () => unknown) => {
    change();
    await settle();
    expect(states.at(-1)).toEqual(client.connectionState());
    return states.at(-1);
  };
  const respond = (type: string, at: number, outcome: object) => () =>
    server.respond(server.sent(type)[at], { result: "", ...outcome });
  const timeOfOldestInflightRequest = new Date();
  await after(() => [1, 2].map(() => client.mutation(send, {}).catch(() => {})));
  await settle(1000);
  const connected = { isWebSocketConnected: true, hasEverConnected: true, connectionCount: 1, connectionRetries: 0 };
  expect(await after(() => client.action(notify, {}))).toEqual({
    ...connected,
    hasInflightRequests: true,
    timeOfOldestInflightRequest,
    inflightMutations: 2,
    inflightActions: 1,
  });
  expect(await after(respond("Action", 0, {}))).toMatchObject({ inflightMutations: 2, inflightActions: 0 });
  expect(await after(respond("Mutation", 0, { success: false }))).toMatchObject({ inflightMutations: 1 });
  respond("Mutation", 1, {})();
  expect(await after(server.transition)).toMatchObject({
    inflightMutations: 0,
    hasInflightRequests: false,
    timeOfOldestInflightRequest: null,
  });
  await after(() => client.action(notify, {}).catch(() => {}));
  expect(await after(server.drop)).toMatchObject({ isWebSocketConnected: false, connectionRetries: 1 });
  await settle(longestBackoff);
  expect(await after(() => {})).toMatchObject({
    isWebSocketConnected: true,
    connectionCount: 2,
    inflightActions: 0,
    hasInflightRequests: false,
  });
  await after(server.transition);
  const count = states.length;
  await after(server.transition);
  expect(states).toHaveLength(count);
  stop();
  server.drop();
  await settle();
  expect(states.at(-1).isWebSocketConnected).toBe(true);
});

describe("leaving the page", () => {
  async function isHeldBack(unsavedChangesWarning: boolean | undefined, writes: boolean) {
    const window = new EventTarget();
    const listen = vi.spyOn(window, "addEventListener");
    hostWith({ window });
    const { client } = await connect({ unsavedChangesWarning });
    if (writes) void client.mutation(send, {});
    const event = { preventDefault: vi.fn(), returnValue: "" };
    for (const [type, listener] of listen.mock.calls as any[]) if (type === "beforeunload") listener(event);
    return event.preventDefault.mock.calls.length > 0 && event.returnValue !== "";
  }

  test("is held back while a mutation is unanswered, unless that is turned off", async () => {
    expect([await isHeldBack(undefined, true), await isHeldBack(true, false), await isHeldBack(false, true)]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("cannot be watched without a window", async () => {
    hostWith({ window: undefined });
    await expect(connect({ unsavedChangesWarning: true })).rejects.toThrow("unsavedChangesWarning");
  });
});
