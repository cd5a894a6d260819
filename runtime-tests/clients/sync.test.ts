import { ConvexClient } from "convex/browser";
import { ConvexReactClient } from "convex/react";
import { makeFunctionReference } from "convex/server";
import { ConvexError } from "convex/values";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { serveSockets, settle, url, values } from "../_shared/wire.js";

const list = makeFunctionReference<"query">("chat:list");
const send = makeFunctionReference<"mutation">("chat:send");
const notify = makeFunctionReference<"action">("chat:notify");

async function connect() {
  const server = serveSockets();
  const client = new ConvexClient(url, server.options);
  await settle();
  return { server, client };
}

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

describe("after a lost connection", () => {
  const longestBackoff = 20_000;

  test("the client resumes its session, its queries and its unfinished mutations", async () => {
    const { server, client } = await connect();
    client.onUpdate(list, { room: "a" }, () => {});
    void client.mutation(send, { n: 1 });
    await settle();
    const [[greeting], [mutation]] = [server.sent("Connect"), server.sent("Mutation")];
    server.drop();
    await settle(longestBackoff);
    expect(server.sockets).toHaveLength(2);
    expect(server.sent("Connect")).toMatchObject([{ sessionId: greeting.sessionId, connectionCount: 1 }]);
    expect([server.queries().map(({ args }) => args), server.sent("Mutation")]).toEqual([
      [[{ room: "a" }]],
      [mutation],
    ]);
  });

  test("an action fails and is not sent again, since it may have run", async () => {
    const { server, client } = await connect();
    const result = client.action(notify, {}).catch((error) => error.message);
    await settle();
    server.drop();
    await settle(longestBackoff);
    expect([await result, server.sent("Action")]).toEqual([expect.stringContaining("Connection lost"), []]);
  });

  test("a closed client stays closed", async () => {
    const { server, client } = await connect();
    await client.close();
    await settle(longestBackoff);
    expect([server.sockets.length, client.closed]).toEqual([1, true]);
  });
});

describe("auth", () => {
  const tokens = (server: ReturnType<typeof serveSockets>) =>
    server.sent("Authenticate").map(({ tokenType, value }) => [tokenType, value]);

  test("sends the token, and reports success once the server has taken it", async () => {
    const { server, client } = await connect();
    const changed = vi.fn();
    client.setAuth(async () => "token", changed);
    await settle();
    expect([tokens(server), changed.mock.calls]).toEqual([[["User", "token"]], []]);
    server.transition();
    await settle();
    expect(changed.mock.calls).toEqual([[true]]);
  });

  test("reports failure when there is no token", async () => {
    const { server, client } = await connect();
    const changed = vi.fn();
    client.setAuth(async () => null, changed);
    await settle();
    expect([tokens(server).filter(([type]) => type === "User"), changed.mock.calls]).toEqual([[], [[false]]]);
  });

  test("asks for a fresh token when the server refuses one", async () => {
    const { server, client } = await connect();
    client.setAuth(async ({ forceRefreshToken }) => (forceRefreshToken ? "fresh" : "stale"));
    await settle();
    server.send({ type: "AuthError", error: "expired", baseVersion: 0, authUpdateAttempted: true });
    await settle(1);
    expect(tokens(server).at(-1)).toEqual(["User", "fresh"]);
  });
});

describe("a client starts", () => {
  function hostWith(globals: object) {
    for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
    onTestFinished(() => void vi.unstubAllGlobals());
  }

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
