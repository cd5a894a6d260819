import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { getFunctionName } from "convex/server";
import { expect, test } from "vitest";

const require = createRequire(import.meta.url);
const base = "../../fixtures/commonjs-api/convex/_generated/api_cjs";

test("require gives references", () => {
  const { api, internal } = require(`${base}.cjs`);
  expect([api.notes.find, internal.notes.add].map(getFunctionName)).toEqual(["notes:find", "notes:add"]);
});

test("require gives every value that the declarations promise", () => {
  const declared = readFileSync(require.resolve(`${base}.d.cts`), "utf8").match(/(?<=^export declare const )\w+/gm);
  expect(Object.keys(require(`${base}.cjs`))).toEqual(declared);
});
