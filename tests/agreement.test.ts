import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertExit, cli, cliWithReport, folderWith, latestConvex, packageRoot } from "./support/cli.ts";
import { onLatestConvex } from "./support/projects.ts";

const lane = ["--lane", "agreement", "--fixture", "values", "--with", "convex@1.27.0"];

test("generation alone finds the founding bug and unvalidated records, each shrunk", async () => {
  const outcome = await cliWithReport(packageRoot, ["run", ...lane, "--no-known-issues", "--report", "markdown"]);
  assertExit(outcome, 1);
  const failed = outcome.report.cells[0].tests.filter(({ status }) => status === "fail");
  assert.ok(failed.some(({ id }) => id.endsWith("type with the flag > v.object({ a: v.optional(v.string()) })")));
  assert.ok(failed.some(({ id }) => /v\.record\(v\.string\(\), v\.\w+\(\)\)/.test(id)));
  assert.match(outcome.stdout, /\| record \|/);
});

test("known issues account for every finding, and one can be exported", async () => {
  const outcome = await cliWithReport(packageRoot, ["run", ...lane]);
  assertExit(outcome, 0);
  const { id } = outcome.report.cells[0].tests.find(
    ({ knownIssue }) => knownIssue === "optional-fields-hold-undefined",
  );
  const out = path.join(folderWith(), "out");
  assertExit(await cli(packageRoot, ["repro", "export", id, ...lane, "--out", out]), 0);
  assert.match(readFileSync(path.join(out, "repro.ts"), "utf8"), /v\.optional\(v\.string\(\)\)/);
});

test("an old convex-test is not run in the process of a newer one", async () => {
  const versions = ["--with", `convex@${latestConvex}`, "--with", "convex@1.27.0"];
  const args = ["run", "--lane=agreement", "--fixture=values", "--runs=3", "--jobs=2", "--no-cache", ...versions];
  assertExit(await cliWithReport(packageRoot, args), 0);
});

test("check generates documents for each table of a project", async () => {
  const project = folderWith({
    "package.json": onLatestConvex,
    "convex/schema.ts": `import { defineSchema, defineTable } from "convex/server";
      import { type Validator, v } from "convex/values";
      export default defineSchema({
        honest: defineTable({ name: v.string(), tags: v.optional(v.array(v.int64())) }),
        lying: defineTable({ age: v.string() as unknown as Validator<number> }),
      });`,
  });
  const outcome = await cliWithReport(project, ["check", ".", "--lane=agreement", `--with=convex@${latestConvex}`]);
  assertExit(outcome, 1);
  const failed = outcome.report.cells[0].tests.filter(({ status }) => status === "fail").map(({ id }) => id);
  assert.match(failed.join("\n"), /lying/);
  assert.doesNotMatch(failed.join("\n"), /honest/);
});
