import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { npmCli, npmNode } from "../bin/lib/npm.js";
import { listFiles, readTree } from "../src/support/files.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  nativeTypeScript,
  start,
} from "./support/cli.ts";
import { foundingBug, projectWithBuriedBug, snapshot } from "./support/projects.ts";

const fast = ["--with", `typescript@${nativeTypeScript}`];
const onLatest = [...fast, "--with", `convex@${latestConvex}`, "--flags", "exact"];

function npm(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(npmNode(), [npmCli(), ...args], {
    cwd,
    encoding: "utf8",
    // Its scripts need a Node that the packages admit.
    env: {
      ...process.env,
      NO_COLOR: "1",
      PATH: [path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
    },
  });
  return { code: status, stdout, stderr };
}

function installAndTest(cwd: string, ...packages: string[]) {
  assertExit(npm(cwd, "install", "--ignore-scripts", "--prefer-offline", ...packages), 0);
  return npm(cwd, "test");
}

const contentOf = (folder: string) => readTree(folder, listFiles(folder));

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

describe("repro minimize", () => {
  const project = folderWith(projectWithBuriedBug());
  const minimize = [
    "repro",
    "minimize",
    project,
    "--with",
    "convex@1.27.0",
    ...fast,
    "--good",
    "convex@1.27.1",
    "--out",
    "small",
  ];

  test("shrinks a project to 25 lines, whose export fails on 1.27.0 and passes on 1.27.1 under stock tools", async () => {
    const [cwd, before] = [folderWith(), snapshot(project)];
    assertExit(await cli(cwd, minimize), 0);
    assert.deepEqual(snapshot(project), before);
    const small = contentOf(path.join(cwd, "small"));
    const code = Object.entries(small)
      .filter(([file]) => file.endsWith(".ts"))
      .map(([, text]) => text)
      .join("");
    assert.ok(code.split("\n").length <= 25, code);
    assert.doesNotMatch(small["tsconfig.json"] ?? "", /noUnusedLocals/);

    assertExit(await cli(cwd, ["repro", "export", "small", "--out", "report"]), 0);
    const exported = path.join(cwd, "report");
    assert.match(
      readFileSync(path.join(exported, "ISSUE.md"), "utf8"),
      /\| convex \| 1\.27\.0 \|[\s\S]*exactOptionalPropertyTypes[\s\S]*TS2375[\s\S]*\*\*FAIL\*\*/,
    );
    assert.match(installAndTest(exported).stdout, /error TS2375/);
    assertExit(installAndTest(exported, "convex@1.27.1"), 0);
  });

  test("keeps its best result when out of time, and when interrupted", async () => {
    const [late, stopped] = [folderWith(), folderWith()];
    assert.match((await cli(late, [...minimize, "--max-time", "1", "--no-cache"])).stderr, /Out of time/);
    const running = start(stopped, [...minimize, "--no-cache"]);
    while ((running.output.stderr.match(/lines in/g) ?? []).length < 2) await once(running.child.stderr, "data");
    running.child.kill("SIGINT");
    assertRefused(await running.done, /The smallest result so far is in small/, 130);
    assert.ok(listFiles(path.join(stopped, "small")).length < listFiles(project).length);
    for (const cwd of [late, stopped]) assertExit(await cli(cwd, ["check", "small", "--with", "convex@1.27.0"]), 1);
  });

  test("refuses what passes, what --good does not cure, and a result inside the source", async () => {
    const cwd = folderWith({ "fine.ts": "export {};", "wrong.ts": "export const a: 1 = 2;" });
    assertRefused(await cli(cwd, ["repro", "minimize", "fine.ts", ...onLatest]), /nothing to minimize/);
    assertRefused(
      await cli(cwd, ["repro", "minimize", "wrong.ts", ...onLatest, "--good", "convex@1.27.0"]),
      /fails in the same way with --good/,
    );
    assertRefused(
      await cli(cwd, ["repro", "minimize", project, "--out", path.join(project, "small")]),
      /must stay as it is/,
    );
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
