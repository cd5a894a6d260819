// A small app, for the type parameters of convex and of whatever builds on it.
import {
  type DataModelFromSchemaDefinition,
  defineSchema,
  defineTable,
  type FunctionReference,
  type GenericActionCtx,
  type GenericMutationCtx,
  type GenericQueryCtx,
  mutationGeneric,
  type PaginationOptions,
  type PaginationResult,
  queryGeneric,
} from "convex/server";
import { type GenericId, v } from "convex/values";

const fields = { text: v.string(), count: v.optional(v.number()) };
const table = defineTable(fields)
  .index("by_text", ["text"])
  .searchIndex("search", { searchField: "text", filterFields: ["count"] })
  .vectorIndex("near", { vectorField: "count", dimensions: 2, filterFields: ["text"] });
const schema = defineSchema({ notes: table });
type DataModel = DataModelFromSchemaDefinition<typeof schema>;
type ListQuery = FunctionReference<"query", "public", { text: string }, number>;
type SaveMutation = FunctionReference<"mutation", "public", { text: string }, number>;
type SendAction = FunctionReference<"action", "public", { text: string }, number>;
type PageArgs = { text: string; paginationOpts: PaginationOptions };
type PageQuery = FunctionReference<"query", "public", PageArgs, PaginationResult<{ text: string }>>;
const text = v.string();
const whole = v.object(fields);
const maybe = v.optional(v.number());
const either = v.union(v.object({ kind: v.literal("a") }), v.object({ kind: v.literal("b"), text: v.string() }));
const list = v.array(v.id("notes"));
const byName = v.record(v.string(), v.number());
const id = v.id("notes");
const notes = { read: queryGeneric({ args: fields, handler: () => 1 }), write: mutationGeneric(() => "done") };

export type Samples = [
  DataModel,
  DataModel["notes"],
  ListQuery,
  SaveMutation,
  SendAction,
  PageQuery,
  typeof fields,
  typeof text,
  typeof whole,
  typeof maybe,
  typeof either,
  typeof list,
  typeof byName,
  typeof id,
  [typeof text, typeof whole],
  typeof schema,
  typeof table,
  { notes: typeof table },
  GenericId<"notes">,
  GenericQueryCtx<DataModel>,
  GenericMutationCtx<DataModel>,
  GenericActionCtx<DataModel>,
  FunctionReference<"query", "internal", Record<string, never>, string>,
  FunctionReference<"mutation", "internal", Record<string, never>, null>,
  typeof notes.read,
  typeof notes.write,
  { "folder/notes": typeof notes },
  { notes: { list: ListQuery; save: SaveMutation } },
];
