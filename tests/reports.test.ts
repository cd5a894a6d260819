import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import MarkdownIt from "markdown-it";
import { SaxesParser } from "saxes";
import { assertExit, assertRefused, cli, folderWith, packageRoot } from "./support/cli.ts";
import { hostile, hostileRun } from "./support/hostile-report.ts";

const { report, stdout: terminal } = await hostileRun();

async function render(format: string, data = report): Promise<string> {
  const outcome = await cli(folderWith({ "r.json": JSON.stringify(data) }), ["report", "r.json", "--report", format]);
  assertExit(outcome, 1);
  return outcome.stdout;
}

test("json follows the published schema, and keeps names as they are", async () => {
  const schema = JSON.parse(readFileSync(path.join(packageRoot, "schemas", "report.schema.json"), "utf8"));
  const validate = new (schema.$schema.includes("2020") ? Ajv2020 : Ajv)({ strict: false }).compile(schema);
  assert.ok(validate(report), JSON.stringify(validate.errors));
  assert.equal(validate({ ...report, cells: [{}] }), false);
  assert.equal(report.cells.flatMap((cell) => cell.tests).filter(({ id }) => id.endsWith(hostile)).length, 2);
  assert.deepEqual(JSON.parse(await render("json")), report);
});

test("a square of the grid counts the tests that have its status", async () => {
  assert.match(terminal, /fail 1 +fail 1\n"fail 1" means that 1 test fails\./);
  const [cell] = report.cells;
  const twins = { ...report, cells: [cell, { ...cell, id: "twin" }] };
  assert.match(await render("markdown", twins), /\| \*\*fail 2\*\* \|\n\n"fail 2" means that 2 tests fail/);
});

test("junit is well-formed, and its counts match its elements", async () => {
  const elements = [];
  const parser = new SaxesParser();
  parser.on("opentag", (tag) => elements.push(tag));
  parser.write(await render("junit")).close();
  const named = (name: string) => elements.filter((element) => element.name === name);
  assert.deepEqual([named("script").length, named("failure").length], [0, 2]);
  assert.equal(elements[0].attributes.failures, "2");
  assert.equal(elements[0].attributes.tests, String(named("testcase").length));
  assert.equal(
    named("testcase").filter(({ attributes }) => attributes.name.includes(hostile.split("\n")[0])).length,
    2,
  );
});

test("markdown leads with the verdict, and shows names as text", async () => {
  const markdown = await render("markdown");
  assert.match(markdown, /^## .*Failed/);
  const html = new MarkdownIt({ html: true }).render(markdown);
  assert.doesNotMatch(html, /<script|<img|<h1|href="y"/);
  assert.match(html, /&lt;script&gt;/);
  assert.match(html, /<details>/);
});

test("markdown fits a GitHub comment however much fails", async () => {
  const [cell] = report.cells;
  const failed = cell.tests.find(({ status }) => status === "fail");
  const tests = Array.from({ length: 3000 }, (_, index) => ({ ...failed, id: `${failed.id} ${index}` }));
  const markdown = await render("markdown", { ...report, cells: [{ ...cell, tests }] });
  assert.ok(markdown.length > 10_000 && markdown.length <= 65_536, `${markdown.length} characters`);
  assert.equal(markdown.split("<details>").length, markdown.split("</details>").length);
});

test("github prints the verdict, one annotation for each failure, and nothing that a name injects", async () => {
  const [verdict, ...commands] = (await render("github"))
    .split("\n")
    .filter((line) => line.trimStart().startsWith("::"));
  assert.match(verdict, /^::error title=convex-compat::Failed/);
  assert.equal(commands.length, 2);
  for (const line of commands) assert.match(line, /^::error file=[\w-]+\/[ab]\/main\.test(-d)?\.ts,line=2,.*%0A/);
});

test("the terminal gets no escape sequence or workflow command from a name", () => {
  assert.match(terminal, /<script>/);
  assert.doesNotMatch(terminal, /^\s*::error/m);
  assert.equal(terminal.includes("\u001b"), false);
});

test("regressions and fixes are grouped by cause, and a cause stays text", async () => {
  const [cell] = report.cells;
  const failing = cell.tests.find(({ status }) => status === "fail");
  const tests = ["a.ts > one", "a.ts > two"].map((id) => ({ ...failing, id }));
  const changes = [
    ...tests.map(({ id }) => ({ kind: "regression", test: id, cell: cell.id, baseCell: cell.id })),
    { kind: "fix", test: failing.id, cell: cell.id, baseCell: cell.id },
  ];
  const compared = { ...report, cells: [{ ...cell, tests }], comparison: { base: "b", baseCells: [cell], changes } };
  const text = await render("terminal", compared);
  assert.equal(text.match(/^REGRESSION/gm)?.length, 1);
  assert.match(text, /^FIXED 1 test: this failure is gone: `1` becomes `"<script>/m);
  const html = new MarkdownIt({ html: true }).render(await render("markdown", compared));
  assert.match(html, /<li>2 tests: `1` becomes `&quot;&lt;script&gt;/);
  assert.doesNotMatch(html, /<script|<img/);
});

test("a file that is no report is refused", async () => {
  const folder = folderWith({ "cut.json": '{"formatVersion": 1, "ce', "other.json": '{"formatVersion": 1}' });
  assertRefused(await cli(folder, ["report", "cut.json"]), /cut\.json is not JSON/);
  assertRefused(await cli(folder, ["report", "other.json"]), /other\.json is not a report/);
});
