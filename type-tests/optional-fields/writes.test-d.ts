import { describe, expectExact, test } from "convex-compat/assert";
import type { Doc, Id } from "../../fixtures/optional-fields/convex/_generated/dataModel.js";
import type { DatabaseWriter } from "../../fixtures/optional-fields/convex/_generated/server.js";

declare const db: DatabaseWriter;
declare const contact: Id<"contacts">;

test("reading an optional field gives undefined, and a nullable one null", () => {
  expectExact<Doc<"contacts">["nickname"]>().toBe<string | undefined>();
  expectExact<Doc<"contacts">["phone"]>().toBe<string | null>();
});

describe("insert", () => {
  test("an optional field may be left out", () => {
    expectExact(db.insert("contacts", { name: "a", phone: null })).toBe<Promise<Id<"contacts">>>();
  });

  test("a nullable field may not be left out", () => {
    // @ts-expect-error "'phone' is missing"
    void db.insert("contacts", { name: "a" });
  });

  test("an optional field refuses null", { strict: true }, () => {
    // @ts-expect-error "'null' is not assignable"
    void db.insert("contacts", { name: "a", phone: null, nickname: null });
  });

  test("with the flag on, an optional field refuses undefined", { exactOptionalPropertyTypes: true }, () => {
    // @ts-expect-error TS2379 "exactOptionalPropertyTypes"
    void db.insert("plain", { title: "a", note: undefined });
  });

  test("with the flag off, an optional field takes undefined", { exactOptionalPropertyTypes: false }, () => {
    expectExact(db.insert("plain", { title: "a", note: undefined })).toBe<Promise<Id<"plain">>>();
  });
});

describe("patch", () => {
  test("undefined removes an optional field", () => {
    expectExact(db.patch(contact, { nickname: undefined })).toBe<Promise<void>>();
  });

  test("with the flag on, a required field refuses undefined", { exactOptionalPropertyTypes: true }, () => {
    // @ts-expect-error "'undefined' is not assignable to type 'string'"
    void db.patch(contact, { name: undefined });
  });

  test("null suits a nullable field and not an optional one", { strict: true }, () => {
    expectExact(db.patch(contact, { phone: null })).toBe<Promise<void>>();
    // @ts-expect-error "'null' is not assignable"
    void db.patch(contact, { nickname: null });
  });
});
