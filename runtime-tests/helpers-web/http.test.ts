import { httpActionGeneric, httpRouter } from "convex/server";
import { needs } from "convex-compat/needs";
import { corsRouter } from "convex-helpers/server/cors";
import { HttpRouterWithHono } from "convex-helpers/server/hono";
import { convexTest } from "convex-test";
import { Hono } from "hono";
import { describe, expect, test } from "vitest";

const serve = (router: object) =>
  convexTest(undefined, { "./_generated/api.js": async () => ({}), "./http.js": async () => ({ default: router }) });
const handler = httpActionGeneric(async () => new Response("plain"));

describe("corsRouter", () => {
  async function answer(method: string, origin?: string) {
    const http = httpRouter();
    corsRouter(http, { allowedOrigins: ["https://a.test"] }).route({ path: "/a", method: "POST", handler });
    const { status, headers } = await serve(http).fetch("/a", { method, headers: origin ? { origin } : {} });
    return `${status} ${headers.get("access-control-allow-origin")}`;
  }

  test("admits a listed origin, and its preflight", async () => {
    expect([await answer("OPTIONS", "https://a.test"), await answer("POST", "https://a.test")]).toEqual([
      "204 https://a.test",
      "200 https://a.test",
    ]);
  });

  test("keeps the handler's Vary header", async () => {
    const http = httpRouter();
    const varying = httpActionGeneric(async () => new Response("", { headers: { Vary: "Accept" } }));
    corsRouter(http, { allowedOrigins: ["https://a.test"] }).route({ path: "/a", method: "GET", handler: varying });
    const { headers } = await serve(http).fetch("/a", { headers: { origin: "https://a.test" } });
    expect(headers.get("vary")).toContain("Accept");
  });

  test("leaves any other request to its sender's judgement", needs({ "convex-helpers": ">=0.1.95" }), async () => {
    expect([await answer("POST", "https://b.test"), await answer("POST")]).toEqual(["200 null", "200 null"]);
  });
});

describe("HttpRouterWithHono", () => {
  const router = () =>
    new HttpRouterWithHono(
      new Hono().get("/users/:id", (c) => c.text(`${c.req.param("id")} ${"runQuery" in (c.env as object)}`)) as never,
    );
  const textOf = async (http: object, path: string) => (await serve(http).fetch(path)).text();

  test("serves Hono's routes, with an action's ctx", async () => {
    expect([await textOf(router(), "/users/7"), router().getRoutes()[0]?.slice(0, 2)]).toEqual([
      "7 true",
      ["/users/:id", "GET"],
    ]);
  });

  test("serves convex's own routes too", needs({ "convex-helpers": ">=0.1.111" }), async () => {
    const http = router();
    http.route({ path: "/plain", method: "GET", handler });
    expect(await textOf(http, "/plain")).toBe("plain");
  });
});
