import { ConvexClient } from "convex/browser";
import { needs } from "convex-compat/needs";
import { describe, expect, test, vi } from "vitest";
import { jwt, list, notify, type Server, send, serveSockets, settle, url } from "../_shared/wire.js";
import { connect, longestBackoff } from "./setup.js";

const tokensOf = (server: Server) => server.sent("Authenticate").map(({ tokenType, value }) => value ?? tokenType);
const typesOf = (server: Server) => server.sockets.at(-1)?.sent.map(({ type }) => type);

/** The provider gives these tokens in turn, and then repeats the last. */
async function signIn(tokens: (string | null)[], options: object = {}) {
  const { server, client } = await connect(options);
  const changes: boolean[] = [];
  const asked: boolean[] = [];
  const fetchToken = async ({ forceRefreshToken }: { forceRefreshToken: boolean }) =>
    tokens[Math.min(asked.push(forceRefreshToken), tokens.length) - 1];
  client.setAuth(fetchToken, (isIn) => changes.push(isIn));
  await settle();
  const confirm = async (more = {}) => {
    server.transition(undefined, (message) => server.send({ ...message, ...more }));
    await settle();
  };
  const refuse = async (more = {}) => {
    server.send({
      type: "AuthError",
      error: "expired",
      baseVersion: tokensOf(server).length - 1,
      authUpdateAttempted: true,
      ...more,
    });
    await settle(1);
  };
  return { server, client, changes, asked, confirm, refuse, logger: server.options.logger };
}

test("a cached token is sent, confirmed, and replaced by a fresh one", async () => {
  const { server, changes, asked, confirm } = await signIn(["cached", "fresh"]);
  expect([server.sent("Authenticate"), changes]).toMatchObject([[{ tokenType: "User", value: "cached" }], []]);
  await confirm();
  await confirm();
  expect([tokensOf(server), asked, changes]).toEqual([["cached", "fresh"], [false, true], [true]]);
});

test("an unchanged token is not sent twice", async () => {
  const { server, confirm } = await signIn(["token"]);
  await confirm();
  expect(tokensOf(server)).toEqual(["token"]);
});

test("without a cached token, a fresh one signs in", async () => {
  const { changes, confirm } = await signIn([null, "fresh"]);
  await confirm();
  expect(changes).toEqual([true]);
});

test("without any token, the client reports failure and goes on", async () => {
  const { server, client, changes } = await signIn([null]);
  client.onUpdate(list, {}, () => {});
  expect([tokensOf(server), changes, server.queries().length]).toEqual([[], [false], 1]);
});

test("a provider that runs out of tokens signs the client out", async () => {
  const { server, changes, confirm } = await signIn(["token", null]);
  await confirm();
  expect([tokensOf(server), changes]).toEqual([
    ["token", "None"],
    [true, false],
  ]);
});

test("a transition that has not seen the token confirms nothing", async () => {
  const { server, changes, confirm } = await signIn(["token"]);
  await confirm({ endVersion: { ...server.sockets[0]?.version } });
  expect(changes).toEqual([]);
});

test("the token is sent again first on a new connection", async () => {
  const { server, client, confirm } = await signIn(["token", "token", "next"]);
  await confirm();
  server.drop();
  await settle(longestBackoff);
  expect(typesOf(server)).toEqual(["Connect", "Authenticate", "ModifyQuerySet"]);
  client.setAuth(async () => "next");
  await settle();
  expect(tokensOf(server)).toEqual(["token", "next"]);
});

test("getAuth tells the token and its claims", needs({ convex: ">=1.27.4" }), async () => {
  const authOf = async (token: string | null) => (await signIn([token])).client.getAuth();
  const token = jwt(60);
  expect([await authOf(token), await authOf("opaque"), await authOf(null)]).toEqual([
    { token, decoded: expect.objectContaining({ sub: "me" }) },
    { token: "opaque", decoded: {} },
    undefined,
  ]);
});

describe("while a token is fetched", () => {
  const later = () => Promise.withResolvers<string>();

  test("calls wait, and then follow it", async () => {
    const { server, client } = await connect();
    const stop = client.onUpdate(list, { room: "old" }, () => {});
    const token = later();
    client.setAuth(() => token.promise);
    stop();
    client.onUpdate(list, { room: "brief" }, () => {})();
    client.onUpdate(list, { room: "new" }, () => {});
    const action = client.action(notify, {}).catch(String);
    await settle();
    expect(typesOf(server)).toHaveLength(3);
    token.resolve("token");
    await settle();
    expect(typesOf(server)?.slice(3).sort()).toEqual(["Action", "Authenticate", "ModifyQuerySet"]);
    client.onUpdate(list, { room: "last" }, () => {});
    client.setAuth(async () => "next");
    await settle();
    expect([server.queries().map(({ args }) => args[0].room), server.sent("Action").length]).toEqual([
      ["new", "last"],
      1,
    ]);
    server.drop();
    await settle(longestBackoff);
    expect(await action).toContain("Connection lost");
  });

  test("no query gets ahead of it", async () => {
    const { server, client } = await connect();
    client.setAuth(async () => "token");
    client.onUpdate(list, {}, () => {});
    await settle();
    expect(typesOf(server)?.slice(2)).toEqual(["Authenticate", "ModifyQuerySet"]);
  });

  test("a newer setAuth wins", async () => {
    const { server, client } = await connect();
    const slow = later();
    client.setAuth(() => slow.promise);
    client.setAuth(async () => "newer");
    await settle();
    slow.resolve("older");
    await settle();
    expect(tokensOf(server)).toEqual(["newer"]);
  });

  test("closing the client ends the matter", async () => {
    const { client } = await connect();
    const changed = vi.fn();
    client.setAuth(async () => null, changed);
    await client.close();
    await settle();
    expect(changed).not.toHaveBeenCalled();
  });

  test.each(["before", "after"])(
    "expectAuth holds everything back until a setAuth %s the socket opens",
    needs({ convex: ">=1.26.0" }),
    async (when) => {
      const server = serveSockets();
      const client = new ConvexClient(url, { ...server.options, expectAuth: true });
      const token = later();
      void client.mutation(send, {});
      if (when === "after") await settle();
      client.setAuth(() => token.promise);
      await settle();
      expect(typesOf(server)).toEqual([]);
      token.resolve("token");
      await settle();
      expect(
        server.sockets[0]?.sent
          .splice(0)
          .map(({ type }) => type)
          .join(" "),
      ).toBe("Connect Authenticate ModifyQuerySet Mutation");
    },
  );
});

describe("a refused token", () => {
  test("is replaced on a new connection", async () => {
    const { server, changes, asked, confirm, refuse } = await signIn(["stale", "fresh"]);
    await refuse();
    await confirm();
    expect([server.sockets.map(({ readyState }) => readyState), tokensOf(server), asked, changes]).toEqual([
      [3, 1],
      ["fresh"],
      [false, true],
      [true],
    ]);
  });

  test("that had worked is replaced without a change of state", async () => {
    const { changes, confirm, refuse } = await signIn(["token", "token", "fresh"]);
    await confirm();
    await refuse({ authUpdateAttempted: false });
    await confirm();
    expect(changes).toEqual([true]);
  });

  test("signs the client out if there is no other", async () => {
    const { server, changes, refuse } = await signIn(["only"]);
    await refuse();
    expect([changes, tokensOf(server), server.sockets.length]).toEqual([[false], [], 2]);
  });

  test("is tried a few times only", async () => {
    const { changes, asked, refuse, logger, server } = await signIn([..."abcdefghij"]);
    while (changes.length === 0 && asked.length < 9) await refuse();
    server.drop();
    await settle(longestBackoff);
    expect([changes, asked.length < 9, logger.error.mock.calls.length, tokensOf(server)]).toEqual([
      [false],
      true,
      1,
      [],
    ]);
  });

  test("is ignored once a newer one has been sent", async () => {
    const { server, confirm, refuse } = await signIn(["cached", "fresh", "needless"]);
    await confirm();
    await refuse({ baseVersion: 0 });
    expect([server.sockets.length, tokensOf(server)]).toEqual([1, ["cached", "fresh"]]);
  });

  test("is ignored when it expired while a newer one was on its way", async () => {
    const { server, changes, confirm, refuse } = await signIn(["cached", "fresh", null]);
    await confirm();
    await refuse({ authUpdateAttempted: false });
    await confirm();
    expect(`${server.sockets.length} connection, ${changes}`).toBe("1 connection, true");
  });
});

describe("a fresh token", () => {
  /** Whether the provider has been asked again after each wait. */
  async function askedAfter(token: string, seconds: number[], options: object = { authRefreshTokenLeewaySeconds: 5 }) {
    const { server, asked, confirm, logger } = await signIn([null, token], options);
    await confirm();
    const answers = [];
    for (const wait of seconds) {
      server.send({ type: "Ping" });
      await settle(wait * 1000);
      answers.push(asked.length > 2);
    }
    return [...answers, logger.error.mock.calls.length];
  }

  test("is renewed just before it expires", async () => {
    expect(await askedAfter(jwt(30), [24, 2])).toEqual([false, true, 0]);
    expect(await askedAfter(jwt(30), [15, 14], {})).toEqual([false, true, 0]);
    expect(await askedAfter(jwt(3), [0.1])).toEqual([true, 0]);
  });

  test("is not renewed at once because it lasts for years", async () => {
    expect(await askedAfter(jwt(1e9), [12 * 3600])).toEqual([false, 0]);
  });

  test.each([
    ["is no JWT", "opaque"],
    ["has no expiry", `e30.${btoa('{"iat":1}')}.signature`],
    ["lasts two seconds", jwt(2)],
  ])("that %s is reported, and never renewed", async (_name, token) => {
    expect(await askedAfter(token, [20])).toEqual([false, 1]);
  });

  test("is not renewed after a new setAuth", async () => {
    const { client, confirm } = await signIn([null, jwt(20)]);
    await confirm();
    const next = vi.fn(async () => "next");
    client.setAuth(next);
    await settle(25_000);
    expect(next).toHaveBeenCalledOnce();
  });
});

test("initialAuthTokenReuse keeps a cached token for the rest of its life", needs({ convex: ">=1.42.1" }), async () => {
  const { asked, confirm } = await signIn([jwt(40)], { initialAuthTokenReuse: true, authRefreshTokenLeewaySeconds: 5 });
  await confirm({ clientClockSkew: -10_000 });
  await settle(22_000);
  expect(asked).toEqual([false]);
  await settle(4000);
  expect(asked).toEqual([false, true]);
});

test("expectAuth sends nothing before setAuth", needs({ convex: ">=1.26.0" }), async () => {
  const { server, client } = await connect({ expectAuth: true });
  void client.mutation(send, {});
  await settle();
  expect(typesOf(server)).toEqual([]);
});

test.each([
  ["before the socket opens", (_server: Server) => {}],
  [
    "while the connection is lost",
    async (server: Server) => {
      await settle();
      server.drop();
      await settle();
    },
  ],
])("a token that is ready %s is sent once", async (_when, before) => {
  const server = serveSockets();
  const client = new ConvexClient(url, server.options);
  await before(server);
  client.setAuth(async () => "token");
  await settle(longestBackoff);
  expect([typesOf(server), server.sockets.filter(({ readyState }) => readyState === 1).length]).toEqual([
    ["Connect", "Authenticate", "ModifyQuerySet"],
    1,
  ]);
});

test("a refusal when there is no token is only reported", async () => {
  const { server } = await connect();
  server.send({ type: "AuthError", error: "who?", baseVersion: 0, authUpdateAttempted: true });
  await settle(1);
  expect([server.sockets.length, server.options.logger.error.mock.calls.length]).toEqual([1, 1]);
});

describe("while a refused token is replaced", () => {
  /** The provider gives `first`, and leaves each later request open. */
  async function refused(first: string) {
    const { server, client } = await connect({ authRefreshTokenLeewaySeconds: 5 });
    const open: ((token: string | null) => void)[] = [];
    const given = [null, first];
    const changed = vi.fn();
    client.setAuth(
      async () => (given.length > 0 ? given.shift() : new Promise((resolve) => open.push(resolve))),
      changed,
    );
    await settle();
    server.transition();
    const refuse = () =>
      server.send({ type: "AuthError", error: "expired", baseVersion: 0, authUpdateAttempted: false });
    return { server, client, open, changed, refuse };
  }

  test("closing the client asks for no other", async () => {
    const { client, open, refuse } = await refused("token");
    refuse();
    await client.close();
    await settle(longestBackoff);
    expect(open).toEqual([]);
  });

  test("a renewal that comes due takes over, and connects again", async () => {
    const { server, open, changed, refuse } = await refused(jwt(20));
    refuse();
    await settle(16_000);
    open[1]?.("renewed");
    await settle(1);
    open[0]?.(null);
    await settle(1);
    expect([server.sockets.length, tokensOf(server), changed.mock.calls]).toEqual([2, ["renewed"], [[true]]]);
  });

  test("a renewal that a new setAuth has overtaken is dropped", async () => {
    const { server, client, open, changed } = await refused(jwt(20));
    await settle(16_000);
    client.setAuth(async () => "next");
    await settle();
    open[0]?.(null);
    await settle();
    expect([tokensOf(server).at(-1), changed.mock.calls]).toEqual(["next", [[true]]]);
  });
});

test("each episode of refusals gets its own retries", async () => {
  const { changes, confirm, refuse } = await signIn([null, ..."abcdefghijklmnop"]);
  for (let episode = 0; episode < 3; episode++) {
    await refuse();
    await refuse();
    await confirm();
  }
  expect(changes).not.toContain(false);
});
