import type { OptimisticLocalStore } from "convex/browser";
import * as react from "convex/react";
import {
  optimisticallyUpdateValueInPaginatedQuery,
  type PaginatedQueryArgs,
  type PaginatedQueryItem,
  type PaginatedQueryReference,
  type PaginationStatus,
  resetPaginationId,
  type UsePaginatedQueryResult,
  type UsePaginatedQueryReturnType,
  usePaginatedQuery,
} from "convex/react";
import type { FunctionReference, PaginationOptions, PaginationResult } from "convex/server";
import type { Value } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { api } from "../../fixtures/clients/convex/_generated/api.js";
import type { Message } from "../../fixtures/clients/convex/chat.js";
import { some } from "../_shared/some.js";

const { history, latest } = api.chat;

type History = typeof history;
type Room = { room: string };

describe("usePaginatedQuery", () => {
  test("takes the query's arguments without paginationOpts, or skip, and a page size", () => {
    expectExact<Parameters<typeof usePaginatedQuery<History>>>().toBe<
      [History, Room | "skip", { initialNumItems: number }]
    >();
    expectExact<PaginatedQueryArgs<History>>().toBe<Room>();
  });

  test("gives the items of the pages", () => {
    expectExact(usePaginatedQuery(history, { room: "a" }, { initialNumItems: 5 })).toBe<
      UsePaginatedQueryResult<Message>
    >();
    expectExact<UsePaginatedQueryReturnType<History>>().toBe<UsePaginatedQueryResult<Message>>();
    expectExact<PaginatedQueryItem<History>>().toBe<Message>();
  });

  test("has a status that decides isLoading", () => {
    expectExact<UsePaginatedQueryResult<1>>().toBe<
      { results: 1[]; loadMore: (count: number) => void } & (
        | { status: "LoadingFirstPage"; isLoading: true }
        | { status: "CanLoadMore"; isLoading: false }
        | { status: "LoadingMore"; isLoading: true }
        | { status: "Exhausted"; isLoading: false }
      )
    >();
    expectExact<PaginationStatus>().toBe<"LoadingFirstPage" | "CanLoadMore" | "LoadingMore" | "Exhausted">();
  });

  test("refuses a query that does not paginate", () => {
    expectExact<PaginatedQueryReference>().toBe<
      FunctionReference<"query", "public", { paginationOpts: PaginationOptions }, PaginationResult<any>>
    >();
    // @ts-expect-error TS-mismatch
    usePaginatedQuery(latest, "skip", { initialNumItems: 5 });
    // @ts-expect-error TS-mismatch
    some<PaginatedQueryArgs<typeof latest>>();
    // @ts-expect-error TS-mismatch
    some<PaginatedQueryItem<typeof latest>>();
    // @ts-expect-error TS-mismatch
    some<UsePaginatedQueryReturnType<typeof latest>>();
  });

  test("can be reset between tests", () => {
    expectExact(resetPaginationId).toBe<() => void>();
  });
});

describe("optimistic updates of pages", () => {
  const store = some<OptimisticLocalStore>();
  type Insertion = {
    paginatedQuery: History;
    argsToMatch?: Partial<Room>;
    localQueryStore: OptimisticLocalStore;
    item: Message;
  };

  test("an update maps an item to an item", () => {
    expectExact<typeof optimisticallyUpdateValueInPaginatedQuery<History>>().toBe<
      (local: OptimisticLocalStore, query: History, args: Room, update: (item: Message) => Message) => void
    >();
    // @ts-expect-error TS-mismatch
    optimisticallyUpdateValueInPaginatedQuery(store, latest, some<never>(), some<never>());
  });

  test("an item can be inserted at either end", { convex: ">=1.24.0" }, () => {
    expectExact<typeof react.insertAtTop<History>>().toBe<(options: Insertion) => void>();
    expectExact<typeof react.insertAtBottomIfLoaded<History>>().toBe<(options: Insertion) => void>();
    // @ts-expect-error TS-mismatch
    react.insertAtTop({ paginatedQuery: latest, localQueryStore: store, item: some<never>() });
    // @ts-expect-error TS-mismatch
    react.insertAtBottomIfLoaded({ paginatedQuery: latest, localQueryStore: store, item: some<never>() });
  });

  test("an item can be inserted by its sort key", { convex: ">=1.24.0" }, () => {
    type Sorting = { sortOrder: "asc" | "desc"; sortKeyFromItem: (item: Message) => Value };
    expectExact<typeof react.insertAtPosition<History>>().toBe<(options: Insertion & Sorting) => void>();
    const rest = { localQueryStore: store, item: some<never>(), sortOrder: "asc", sortKeyFromItem: () => 1 } as const;
    // @ts-expect-error TS-mismatch
    react.insertAtPosition({ ...rest, paginatedQuery: latest });
  });
});
