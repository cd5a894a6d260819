import { type DataModelFromSchemaDefinition, defineSchema, defineTable, s } from "convex/schema";
import type { GenericId } from "convex/values";
import { expectExact, test } from "convex-compat/assert";

const schema = defineSchema({
  users: defineTable({
    name: s.string(),
    age: s.optional(s.number()),
    role: s.union(s.literal("admin"), s.null()),
  }).index("by_name", ["name"]),
  teams: defineTable({
    owner: s.id("users"),
    members: s.set(s.id("users")),
    scores: s.map(s.string(), s.bigint()),
    logo: s.object({ data: s.bytes(), tags: s.array(s.boolean()) }),
  }),
});

type Model = DataModelFromSchemaDefinition<typeof schema>;
type Team = Model["teams"]["document"];

test("a document has its fields and the system fields", () => {
  expectExact<Model["users"]["document"]>().toBe<{
    _id: GenericId<"users">;
    _creationTime: number;
    name: string;
    age?: number;
    role: "admin" | null;
  }>();
});

test("s.set and s.map are a Set and a Map", () => {
  expectExact<Team["members"]>().toBe<Set<GenericId<"users">>>();
  expectExact<Team["scores"]>().toBe<Map<string, bigint>>();
});

test("objects and arrays nest", () => {
  expectExact<Team["logo"]>().toBe<{ data: ArrayBuffer; tags: boolean[] }>();
});

test("an index needs fields of its table", () => {
  expectExact<Model["users"]["indexes"]["by_name"]>().toBe<["name", "_creationTime"]>();
  // @ts-expect-error TS-mismatch
  defineTable({ name: s.string() }).index("by_age", ["age"]);
});
