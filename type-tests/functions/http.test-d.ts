import {
  type GenericActionCtx,
  type GenericDataModel,
  type HttpActionBuilder,
  HttpRouter,
  httpActionGeneric,
  httpRouter,
  type PublicHttpAction,
  ROUTABLE_HTTP_METHODS,
  type RoutableMethod,
  type RouteSpec,
  type RouteSpecWithPath,
  type RouteSpecWithPathPrefix,
} from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import { httpAction, query } from "../../fixtures/functions/convex/_generated/server.js";

type Builder<Ctx> = (handler: (ctx: Ctx, request: Request) => Promise<Response>) => PublicHttpAction;

const http = httpRouter();
const handler = httpAction(async () => new Response());

describe("httpAction", () => {
  test("turns a handler from a request to a response into an HTTP action", () => {
    expectExact(httpAction).toBe<HttpActionBuilder>();
    expectExact<HttpActionBuilder>().toBe<Builder<GenericActionCtx<any>>>();
    expectExact(httpActionGeneric).toBe<Builder<GenericActionCtx<GenericDataModel>>>();
    expectExact<Pick<PublicHttpAction, "isHttp">>().toBe<{ isHttp: true }>();
  });

  test("refuses a handler that returns no response", () => {
    // @ts-expect-error TS-mismatch
    httpAction(async () => "text");
  });
});

describe("the router", () => {
  test("routes six methods, and not HEAD", () => {
    expectExact<RoutableMethod>().toBe<"GET" | "POST" | "PUT" | "DELETE" | "OPTIONS" | "PATCH">();
    expectExact(ROUTABLE_HTTP_METHODS).toBe<readonly ["GET", "POST", "PUT", "DELETE", "OPTIONS", "PATCH"]>();
  });

  test("a route has a path or a prefix, a method and a handler", () => {
    expectExact<RouteSpecWithPath>().toBe<{ path: string; method: RoutableMethod; handler: PublicHttpAction }>();
    expectExact<RouteSpecWithPathPrefix>().toBe<{
      pathPrefix: string;
      method: RoutableMethod;
      handler: PublicHttpAction;
    }>();
    expectExact<RouteSpec>().toBe<RouteSpecWithPath | RouteSpecWithPathPrefix>();
    expectExact(http.route).toBe<(spec: RouteSpec) => void>();
  });

  test("a route refuses a query for its handler, or no path", () => {
    const notHttp = query(() => 1);
    // @ts-expect-error TS-mismatch
    http.route({ path: "/", method: "GET", handler: notHttp });
    // @ts-expect-error TS-mismatch
    http.route({ method: "GET", handler });
  });

  test("lists its routes, and looks one up or gives null", () => {
    expectExact(http.getRoutes()).toBe<(readonly [string, RoutableMethod, PublicHttpAction])[]>();
    expectExact(http.lookup).toBe<
      (path: string, method: RoutableMethod | "HEAD") => readonly [PublicHttpAction, RoutableMethod, string] | null
    >();
  });

  test("is a class that libraries can extend", () => {
    expectExact(http).toBe<HttpRouter>();
    expectExact(new HttpRouter().isRouter).toBe<true>();
    expectExact(http.exactRoutes).toBe<Map<string, Map<RoutableMethod, PublicHttpAction>>>();
    expectExact(http.prefixRoutes).toBe<Map<RoutableMethod, Map<string, PublicHttpAction>>>();
    expectExact(http.runRequest).toBe<(args: string, route: string) => Promise<string>>();
  });
});
