import { describe, expect, test } from "vitest";
import pushed from "../../fixtures/pushed-recent/convex/_generated/pushed.json";

const field = (fieldType: object, optional = false) => ({ fieldType, optional });
const string = { type: "string" };
const onlyA = (optional = false) => ({ type: "object", value: { a: field(string, optional) } });

describe.each(["args", "returns"] as const)("in %s", (place) => {
  test.each(
    Object.entries({
      commitTs: field({ type: "commitTs" }),
      nullable: field({ type: "union", value: [string, { type: "null" }] }),
      handle: field({ type: "function", fnType: "query", args: onlyA(), returns: { type: "null" } }),
      chained: field(string, true),
      picked: field(onlyA()),
      omitted: field(onlyA()),
      partial: field(onlyA(true)),
      extended: field(onlyA()),
    }),
  )("%s is sent whole", (name, wanted) => {
    expect(pushed.functions["validators:echo"][place].value).toHaveProperty(name, wanted);
  });
});

test("a staged index of each kind is sent apart from those in use", () => {
  expect(pushed.schema.tables[0]).toMatchObject({
    indexes: [],
    searchIndexes: [],
    vectorIndexes: [],
    stagedDbIndexes: [{ indexDescriptor: "by_text", fields: ["text"] }],
    stagedSearchIndexes: [{ indexDescriptor: "search", searchField: "text", filterFields: [] }],
    stagedVectorIndexes: [{ indexDescriptor: "near", vectorField: "at", dimensions: 2, filterFields: [] }],
  });
});

test("a staged validator is sent beside the one in use", () => {
  expect(pushed.schema.tables[0]).toMatchObject({
    documentType: { value: { text: field(string) } },
    stagedDocumentType: { type: "object", value: { text: field({ type: "null" }) } },
  });
});
