import type * as server from "convex/server";
import {
  type DataModelFromSchemaDefinition,
  type DefineSchemaOptions,
  defineSchema,
  defineTable,
  type GenericSchema,
  type SchemaDefinition,
  type SearchIndexConfig,
  type TableDefinition,
  type VectorIndexConfig,
} from "convex/server";
import { type GenericId, type GenericValidator, type VObject, type VString, v } from "convex/values";
import { describe, expectExact, expectTypeOf, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

type System<Table extends string> = { _id: GenericId<Table>; _creationTime: number };
type DefaultIndexes = { by_id: ["_id"]; by_creation_time: ["_creationTime"] };

/** What the data model makes of one table. */
declare function infoOf<Table extends TableDefinition>(
  table: Table,
): DataModelFromSchemaDefinition<SchemaDefinition<{ t: Table }, true>>["t"];

const table = defineTable({ a: v.string(), b: v.object({ c: v.number() }), e: v.array(v.number()) });

describe("defineTable", () => {
  test("takes fields or an object validator", () => {
    expectExact(defineTable({ a: v.string() })).toBe<
      TableDefinition<VObject<{ a: string }, { a: VString }>, {}, {}, {}>
    >();
    expectExact(defineTable(v.object({ a: v.string() })).validator).toBe<VObject<{ a: string }, { a: VString }>>();
  });

  test("gives a document its system fields", () => {
    expectExact(infoOf(table).document).toBe<System<"t"> & { a: string; b: { c: number }; e: number[] }>();
    expectExact(infoOf(defineTable({})).document).toBe<System<"t">>();
  });

  test("gives system fields to every branch of a union, nested or not", () => {
    const inner = v.union(v.object({ b: v.string() }), v.object({ c: v.null() }));
    const { document } = infoOf(defineTable(v.union(v.object({ a: v.number() }), inner)));
    expectExact(document).toBe<System<"t"> & ({ a: number } | { b: string } | { c: null })>();
  });

  test("takes v.any, which allows every field path", () => {
    expectExact(infoOf(defineTable(v.any())).fieldPaths).toBe<string>();
    expectExact(infoOf(defineTable(v.any())).document).toBe<{ [field: string]: any; _id: GenericId<"t"> }>();
  });

  test("has paths into objects and records, and not into arrays", () => {
    expectExact(infoOf(table).fieldPaths).toBe<"_id" | "_creationTime" | "a" | "b" | "b.c" | "e">();
    const keyed = defineTable({ r: v.record(v.string(), v.null()), o: v.optional(v.object({ p: v.null() })) });
    expectExact(infoOf(keyed).fieldPaths).toBe<"_id" | "_creationTime" | "r" | `r.${string}` | "o" | "o.p">();
  });

  test("refuses what is no document", () => {
    // @ts-expect-error TS-mismatch
    defineTable(v.string());
    // @ts-expect-error TS-mismatch
    defineTable(v.optional(v.object({})));
    // @ts-expect-error TS-mismatch
    defineTable({ a: "string" });
    // @ts-expect-error TS-arity
    defineTable();
  });

  test("a staged validator leaves the types as they are", { convex: ">=1.48.0" }, () => {
    expectExact(table.staged({ z: v.string(), y: undefined })).toBe<typeof table>();
    expectExact(table.staged(v.object({ z: v.string() }))).toBe<typeof table>();
    // @ts-expect-error TS-mismatch
    table.staged(v.string());
    // @ts-expect-error TS-mismatch
    table.staged(v.optional(v.object({})));
    // @ts-expect-error TS-arity
    table.staged();
  });
});

describe("indexes", () => {
  test("every table has the two default ones, and no others", () => {
    expectExact(infoOf(table).indexes).toBe<DefaultIndexes>();
    expectExact(infoOf(table).searchIndexes).toBe<{}>();
    expectExact(infoOf(table).vectorIndexes).toBe<{}>();
  });

  test("an index lists its fields in order, then the creation time", () => {
    const { indexes } = infoOf(table.index("one", ["a"]).index("two", ["b.c", "a"]));
    expectExact(indexes).toBe<DefaultIndexes & { one: ["a", "_creationTime"]; two: ["b.c", "a", "_creationTime"] }>();
  });

  test("an index needs a name and at least one field of the table", () => {
    // @ts-expect-error TS-mismatch
    table.index("i", ["nope"]);
    // @ts-expect-error TS-mismatch
    table.index("i", ["a", "nope"]);
    // @ts-expect-error TS-mismatch
    table.index("i", []);
    // @ts-expect-error TS-mismatch
    table.index(1, ["a"]);
    // @ts-expect-error TS-arity
    table.index("i");
  });

  test("an index may be given as a configuration", { convex: ">=1.26.0" }, () => {
    expectExact(infoOf(table.index("i", { fields: ["a", "b.c"] })).indexes.i).toBe<["a", "b.c", "_creationTime"]>();
    expectExact(infoOf(table.index("i", { fields: ["a"], staged: false })).indexes.i).toBe<["a", "_creationTime"]>();
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["nope"] });
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["a", "nope"] });
    // @ts-expect-error TS-mismatch
    table.index(1, { fields: ["a"] });
    // @ts-expect-error TS-mismatch
    table.index("i", {});
  });

  test("a search index records its field and filters", () => {
    const { searchIndexes } = infoOf(
      table
        .searchIndex("s", { searchField: "a", filterFields: ["b.c", "e"] })
        .searchIndex("bare", { searchField: "a" }),
    );
    expectExact(searchIndexes).toBe<{
      s: { searchField: "a"; filterFields: "b.c" | "e" };
      bare: { searchField: "a"; filterFields: never };
    }>();
  });

  test("a search index needs a name and fields of the table", () => {
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "nope" });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "a", filterFields: ["nope"] });
    // @ts-expect-error TS-mismatch
    table.searchIndex(1, { searchField: "a" });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", {});
    // @ts-expect-error TS-arity
    table.searchIndex("s");
  });

  test("a vector index records its field and filters", () => {
    const vector = { vectorField: "e", dimensions: 2 } as const;
    const { vectorIndexes } = infoOf(
      table.vectorIndex("v", { ...vector, filterFields: ["a"] }).vectorIndex("bare", vector),
    );
    expectExact(vectorIndexes.v).toBe<{ vectorField: "e"; dimensions: number; filterFields: "a" }>();
    expectExact(vectorIndexes.bare).toBe<{ vectorField: "e"; dimensions: number; filterFields: never }>();
  });

  test("a vector index needs a name, dimensions and fields of the table", () => {
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "nope", dimensions: 2 });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "e", dimensions: 2, filterFields: ["nope"] });
    // @ts-expect-error TS-mismatch
    table.vectorIndex(1, { vectorField: "e", dimensions: 2 });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "e" });
    // @ts-expect-error TS-arity
    table.vectorIndex("v");
  });

  test("each kind of index keeps the others, in any order", () => {
    const all = table
      .index("i", ["a"])
      .searchIndex("s", { searchField: "a" })
      .vectorIndex("v", { vectorField: "e", dimensions: 2 });
    const again = infoOf(
      all
        .index("j", ["a"])
        .searchIndex("t", { searchField: "a" })
        .vectorIndex("w", { vectorField: "e", dimensions: 2 }),
    );
    expectExact<Exclude<keyof typeof again.indexes, keyof DefaultIndexes>>().toBe<"i" | "j">();
    expectExact<keyof typeof again.searchIndexes>().toBe<"s" | "t">();
    expectExact<keyof typeof again.vectorIndexes>().toBe<"v" | "w">();
    expectExact(again.document.a).toBe<string>();
  });

  test("a table lists its indexes at run time", { convex: ">=1.25.0" }, () => {
    expectExact(table[" indexes"]()).toBe<{ indexDescriptor: string; fields: string[] }[]>();
  });

  test("the configuration types name their fields", () => {
    expectExact<Pick<SearchIndexConfig<"a", "b">, "searchField" | "filterFields">>().toBe<{
      searchField: "a";
      filterFields?: "b"[];
    }>();
    expectExact<Pick<VectorIndexConfig<"a", "b">, "vectorField" | "dimensions" | "filterFields">>().toBe<{
      vectorField: "a";
      dimensions: number;
      filterFields?: "b"[];
    }>();
    // @ts-expect-error TS-mismatch
    some<SearchIndexConfig<1, "b">>();
    // @ts-expect-error TS-mismatch
    some<SearchIndexConfig<"a", 1>>();
    // @ts-expect-error TS-mismatch
    some<VectorIndexConfig<1, "b">>();
    // @ts-expect-error TS-mismatch
    some<VectorIndexConfig<"a", 1>>();
  });
});

describe("staged indexes", { convex: ">=1.26.0" }, () => {
  const staged = true;

  test("cannot be queried yet", () => {
    expectExact(table.index("i", { fields: ["a"], staged })).toBe<typeof table>();
    expectExact(table.searchIndex("s", { searchField: "a", staged })).toBe<typeof table>();
    expectExact(table.vectorIndex("v", { vectorField: "e", dimensions: 2, staged })).toBe<typeof table>();
  });

  test("must be known to be staged", () => {
    const maybe: { staged?: true } = {};
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["a"], ...maybe });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "a", ...maybe });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "e", dimensions: 2, ...maybe });
  });

  test("are checked like the others", () => {
    // @ts-expect-error TS-mismatch
    table.index(1, { fields: ["a"], staged });
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["nope"], staged });
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["a", "nope"], staged });
    // @ts-expect-error TS-mismatch
    table.searchIndex(1, { searchField: "a", staged });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "nope", staged });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "a", filterFields: ["nope"], staged });
    // @ts-expect-error TS-mismatch
    table.vectorIndex(1, { vectorField: "e", dimensions: 2, staged });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "nope", dimensions: 2, staged });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "e", dimensions: 2, filterFields: ["nope"], staged });
  });

  test("must be known to be staged or not", () => {
    const unsure = some<boolean>();
    // @ts-expect-error TS-mismatch
    table.index("i", { fields: ["a"], staged: unsure });
    // @ts-expect-error TS-mismatch
    table.searchIndex("s", { searchField: "a", staged: unsure });
    // @ts-expect-error TS-mismatch
    table.vectorIndex("v", { vectorField: "e", dimensions: 2, staged: unsure });
  });
});

describe("defineSchema", () => {
  test("keeps its tables, and is strict by default", () => {
    const schema = defineSchema({ table });
    expectExact(schema).toBe<SchemaDefinition<{ table: typeof table }, true>>();
    expectExact(schema.tables).toBe<{ table: typeof table }>();
    expectExact(schema.strictTableNameTypes).toBe<true>();
    expectExact<keyof DataModelFromSchemaDefinition<typeof schema>>().toBe<"table">();
  });

  test("keeps its types with validation off", () => {
    expectExact(defineSchema({ table }, { schemaValidation: false })).toBe<
      SchemaDefinition<{ table: typeof table }, true>
    >();
  });

  test("tells whether it validates", { convex: ">=1.26.0" }, () => {
    expectExact(defineSchema({ table }).schemaValidation).toBe<boolean>();
  });

  test("a loose schema types its own tables, and allows any other", () => {
    const schema = defineSchema({ table }, { strictTableNameTypes: false });
    type Model = DataModelFromSchemaDefinition<typeof schema>;
    expectExact<Model["table"]["document"]["a"]>().toBe<string>();
    expectTypeOf<Model["other"]["document"]>().toBeAny();
  });

  test("refuses what is no table, and malformed options", () => {
    // @ts-expect-error TS-mismatch
    defineSchema({ table: v.object({}) });
    // @ts-expect-error TS-mismatch
    defineSchema({ table }, { strictTableNameTypes: "no" });
    // @ts-expect-error TS-arity
    defineSchema();
    expectExact<Pick<DefineSchemaOptions<false>, "schemaValidation" | "strictTableNameTypes">>().toBe<{
      schemaValidation?: boolean;
      strictTableNameTypes?: false;
    }>();
  });
});

describe("the definition types", () => {
  test("default to any table", () => {
    expectExact<GenericSchema>().toBe<Record<string, TableDefinition<GenericValidator, {}, {}, {}>>>();
    expectExact<TableDefinition["validator"]>().toBe<GenericValidator>();
  });

  test("refuse malformed arguments", () => {
    // @ts-expect-error TS-mismatch
    some<TableDefinition<1>>();
    // @ts-expect-error TS-mismatch
    some<TableDefinition<VString, 1>>();
    // @ts-expect-error TS-mismatch
    some<TableDefinition<VString, {}, 1>>();
    // @ts-expect-error TS-mismatch
    some<TableDefinition<VString, {}, {}, 1>>();
    // @ts-expect-error TS-mismatch
    some<SchemaDefinition<{ a: 1 }, true>>();
    // @ts-expect-error TS-mismatch
    some<SchemaDefinition<{}, 1>>();
    // @ts-expect-error TS-mismatch
    some<DefineSchemaOptions<1>>();
    // @ts-expect-error TS-mismatch
    some<server.DataModelFromSchemaDefinition<{ tables: {} }>>();
  });
});
