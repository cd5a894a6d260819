// A second opinion that shares no code with expectExact. tsd runs with exactOptionalPropertyTypes on.

import type { WithoutSystemFields } from "convex/server";
import { test } from "convex-compat/assert";
import { expectType } from "tsd";
import type { Doc, TableNames } from "../../fixtures/optional-fields/convex/_generated/dataModel.js";

type Note = { title: string; note?: string };

declare function fieldsOf<Table extends TableNames>(table: Table): WithoutSystemFields<Doc<Table>>;

test("a plain object of fields has no undefined", () => {
  expectType<Note>(fieldsOf("plain"));
});

test("a table wrapped in v.object has no undefined", () => {
  expectType<Note>(fieldsOf("wrapped"));
});

test("a union of objects has no undefined", () => {
  expectType<{ kind: "text"; note?: string } | { kind: "count"; amount?: number }>(fieldsOf("branched"));
});

test("a nested object has no undefined", () => {
  expectType<{ inner: Note }>(fieldsOf("nested"));
});
