import type * as server from "convex/server";
import type {
  AnyDataModel,
  BetterOmit,
  DocumentByInfo,
  DocumentByName,
  Expand,
  FieldPaths,
  FieldTypeFromFieldPath,
  GenericDatabaseReader,
  GenericDataModel,
  GenericDocument,
  GenericFieldPaths,
  GenericIndexFields,
  GenericSearchIndexConfig,
  GenericTableIndexes,
  GenericTableInfo,
  GenericTableSearchIndexes,
  GenericTableVectorIndexes,
  GenericVectorIndexConfig,
  IdField,
  Indexes,
  IndexNames,
  IndexTiebreakerField,
  NamedIndex,
  NamedSearchIndex,
  NamedTableInfo,
  NamedVectorIndex,
  SearchIndexes,
  SearchIndexNames,
  SystemDataModel,
  SystemFields,
  SystemIndexes,
  SystemTableNames,
  TableNamesInDataModel,
  VectorIndexes,
  VectorIndexNames,
  WithOptionalSystemFields,
  WithoutSystemFields,
} from "convex/server";
import type { Value } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel, Doc, Id, TableNames } from "../../fixtures/database/convex/_generated/dataModel.js";
import { some } from "../_shared/some.js";

type Posts = NamedTableInfo<DataModel, "posts">;
type Passages = NamedTableInfo<DataModel, "passages">;
type Event = { kind: "click"; x: number } | { kind: "key"; key: string };

describe("Doc and Id", () => {
  test("Doc is the table's fields and the system fields", () => {
    expectExact<Doc<"users">>().toBe<{ _id: Id<"users">; _creationTime: number; name: string; age?: number }>();
    expectExact<Doc<"posts">["editor"]>().toBe<Id<"users"> | null>();
    expectExact<Doc<"posts">["meta"]>().toBe<{ lang: string; pinned?: boolean }>();
  });

  test("Doc of a union table narrows by its discriminant", () => {
    expectExact<Doc<"events">>().toBe<{ _id: Id<"events">; _creationTime: number } & Event>();
    const event = some<Doc<"events">>();
    if (event.kind === "click") expectExact(event.x).toBe<number>();
    // @ts-expect-error TS2339
    void event.x;
  });

  test("Id is branded with a table of the schema or of the system", () => {
    expectExact<Id<"users">>().toBe<string & { __tableName: "users" }>();
    expectExact<Id<"_storage">>().toBe<string & { __tableName: "_storage" }>();
    expectExact<TableNames>().toBe<"users" | "posts" | "events" | "passages">();
  });

  test("both refuse an unknown table", () => {
    // @ts-expect-error TS-mismatch
    some<Id<"nope">>();
    // @ts-expect-error TS-mismatch
    some<Doc<"nope">>();
  });
});

describe("system fields", () => {
  test("are an id and a creation time", () => {
    expectExact<SystemFields>().toBe<{ _creationTime: number }>();
    expectExact<IdField<"users">>().toBe<{ _id: Id<"users"> }>();
    expectExact<SystemIndexes>().toBe<{ by_id: ["_id"]; by_creation_time: ["_creationTime"] }>();
    expectExact<IndexTiebreakerField>().toBe<"_creationTime">();
  });

  test("WithoutSystemFields drops them, in each branch of a union", () => {
    expectExact<WithoutSystemFields<Doc<"users">>>().toBe<{ name: string; age?: number }>();
    expectExact<WithoutSystemFields<Doc<"events">>>().toBe<Event>();
  });

  test("WithOptionalSystemFields makes them optional, in each branch of a union", () => {
    expectExact<WithOptionalSystemFields<Doc<"users">>>().toBe<{
      _id?: Id<"users">;
      _creationTime?: number;
      name: string;
      age?: number;
    }>();
    expectExact<WithOptionalSystemFields<Doc<"events">>>().toBe<
      { _id?: Id<"events">; _creationTime?: number } & Event
    >();
  });

  test("the helpers refuse what is no document", () => {
    // @ts-expect-error TS-mismatch
    some<WithoutSystemFields<{ at: Date }>>();
    // @ts-expect-error TS-mismatch
    some<WithOptionalSystemFields<{ at: Date }>>();
    // @ts-expect-error TS-mismatch
    some<IdField<1>>();
  });
});

describe("system tables", () => {
  test("are storage and scheduled functions", () => {
    expectExact<Extract<SystemTableNames, "_storage" | "_scheduled_functions" | "users">>().toBe<
      "_storage" | "_scheduled_functions"
    >();
  });

  test("a file has a hash, a size and perhaps a content type", () => {
    expectExact<DocumentByName<SystemDataModel, "_storage">>().toBe<{
      _id: Id<"_storage">;
      _creationTime: number;
      sha256: string;
      size: number;
      contentType?: string;
    }>();
    expectExact<FieldPaths<SystemDataModel["_storage"]>>().toBe<
      "_id" | "_creationTime" | "sha256" | "size" | "contentType"
    >();
  });

  test("a scheduled function has its call, times and state", () => {
    expectExact<WithoutSystemFields<DocumentByName<SystemDataModel, "_scheduled_functions">>>().toBe<{
      name: string;
      args: any[];
      scheduledTime: number;
      completedTime?: number;
      state:
        | { kind: "pending" }
        | { kind: "inProgress" }
        | { kind: "success" }
        | { kind: "failed"; error: string }
        | { kind: "canceled" };
    }>();
    expectExact<FieldPaths<SystemDataModel["_scheduled_functions"]>>().toBe<
      | "_id"
      | "_creationTime"
      | "name"
      | "args"
      | "scheduledTime"
      | "completedTime"
      | "state"
      | "state.kind"
      | "state.error"
    >();
  });

  test("have only the default indexes", () => {
    expectExact<Indexes<SystemDataModel["_storage" | "_scheduled_functions"]>>().toBe<SystemIndexes>();
    expectExact<SearchIndexes<SystemDataModel["_storage" | "_scheduled_functions"]>>().toBe<{}>();
    expectExact<VectorIndexes<SystemDataModel["_storage" | "_scheduled_functions"]>>().toBe<{}>();
  });
});

describe("the type at a field path", () => {
  test("is found at the top level and in nested objects", () => {
    expectExact<FieldTypeFromFieldPath<Doc<"posts">, "views">>().toBe<bigint>();
    expectExact<FieldTypeFromFieldPath<Doc<"posts">, "meta.lang">>().toBe<string>();
    expectExact<FieldTypeFromFieldPath<{ a: { b: { c: 1 } } }, "a.b.c">>().toBe<1>();
  });

  test("includes undefined for an optional field", () => {
    expectExact<FieldTypeFromFieldPath<Doc<"users">, "age">>().toBe<number | undefined>();
    expectExact<FieldTypeFromFieldPath<{ a: { b?: 1 } }, "a.b">>().toBe<1 | undefined>();
  });

  test("is undefined where there is no field", { strict: true }, () => {
    expectExact<FieldTypeFromFieldPath<{ a: 1 }, "b">>().toBe<undefined>();
    expectExact<FieldTypeFromFieldPath<{ a: 1 }, "a.b">>().toBe<undefined>();
    expectExact<FieldTypeFromFieldPath<{ a: 1 }, "b.c">>().toBe<undefined>();
  });

  test("includes undefined where a branch of the document lacks the field", { strict: true }, () => {
    expectExact<FieldTypeFromFieldPath<Doc<"events">, "x">>().toBe<number | undefined>();
    expectExact<FieldTypeFromFieldPath<Doc<"events">, "kind">>().toBe<"click" | "key">();
  });

  test("is found through an optional object", { strict: true }, () => {
    expectExact<FieldTypeFromFieldPath<{ a?: { b: 1 } }, "a.b">>().toBe<1 | undefined>();
  });

  test("is found through a union of an object and a primitive", { strict: true }, () => {
    expectExact<FieldTypeFromFieldPath<{ a: { b: 1 } | null }, "a.b">>().toBe<1 | undefined>();
    expectExact<FieldTypeFromFieldPath<{ a: { b: 1 } | string }, "a.b">>().toBe<1 | undefined>();
  });

  test("needs a document and a path", () => {
    // @ts-expect-error TS-mismatch
    some<FieldTypeFromFieldPath<{ at: Date }, "at">>();
    // @ts-expect-error TS-mismatch
    some<FieldTypeFromFieldPath<{}, 1>>();
  });

  test("is also computed by FieldTypeFromFieldPathInner", { convex: ">=1.19.0" }, () => {
    expectExact<server.FieldTypeFromFieldPathInner<Doc<"posts">, "meta.lang">>().toBe<string>();
    // @ts-expect-error TS-mismatch
    some<server.FieldTypeFromFieldPathInner<{ at: Date }, "at">>();
    // @ts-expect-error TS-mismatch
    some<server.FieldTypeFromFieldPathInner<{}, 1>>();
  });
});

describe("reading the data model", () => {
  test("tables and documents", () => {
    expectExact<TableNamesInDataModel<DataModel>>().toBe<TableNames>();
    expectExact<DocumentByName<DataModel, "users">["name"]>().toBe<string>();
    expectExact<DocumentByInfo<Posts>>().toBe<Doc<"posts">>();
    expectExact<FieldPaths<DataModel["users"]>>().toBe<"_id" | "_creationTime" | "name" | "age">();
  });

  test("indexes", () => {
    expectExact<IndexNames<Posts>>().toBe<"by_author_likes" | "by_lang" | "by_id" | "by_creation_time">();
    expectExact<NamedIndex<Posts, "by_author_likes">>().toBe<["author", "likes", "_creationTime"]>();
    expectExact<Indexes<Posts>["by_lang"]>().toBe<["meta.lang", "_creationTime"]>();
  });

  test("search indexes", () => {
    expectExact<SearchIndexNames<Posts>>().toBe<"search_title">();
    expectExact<NamedSearchIndex<Posts, "search_title">>().toBe<{
      searchField: "title";
      filterFields: "author" | "meta.lang";
    }>();
    expectExact<keyof SearchIndexes<Posts>>().toBe<"search_title">();
  });

  test("vector indexes", () => {
    expectExact<VectorIndexNames<Passages>>().toBe<"by_embedding">();
    expectExact<NamedVectorIndex<Passages, "by_embedding">>().toBe<{
      vectorField: "embedding";
      dimensions: number;
      filterFields: "topic" | "year";
    }>();
    expectExact<keyof VectorIndexes<Passages>>().toBe<"by_embedding">();
  });

  test("unknown names are refused", () => {
    // @ts-expect-error TS-mismatch
    some<NamedTableInfo<DataModel, "nope">>();
    // @ts-expect-error TS-mismatch
    some<DocumentByName<DataModel, "nope">>();
    // @ts-expect-error TS-mismatch
    some<NamedIndex<Posts, "nope">>();
    // @ts-expect-error TS-mismatch
    some<NamedSearchIndex<Posts, "nope">>();
    // @ts-expect-error TS-mismatch
    some<NamedVectorIndex<Passages, "nope">>();
  });

  test("what is no table or data model is refused", () => {
    // @ts-expect-error TS-mismatch
    some<DocumentByInfo<1>>();
    // @ts-expect-error TS-mismatch
    some<FieldPaths<1>>();
    // @ts-expect-error TS-mismatch
    some<Indexes<1>>();
    // @ts-expect-error TS-mismatch
    some<IndexNames<1>>();
    // @ts-expect-error TS-mismatch
    some<NamedIndex<1, never>>();
    // @ts-expect-error TS-mismatch
    some<SearchIndexes<1>>();
    // @ts-expect-error TS-mismatch
    some<SearchIndexNames<1>>();
    // @ts-expect-error TS-mismatch
    some<NamedSearchIndex<1, never>>();
    // @ts-expect-error TS-mismatch
    some<VectorIndexes<1>>();
    // @ts-expect-error TS-mismatch
    some<VectorIndexNames<1>>();
    // @ts-expect-error TS-mismatch
    some<NamedVectorIndex<1, never>>();
    // @ts-expect-error TS-mismatch
    some<TableNamesInDataModel<1>>();
    // @ts-expect-error TS-mismatch
    some<NamedTableInfo<1, never>>();
    // @ts-expect-error TS-mismatch
    some<DocumentByName<1, never>>();
  });
});

describe("the generic data model", () => {
  test("describes any table", () => {
    expectExact<GenericDocument>().toBe<Record<string, Value>>();
    expectExact<GenericFieldPaths>().toBe<string>();
    expectExact<GenericIndexFields>().toBe<string[]>();
    expectExact<GenericTableIndexes>().toBe<Record<string, string[]>>();
    expectExact<GenericSearchIndexConfig>().toBe<{ searchField: string; filterFields: string }>();
    expectExact<GenericVectorIndexConfig>().toBe<{ vectorField: string; dimensions: number; filterFields: string }>();
    expectExact<GenericTableSearchIndexes>().toBe<Record<string, GenericSearchIndexConfig>>();
    expectExact<GenericTableVectorIndexes>().toBe<Record<string, GenericVectorIndexConfig>>();
    expectExact<GenericTableInfo>().toBe<{
      document: GenericDocument;
      fieldPaths: string;
      indexes: GenericTableIndexes;
      searchIndexes: GenericTableSearchIndexes;
      vectorIndexes: GenericTableVectorIndexes;
    }>();
    expectExact<GenericDataModel>().toBe<Record<string, GenericTableInfo>>();
  });

  test("a table written by hand with its document type is accepted", () => {
    type Model = {
      notes: { document: { text: string }; fieldPaths: "text"; indexes: {}; searchIndexes: {}; vectorIndexes: {} };
    };
    expectExact(some<GenericDatabaseReader<Model>>().query("notes").first()).toBe<Promise<{ text: string } | null>>();
  });
});

describe("without a schema", () => {
  test("any table holds any document", () => {
    expectExact<Omit<AnyDataModel[string], "indexes">>().toBe<{
      document: any;
      fieldPaths: string;
      searchIndexes: {};
      vectorIndexes: {};
    }>();
    expectExact(some<GenericDatabaseReader<AnyDataModel>>().query("anything").collect()).toBe<Promise<any[]>>();
  });

  test("the default indexes can be used", () => {
    expectExact<AnyDataModel[string]["indexes"]>().toBe<SystemIndexes>();
  });
});

describe("utilities", () => {
  test("Expand flattens an intersection, and keeps a union", () => {
    expectExact<Expand<{ a: 1 } & ({ b?: 2 } | { c: 3 })>>().toBe<{ a: 1; b?: 2 } | { a: 1; c: 3 }>();
    // @ts-expect-error TS-mismatch
    some<Expand<1>>();
  });

  test("BetterOmit keeps unions and index signatures", () => {
    expectExact<BetterOmit<Event, "kind">>().toBe<{ x: number } | { key: string }>();
    expectExact<BetterOmit<{ [key: string]: number; a: 1; b: 2 }, "a">>().toBe<{ [key: string]: number; b: 2 }>();
    // @ts-expect-error TS-mismatch
    some<BetterOmit<Event, "nope">>();
  });
});
