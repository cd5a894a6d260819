// The base's own tests, run on the head.
import assert from "node:assert/strict";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { cloneOf, remoteWith } from "./support/checkout.ts";
import { assertExit, cliWithReport, folderWith } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const manifest = { name: "lib", version: "1.0.0", type: "module", main: "index.js" };
const files = (separator: string, imports: string) => ({
  "index.js": `export const slug = (text) => text.replaceAll(" ", "${separator}");`,
  "index.d.ts": "export declare const slug: (text: string) => string;",
  "slug.test.js": `${imports}\nimport assert from "node:assert";\nimport { slug } from "./index.js";
test("joins", () => assert.equal(slug("a b"), "a${separator}b"));\ntest("never worked", () => assert.fail());`,
});
const errorsIn = ({ findings }) => findings.filter(({ level }) => level === "error").map(({ subject }) => subject.name);

test("a pull request that edits a test to match its change fails the review", async () => {
  const imports = 'import { test } from "node:test";';
  const published = { ...manifest, files: ["index.*"], scripts: { test: "node --test" } };
  const checkout = cloneOf(remoteWith({ "package.json": JSON.stringify(published), ...files("-", imports) }));
  writeTree(checkout, files("_", imports));
  const outcome = await cliWithReport(checkout, ["review", "--lane=behaviour"]);
  assertExit(outcome, 1);
  assert.deepEqual(errorsIn(outcome.report), ["lib test: slug.test.js > joins"]);
  assert.match(outcome.stdout, /1 test of lib, failing on the base too/);
});

test("the tests that a release ships are run on the next", async () => {
  const [base, head] = ["-", "_"].map(
    (each) => `lib@file:${packageFolder(manifest, files(each, 'import { test } from "vitest";'))}`,
  );
  const outcome = await cliWithReport(folderWith(), ["diff", "--base", base, "--head", head, "--lane=behaviour"]);
  assertExit(outcome, 1);
  assert.deepEqual(errorsIn(outcome.report), ["lib test: slug.test.js > joins"]);
});
