import type { AnyDataModel } from "convex/server";
import type { GenericId } from "convex/values";
import { expectExact, test } from "convex-compat/assert";
import type { DataModel, Doc, Id, TableNames } from "../../fixtures/clients/convex/_generated/dataModel.js";

test("without a schema, the generated types allow any table and any document", () => {
  expectExact<DataModel>().toBe<AnyDataModel>();
  expectExact<TableNames>().toBe<string>();
  expectExact<Doc>().toBe<any>();
});

test("without a schema, ids keep their brand", () => {
  expectExact<Id<"messages">>().toBe<GenericId<"messages">>();
});
