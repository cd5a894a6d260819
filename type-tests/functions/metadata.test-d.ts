import * as server from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type * as generated from "../../fixtures/functions/convex/_generated/server.js";
import type { ActionCtx, MutationCtx, QueryCtx } from "../../fixtures/functions/convex/_generated/server.js";

type Getter<T> = () => Promise<T>;

describe("ctx.meta", { convex: ">=1.36.0" }, () => {
  type Counter =
    | "bytesRead"
    | "bytesWritten"
    | "databaseQueries"
    | "documentsRead"
    | "documentsWritten"
    | "functionsScheduled"
    | "scheduledFunctionArgsBytes";
  type FileCounter = "filesWritten" | "fileWriteBytes" | "filesRead" | "fileReadBytes";

  test("each kind of function has its own", () => {
    expectExact<[QueryCtx["meta"], MutationCtx["meta"], ActionCtx["meta"]]>().toBe<
      [server.QueryMeta, server.MutationMeta, server.ActionMeta]
    >();
  });

  test("describes the running function", () => {
    expectExact<server.QueryMeta["getFunctionMetadata"]>().toBe<Getter<server.FunctionMetadata>>();
    expectExact<server.ActionMeta["getFunctionMetadata"]>().toBe<Getter<server.FunctionMetadata>>();
    expectExact<Pick<server.FunctionMetadata, "name" | "componentPath" | "type" | "visibility">>().toBe<{
      name: string;
      componentPath: string;
      type: "query" | "mutation" | "action";
      visibility: "public" | "internal";
    }>();
  });

  test("measures a transaction, which an action lacks", () => {
    expectExact<server.MutationMeta["getTransactionMetrics"]>().toBe<Getter<server.TransactionMetrics>>();
    expectExact<server.TransactionMetric>().toBe<{ used: number; remaining: number }>();
    expectExact<Pick<server.TransactionMetrics, Counter>>().toBe<Record<Counter, server.TransactionMetric>>();
    expectExact<Extract<keyof server.ActionMeta, "getTransactionMetrics">>().toBe<never>();
  });

  test("has a limit for each measure", { convex: ">=1.41.0" }, () => {
    expectExact<Pick<server.TransactionLimits, Counter>>().toBe<{ [Name in Counter]?: number }>();
  });

  test("measures and limits files", { convex: ">=1.48.0" }, () => {
    expectExact<Pick<server.TransactionMetrics, FileCounter>>().toBe<Record<FileCounter, server.TransactionMetric>>();
    expectExact<Pick<server.TransactionLimits, FileCounter>>().toBe<{ [Name in FileCounter]?: number }>();
  });

  test("describes the deployment", { convex: ">=1.37.0" }, () => {
    expectExact<server.QueryMeta["getDeploymentMetadata"]>().toBe<Getter<server.DeploymentMetadata>>();
    expectExact<server.ActionMeta["getDeploymentMetadata"]>().toBe<Getter<server.DeploymentMetadata>>();
    expectExact<Pick<server.DeploymentMetadata, "name" | "region">>().toBe<{ name: string; region: string | null }>();
    expectExact<Extract<server.DeploymentMetadata["class"], "s16" | "s256" | "d1024" | undefined>>().toBe<
      "s16" | "s256" | "d1024"
    >();
  });

  test("describes the request, except in a query", { convex: ">=1.38.0" }, () => {
    expectExact<server.MutationMeta["getRequestMetadata"]>().toBe<Getter<server.RequestMetadata>>();
    expectExact<server.ActionMeta["getRequestMetadata"]>().toBe<Getter<server.RequestMetadata>>();
    expectExact<Pick<server.RequestMetadata, "ip" | "userAgent" | "requestId">>().toBe<{
      ip: string | null;
      userAgent: string | null;
      requestId: string;
    }>();
    expectExact<Extract<keyof server.QueryMeta, "getRequestMetadata">>().toBe<never>();
  });

  test("gives the request's scheduled function and token", { convex: ">=1.42.2" }, () => {
    expectExact<Pick<server.RequestMetadata, "scheduledFunctionId" | "authToken">>().toBe<{
      scheduledFunctionId: string | null;
      authToken: string | null;
    }>();
  });

  test("gives the snapshot's timestamp", { convex: ">=1.48.0" }, () => {
    expectExact<server.QueryMeta["getSnapshotTs"]>().toBe<() => bigint>();
  });
});

describe("services", () => {
  test("getServiceToken gives a token", { convex: ">=1.45.0" }, () => {
    expectExact(server.getServiceToken("ai-gateway")).toBe<Promise<string>>();
    // @ts-expect-error TS-mismatch
    void server.getServiceToken("nope");
    // @ts-expect-error TS-arity
    void server.getServiceToken();
  });

  test("getServiceUrl gives a URL", { convex: ">=1.48.0" }, () => {
    expectExact(server.getServiceUrl).toBe<(service: server.ServiceName) => Promise<string>>();
    expectExact<Extract<server.ServiceName, "ai-gateway">>().toBe<"ai-gateway">();
  });
});

describe("the audit log", { convex: ">=1.38.0" }, () => {
  test("takes a body of plain values and request variables", () => {
    expectExact(server.log.audit).toBe<(body: server.AuditLogBody) => Promise<void>>();
    expectExact<server.AuditLogBody>().toBe<{ [key: string]: server.AuditLogValue }>();
    expectExact<Exclude<server.AuditLogValue, object | symbol>>().toBe<null | undefined | boolean | number | string>();
    const { requestId, ip, userAgent, now } = server.log.vars;
    expectExact(
      server.log.audit({
        list: [{ nested: 1 }],
        request: [server.log.vars.requestId, server.log.vars.ip, server.log.vars.userAgent, server.log.vars.now],
      }),
    ).toBe<Promise<void>>();
    expectExact([requestId, ip, userAgent, now]).toBe<symbol[]>();
  });

  test("can name who acted", { convex: ">=1.43.0" }, () => {
    expectExact<Required<typeof server.log.vars>>().toBe<typeof server.log.vars>();
    expectExact([server.log.vars.convexActor]).toBe<symbol[]>();
  });

  test("refuses other values, at any depth", () => {
    // @ts-expect-error TS-mismatch
    void server.log.audit({ a: [1n] });
    // @ts-expect-error TS-mismatch
    void server.log.audit({ a: { b: 1n } });
    // @ts-expect-error TS-mismatch
    void server.log.audit({ a: Symbol() });
  });
});

test("the generated env has the platform's variables, and no other", { convex: ">=1.44.0" }, () => {
  expectExact<typeof generated.env>().toBe<{ readonly CONVEX_CLOUD_URL: string; readonly CONVEX_SITE_URL: string }>();
});
