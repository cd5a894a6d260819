// With exactOptionalPropertyTypes on, `note?: string` and `note?: string | undefined` are different types.

import type { FunctionReturnType, WithoutSystemFields } from "convex/server";
import type { Infer } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { api } from "../../fixtures/optional-fields/convex/_generated/api.js";
import type { Doc, Id, TableNames } from "../../fixtures/optional-fields/convex/_generated/dataModel.js";
import type schema from "../../fixtures/optional-fields/convex/schema.js";

type Note = { title: string; note?: string };
type Branch = { kind: "text"; note?: string } | { kind: "count"; amount?: number };
type Stored<Table extends TableNames, Fields> = Fields & { _id: Id<Table>; _creationTime: number };
type Validator<Table extends TableNames> = (typeof schema.tables)[Table]["validator"];

describe("a plain object of fields", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"plain">>().toBe<Stored<"plain", Note>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"plain">>>().toBe<Note>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"plain">>>().toBe<Note>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.plain>>().toBe<Stored<"plain", Note>[]>();
  });
});

describe("a table wrapped in v.object", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"wrapped">>().toBe<Stored<"wrapped", Note>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"wrapped">>>().toBe<Note>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"wrapped">>>().toBe<Note>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.wrapped>>().toBe<Stored<"wrapped", Note>[]>();
  });
});

describe("a union of objects", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"branched">>().toBe<Stored<"branched", Branch>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"branched">>>().toBe<Branch>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"branched">>>().toBe<Branch>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.branched>>().toBe<Stored<"branched", Branch>[]>();
  });
});

describe("a nested object", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"nested">>().toBe<Stored<"nested", { inner: Note }>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"nested">>>().toBe<{ inner: Note }>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"nested">>>().toBe<{ inner: Note }>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.nested>>().toBe<Stored<"nested", { inner: Note }>[]>();
  });
});

describe("an array of objects", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"listed">>().toBe<Stored<"listed", { items: Note[] }>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"listed">>>().toBe<{ items: Note[] }>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"listed">>>().toBe<{ items: Note[] }>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.listed>>().toBe<Stored<"listed", { items: Note[] }>[]>();
  });
});

describe("a record of objects", () => {
  test("Doc has the optional field without undefined", () => {
    expectExact<Doc<"keyed">>().toBe<Stored<"keyed", { byName: Record<string, Note> }>>();
  });

  test("Infer has the optional field without undefined", () => {
    expectExact<Infer<Validator<"keyed">>>().toBe<{ byName: Record<string, Note> }>();
  });

  test("WithoutSystemFields has the optional field without undefined", () => {
    expectExact<WithoutSystemFields<Doc<"keyed">>>().toBe<{ byName: Record<string, Note> }>();
  });

  test("a query result has the optional field without undefined", () => {
    expectExact<FunctionReturnType<typeof api.notes.keyed>>().toBe<
      Stored<"keyed", { byName: Record<string, Note> }>[]
    >();
  });
});
