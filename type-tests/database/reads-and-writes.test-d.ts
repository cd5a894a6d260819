import type {
  BaseTableReader,
  BaseTableWriter,
  GenericDatabaseReader,
  GenericDatabaseReaderWithTable,
  GenericDatabaseWriter,
  GenericDatabaseWriterWithTable,
  QueryInitializer,
  SystemDataModel,
} from "convex/server";
import type * as values from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel, Doc, Id } from "../../fixtures/database/convex/_generated/dataModel.js";
import type { DatabaseReader, DatabaseWriter } from "../../fixtures/database/convex/_generated/server.js";
import { some } from "../_shared/some.js";

declare const reader: DatabaseReader;
declare const db: DatabaseWriter;
declare const user: Id<"users">;
declare const post: Id<"posts">;
declare const event: Id<"events">;
declare const file: Id<"_storage">;
declare const either: Id<"users"> | Id<"posts">;

type File = SystemDataModel["_storage"]["document"];

test("the generated types are the generic ones on this data model", () => {
  expectExact<DatabaseReader>().toBe<GenericDatabaseReader<DataModel>>();
  expectExact<DatabaseWriter>().toBe<GenericDatabaseWriter<DataModel>>();
});

test("a reader cannot write", () => {
  expectExact<Extract<keyof DatabaseReader, "get" | "insert" | "patch" | "replace" | "delete">>().toBe<"get">();
});

test("the generic types need a data model and one of its tables", () => {
  // @ts-expect-error TS-mismatch
  some<GenericDatabaseReader<1>>();
  // @ts-expect-error TS-mismatch
  some<GenericDatabaseWriter<1>>();
  // @ts-expect-error TS-mismatch
  some<GenericDatabaseReaderWithTable<1>>();
  // @ts-expect-error TS-mismatch
  some<GenericDatabaseWriterWithTable<1>>();
  // @ts-expect-error TS-mismatch
  some<BaseTableReader<1, never>>();
  // @ts-expect-error TS-mismatch
  some<BaseTableWriter<1, never>>();
  // @ts-expect-error TS-mismatch
  some<BaseTableReader<DataModel, "nope">>();
  // @ts-expect-error TS-mismatch
  some<BaseTableWriter<DataModel, "nope">>();
});

describe("get", () => {
  test("gives the id's document, or null", () => {
    expectExact(reader.get(user)).toBe<Promise<Doc<"users"> | null>>();
    expectExact(db.get(either)).toBe<Promise<Doc<"users"> | Doc<"posts"> | null>>();
  });

  test("refuses a string, and a system table's id", () => {
    // @ts-expect-error TS-mismatch
    void reader.get("abc");
    // @ts-expect-error TS-mismatch
    void reader.get(file);
    // @ts-expect-error TS-arity
    void reader.get();
  });
});

describe("normalizeId", () => {
  test("gives the table's id, or null", () => {
    expectExact(reader.normalizeId("users", "abc")).toBe<Id<"users"> | null>();
    // @ts-expect-error TS-mismatch
    reader.normalizeId("nope", "abc");
    // @ts-expect-error TS-mismatch
    reader.normalizeId("users", 1);
    // @ts-expect-error TS-arity
    reader.normalizeId("users");
  });
});

describe("query", () => {
  test("starts a query on a table of the schema", () => {
    expectExact(reader.query("users")).toBe<QueryInitializer<DataModel["users"]>>();
    // @ts-expect-error TS-mismatch
    reader.query("nope");
    // @ts-expect-error TS-mismatch
    reader.query("_storage");
    // @ts-expect-error TS-arity
    reader.query();
  });
});

describe("system", () => {
  test("reads system tables and no others", () => {
    expectExact(reader.system.get(file)).toBe<Promise<File | null>>();
    expectExact(reader.system.query("_storage").collect()).toBe<Promise<File[]>>();
    expectExact(reader.system.normalizeId("_storage", "abc")).toBe<Id<"_storage"> | null>();
    // @ts-expect-error TS-mismatch
    void reader.system.get(user);
    // @ts-expect-error TS-mismatch
    reader.system.query("users");
  });

  test("cannot write", () => {
    expectExact<Extract<keyof typeof db.system, "get" | "insert" | "patch" | "replace" | "delete">>().toBe<"get">();
  });
});

describe("insert", () => {
  test("gives the new document's id", () => {
    expectExact(db.insert("users", { name: "a" })).toBe<Promise<Id<"users">>>();
    expectExact(db.insert("events", { kind: "key", key: "a" })).toBe<Promise<Id<"events">>>();
  });

  test("refuses a missing, extra or mistyped field", () => {
    // @ts-expect-error TS-mismatch
    void db.insert("users", { age: 1 });
    // @ts-expect-error TS-mismatch
    void db.insert("users", { name: "a", nope: 1 });
    // @ts-expect-error TS-mismatch
    void db.insert("users", { name: 1 });
    // @ts-expect-error TS-arity
    void db.insert("users");
  });

  test("refuses system fields, a mix of branches, and other tables", () => {
    // @ts-expect-error TS-mismatch
    void db.insert("users", { name: "a", _id: user });
    // @ts-expect-error TS-mismatch
    void db.insert("users", { name: "a", _creationTime: 1 });
    // @ts-expect-error TS-mismatch
    void db.insert("events", { kind: "key", x: 1 });
    // @ts-expect-error TS-mismatch
    void db.insert("_storage", some<never>());
  });
});

describe("patch", () => {
  test("takes any of the fields", () => {
    expectExact(db.patch(user, {})).toBe<Promise<void>>();
    expectExact(db.patch(user, { age: 1 })).toBe<Promise<void>>();
    expectExact(db.patch(event, { x: 1 })).toBe<Promise<void>>();
  });

  test("takes undefined to remove an optional field", () => {
    expectExact(db.patch(user, { age: undefined })).toBe<Promise<void>>();
  });

  test("refuses undefined for a required field", { exactOptionalPropertyTypes: true }, () => {
    // @ts-expect-error TS-mismatch
    void db.patch(user, { name: undefined });
  });

  test("refuses an extra or mistyped field, and part of a nested object", () => {
    // @ts-expect-error TS-mismatch
    void db.patch(user, { nope: 1 });
    // @ts-expect-error TS-mismatch
    void db.patch(user, { age: "old" });
    // @ts-expect-error TS-mismatch
    void db.patch(post, { meta: { pinned: true } });
  });

  test("needs an id of the schema, and a value", () => {
    // @ts-expect-error TS-mismatch
    void db.patch("abc", {});
    // @ts-expect-error TS-mismatch
    void db.patch(file, {});
    // @ts-expect-error TS-arity
    void db.patch(user);
  });
});

describe("replace", () => {
  test("takes a whole document, with or without system fields", () => {
    expectExact(db.replace(user, { name: "a" })).toBe<Promise<void>>();
    expectExact(db.replace(user, some<Doc<"users">>())).toBe<Promise<void>>();
  });

  test("refuses part of a document, and another table's id in it", () => {
    // @ts-expect-error TS-mismatch
    void db.replace(user, { age: 1 });
    // @ts-expect-error TS-mismatch
    void db.replace(user, { name: "a", _id: some<Id<"_storage">>() });
  });

  test("needs an id of the schema, and a value", () => {
    // @ts-expect-error TS-mismatch
    void db.replace("abc", { name: "a" });
    // @ts-expect-error TS-mismatch
    void db.replace(file, some<never>());
    // @ts-expect-error TS-arity
    void db.replace(user);
  });
});

describe("delete", () => {
  test("takes an id of the schema", () => {
    expectExact(db.delete(either)).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void db.delete("abc");
    // @ts-expect-error TS-mismatch
    void db.delete(file);
    // @ts-expect-error TS-arity
    void db.delete();
  });
});

describe("with the table's name first", { convex: ">=1.31.0" }, () => {
  test("get gives that table's document, or null", () => {
    expectExact(reader.get("users", user)).toBe<Promise<Doc<"users"> | null>>();
    expectExact(reader.system.get("_storage", file)).toBe<Promise<File | null>>();
    // @ts-expect-error TS-mismatch
    void reader.get("users", "abc");
    // @ts-expect-error TS-mismatch
    void reader.get("_storage", file);
    // @ts-expect-error TS-mismatch
    void reader.get("users");
  });

  test("patch takes that table's fields", () => {
    expectExact(db.patch("users", user, { age: undefined })).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void db.patch("users", user, { title: "a" });
    // @ts-expect-error TS-mismatch
    void db.patch("users", "abc", {});
    // @ts-expect-error TS-mismatch
    void db.patch("_storage", file, some<never>());
    // @ts-expect-error TS-mismatch
    void db.patch("users", user);
  });

  test("patch refuses undefined for a required field", { exactOptionalPropertyTypes: true }, () => {
    // @ts-expect-error TS-mismatch
    void db.patch("users", user, { name: undefined });
  });

  test("replace takes that table's document", () => {
    expectExact(db.replace("users", user, { name: "a" })).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void db.replace("users", user, { age: 1 });
    // @ts-expect-error TS-mismatch
    void db.replace("users", "abc", { name: "a" });
    // @ts-expect-error TS-mismatch
    void db.replace("_storage", file, some<never>());
    // @ts-expect-error TS-mismatch
    void db.replace("users", user);
  });

  test("delete takes that table's id", () => {
    expectExact(db.delete("users", user)).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void db.delete("users", "abc");
    // @ts-expect-error TS-mismatch
    void db.delete("_storage", file);
    // @ts-expect-error TS-mismatch
    void db.delete("users");
  });

  test("another table's id is refused", () => {
    // @ts-expect-error TS-mismatch
    void reader.get("users", post);
    // @ts-expect-error TS-mismatch
    void db.patch("users", post, {});
    // @ts-expect-error TS-mismatch
    void db.replace("users", post, { name: "a" });
    // @ts-expect-error TS-mismatch
    void db.delete("users", post);
  });

  test("an id that may be another table's is refused", () => {
    // @ts-expect-error TS-mismatch
    void reader.get("users", either);
    // @ts-expect-error TS-mismatch
    void db.patch("users", either, {});
    // @ts-expect-error TS-mismatch
    void db.replace("users", either, { name: "a" });
    // @ts-expect-error TS-mismatch
    void db.delete("users", either);
  });

  test("a helper that is generic in the table compiles", () => {
    const load = <Table extends "users" | "posts">(table: Table, id: Id<Table>) => reader.get(table, id);
    expectExact(load("users", user)).toBe<Promise<Doc<"users"> | null>>();
  });
});

describe("through db.table", () => {
  const scopedReader = some<GenericDatabaseReaderWithTable<DataModel>>();
  const scopedWriter = some<GenericDatabaseWriterWithTable<DataModel>>();
  const users = scopedWriter.table("users");

  test("a reader and a writer are scoped to one table", () => {
    expectExact(scopedReader.table("users")).toBe<BaseTableReader<DataModel, "users">>();
    expectExact(scopedReader.system.table("_storage")).toBe<BaseTableReader<SystemDataModel, "_storage">>();
    expectExact(users).toBe<BaseTableWriter<DataModel, "users">>();
    // @ts-expect-error TS-mismatch
    scopedReader.table("nope");
    // @ts-expect-error TS-mismatch
    scopedWriter.table("nope");
    // @ts-expect-error TS-arity
    scopedReader.table();
    // @ts-expect-error TS-arity
    scopedWriter.table();
  });

  test("reads give that table's documents", () => {
    expectExact<typeof users.get>().toBe<(id: Id<"users">) => Promise<Doc<"users"> | null>>();
    expectExact(users.query()).toBe<QueryInitializer<DataModel["users"]>>();
  });

  test("writes take that table's ids and fields", () => {
    type Fields = { name: string; age?: number };
    expectExact<typeof users.insert>().toBe<(value: Fields) => Promise<Id<"users">>>();
    expectExact<typeof users.replace>().toBe<
      (id: Id<"users">, value: Fields & { _id?: Id<"users">; _creationTime?: number }) => Promise<void>
    >();
    expectExact<typeof users.delete>().toBe<(id: Id<"users">) => Promise<void>>();
    expectExact(users.patch(user, { age: 1 })).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void users.patch(post, {});
    // @ts-expect-error TS-mismatch
    void users.patch(user, { title: "a" });
    // @ts-expect-error TS-arity
    void users.patch(user);
  });
});

test("a mutation can name its commit timestamp", { convex: ">=1.43.0" }, () => {
  expectExact<Pick<typeof db.vars, "commitTs">>().toBe<{ commitTs: values.CommitTsPlaceholder }>();
  // @ts-expect-error TS-mismatch
  void db.patch(post, { views: db.vars.commitTs });
});
