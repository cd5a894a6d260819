import assert from "node:assert/strict";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { assertExit, assertRefused, cli, cliWithReport, shipped, suiteWith, typeFixture } from "./support/cli.ts";

const json = (value: object) => JSON.stringify(value, null, 2);
const { support, tools } = shipped.matrix;
const files = {
  ...typeFixture("a", 'test("café", () => {\n  expectExact<{ a?: 1 | undefined }>().toBe<{ a?: 1 }>();\n});\n'),
  "matrix.json": json({ axes: { convex: ["latest"], typescript: ["7"], flags: ["own"] }, support, tools }),
  "base.json": json({ compilerOptions: { strict: true, exactOptionalPropertyTypes: true } }),
  "tsconfigs/own.json": json({ extends: "../base.json", compilerOptions: { skipLibCheck: true } }),
  "known-issues/one.json": json({
    title: "Café",
    package: "convex",
    failures: [{ tests: ["type-tests/a/main.test-d.ts > café"], errors: ["at .a: expected 1, got 1 | undefined"] }],
  }),
};

const ways = {
  "a BOM and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "comments and trailing commas": (text, file) =>
    file.endsWith(".json") ? `// note\n${text.replace(/\n}$/, ", /* end */\n}")}` : text,
};

const clean = await cliWithReport(suiteWith(files));

for (const [name, save] of Object.entries(ways)) {
  test(`files saved with ${name} give the same report`, async () => {
    assert.equal(clean.report.cells[0].status, "known");
    const suite = suiteWith({});
    writeTree(suite, Object.fromEntries(Object.entries(files).map(([file, text]) => [file, save(text, file)])));
    const outcome = await cliWithReport(suite);
    assertExit(outcome, 0);
    assert.deepEqual(
      [outcome.report.cells, outcome.report.knownIssues],
      [clean.report.cells, clean.report.knownIssues],
    );
  });
}

test("a file past the size limit is refused", async () => {
  assertRefused(await cli(suiteWith(typeFixture("a", " ".repeat(17 * 2 ** 20)))), /over the limit of 16 MiB/);
});

test("a matrix past the cell limit is refused", async () => {
  const versions = (major: number) => Array.from({ length: 120 }, (_, minor) => `${major}.${minor}.0`);
  const axes = { convex: versions(1), typescript: versions(5), flags: ["*"] };
  assertRefused(await cli(suiteWith(typeFixture("a", undefined, { packages: {} }), axes), ["plan"]), /100,?000/);
});
