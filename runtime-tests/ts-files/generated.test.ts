import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { api, internal } from "../../fixtures/ts-files/convex/_generated/api.js";
import pushed from "../../fixtures/ts-files/convex/_generated/pushed.json";
import schema from "../../fixtures/ts-files/convex/schema.js";

test("the generated files are TypeScript alone", () => {
  const files = Object.keys(import.meta.glob("../../fixtures/ts-files/convex/_generated/*.*s"));
  expect(files.map((file) => file.split("/").at(-1))).toEqual(["api.ts", "dataModel.ts", "server.ts"]);
});

test("their builders and references work", async () => {
  const t = convexTest(schema, import.meta.glob(["../../fixtures/ts-files/convex/**/*.*s", "!**/counter/**"]));
  expect(await t.query(api.notes.find, { id: await t.mutation(internal.notes.add, { text: "a" }) })).toBe("a");
  expect(pushed.functions).toMatchObject({
    "notes:find": { visibility: "public" },
    "notes:add": { visibility: "internal" },
  });
});
