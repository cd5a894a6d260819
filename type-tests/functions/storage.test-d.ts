import type {
  FileMetadata,
  FileStorageId,
  StorageActionWriter,
  StorageId,
  StorageReader,
  StorageWriter,
} from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { Id } from "../../fixtures/functions/convex/_generated/dataModel.js";

declare const reader: StorageReader;
declare const writer: StorageWriter;
declare const inAction: StorageActionWriter;
declare const file: Id<"_storage">;
declare const note: Id<"notes">;

describe("reading", () => {
  test("getUrl gives a URL, or null", () => {
    expectExact(reader.getUrl(file)).toBe<Promise<string | null>>();
    expectExact(reader.getUrl("old-style id")).toBe<Promise<string | null>>();
    // @ts-expect-error TS-mismatch
    void reader.getUrl(note);
    // @ts-expect-error TS-mismatch
    void reader.getUrl(1);
    // @ts-expect-error TS-arity
    void reader.getUrl();
  });

  test("getMetadata gives the file's metadata, or null", () => {
    expectExact(reader.getMetadata(file)).toBe<Promise<FileMetadata | null>>();
    expectExact(reader.getMetadata("old-style id")).toBe<Promise<FileMetadata | null>>();
    expectExact<FileMetadata>().toBe<{ storageId: string; sha256: string; size: number; contentType: string | null }>();
    // @ts-expect-error TS-mismatch
    void reader.getMetadata(note);
    // @ts-expect-error TS-mismatch
    void reader.getMetadata(1);
    // @ts-expect-error TS-arity
    void reader.getMetadata();
  });

  test("a query cannot change files or load them", () => {
    expectExact<
      Extract<keyof StorageReader, "getUrl" | "generateUploadUrl" | "delete" | "store" | "get">
    >().toBe<"getUrl">();
  });

  test("the older id types are strings", () => {
    expectExact<StorageId>().toBe<string>();
    expectExact<FileStorageId>().toBe<string | Id<"_storage">>();
  });
});

describe("writing", () => {
  test("generateUploadUrl gives a URL", () => {
    expectExact(writer.generateUploadUrl()).toBe<Promise<string>>();
  });

  test("delete takes a file's id", () => {
    expectExact(writer.delete(file)).toBe<Promise<void>>();
    expectExact(writer.delete("old-style id")).toBe<Promise<void>>();
    // @ts-expect-error TS-mismatch
    void writer.delete(note);
    // @ts-expect-error TS-mismatch
    void writer.delete(1);
    // @ts-expect-error TS-arity
    void writer.delete();
  });
});

describe("contents", () => {
  test("an action stores a blob and gets its id", () => {
    expectExact(inAction.store).toBe<(blob: Blob, options?: { sha256?: string }) => Promise<Id<"_storage">>>();
  });

  test("an action loads a blob, or null", () => {
    expectExact(inAction.get(file)).toBe<Promise<Blob | null>>();
    expectExact(inAction.get("old-style id")).toBe<Promise<Blob | null>>();
    // @ts-expect-error TS-mismatch
    void inAction.get(note);
    // @ts-expect-error TS-mismatch
    void inAction.get(1);
    // @ts-expect-error TS-arity
    void inAction.get();
  });

  test("so does a mutation", { convex: ">=1.48.0" }, () => {
    expectExact(writer.store(new Blob())).toBe<Promise<Id<"_storage">>>();
    expectExact(writer.get(file)).toBe<Promise<Blob | null>>();
  });
});
