import { useQueries } from "convex/react";
import {
  type DataModelFromSchemaDefinition,
  defineSchema,
  defineTable,
  type FunctionArgs,
  type FunctionReturnType,
  type GenericDatabaseReader,
} from "convex/server";
import { type GenericId, type ObjectType, v } from "convex/values";
import { describe, expectExact, test } from "convex-compat/assert";
import { omit, pick } from "convex-helpers";
import { makeUseQueryWithStatus } from "convex-helpers/react";
import { customAction, customCtx, customQuery } from "convex-helpers/server/customFunctions";
import { getManyVia } from "convex-helpers/server/relationships";
import type { Rules } from "convex-helpers/server/rowLevelSecurity";
import { literals, nullable, parse, partial, validate } from "convex-helpers/validators";
import { api } from "../../fixtures/helpers/convex/_generated/api.js";
import type { DataModel, Doc, Id } from "../../fixtures/helpers/convex/_generated/dataModel.js";
import { action, type DatabaseReader } from "../../fixtures/helpers/convex/_generated/server.js";
import { task } from "../../fixtures/helpers/convex/schema.js";
import { triggers, userQuery } from "../../fixtures/helpers/convex/tasks.js";
import { some } from "../_shared/some.js";

describe("custom functions", () => {
  test("one that is built on another has the ctx of both", () => {
    const teamQuery = customQuery(
      userQuery,
      customCtx(() => ({ team: 1 })),
    );
    teamQuery({
      args: {},
      handler: (ctx) => void expectExact<Extract<keyof typeof ctx, "user" | "team">>().toBe<"user" | "team">(),
    });
  });

  test("callers pass the customization's arguments too", () => {
    expectExact<FunctionArgs<typeof api.tasks.mine>>().toBe<{ user: string }>();
    expectExact<FunctionArgs<typeof api.tasks.add>>().toBe<{
      user: string;
      owner: string;
      title: string;
      due?: number;
      note?: string;
    }>();
    expectExact<FunctionReturnType<typeof api.tasks.mine>>().toBe<string[]>();
  });

  test("the handler gets the changed context, and only its own arguments", () => {
    userQuery({
      args: { limit: v.number() },
      handler: (ctx, args) => {
        expectExact(ctx.user).toBe<string>();
        expectExact(ctx.db).toBe<DatabaseReader>();
        expectExact(args).toBe<{ limit: number }>();
      },
    });
  });

  test("customCtx adds to a context, and returns is still checked", () => {
    const timed = customAction(
      action,
      customCtx(() => ({ now: 1 })),
    );
    timed({ args: {}, handler: (ctx) => expectExact(ctx.now).toBe<number>() });
    // @ts-expect-error TS-mismatch
    timed({ args: {}, returns: v.number(), handler: () => "text" });
  });
});

describe("row-level security", () => {
  test("a rule gets its table's document, and without system fields on insert", () => {
    type TaskRules = Required<NonNullable<Rules<1, DataModel>["tasks"]>>;
    expectExact<Parameters<TaskRules["read"]>>().toBe<[1, Doc<"tasks">]>();
    expectExact<Parameters<TaskRules["insert"]>[1]>().toBe<{
      owner: string;
      title: string;
      due?: number;
      note?: string;
    }>();
    expectExact<keyof Rules<1, DataModel>>().toBe<"tasks" | "log">();
  });
});

test("getManyVia can end at a system table", async () => {
  type Model = DataModelFromSchemaDefinition<typeof filed>;
  const filed = defineSchema({
    links: defineTable({ owner: v.string(), file: v.id("_storage") }).index("by_owner", ["owner"]),
  });
  const [file] = await getManyVia(some<GenericDatabaseReader<Model>>(), "links", "file", "by_owner", "a");
  expectExact(file?.size).toBe<number | undefined>();
});

describe("triggers", () => {
  test("a change narrows by its operation", () => {
    triggers.register("tasks", async (_ctx, change) => {
      expectExact(change.id).toBe<Id<"tasks">>();
      if (change.operation === "insert")
        expectExact([change.oldDoc, change.newDoc] as const).toBe<readonly [null, Doc<"tasks">]>();
      if (change.operation === "delete") expectExact(change.oldDoc).toBe<Doc<"tasks">>();
    });
    // @ts-expect-error TS-mismatch
    triggers.register("nope", async () => {});
  });
});

describe("validator utilities", () => {
  test("partial, pick and omit reshape fields", () => {
    const [part, rest] = [partial(pick(task, ["title", "due"])), omit(task, ["title", "due"])] as const;
    expectExact<ObjectType<typeof part>>().toBe<{ title?: string; due?: number }>();
    expectExact<ObjectType<typeof rest>>().toBe<{ owner: string; note?: string }>();
    // @ts-expect-error TS-mismatch
    pick(task, ["nope"]);
  });

  test("partial of an object validator has no undefined", { "convex-helpers": ">=0.1.90" }, () => {
    expectExact(partial(v.object({ a: v.string() })).type).toBe<{ a?: string }>();
  });

  test("literals and nullable build unions", () => {
    expectExact(literals("a", 1).type).toBe<"a" | 1>();
    expectExact(nullable(v.string()).type).toBe<string | null>();
  });

  test("validate narrows, and parse returns the type", () => {
    const value: unknown = null;
    if (validate(v.id("tasks"), value)) expectExact(value).toBe<GenericId<"tasks">>();
    expectExact(parse(v.array(v.number()), value)).toBe<number[]>();
  });

  test("a function can patch some fields and clear others", () => {
    expectExact<FunctionArgs<typeof api.tasks.edit>>().toBe<{
      id: Id<"tasks">;
      set: { title?: string; due?: number; note?: string };
      clear: ("due" | "note")[];
    }>();
  });
});

describe("makeUseQueryWithStatus", () => {
  const useStatus = makeUseQueryWithStatus(useQueries);

  test("gives data or an error by status", () => {
    const result = useStatus(api.tasks.mine, { user: "a" });
    expectExact(result.status).toBe<"success" | "pending" | "error">();
    if (result.isSuccess) expectExact(result.data).toBe<string[]>();
    if (result.isError) expectExact(result.error).toBe<Error>();
  });

  test("can be skipped, and checks its arguments", () => {
    expectExact(useStatus(api.tasks.mine, "skip").data).toBe<string[] | undefined>();
    // @ts-expect-error TS-mismatch
    useStatus(api.tasks.mine, { user: 1 });
  });
});
