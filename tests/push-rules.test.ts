// What a deployment would refuse, through the command line.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { generateFixture } from "../src/checks/push/fixture-codegen.ts";
import { rules } from "../src/checks/push/rules/all.ts";
import { problemOfExpression } from "../src/checks/push/rules/cron-expression.ts";
import { createPackageSource } from "../src/engine/installs/registry.ts";
import { makePlan } from "../src/suite/plan/plan.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import {
  assertExit,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  packageRoot,
  shipped,
  testOf,
} from "./support/cli.ts";
import { editedConvex, json, onLatestConvex } from "./support/projects.ts";
import { examples, projectOf } from "./support/push-examples.ts";
import { installer } from "./support/stock-tsc.ts";

const rulesIn = ({ stdout }) => [...stdout.matchAll(/title=push rule%3A ([\w-]+)/g)].map(([, name]) => name).sort();
const generate = (files) => cli(folderWith(files), ["generate", "--report=github"]);

for (const isAlone of [false, true]) {
  test(`one run names each refused example once (${isAlone ? "those that hide others" : "most"})`, async () => {
    const chosen = Object.entries(examples).filter(([, { alone }]) => alone === isAlone);
    const outcome = await generate(projectOf(chosen.map(([, { refused }]) => refused)));
    assertExit(outcome, 1);
    assert.deepEqual(rulesIn(outcome), chosen.map(([name]) => name).sort(), outcome.stderr);
  });
}

test("every accepted example passes, without a warning", async () => {
  const outcome = await generate(projectOf(Object.values(examples).map(({ accepted }) => accepted)));
  assertExit(outcome, 0);
  assert.equal(outcome.stderr.match(/^warning.*/m), null);
});

const large = {
  "module-count": [(count) => ({ bundles: Array(count).fill({ path: "a.js" }) }), 4097, 4096],
  "code-size": [(count) => ({ bundles: [{ source: " ".repeat(count) }] }), 230e6, 230e6 - 1],
  "table-count": [(count) => ({ schema: { tables: Array(count) } }), 10_001, 10_000],
};

test("the limits that are too large for a project hold at their edge", () => {
  for (const [name, [make, over, at]] of Object.entries(large)) {
    const { check } = rules.find((rule) => rule.name === name);
    assert.deepEqual([check(make(over)).length, check(make(at)).length], [1, 0], name);
  }
});

test("each rule has examples, and a row in the docs", () => {
  const names = rules.map(({ name }) => name).sort();
  assert.deepEqual([...Object.keys({ ...examples, ...large }), "node-version"].sort(), names);
  const docs = readFileSync(path.join(packageRoot, "docs/deploy.md"), "utf8");
  assert.deepEqual(docs.match(/(?<=^\| `)[\w-]+(?=` \|)/gm).sort(), names);
});

test("cron expressions follow the deployment's parser, not crontab's", () => {
  const accepted = [
    "0 0 29 feb *",
    "1,2-5/2 */23 LW JAN-MAR FRI#5",
    "0 0 L-30W * 6L",
    "0 0 31 2 1",
    "00 9 15W * mon-fri",
  ];
  const refused = [
    "* * * *",
    " * * * * *",
    "@daily",
    "0 0 30 2 *",
    "*/60 * * * *",
    "*,1 * * * *",
    "0 0 ? * *",
    "0 0 0 * *",
  ];
  assert.deepEqual([...accepted, ...refused].filter(problemOfExpression), refused);
});

const server =
  'import { actionGeneric, defineSchema, defineTable, queryGeneric } from "convex/server";\nimport { v } from "convex/values";\n';
const withHyphen = {
  "convex/user-tools.ts": `${server}export const f = queryGeneric(() => 1);`,
  "convex/schema.ts": `${server}export default defineSchema({\n  notes: defineTable({ text: v.string() })\n    .index("by_author", ["author"]),\n});`,
};

test("a refusal names the file, the line, the rule and the fix, on a convex that pushes nothing from codegen too", async () => {
  for (const convex of [latestConvex, "1.27.0"]) {
    const folder = folderWith({
      "app/package.json": json({ type: "module", dependencies: { convex } }),
      ...Object.fromEntries(Object.entries(withHyphen).map(([file, code]) => [`app/${file}`, code])),
      "app/lib/glob.ts": "\nexport const all = import.meta.glob;",
      "app/convex/a.ts": 'export * from "../lib/glob";',
      "app/convex/b.ts": 'export * from "../lib/glob";',
    });
    const outcome = await cli(folder, ["generate", "app", "--report=github"]);
    assertExit(outcome, 1);
    assert.deepEqual(outcome.stdout.match(/file=[^,]+,line=\d+/g), [
      "file=app/convex/schema.ts,line=5",
      "file=app/convex/user-tools.ts,line=1",
      "file=app/lib/glob.ts,line=2",
    ]);
    assert.match(
      outcome.stderr,
      /schema\.ts:5:13 \(index-field-missing\)\n.*\n.*"author", which the table does not have\.\n +Add the field/,
    );
    assert.equal(existsSync(path.join(folder, "app/convex/_generated")), false);
  }
});

test("check fails on a refusal, still checks the types, and does not blame an upgrade for it", async () => {
  const folder = folderWith({
    "package.json": onLatestConvex,
    ...withHyphen,
    "convex/wrong.ts": "export const a: string = 1;",
  });
  const alone = await cliWithReport(folder, ["check", ".", `--with=convex@${latestConvex}`]);
  assertExit(alone, 1);
  const [cell] = alone.report.cells;
  assert.deepEqual(
    testOf(cell, "convex codegen").diagnostics.map(({ rule }) => rule),
    ["index-field-missing", "module-path"],
  );
  assert.equal(testOf(cell, "wrong.ts").status, "fail");
  const upgrade = await cli(folder, ["check", ".", "--with=convex@1.41.0", "--regressions-only", "--no-advice"]);
  assertExit(upgrade, 0);
});

test("what only looks wrong is accepted, and the generated code is a deployment's", async () => {
  const counter = 'import { seen } from "../lib/state";\nif (seen.push(1) > 1) throw new Error("shared");';
  const folder = folderWith({
    "package.json": onLatestConvex,
    "convex.json": json({ codegen: { staticDataModel: true } }),
    "lib/state.ts": "export const seen = [];",
    "convex/one.ts": counter,
    "convex/two.ts": counter,
    "convex/schema.ts": `${server}export default defineSchema({ t: defineTable({ _id: v.id("t"), _hidden: v.string(), shown: v.string() }) });`,
    "convex/bytes.ts": `import { convexToJson } from "convex/values";
      export const both = [new Float32Array(1).buffer, new TextEncoder().encode("a").buffer].map((each) => convexToJson(each));
      export const mark = PerformanceMark.name;`,
    "convex/convex.config.ts": `import { defineApp } from "convex/server";\nimport { v } from "convex/values";
      export default defineApp({ env: { ZEBRA: v.string(), APPLE: v.string() } });`,
  });
  assertExit(await cli(folder, ["generate"]), 0);
  const read = (file) => readFileSync(path.join(folder, "convex/_generated", file), "utf8");
  assert.match(read("server.d.ts"), /APPLE[\s\S]*ZEBRA/);
  assert.deepEqual([/shown/.test(read("dataModel.d.ts")), /_hidden/.test(read("dataModel.d.ts"))], [true, false]);
});

test("in diff, a candidate that makes a fixture's push refusable is a regression", async () => {
  const head = await editedConvex({
    "dist/esm/server/schema.js": ["indexes: this.indexes,", "indexes: [...this.indexes, ...this.indexes],"],
  });
  const sides = ["--base", `convex@${latestConvex}`, "--head", `convex@file:${head}`];
  const outcome = await cliWithReport(packageRoot, ["diff", ...sides, "--fixture=pushed", "--lane=runtime"]);
  assertExit(outcome, 1);
  assert.ok(outcome.report.comparison.changes.some(({ test }) => test === "convex codegen"));
  assert.match(outcome.stdout, /\(index-name-repeated\)/);
});

test("every fixture would deploy", async () => {
  const fixtures = shipped.fixtures.filter(({ functionsDir }) => functionsDir !== null);
  const selection = { ...selectProfile("pr"), fixtures: fixtures.map(({ name }) => name) };
  const { cells } = await makePlan(shipped, selection, createPackageSource({ offline: false }));
  const found = [];
  for (const fixture of fixtures) {
    const newest = cells.findLast((cell) => cell.fixture === fixture.name && !cell.skip);
    const { violations = [] } = await generateFixture(fixture, await installer.ensure(newest.set));
    found.push(...violations.map(({ file, problem }) => `${fixture.name} ${file}: ${problem}`));
  }
  assert.deepEqual(found, []);
});

test("what hangs on a variable that was not given is a gap, and what does not stays a refusal", async () => {
  const files = (expression) => ({
    ...projectOf([
      { crons: `crons.crons.a = { name: "jobs:tick", args: [{}], schedule: { type: "cron", cron: ${expression} } };` },
    ]),
    "convex/auth.config.ts": "console.log(process.env.PROBED);\nexport default { providers: [] };",
  });
  const open = await generate(files("process.env.SCHEDULE"));
  assertExit(open, 3);
  assert.match(open.stdout, /cron-expression at convex\/crons\.ts:\d+ depends on SCHEDULE\. Give it with --env/);
  assert.match(open.stdout, /auth\.config reads PROBED without need/);
  const refused = await generate({
    ...files('(process.env.SCHEDULE, "never")'),
    "convex.json": json({ node: { nodeVersion: "18" } }),
  });
  assert.deepEqual(rulesIn(refused), ["cron-expression", "node-version"]);
});

test("a module of Node is traced to the module that lacks its directive, and types are said to be unchecked", async () => {
  const outcome = await generate({
    "package.json": onLatestConvex,
    "convex/a.ts": 'export * from "./account";',
    "convex/account.ts": '\nexport { digest } from "./hash";',
    "convex/hash.ts": '"use node";\nexport { createHash as digest } from "node:crypto";',
  });
  assert.deepEqual(outcome.stdout.match(/file=[^,]+,line=\d+/g), ["file=convex/account.ts,line=2"]);
  assert.match(outcome.stderr, /convex\/account\.ts -> convex\/hash\.ts -> node:crypto.*Not checked: Types/s);
});
