import { type BaseConvexClientOptions, type ConnectionState, ConvexClient, ConvexHttpClient } from "convex/browser";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";

const { rooms, latest, send, leave, translate } = api.chat;

describe("ConvexHttpClient", () => {
  const client = new ConvexHttpClient("https://example.test", { skipConvexDeploymentUrlCheck: true });

  test("query, mutation and action give their results", () => {
    expectExact(client.query(latest, { room: "a" })).toBe<Promise<Message | null>>();
    expectExact(client.query(rooms)).toBe<Promise<string[]>>();
    expectExact(client.consistentQuery(rooms)).toBe<Promise<string[]>>();
    expectExact(client.mutation(send, { body: "a" })).toBe<Promise<number>>();
    expectExact(client.action(translate, { body: "a" })).toBe<Promise<string>>();
  });

  test("each checks the arguments, the kind and the visibility", () => {
    // @ts-expect-error TS-arity
    void client.query(latest);
    // @ts-expect-error TS-arity
    void client.query();
    // @ts-expect-error TS-arity
    void client.consistentQuery();
    // @ts-expect-error TS-arity
    void client.mutation();
    // @ts-expect-error TS-arity
    void client.action();
    // @ts-expect-error TS-mismatch
    void client.query(internal.chat.secret);
    // @ts-expect-error TS-mismatch
    void client.mutation(send, { body: 1 });
    // @ts-expect-error TS-mismatch
    void client.mutation(rooms);
    // @ts-expect-error TS-mismatch
    void client.action(leave);
    // @ts-expect-error TS-mismatch
    void client.action(translate, { body: 1 });
    // @ts-expect-error TS-mismatch
    void client.consistentQuery(latest, { room: 1 });
    // @ts-expect-error TS-mismatch
    void client.consistentQuery(leave);
  });

  test("has a URL and takes a token", () => {
    expectExact(client.url).toBe<string>();
    expectExact(client.setAuth).toBe<(token: string) => void>();
    expectExact(client.clearAuth()).toBe<void>();
  });

  test("takes a token at the start, and can skip the mutation queue", { convex: ">=1.25.0" }, () => {
    const signedIn = new ConvexHttpClient("https://example.test", { auth: "token" });
    expectExact(signedIn.mutation(leave, {}, { skipQueue: true })).toBe<Promise<boolean>>();
    // @ts-expect-error TS-mismatch
    void signedIn.mutation(leave, {}, { skipQueue: "yes" });
  });
});

describe("ConvexClient", () => {
  const client = new ConvexClient("https://example.test", { disabled: true });

  test("query, mutation and action give their results", () => {
    expectExact(client.query(latest, { room: "a" })).toBe<Promise<Message | null>>();
    expectExact(client.mutation(send, { body: "a" })).toBe<Promise<number>>();
    expectExact(client.action(translate, { body: "a" })).toBe<Promise<string>>();
  });

  test("each checks the arguments, the kind and the visibility", () => {
    // @ts-expect-error TS-mismatch
    void client.query(latest, { room: 1 });
    // @ts-expect-error TS-mismatch
    void client.query(internal.chat.secret, {});
    // @ts-expect-error TS-mismatch
    void client.mutation(rooms, {});
    // @ts-expect-error TS-mismatch
    void client.action(leave, {});
  });

  test("each needs its arguments, even when there are none", () => {
    // @ts-expect-error TS-arity
    void client.query(rooms);
    // @ts-expect-error TS-arity
    void client.action(translate);
    // @ts-expect-error TS-arity
    void client.mutation(leave);
    // @ts-expect-error TS-mismatch
    void client.action(translate, { body: 1 });
    // @ts-expect-error TS-mismatch
    void client.mutation(send, { body: 1 });
    // @ts-expect-error TS-mismatch
    client.onUpdate(latest, { room: 1 }, () => {});
    // @ts-expect-error TS-arity
    client.onUpdate(rooms, {});
    expectExact(client.onUpdate(rooms, {}, () => {}).getCurrentValue()).toBe<string[] | undefined>();
  });

  test("onUpdate types its callbacks, and gives a way to stop", () => {
    const stop = client.onUpdate(
      latest,
      { room: "a" },
      (message) => expectExact(message).toBe<Message | null>(),
      (error) => expectExact(error).toBe<Error>(),
    );
    expectExact(stop()).toBe<void>();
    expectExact(stop.unsubscribe()).toBe<void>();
    expectExact(stop.getCurrentValue()).toBe<Message | null | undefined>();
    // @ts-expect-error TS-mismatch
    client.onUpdate(leave, {}, () => {});
  });

  test("a mutation takes an optimistic update", { convex: ">=1.24.5" }, () => {
    expectExact(client.mutation(leave, {}, { optimisticUpdate: (store) => store.setQuery(rooms, {}, []) })).toBe<
      Promise<boolean>
    >();
  });

  test("tells its token, if it has one", { convex: ">=1.27.4" }, () => {
    expectExact(client.getAuth()).toBe<{ token: string; decoded: Record<string, any> } | undefined>();
  });

  test("can be closed", () => {
    expectExact(client.close()).toBe<Promise<void>>();
    expectExact(client.closed).toBe<boolean>();
  });
});

describe("the connection", () => {
  test("its state tells of requests in flight", () => {
    expectExact<
      Pick<ConnectionState, "hasInflightRequests" | "isWebSocketConnected" | "timeOfOldestInflightRequest">
    >().toBe<{
      hasInflightRequests: boolean;
      isWebSocketConnected: boolean;
      timeOfOldestInflightRequest: Date | null;
    }>();
  });

  test("its state counts them", { convex: ">=1.22.0" }, () => {
    type Counts = "connectionCount" | "connectionRetries" | "inflightMutations" | "inflightActions";
    expectExact<Pick<ConnectionState, Counts | "hasEverConnected">>().toBe<
      Record<Counts, number> & { hasEverConnected: boolean }
    >();
  });

  test("its options are all optional", () => {
    type Switches = "unsavedChangesWarning" | "verbose" | "skipConvexDeploymentUrlCheck";
    expectExact<Pick<BaseConvexClientOptions, Switches>>().toBe<{ [Name in Switches]?: boolean }>();
    expectExact<Partial<BaseConvexClientOptions>>().toBe<BaseConvexClientOptions>();
  });
});
