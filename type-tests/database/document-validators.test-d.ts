import { type DocValidator, defineSchema, defineTable, docValidator, type SystemFieldValidators } from "convex/server";
import { type GenericId, type VAny, type VFloat64, type VId, type VString, v } from "convex/values";
import { describe, expectExact, fileNeeds, test } from "convex-compat/assert";
import { some } from "../_shared/some.js";

fileNeeds({ convex: ">=1.44.0" });

type System<Table extends string> = { _id: GenericId<Table>; _creationTime: number };

const road = v.union(v.object({ by: v.literal("van") }), v.object({ by: v.literal("bike") }));
const schema = defineSchema({
  users: defineTable({ name: v.string(), age: v.optional(v.number()) }),
  roads: defineTable(road),
  anything: defineTable(v.any()),
});

describe("schema.doc", () => {
  test("adds the system fields to a table of fields", () => {
    expectExact(schema.doc("users").type).toBe<System<"users"> & { name: string; age?: number }>();
    expectExact(schema.doc("users").fields._id).toBe<VId<GenericId<"users">>>();
    expectExact(schema.doc("users").fields.name).toBe<VString>();
    expectExact(schema.doc("users").fieldPaths).toBe<"_id" | "_creationTime" | "name" | "age">();
  });

  test("adds them to each branch of a union", () => {
    expectExact(schema.doc("roads").type).toBe<System<"roads"> & ({ by: "van" } | { by: "bike" })>();
    expectExact(schema.doc("roads").members[1].type).toBe<System<"roads"> & { by: "bike" }>();
  });

  test("leaves v.any as it is", () => {
    expectExact(schema.doc("anything")).toBe<VAny>();
  });

  test("refuses an unknown table", () => {
    // @ts-expect-error TS-mismatch
    schema.doc("nope");
    // @ts-expect-error TS-arity
    schema.doc();
  });
});

describe("schema.id", () => {
  test("is v.id for a table of the schema", () => {
    expectExact(schema.id("users")).toBe<VId<GenericId<"users">>>();
    // @ts-expect-error TS-mismatch
    schema.id("nope");
    // @ts-expect-error TS-arity
    schema.id();
  });
});

describe("docValidator", () => {
  test("does the same for a table outside a schema", () => {
    const validator = docValidator("notes", defineTable({ text: v.string() }));
    expectExact(validator.type).toBe<System<"notes"> & { text: string }>();
    expectExact<DocValidator<"roads", typeof road>["type"]>().toBe<
      System<"roads"> & ({ by: "van" } | { by: "bike" })
    >();
    expectExact<SystemFieldValidators<"a">>().toBe<{ _id: VId<GenericId<"a">>; _creationTime: VFloat64 }>();
  });

  test("needs a name and a table", () => {
    // @ts-expect-error TS-mismatch
    docValidator(1, schema.tables.users);
    // @ts-expect-error TS-mismatch
    docValidator("roads", road);
    // @ts-expect-error TS-arity
    docValidator("roads");
    // @ts-expect-error TS-mismatch
    some<DocValidator<1, VString>>();
    // @ts-expect-error TS-mismatch
    some<DocValidator<"a", 1>>();
    // @ts-expect-error TS-mismatch
    some<SystemFieldValidators<1>>();
  });
});
