import { ConvexHttpClient } from "convex/browser";
import { ConvexError } from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { list, notify, send, serveHttp, success, url, values, watchConsole } from "../_shared/wire.js";

const client = () => new ConvexHttpClient(url, { logger: false });

describe.each([
  ["query", list, "chat:list"],
  ["mutation", send, "chat:send"],
  ["action", notify, "chat:notify"],
] as const)("%s", (kind, reference, path) => {
  const call = (args?: object, own = client()) => own[kind](reference as never, args as never);

  test.each(values)("sends and returns %s", async (_name, value, json) => {
    const requests = serveHttp(() => success(json));
    expect(await call({ value })).toEqual(value);
    expect(requests).toMatchObject([{ path: `/api/${kind}`, headers: { "content-type": "application/json" } }]);
    expect(requests[0]?.body).toEqual({ path, format: "convex_encoded_json", args: [{ value: json }] });
  });

  test("sends and returns bytes", async () => {
    const requests = serveHttp(() => success({ $bytes: "AP8=" }));
    expect([...new Uint8Array(await call({ value: new Uint8Array([1, 2]).buffer }))]).toEqual([0, 255]);
    expect(requests[0]?.body.args).toEqual([{ value: { $bytes: "AQI=" } }]);
  });

  test("sends no arguments as an empty object, and leaves out an undefined field", async () => {
    const requests = serveHttp(() => success(null));
    await call();
    await call({ gone: undefined });
    expect(requests.map(({ body }) => body.args)).toEqual([[{}], [{}]]);
  });

  test("sends a bearer token from setAuth until clearAuth", async () => {
    const requests = serveHttp(() => success(null));
    const own = client();
    await call({}, own);
    own.setAuth("token");
    await call({}, own);
    own.clearAuth();
    await call({}, own);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined, "Bearer token", undefined]);
  });

  test("names its version", async () => {
    const requests = serveHttp(() => success(null));
    await call();
    expect(requests[0]?.headers["convex-client"]).toMatch(/^npm-\d+\.\d+\.\d+/);
  });

  test("throws a ConvexError with its data", async () => {
    serveHttp(
      () =>
        new Response(
          JSON.stringify({ status: "error", errorMessage: "no", errorData: { left: { $integer: "AQAAAAAAAAA=" } } }),
          { status: 560 },
        ),
    );
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConvexError);
    expect(error.data).toEqual({ left: 1n });
  });

  test("throws a plain error for any other failure of the function", async () => {
    serveHttp(() => new Response(JSON.stringify({ status: "error", errorMessage: "Server Error" }), { status: 560 }));
    const error = await call().catch((thrown) => thrown);
    expect([error instanceof ConvexError, error.message]).toEqual([false, "Server Error"]);
  });

  test("refuses an answer that it does not know", async () => {
    serveHttp(() => new Response('{"status":"maybe"}'));
    await expect(call()).rejects.toThrow("Invalid response");
  });

  test("prints what the function logged, or gives it to a logger", needs({ convex: ">=1.24.1" }), async () => {
    serveHttp(() => new Response(JSON.stringify({ status: "success", value: null, logLines: ["[LOG] hello"] })));
    const lines = watchConsole();
    const own = { logVerbose() {}, log: () => lines.push("own"), warn() {}, error() {} };
    for (const logger of [undefined, true, false, own]) await call({}, new ConvexHttpClient(url, { logger } as never));
    const printed = expect.stringMatching(`^log .*CONVEX ${kind[0]?.toUpperCase()}.${path}.*hello`);
    expect(lines).toEqual([printed, printed, "own"]);
  });

  test("uses a fetch of its own", needs({ convex: ">=1.31.0" }), async () => {
    serveHttp(() => success("global"));
    expect(await call({}, new ConvexHttpClient(url, { fetch: async () => success("own") }))).toBe("own");
  });

  test("throws the text of a failed request", async () => {
    serveHttp(() => new Response("Bad gateway", { status: 502 }));
    await expect(call()).rejects.toThrow("Bad gateway");
  });
});

test("takes a token at the start", needs({ convex: ">=1.25.0" }), async () => {
  const requests = serveHttp(() => success(null));
  await new ConvexHttpClient(url, { auth: "token" }).query(list, {});
  expect(requests[0]?.headers.authorization).toBe("Bearer token");
});

describe("mutations", needs({ convex: ">=1.25.0" }), () => {
  async function orderOf(options: object) {
    const events: string[] = [];
    serveHttp(async ({ body }) => {
      events.push(`start ${body.args[0].n}`);
      for (let turn = 0; turn < 50; turn++) await null;
      events.push(`end ${body.args[0].n}`);
      return body.args[0].n === 1 ? new Response("no", { status: 500 }) : success(null);
    });
    const own = client();
    await Promise.allSettled([1, 2].map((n) => own.mutation(send, { n }, options as never)));
    return events;
  }

  test("run one at a time, in order, even after a failure", async () => {
    expect(await orderOf({})).toEqual(["start 1", "end 1", "start 2", "end 2"]);
  });

  test("start again after the queue has run dry", async () => {
    serveHttp(({ body }) => success(body.args[0].n));
    const own = client();
    expect([await own.mutation(send, { n: 1 }), await own.mutation(send, { n: 2 })]).toEqual([1, 2]);
  });

  test("overlap with skipQueue", async () => {
    expect((await orderOf({ skipQueue: true })).slice(0, 2)).toEqual(["start 1", "start 2"]);
  });
});

test("consistent queries share one timestamp", async () => {
  const requests = serveHttp(({ path }) => (path === "/api/query_ts" ? new Response('{"ts":"AQ=="}') : success(1)));
  const own = client();
  await Promise.all([own.consistentQuery(list, {}), own.consistentQuery(list, {})]);
  expect(requests.map(({ path, body }) => [path, body?.ts])).toEqual([
    ["/api/query_ts", undefined],
    ["/api/query_at_ts", "AQ=="],
    ["/api/query_at_ts", "AQ=="],
  ]);
});

test("a consistent query fails with its timestamp", async () => {
  const requests = serveHttp(() => new Response("No time", { status: 500 }));
  await expect(client().consistentQuery(list, {})).rejects.toThrow("No time");
  expect(requests).toMatchObject([
    { headers: { "content-type": "application/json", "convex-client": expect.stringMatching(/^npm-/) } },
  ]);
});

test("takes any address when told to, in an options object", () => {
  expect(new ConvexHttpClient("anything", { skipConvexDeploymentUrlCheck: true }).url).toBe("anything");
  expect(client().backendUrl()).toBe(`${url}/api`);
  expect(() => new ConvexHttpClient(url, true as never)).toThrow("options object");
});

test.each([undefined, "", "calm-otter-123.convex.cloud"])("refuses the address %j", (address) => {
  expect(() => new ConvexHttpClient(address as string)).toThrow(/address/);
});
