import type { ApiFromModules, DataModelFromSchemaDefinition, FunctionReturnType } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { api, internal } from "../../fixtures/static-codegen/convex/_generated/api.js";
import type { DataModel, Doc, TableNames } from "../../fixtures/static-codegen/convex/_generated/dataModel.js";
import type * as deeper from "../../fixtures/static-codegen/convex/deep/er.js";
import type * as items from "../../fixtures/static-codegen/convex/items.js";
import type schema from "../../fixtures/static-codegen/convex/schema.js";

// What codegen writes when it is not static.
type Inferred = DataModelFromSchemaDefinition<typeof schema>;
type InferredApi = ApiFromModules<{ items: typeof items; "deep/er": typeof deeper }>;

describe("the static Doc is the inferred one", () => {
  test("for every kind of field", () => {
    expectExact<Doc<"plain">>().toBe<Inferred["plain"]["document"]>();
  });

  test("for a vector", () => {
    expectExact<Doc<"points">>().toBe<Inferred["points"]["document"]>();
  });

  test("for a union", () => {
    expectExact<Doc<"shapes">>().toBe<Inferred["shapes"]["document"]>();
  });

  test("for records", () => {
    expectExact<Doc<"records">>().toBe<Inferred["records"]["document"]>();
  });

  test("for a field of any", () => {
    expectExact<Doc<"loose">>().toBe<Inferred["loose"]["document"]>();
  });

  test("for a table of any", () => {
    expectExact<Doc<"anything">>().toBe<Inferred["anything"]["document"]>();
  });

  test("for a literal with a backslash", () => {
    expectExact<Doc<"escapes">>().toBe<Inferred["escapes"]["document"]>();
  });
});

describe("the static field paths are the inferred ones", () => {
  test("for nested objects", () => {
    expectExact<DataModel["plain"]["fieldPaths"]>().toBe<Inferred["plain"]["fieldPaths"]>();
  });

  test("for a union", () => {
    expectExact<DataModel["shapes"]["fieldPaths"]>().toBe<Inferred["shapes"]["fieldPaths"]>();
  });

  test("for records", () => {
    expectExact<DataModel["records"]["fieldPaths"]>().toBe<Inferred["records"]["fieldPaths"]>();
  });

  test("for a field of any", () => {
    expectExact<DataModel["loose"]["fieldPaths"]>().toBe<Inferred["loose"]["fieldPaths"]>();
  });

  test("for a table of any", () => {
    expectExact<DataModel["anything"]["fieldPaths"]>().toBe<Inferred["anything"]["fieldPaths"]>();
  });
});

test("the static tables and indexes are the inferred ones", () => {
  expectExact<TableNames>().toBe<keyof Inferred>();
  expectExact<DataModel["plain"]["indexes"]>().toBe<Inferred["plain"]["indexes"]>();
  expectExact<DataModel["plain"]["searchIndexes"]>().toBe<Inferred["plain"]["searchIndexes"]>();
  expectExact<DataModel["points"]["vectorIndexes"]>().toBe<Inferred["points"]["vectorIndexes"]>();
});

describe("the static api", () => {
  test("has the inferred references, where there are validators", () => {
    expectExact<typeof api.items.echo>().toBe<InferredApi["items"]["echo"]>();
    expectExact<typeof api.deep.er.default>().toBe<InferredApi["deep"]["er"]["default"]>();
    expectExact<typeof internal.items.clear>().toBe<InferredApi["items"]["clear"]>();
  });

  test("keeps public and internal functions apart", () => {
    expectExact<keyof typeof api.items>().toBe<"echo" | "undeclared">();
    expectExact<keyof typeof internal.items>().toBe<"clear">();
  });

  test("has any for a result without a validator, as documented", () => {
    expectExact<FunctionReturnType<typeof api.items.undeclared>>().toBe<any>();
  });
});
