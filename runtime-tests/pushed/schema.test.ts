import { expect, test } from "vitest";
import pushed from "../../fixtures/pushed/convex/_generated/pushed.json";

const [articles, events, scraps] = pushed.schema.tables;
const required = (fieldType: object) => ({ fieldType, optional: false });

test("every table is sent, and whether documents are validated", () => {
  expect(pushed.schema.tables.map(({ tableName }) => tableName)).toEqual(["articles", "events", "scraps"]);
  expect([pushed.schema.schemaValidation, pushed.components.ledger.schema.schemaValidation]).toEqual([true, false]);
});

test("a table has its document type: an object, a union or any", () => {
  expect(articles?.documentType).toEqual({
    type: "object",
    value: {
      title: required({ type: "string" }),
      author: required({ type: "object", value: { name: required({ type: "string" }) } }),
      topic: { fieldType: { type: "string" }, optional: true },
      embedding: required({ type: "array", value: { type: "number" } }),
    },
  });
  const branch = (value: string) => ({ type: "object", value: { kind: required({ type: "literal", value }) } });
  expect(events?.documentType).toEqual({ type: "union", value: [branch("open"), branch("close")] });
  expect(scraps?.documentType).toEqual({ type: "any" });
});

test("an index has its fields in order, without the system's", () => {
  expect(articles?.indexes).toEqual([
    { indexDescriptor: "by_title", fields: ["title"] },
    { indexDescriptor: "by_topic_author", fields: ["topic", "author.name"] },
  ]);
});

test("a search index has its field and filters", () => {
  expect(articles?.searchIndexes).toEqual([
    { indexDescriptor: "search_title", searchField: "title", filterFields: ["topic", "author.name"] },
    { indexDescriptor: "search_topic", searchField: "topic", filterFields: [] },
  ]);
});

test("a vector index has its field, dimensions and filters", () => {
  expect(articles?.vectorIndexes).toEqual([
    { indexDescriptor: "similar", vectorField: "embedding", dimensions: 3, filterFields: ["topic"] },
    { indexDescriptor: "nearest", vectorField: "embedding", dimensions: 1536, filterFields: [] },
  ]);
});

test("a table has no index of another table", () => {
  expect(events).toMatchObject({ indexes: [], searchIndexes: [], vectorIndexes: [] });
});
