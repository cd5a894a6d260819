import { describe, expect, test } from "vitest";
import { api } from "../../fixtures/functions/convex/_generated/api.js";
import { start } from "./setup.js";

describe("storage", () => {
  async function withFile() {
    const t = start();
    return { t, id: await t.run((ctx) => ctx.storage.store(new Blob(["abc"], { type: "text/plain" }))) };
  }

  test("a stored file reads back, and has a URL", async () => {
    const { t, id } = await withFile();
    expect(await t.run(async (ctx) => (await ctx.storage.get(id))?.text())).toBe("abc");
    expect(await t.run((ctx) => ctx.storage.getUrl(id))).toMatch(/^https:\/\//);
    expect(await t.run((ctx) => ctx.storage.generateUploadUrl())).toMatch(/^https:\/\//);
  });

  test("its size and hash are in the _storage table", async () => {
    const { t, id } = await withFile();
    expect(await t.run((ctx) => ctx.db.system.get(id))).toMatchObject({
      size: 3,
      sha256: "ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=",
    });
  });

  test("its content type is in the _storage table", async () => {
    const { t, id } = await withFile();
    expect((await t.run((ctx) => ctx.db.system.get(id)))?.contentType).toBe("text/plain");
  });

  test("a deleted file has no content, URL or metadata", async () => {
    const { t, id } = await withFile();
    await t.run((ctx) => ctx.storage.delete(id));
    expect(
      await t.run(async (ctx) => [
        await ctx.storage.get(id),
        await ctx.storage.getUrl(id),
        await ctx.db.system.get(id),
      ]),
    ).toEqual([null, null, null]);
  });
});

describe("HTTP actions", () => {
  test("a route gets the body, runs a mutation and sets its response", async () => {
    const t = start();
    const response = await t.fetch("/notes", { method: "POST", body: "posted" });
    expect([response.status, response.headers.get("location")]).toEqual([201, "/notes/latest"]);
    expect(await t.query(api.notes.list)).toEqual(["posted"]);
  });

  test("a prefix route gets the path, the query and the identity", async () => {
    const response = await start().withIdentity({ subject: "s" }).fetch("/notes/a/b?c=1");
    expect(await response.json()).toEqual({ pathname: "/notes/a/b", search: "?c=1", viewer: "s" });
  });

  test("another path or method is not found", async () => {
    const t = start();
    expect([(await t.fetch("/other")).status, (await t.fetch("/notes", { method: "PUT" })).status]).toEqual([404, 404]);
  });
});
