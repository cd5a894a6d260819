import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { assertExit, assertRefused, cli, cliWithReport, folderWith, latestConvex } from "./support/cli.ts";
import { contentOf, fast, installAndTest, onLatest } from "./support/exported.ts";
import { foundingBug } from "./support/projects.ts";

describe("repro new", () => {
  for (const from of [[], ["--from", "optional-fields"]]) {
    test(`writes a folder that passes ${from.join(" ")}`, async () => {
      const cwd = folderWith();
      assertExit(await cli(cwd, ["repro", "new", "mine", ...from]), 0);
      const run = await cliWithReport(cwd, ["check", "mine", ...onLatest]);
      assertExit(run, 0);
      assert.deepEqual(
        run.report.cells.map(({ lane }) => lane),
        from.length > 0 ? ["types", "tsd", "runtime"] : ["types", "runtime"],
      );
    });
  }

  test("overwrites nothing", async () => {
    assertRefused(await cli(folderWith({ "mine/a.ts": "" }), ["repro", "new", "mine"]), /mine already exists/);
  });
});

describe("repro export", () => {
  test("a type test of the suite needs nothing of ours", async () => {
    const cwd = folderWith();
    const id = "type-tests/optional-fields/shapes.test-d.ts > a nested object > Doc";
    assertExit(await cli(cwd, ["repro", "export", id, ...fast, "--out", "report"]), 0);
    const exported = path.join(cwd, "report");
    assert.doesNotMatch(readFileSync(path.join(exported, "package.json"), "utf8"), /convex-compat|[~^]\d/);
    assert.equal(
      installAndTest(exported)
        .stdout.match(/error TS\d+.*/g)
        ?.filter((line) => line.includes("TypesDiffer")).length,
      1,
    );
    assertExit(installAndTest(exported, "convex@1.27.1"), 0);
  });

  test("a runtime test of the suite fails alone under vitest", async () => {
    const cwd = folderWith();
    const id = "runtime-tests/values/validation.test.ts > an args validator > rejects a wrong value in a record";
    assertExit(await cli(cwd, ["repro", "export", id, "--with", `convex@${latestConvex}`, "--out", "report"]), 0);
    const outcome = installAndTest(path.join(cwd, "report"));
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /\b1 failed \| \d+ skipped/);
  });

  test("copies no .env file and no credential", async () => {
    const key = `prod:calm-otter-1|${"e".repeat(40)}`;
    const cwd = folderWith({
      "bug/.env.local": "TOKEN=hunter2",
      "bug/.npmrc": "_authToken=hunter2",
      "bug/service-account.json": '{ "private_key": "hunter2" }',
      "bug/a.ts": `import account from "./service-account.json";\nexport const keys = [account.private_key, "${key}"];\n${foundingBug}`,
    });
    const outcome = await cli(cwd, ["repro", "export", "bug", ...fast, "--set", "resolveJsonModule=true"]);
    assertExit(outcome, 0);
    assert.match(outcome.stderr, /a\.ts looked like it held a credential/);
    const exported = path.join(cwd, "bug-export");
    assert.doesNotMatch(JSON.stringify(contentOf(exported)), /hunter2|calm-otter/);
    assert.deepEqual(
      [".env.local", ".npmrc"].filter((file) => existsSync(path.join(exported, file))),
      [],
    );
  });
});
