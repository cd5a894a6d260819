import type { DataModelFromSchemaDefinition, DocumentByName, IndexNames } from "convex/server";
import { v } from "convex/values";
import { expectExact, test } from "convex-compat/assert";
import { defineEnt, defineEntSchema } from "convex-ents";

const schema = defineEntSchema({
  parcels: defineEnt({ grams: v.number() }).field("code", v.string(), { index: true }),
});

type Model = DataModelFromSchemaDefinition<typeof schema>;

test("an ent has its fields", () => {
  expectExact<DocumentByName<Model, "parcels">["grams" | "code"]>().toBe<number | string>();
});

test("an ent has the index of its field", () => {
  expectExact<Extract<IndexNames<Model["parcels"]>, "code">>().toBe<"code">();
});
