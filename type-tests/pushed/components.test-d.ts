import type { FunctionArgs, FunctionReturnType } from "convex/server";
import { expectExact, test } from "convex-compat/assert";
import type { api, components, internal } from "../../fixtures/pushed/convex/_generated/api.js";
import type {
  api as ledgerApi,
  components as ledgerComponents,
  internal as ledgerInternal,
} from "../../fixtures/pushed/convex/ledger/_generated/api.js";
import type { Doc, Id } from "../../fixtures/pushed/convex/ledger/_generated/dataModel.js";
import type { MutationCtx } from "../../fixtures/pushed/convex/ledger/_generated/server.js";

type Entries = typeof components.ledger.entries;

test("components has each mounted name, and no nested one", () => {
  expectExact<keyof typeof components>().toBe<"ledger" | "archive">();
  expectExact<keyof typeof ledgerComponents>().toBe<"audit">();
});

test("a component offers its public functions, as internal ones", () => {
  expectExact<keyof Entries>().toBe<"add" | "total" | "settle">();
  expectExact<Entries[keyof Entries]["_visibility"]>().toBe<"internal">();
  expectExact<[Entries["total"]["_type"], Entries["add"]["_type"], Entries["settle"]["_type"]]>().toBe<
    ["query", "mutation", "action"]
  >();
});

test("their types come from the validators, with an id as a string", () => {
  expectExact<FunctionArgs<Entries["add"]>>().toBe<{ cents: number; note?: string }>();
  expectExact<FunctionReturnType<Entries["add"]>>().toBe<string>();
  expectExact<FunctionReturnType<Entries["settle"]>>().toBe<any>();
  expectExact<FunctionArgs<typeof ledgerComponents.audit.trail.record>>().toBe<{ event: string }>();
});

test("a component has an api and a data model of its own", (ctx?: MutationCtx) => {
  expectExact<keyof typeof ledgerApi.entries>().toBe<"add" | "total" | "settle">();
  expectExact<keyof typeof ledgerInternal.entries>().toBe<"peek" | "wipe" | "sync">();
  expectExact<Doc<"entries">>().toBe<{ _id: Id<"entries">; _creationTime: number; cents: number }>();
  // @ts-expect-error TS-mismatch
  void ctx?.db.insert("entries", { cents: "1" });
});

test("the app's api has its own modules, Node ones too, and none of a component", () => {
  expectExact<keyof typeof api>().toBe<"books" | "builders" | "mail" | "validators">();
  expectExact<keyof typeof internal.builders>().toBe<"hiddenQuery" | "hiddenMutation" | "hiddenAction">();
});
