// Programs for the optimistic updates of paginated queries, on a store that holds any pages.
import { code, pick, several } from "convex-compat/programs";
import { flag } from "./samples.js";

const place = pick(..."1234567");
const page = code`{ page: [${several(place, 3)}].sort().map(item), isDone: ${flag} }`;
const held = code`{ args: { a: ${pick("1", "1", "1", "2")}, paginationOpts: { id: ${pick("1", "1", "1", "2")}, cursor: ${pick("null", '"c"')} } }, value: ${pick(page, page, page, page, "undefined")} }`;
const matching = code`paginatedQuery: server.anyApi.chat.pages, localQueryStore: store, item: { at: ${pick("0", "8", place, place, place)}, isNew: true }${pick("", "", ", argsToMatch: { a: 1 }")}`;
const on = (update) =>
  code`{ const store = storeOf([${several(held, 4, ", ", 1)}]); ${update}; return store.written; }`;

const optimisticGroup = {
  name: "optimistic updates",
  package: "convex",
  modules: { react: "convex/react", server: "convex/server" },
  setup: [
    "const item = (at) => ({ at });",
    "const storeOf = (held, written = []) => ({ written, getAllQueries: () => held, setQuery: (query, ...rest) => written.push([server.getFunctionName(query), ...rest]) });",
  ],
  length: 1,
  weight: 8,
  steps: {
    "insertAtPosition, ascending": on(
      code`react.insertAtPosition({ ${matching}, sortOrder: "asc", sortKeyFromItem: ({ at }) => at })`,
    ),
    "insertAtPosition, descending": on(
      code`react.insertAtPosition({ ${matching}, sortOrder: "desc", sortKeyFromItem: ({ at }) => -at })`,
    ),
    "an insertion at either end": on(code`react.${pick("insertAtTop", "insertAtBottomIfLoaded")}({ ${matching} })`),
    "a changed item": on(
      code`${pick("", code`store.getAllQueries()[0].value = ${pick("null", "1", "{}")}; `)}react.optimisticallyUpdateValueInPaginatedQuery(store, server.anyApi.chat.pages, { a: 1 }, ({ at }) => at)`,
    ),
  },
};

export default [optimisticGroup];
