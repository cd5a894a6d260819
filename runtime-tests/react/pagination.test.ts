// @vitest-environment happy-dom
import * as react from "convex/react";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";
import { caught, mount } from "../_shared/hooks.js";
import { list, pagesOf, type Server, watchConsole } from "../_shared/wire.js";

const hooks: any = react;
const rangesOf = (server: Server) =>
  server
    .queries()
    .map(({ args: [{ paginationOpts }] }) => `${paginationOpts.cursor}-${paginationOpts.endCursor ?? ""}`);

function fail(server: Server, failure: object) {
  if (caught(() => server.transition(() => failure))) throw new Error("The socket's handler threw.");
}

for (const [name, since] of [
  ["usePaginatedQuery", "1.17.0"],
  ["usePaginatedQuery_experimental", "1.30.0"],
] as const)
  describe(name, needs({ convex: `>=${since}` }), () => {
    const usePages = (args: object | "skip") => hooks[name](list, args, { initialNumItems: 2 });

    test("loads page after page, from the cursor of the last", async () => {
      const { result, server, step } = await mount(usePages, { room: "a" });
      const serve = () => server.transition(pagesOf([1, 2, 3]));
      const more = () => [5, 5].map(result.current.loadMore);
      const states: unknown[] = [];
      for (const change of [more, serve, more, serve, more]) {
        await step(change);
        states.push([result.current.status, result.current.isLoading, result.current.results]);
      }
      expect(states).toEqual([
        ["LoadingFirstPage", true, []],
        ["CanLoadMore", false, [1, 2]],
        ["LoadingMore", true, [1, 2]],
        ["Exhausted", false, [1, 2, 3]],
        ["Exhausted", false, [1, 2, 3]],
      ]);
      const [first, second, ...others] = server.queries().map(({ args }) => args[0]);
      expect([second, others]).toEqual([
        { room: "a", paginationOpts: { cursor: "2", numItems: 5, id: first.paginationOpts.id } },
        [],
      ]);
    });

    test('starts over when its arguments change, and asks for nothing for "skip"', async () => {
      const { result, server, step, rerender } = await mount(usePages, { room: "a" });
      await step(() => server.transition(pagesOf([1])));
      await step(() => rerender({}));
      expect([result.current.results, server.queries().map(({ args }) => args[0])]).toEqual([
        [],
        [{ paginationOpts: { cursor: null, numItems: 2, id: expect.any(Number) } }],
      ]);
      await step(() => rerender("skip"));
      expect([result.current, server.queries()]).toMatchObject([
        { status: "LoadingFirstPage", isLoading: true, results: [] },
        [],
      ]);
    });

    test("does not share its pages with another use", async () => {
      const { server } = await mount(() => [usePages({}), usePages({})]);
      expect(rangesOf(server)).toEqual(["null-", "null-"]);
    });

    test.each([
      ["the server recommends it", { pageStatus: "SplitRecommended" }],
      ["the server requires it", { pageStatus: "SplitRequired" }],
      ["it has more than doubled", { page: [3, 4, 4, 4, 4] }],
    ])("splits a later page when %s", async (_why, sign) => {
      const { result, server, step } = await mount(usePages, { room: "a" });
      const pages = pagesOf([1, 2, 3, 4, 5]);
      const only =
        (cursor: string, more: object = {}) =>
        () =>
          server.transition((query) => {
            const { paginationOpts } = query.args[0];
            const isMeant = `${paginationOpts.cursor}-${paginationOpts.endCursor ?? ""}` === cursor;
            return isMeant ? { value: { ...pages(query).value, ...more } } : undefined;
          });
      await step(only("null-", { splitCursor: "1", page: [1, 1, 2, 2] }));
      await step(only("null-"));
      await step(() => result.current.loadMore(2));
      await step(only("2-", { splitCursor: "3", ...sign }));
      expect(rangesOf(server).join(" ")).toBe("null- 2- 2-3 3-4");
      await step(only("2-3"));
      expect(rangesOf(server)).toHaveLength(4);
      await step(only("3-4"));
      await step(() => result.current.loadMore(2));
      await step(only("4-"));
      expect([result.current.results, rangesOf(server)]).toEqual([
        [1, 2, 3, 4, 5],
        ["null-", "2-3", "3-4", "4-"],
      ]);
      expect(server.queries().map(({ args: [{ room, paginationOpts }] }) => [room, paginationOpts.numItems])).toEqual(
        Array(4).fill(["a", 2]),
      );
    });

    test("splits two pages at once", async () => {
      const { result, server, step } = await mount(usePages, {});
      const pages = pagesOf([1, 2, 3, 4]);
      await step(() => server.transition(pages));
      await step(() => result.current.loadMore(2));
      const split = { pageStatus: "SplitRecommended" };
      await step(() =>
        server.transition((query) => ({
          value: {
            ...pages(query).value,
            ...split,
            splitCursor: String(Number(query.args[0].paginationOpts.cursor) + 1),
          },
        })),
      );
      for (const ends of [
        ["1", "2"],
        ["3", "4"],
      ])
        await step(() =>
          server.transition((query) =>
            ends.includes(query.args[0].paginationOpts.endCursor) ? pages(query) : undefined,
          ),
        );
      expect(`${rangesOf(server).join(" ")}: ${result.current.results}`).toBe("null-1 1-2 2-3 3-4: 1,2,3,4");
    });

    test("throws the query's error while rendering", async () => {
      const { server, step } = await mount(usePages, {});
      watchConsole();
      const rendering = step(() => fail(server, { errorMessage: "no", errorData: { isConvexSystemError: true } }));
      expect(
        await rendering.then(
          () => "nothing is thrown",
          (error) => error.message.split("\n")[0],
        ),
      ).toBe("[CONVEX Q(chat:list)] no");
    });

    for (const [form, since, failure] of [
      ["a message", "1.17.0", { errorMessage: "InvalidCursor: changed" }],
      [
        "data",
        "1.18.0",
        { errorMessage: "changed", errorData: { isConvexSystemError: true, paginationError: "InvalidCursor" } },
      ],
    ] as const)
      test(`starts over when ${form} says that its cursor is invalid`, needs({ convex: `>=${since}` }), async () => {
        const { result, server, step } = await mount(usePages, {});
        const [before] = server.queries();
        await step(() => fail(server, failure));
        expect([
          result.current.status,
          server.queries().length,
          server.options.logger.warn.mock.calls.length > 0,
        ]).toEqual(["LoadingFirstPage", 1, true]);
        expect(server.queries()[0].args).not.toEqual(before.args);
      });

    test("refuses a page size that is absent or negative", async () => {
      const { result } = await mount(() =>
        [{}, { initialNumItems: -1 }].map((size) => caught(() => hooks[name](list, {}, size)).message),
      );
      expect(result.current).toEqual(Array(2).fill(expect.stringContaining("initialNumItems")));
    });
  });

test("usePaginatedQuery hides a page that is incomplete until it is split", async () => {
  const { result, server, step } = await mount(() => hooks.usePaginatedQuery(list, {}, { initialNumItems: 2 }));
  const value = { page: [1], isDone: false, continueCursor: "2", splitCursor: "1", pageStatus: "SplitRequired" };
  await step(() => server.transition(() => ({ value })));
  expect([result.current.results, result.current.isLoading]).toEqual([[], true]);
});

test(
  "usePaginatedQuery_experimental also takes one object, and has a status",
  needs({ convex: ">=1.38.0" }),
  async () => {
    const usePages = (more: object) =>
      hooks.usePaginatedQuery_experimental({ query: list, args: {}, initialNumItems: 1, ...more });
    const { result, server, step, rerender } = await mount(usePages, { args: "skip" });
    const serve = () => server.transition(pagesOf([1, 2]));
    const states = [];
    for (const change of [() => {}, () => rerender({}), serve, () => result.current.loadMore(1), serve]) {
      await step(change);
      const { status, data, canLoadMore, isLoading } = result.current;
      states.push([status, data, canLoadMore, isLoading]);
    }
    expect(states).toEqual([
      ["pending", undefined, false, true],
      ["pending", undefined, false, true],
      ["success", [1], true, false],
      ["pending", [1], false, true],
      ["success", [1, 2], false, false],
    ]);
  },
);

describe("an optimistic update of pages", () => {
  type Page = [items: number[] | undefined, cursor?: string | null, more?: object];

  /** Applies an update to pages of the room "a", beside one of another room. The last page is the end unless `more` says not. */
  function updated(pages: Page[], update: (localQueryStore: object) => void) {
    const pageOf = (room: string, [page, cursor = null, more]: Page, isDone: boolean) => ({
      args: { room, paginationOpts: { id: 1, cursor } },
      value: page && { page, isDone, continueCursor: "kept", ...more },
    });
    const stored = [pageOf("b", [[0]], true), ...pages.map((page, at) => pageOf("a", page, at === pages.length - 1))];
    update({
      getAllQueries: () => stored.map((each) => ({ ...each })),
      setQuery(query: object, args: object, value: any) {
        expect([query, value.continueCursor]).toEqual([list, "kept"]);
        Object.assign(stored.find((each) => each.args === args) ?? {}, { value });
      },
    });
    return stored.map(({ value }) => value?.page.join("") ?? "?").join(" ");
  }
  const inserted = (helper: string, pages: Page[], more: object) =>
    updated(pages, (localQueryStore) =>
      hooks[helper]({ paginatedQuery: list, argsToMatch: { room: "a" }, localQueryStore, item: 9, ...more }),
    );

  test("changes each item of the matching query", () => {
    const change = (store: object) =>
      hooks.optimisticallyUpdateValueInPaginatedQuery(store, list, { room: "a" }, (n: number) => n + 1);
    expect(updated([[[1, 2]], [undefined, "2"], [[3], "3"]], change)).toBe("0 23 ? 4");
  });

  describe("inserts", needs({ convex: ">=1.24.0" }), () => {
    test.each<[string, Page[], object, string]>([
      ["insertAtTop", [[[3], "2"], [[1, 2]]], {}, "0 3 912"],
      ["insertAtTop", [[undefined]], {}, "0 ?"],
      ["insertAtTop", [[[3], "2"]], {}, "0 3"],
      ["insertAtTop", [], { argsToMatch: undefined }, "90"],
      ["insertAtBottomIfLoaded", [[undefined], [[1], "1"], [[2], "2"]], {}, "0 ? 1 29"],
      ["insertAtBottomIfLoaded", [[[1], null, { isDone: false }]], {}, "0 1"],
      ["insertAtBottomIfLoaded", [], { argsToMatch: undefined }, "09"],
    ])("by %s into %j with %j", (helper, pages, more, wanted) => {
      expect(inserted(helper, pages, more)).toBe(wanted);
    });

    test.each(["asc", "desc"])("at the item's place in %s order, if that is loaded", (sortOrder) => {
      // Each key is a tenth of its item, so that an item can tie with another and still be told apart.
      const sortKeyFromItem = (item: number) => Math.floor(item / 10) * (sortOrder === "asc" ? 1 : -1);
      const at = (item: number, pages: Page[], more = {}) =>
        inserted("insertAtPosition", pages, { item, sortOrder, sortKeyFromItem, ...more });
      const whole: Page[] = [[[50, 60], "b"], [[20, 30]], [[], "e"], [[70, 90], "c"]];
      expect([11, 21, 31, 41, 51, 81, 91].map((item) => at(item, whole))).toEqual([
        "0 5060 112030  7090",
        "0 5060 212030  7090",
        "0 5060 203130  7090",
        "0 5060 203041  7090",
        "0 515060 2030  7090",
        "0 5060 2030  708190",
        "0 5060 2030  709091",
      ]);
      const middle: Page[] = [[undefined], [[50, 60], "b", { isDone: false }]];
      expect([at(11, middle), at(91, middle), at(11, [[undefined]])]).toEqual(["0 ? 5060", "0 ? 5060", "0 ?"]);
      expect(at(11, [[[20]]], { argsToMatch: undefined })).toBe("011 1120");
    });
  });
});
