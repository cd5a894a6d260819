import type * as server from "convex/server";
import type {
  Auth,
  GenericActionCtx,
  GenericDatabaseReader,
  GenericDatabaseReaderWithTable,
  GenericDatabaseWriter,
  GenericDatabaseWriterWithTable,
  GenericDataModel,
  GenericMutationCtx,
  GenericMutationCtxWithTable,
  GenericQueryCtx,
  GenericQueryCtxWithTable,
  Scheduler,
  StorageActionWriter,
  StorageReader,
  StorageWriter,
} from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import { api, internal } from "../../fixtures/functions/convex/_generated/api.js";
import type { DataModel, Id } from "../../fixtures/functions/convex/_generated/dataModel.js";
import type { ActionCtx, MutationCtx, QueryCtx } from "../../fixtures/functions/convex/_generated/server.js";
import { some } from "../_shared/some.js";

declare const inQuery: QueryCtx;
declare const inMutation: MutationCtx;
declare const inAction: ActionCtx;

type Services = "db" | "auth" | "storage" | "scheduler" | "runQuery" | "runMutation" | "runAction" | "vectorSearch";
type ServicesOf<Ctx> = Extract<keyof Ctx, Services>;

describe("what each context has and lacks", () => {
  test("a query reads", () => {
    expectExact<QueryCtx>().toBe<GenericQueryCtx<DataModel>>();
    expectExact<ServicesOf<QueryCtx>>().toBe<"db" | "auth" | "storage" | "runQuery">();
    expectExact<Pick<QueryCtx, "db" | "auth" | "storage">>().toBe<{
      db: GenericDatabaseReader<DataModel>;
      auth: Auth;
      storage: StorageReader;
    }>();
  });

  test("a mutation writes and schedules", () => {
    expectExact<MutationCtx>().toBe<GenericMutationCtx<DataModel>>();
    expectExact<ServicesOf<MutationCtx>>().toBe<"db" | "auth" | "storage" | "scheduler" | "runQuery" | "runMutation">();
    expectExact<Pick<MutationCtx, "db" | "storage" | "scheduler">>().toBe<{
      db: GenericDatabaseWriter<DataModel>;
      storage: StorageWriter;
      scheduler: Scheduler;
    }>();
    expectExact(inMutation.auth.getUserIdentity).toBe<Auth["getUserIdentity"]>();
  });

  test("an action has no database", () => {
    expectExact<ActionCtx>().toBe<GenericActionCtx<DataModel>>();
    expectExact<ServicesOf<ActionCtx>>().toBe<Exclude<Services, "db">>();
    expectExact<Pick<ActionCtx, "auth" | "storage" | "scheduler">>().toBe<{
      auth: Auth;
      storage: StorageActionWriter;
      scheduler: Scheduler;
    }>();
  });

  test("the contexts with db.table differ in their database only", () => {
    expectExact<GenericQueryCtxWithTable<DataModel>>().toBe<
      Omit<QueryCtx, "db"> & { db: GenericDatabaseReaderWithTable<DataModel> }
    >();
    expectExact<GenericMutationCtxWithTable<DataModel>>().toBe<
      Omit<MutationCtx, "db"> & { db: GenericDatabaseWriterWithTable<DataModel> }
    >();
  });

  test("each needs a data model", () => {
    // @ts-expect-error TS-mismatch
    some<GenericQueryCtx<1>>();
    // @ts-expect-error TS-mismatch
    some<GenericMutationCtx<1>>();
    // @ts-expect-error TS-mismatch
    some<GenericActionCtx<1>>();
    // @ts-expect-error TS-mismatch
    some<GenericQueryCtxWithTable<1>>();
    // @ts-expect-error TS-mismatch
    some<GenericMutationCtxWithTable<1>>();
  });
});

describe("passing a context to a helper", () => {
  type Runner<Ctx, Key extends keyof Ctx> = (ctx: Pick<Ctx, Key>) => 1;
  const runsQueries = some<Runner<GenericQueryCtx<GenericDataModel>, "runQuery">>();
  const runsMutations = some<Runner<GenericMutationCtx<GenericDataModel>, "runMutation">>();

  test("a mutation's context serves as a query's, and not the reverse", () => {
    expectExact(some<(ctx: QueryCtx) => 1>()(inMutation)).toBe<1>();
    // @ts-expect-error TS-mismatch
    some<(ctx: MutationCtx) => 1>()(inQuery);
  });

  test("a query and a mutation can stand in wherever they can run the function", () => {
    expectExact(runsQueries(inQuery)).toBe<1>();
    expectExact(runsQueries(inMutation)).toBe<1>();
    expectExact(runsMutations(inMutation)).toBe<1>();
    expectExact(some<Runner<ActionCtx, "runQuery" | "runMutation">>()(inMutation)).toBe<1>();
  });

  test("an action can stand in for a query that runs queries", () => {
    expectExact(runsQueries(inAction)).toBe<1>();
  });

  test("an action can stand in for a mutation that runs mutations", () => {
    expectExact(runsMutations(inAction)).toBe<1>();
  });

  test("runQuery can be called on a context of any kind", () => {
    expectExact(some<QueryCtx | MutationCtx | ActionCtx>().runQuery(api.notes.list, {})).toBe<Promise<string[]>>();
  });
});

describe("runQuery", () => {
  test("in a query, runs public and internal queries with their arguments", () => {
    expectExact(inQuery.runQuery(api.notes.list)).toBe<Promise<string[]>>();
    expectExact(inQuery.runQuery(internal.shelf.labels.audit, { day: "a" })).toBe<Promise<boolean>>();
    // @ts-expect-error TS-arity
    void inQuery.runQuery(api.notes.find);
    // @ts-expect-error TS-mismatch
    void inQuery.runQuery(api.notes.list, { extra: 1 });
    // @ts-expect-error TS-mismatch
    void inQuery.runQuery(api.notes.add, { text: "a" });
    // @ts-expect-error TS-arity
    void inQuery.runQuery();
  });

  test("in a mutation, runs public and internal queries with their arguments", () => {
    expectExact(inMutation.runQuery(api.notes.list)).toBe<Promise<string[]>>();
    expectExact(inMutation.runQuery(internal.notes.count, {})).toBe<Promise<number>>();
    // @ts-expect-error TS-mismatch
    void inMutation.runQuery(api.notes.find, { id: "abc" });
    // @ts-expect-error TS-mismatch
    void inMutation.runQuery(api.notes.add, { text: "a" });
    // @ts-expect-error TS-arity
    void inMutation.runQuery();
  });

  test("in an action, runs public and internal queries with their arguments", () => {
    expectExact(inAction.runQuery(api.notes.list)).toBe<Promise<string[]>>();
    expectExact(inAction.runQuery(internal.notes.count)).toBe<Promise<number>>();
    // @ts-expect-error TS-mismatch
    void inAction.runQuery(api.notes.find, { id: "abc" });
    // @ts-expect-error TS-mismatch
    void inAction.runQuery(api.notes.add, { text: "a" });
    // @ts-expect-error TS-arity
    void inAction.runQuery();
  });
});

describe("runMutation", () => {
  test("in a mutation, runs public and internal mutations with their arguments", () => {
    expectExact(inMutation.runMutation(api.notes.add, { text: "a" })).toBe<Promise<Id<"notes">>>();
    expectExact(inMutation.runMutation(internal.admin.reports.daily.default)).toBe<Promise<number>>();
    // @ts-expect-error TS-mismatch
    void inMutation.runMutation(api.notes.add, { text: 1 });
    // @ts-expect-error TS-mismatch
    void inMutation.runMutation(api.notes.shout, { text: "a" });
    // @ts-expect-error TS-arity
    void inMutation.runMutation();
  });

  test("in an action, runs public and internal mutations with their arguments", () => {
    expectExact(inAction.runMutation(api.notes.add, { text: "a" })).toBe<Promise<Id<"notes">>>();
    expectExact(inAction.runMutation(internal.admin.reports.daily.default)).toBe<Promise<number>>();
    // @ts-expect-error TS-mismatch
    void inAction.runMutation(api.notes.add, { text: 1 });
    // @ts-expect-error TS-mismatch
    void inAction.runMutation(api.notes.list);
    // @ts-expect-error TS-arity
    void inAction.runMutation();
  });
});

describe("runAction", () => {
  test("runs public and internal actions with their arguments", () => {
    expectExact(inAction.runAction(api.notes.shout, { text: "a" })).toBe<Promise<string>>();
    expectExact(inAction.runAction(internal.notes.ping, { times: 1 })).toBe<Promise<boolean>>();
    // @ts-expect-error TS-arity
    void inAction.runAction(api.notes.shout);
    // @ts-expect-error TS-mismatch
    void inAction.runAction(api.notes.list);
    // @ts-expect-error TS-arity
    void inAction.runAction();
  });
});

describe("options of a nested call", { convex: ">=1.41.0" }, () => {
  const transactionLimits = { documentsRead: 1 };
  const badLimits = { documentsRead: "few" };

  test("a query or mutation can limit it", () => {
    expectExact(inQuery.runQuery(api.notes.list, {}, { transactionLimits })).toBe<Promise<string[]>>();
    expectExact(inQuery.runQuery(api.notes.list, {}, {})).toBe<Promise<string[]>>();
    expectExact(inMutation.runQuery(api.notes.list, {}, { transactionLimits })).toBe<Promise<string[]>>();
    expectExact(inMutation.runMutation(api.notes.add, { text: "a" }, { transactionLimits })).toBe<
      Promise<Id<"notes">>
    >();
    expectExact(inMutation.runMutation(api.notes.add, { text: "a" }, {})).toBe<Promise<Id<"notes">>>();
    // @ts-expect-error TS-mismatch
    void inQuery.runQuery(api.notes.list, {}, { transactionLimits: badLimits });
    // @ts-expect-error TS-mismatch
    void inMutation.runQuery(api.notes.list, {}, { transactionLimits: badLimits });
    // @ts-expect-error TS-mismatch
    void inMutation.runMutation(api.notes.add, { text: "a" }, { transactionLimits: badLimits });
  });

  test("only a mutation can read a stale snapshot", { convex: ">=1.42.0" }, () => {
    expectExact<Pick<server.AdvancedRunQueryOptions, "transactionLimits" | "useStaleSnapshot">>().toBe<{
      transactionLimits?: server.TransactionLimits;
      useStaleSnapshot?: boolean;
    }>();
    expectExact(inMutation.runQuery(api.notes.list, {}, { useStaleSnapshot: true })).toBe<Promise<string[]>>();
    // @ts-expect-error TS-mismatch
    void inQuery.runQuery(api.notes.list, {}, { useStaleSnapshot: true });
  });
});

describe("a FunctionReference_future", { convex: ">=1.46.0", strict: true }, () => {
  type Future<Type extends server.FunctionType> = server.FunctionReference_future<
    Type,
    "public" | "internal",
    { a: 1 },
    2
  >;
  const [query, mutation, action] = some<[Future<"query">, Future<"mutation">, Future<"action">]>();

  test("runs wherever its kind does", () => {
    expectExact(inQuery.runQuery(query, { a: 1 })).toBe<Promise<2>>();
    expectExact(inMutation.runQuery(query, { a: 1 })).toBe<Promise<2>>();
    expectExact(inAction.runQuery(query, { a: 1 })).toBe<Promise<2>>();
    expectExact(inMutation.runMutation(mutation, { a: 1 })).toBe<Promise<2>>();
    expectExact(inAction.runMutation(mutation, { a: 1 })).toBe<Promise<2>>();
    expectExact(inAction.runAction(action, { a: 1 })).toBe<Promise<2>>();
    expectExact(inAction.scheduler.runAfter(0, some<Future<"mutation" | "action">>(), { a: 1 })).toBe<
      Promise<Id<"_scheduled_functions">>
    >();
  });
});
