import type { FunctionReference } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { api, components, internal } from "../../fixtures/ts-files/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/ts-files/convex/_generated/dataModel.js";

test("api and internal are inferred, and apart", () => {
  expectExact<typeof api>().toBe<{
    notes: { find: FunctionReference<"query", "public", { id: Id<"notes"> }, string> };
  }>();
  expectExact<typeof internal>().toBe<{
    notes: { add: FunctionReference<"mutation", "internal", { text: string }, Id<"notes">> };
  }>();
});

test("Doc follows the schema", () => {
  expectExact<Doc<"notes">>().toBe<{ _id: Id<"notes">; _creationTime: number; text: string }>();
});

test("the legacy component api is written out, without the component's name", () => {
  expectExact<typeof components>().toBe<{
    counter: { count: { read: FunctionReference<"query", "internal", { key: string }, number> } };
  }>();
});
