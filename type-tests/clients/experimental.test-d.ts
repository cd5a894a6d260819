// Convex may change these in any release. When it does, end their range here.

import {
  type UsePaginatedQueryObjectReturnType,
  type UsePaginatedQueryOptions,
  type UsePaginatedQueryResult,
  type UseQueryResult,
  usePaginatedQuery_experimental as usePages,
  useQuery_experimental as useQuery,
} from "convex/react";
import { describe, expectExact, fileNeeds, test } from "convex-compat/assert";
import { api } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";
import { some } from "../_shared/some.js";

fileNeeds({ convex: ">=1.39.0" });

const { history, latest, leave } = api.chat;

type History = typeof history;
type Room = { room: string };

describe("useQuery_experimental", () => {
  test("takes one object, and gives a result with a status", () => {
    expectExact<Parameters<typeof useQuery<typeof latest, true>>>().toBe<
      [{ query: typeof latest; args: Room | "skip"; throwOnError?: true }]
    >();
    expectExact(useQuery({ query: latest, args: "skip" })).toBe<UseQueryResult<Message | null, false>>();
    expectExact(useQuery({ query: latest, args: "skip", throwOnError: true })).toBe<
      UseQueryResult<Message | null, true>
    >();
    // @ts-expect-error TS-mismatch
    useQuery({ query: leave, args: {} });
    // @ts-expect-error TS-mismatch
    useQuery({ query: latest, args: "skip", throwOnError: "yes" });
  });
});

describe("usePaginatedQuery_experimental", () => {
  test("takes the arguments of usePaginatedQuery", () => {
    expectExact(usePages(history, { room: "a" }, { initialNumItems: 1 })).toBe<UsePaginatedQueryResult<Message>>();
    // @ts-expect-error TS-mismatch
    usePages(latest, "skip", { initialNumItems: 1 });
    // @ts-expect-error TS-mismatch
    usePages(history, { room: 1 }, { initialNumItems: 1 });
    // @ts-expect-error TS-mismatch
    usePages(history, "skip", { initialNumItems: "1" });
    // @ts-expect-error TS-mismatch
    usePages(history, "skip", {});
    // @ts-expect-error TS-arity
    usePages(history, "skip");
  });

  test("or one object", () => {
    expectExact<UsePaginatedQueryOptions<History>>().toBe<{
      query: History;
      args: Room | "skip";
      initialNumItems: number;
      throwOnError?: false;
    }>();
    expectExact(usePages({ query: history, args: "skip", initialNumItems: 1 })).toBe<
      UsePaginatedQueryObjectReturnType<History>
    >();
    // @ts-expect-error TS-mismatch
    usePages({ query: latest, args: "skip", initialNumItems: 1 });
    // @ts-expect-error TS-mismatch
    usePages({ query: history, args: "skip", initialNumItems: 1, throwOnError: "yes" });
    // @ts-expect-error TS-arity
    usePages();
    // @ts-expect-error TS-mismatch
    some<UsePaginatedQueryOptions<typeof latest>>();
    // @ts-expect-error TS-mismatch
    some<UsePaginatedQueryOptions<History, "yes">>();
  });

  test("and then gives a result with a status", () => {
    type Settled =
      | { data: Message[] | undefined; status: "pending"; canLoadMore: false; isLoading: true; error: undefined }
      | { data: Message[]; status: "success"; canLoadMore: boolean; isLoading: false; error: undefined };
    type Failed = { data: Message[]; status: "error"; canLoadMore: false; isLoading: false; error: Error };
    type More = { loadMore: (count: number) => void };
    expectExact<UsePaginatedQueryObjectReturnType<History>>().toBe<(Settled | Failed) & More>();
    expectExact<UsePaginatedQueryObjectReturnType<History, true>>().toBe<Settled & More>();
    // @ts-expect-error TS-mismatch
    some<UsePaginatedQueryObjectReturnType<typeof latest>>();
    // @ts-expect-error TS-mismatch
    some<UsePaginatedQueryObjectReturnType<History, "yes">>();
  });
});
