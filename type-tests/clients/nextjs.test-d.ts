import {
  fetchAction,
  fetchMutation,
  fetchQuery,
  type NextjsOptions,
  preloadedQueryResult,
  preloadQuery,
} from "convex/nextjs";
import { type Preloaded, usePreloadedQuery } from "convex/react";
import { expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";

const { rooms, latest, send, leave, translate } = api.chat;

test("a preloaded query carries its type from the server to the client", async () => {
  const preloaded = await preloadQuery(latest, { room: "a" }, { token: "a" });
  expectExact(preloaded).toBe<Preloaded<typeof latest>>();
  expectExact(preloadedQueryResult(preloaded)).toBe<Message | null>();
  expectExact(usePreloadedQuery(preloaded)).toBe<Message | null>();
});

test("fetchQuery, fetchMutation and fetchAction give their results", () => {
  expectExact(fetchQuery(rooms)).toBe<Promise<string[]>>();
  expectExact(fetchQuery(latest, { room: "a" }, { url: "https://example.test" })).toBe<Promise<Message | null>>();
  expectExact(fetchMutation(send, { body: "a" })).toBe<Promise<number>>();
  expectExact(fetchAction(translate, { body: "a" })).toBe<Promise<string>>();
});

test("each checks the arguments, the kind and the visibility", () => {
  // @ts-expect-error TS-arity
  void preloadQuery(latest);
  // @ts-expect-error TS-mismatch
  void preloadQuery(leave);
  // @ts-expect-error TS-mismatch
  void fetchQuery(internal.chat.secret);
  // @ts-expect-error TS-mismatch
  void fetchQuery(rooms, { token: "a" });
  // @ts-expect-error TS-mismatch
  void fetchMutation(rooms);
  // @ts-expect-error TS-mismatch
  void fetchAction(leave);
  // @ts-expect-error TS-mismatch
  void fetchMutation(send, { body: 1 });
  // @ts-expect-error TS-mismatch
  void fetchAction(translate, { body: 1 });
  // @ts-expect-error TS-mismatch
  preloadedQueryResult(1);
  // @ts-expect-error TS-arity
  preloadedQueryResult();
});

test("each needs a function", { strict: true }, () => {
  // @ts-expect-error TS-mismatch
  void preloadQuery<typeof rooms>(undefined);
  // @ts-expect-error TS-mismatch
  void fetchQuery<typeof rooms>(undefined);
  // @ts-expect-error TS-mismatch
  void fetchMutation<typeof leave>(undefined);
  // @ts-expect-error TS-mismatch
  void fetchAction<typeof translate>(undefined, { body: "a" });
});

test("the options are a token and a deployment", () => {
  expectExact<Pick<NextjsOptions, "token" | "url" | "skipConvexDeploymentUrlCheck">>().toBe<{
    token?: string;
    url?: string;
    skipConvexDeploymentUrlCheck?: boolean;
  }>();
});
