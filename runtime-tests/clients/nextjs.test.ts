import { fetchAction, fetchMutation, fetchQuery, preloadedQueryResult, preloadQuery } from "convex/nextjs";
import { afterEach, expect, test, vi } from "vitest";
import { list, notify, send, serveHttp, success, url } from "../_shared/wire.js";

const one = { $integer: "AQAAAAAAAAA=" };

afterEach(() => void vi.unstubAllEnvs());

test.each([
  ["query", () => fetchQuery(list, { n: 1n }, { url, token: "token" })],
  ["mutation", () => fetchMutation(send, { n: 1n }, { url, token: "token" })],
  ["action", () => fetchAction(notify, { n: 1n }, { url, token: "token" })],
])("a fetched %s has its token, and is never cached", async (kind, call) => {
  const requests = serveHttp(() => success(one));
  expect(await call()).toBe(1n);
  expect(requests).toMatchObject([
    {
      path: `/api/${kind}`,
      cache: "no-store",
      headers: { authorization: "Bearer token" },
      body: { args: [{ n: one }] },
    },
  ]);
});

test("the address comes from NEXT_PUBLIC_CONVEX_URL, which must be set", async () => {
  const requests = serveHttp(() => success(null));
  await expect(fetchQuery(list, {})).rejects.toThrow("NEXT_PUBLIC_CONVEX_URL");
  vi.stubEnv("NEXT_PUBLIC_CONVEX_URL", url);
  await fetchQuery(list);
  expect(requests.map(({ headers, body }) => [headers.authorization, body.args])).toEqual([[undefined, [{}]]]);
});

test("a preloaded query survives JSON, as it must to reach a client component", async () => {
  serveHttp(() => success([one]));
  const preloaded = JSON.parse(JSON.stringify(await preloadQuery(list, { n: 1n }, { url })));
  expect(preloadedQueryResult(preloaded)).toEqual([1n]);
});
