import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import {
  assertExit,
  assertRefused,
  cellOf,
  cli,
  cliWithReport,
  folderWith,
  passing,
  suiteWith,
  testOf,
  typeFixture,
} from "./support/cli.ts";
import { library, usesLibrary } from "./support/library.ts";
import { packFolder, startRegistry } from "./support/registry.ts";

describe("--with", () => {
  const suite = suiteWith(usesLibrary);
  const run = (spec: string) => cliWithReport(suite, ["run", "--with", `library@${spec}`]);

  test("takes a folder, a tarball or a URL, and tells candidates of one version apart by content", async () => {
    const folder = library(42);
    const first = await run(`file:${folder}`);
    assertExit(first, 0);
    const packed = await run(`file:${packFolder(folder)}`);
    assert.equal(packed.report.cells[0]?.id, first.report.cells[0]?.id);

    const server = await startRegistry();
    server.tampered.set("/build.tgz", readFileSync(packFolder(folder)));
    const downloaded = await run(`${server.url}/build.tgz?token=secret`);
    assertExit(downloaded, 0);
    assert.doesNotMatch(JSON.stringify(downloaded), /secret/);

    writeFileSync(path.join(folder, "index.d.ts"), "export type Answer = 41;");
    assertExit(await run(`file:${folder}`), 1);
    server.tampered.set("/build.tgz", readFileSync(packFolder(folder)));
    assertExit(await run(`${server.url}/build.tgz?token=secret`), 1);
  });

  test("runs none of a candidate's scripts", async () => {
    const marker = path.join(folderWith(), "ran");
    const script = `node -e "fs.writeFileSync(process.env.MARKER, '')"`;
    const scripts = Object.fromEntries(
      ["preinstall", "install", "postinstall", "prepare", "prepack"].map((name) => [name, script]),
    );
    const env = { MARKER: marker, npm_config_ignore_scripts: "false" };
    // A fresh version, since a cached install would prove nothing.
    const folder = library(42, { scripts, version: `1.0.${Date.now()}` });
    assertExit(await cli(suite, ["run", "--with", `library@file:${folder}`], env), 0);
    assert.equal(existsSync(marker), false);
  });

  test("refuses another package, and reports a corrupt tarball", async () => {
    assertRefused(
      await cli(suite, ["run", "--with", `convex@file:${library(42)}`]),
      /holds the package "library", not "convex"/,
    );
    const tarball = packFolder(library(42));
    writeFileSync(tarball, readFileSync(tarball).subarray(0, 100));
    const outcome = await run(`file:${tarball}`);
    assertExit(outcome, 3);
    assert.match(cellOf(outcome.report, "a").reason ?? "", /is corrupt or is not an npm tarball/);
  });
});

test("_generated is the work of the convex under test, and a component definition does not stop it", async () => {
  const code = `import type * as server from "../../fixtures/a/convex/_generated/server.js";
    test("env", () => expectExact<"env" extends keyof typeof server ? true : false>().toBe<true>());`;
  const files = {
    ...typeFixture("a", code),
    "fixtures/a/convex/convex.config.ts": 'import { defineApp } from "convex/server";\nexport default defineApp();',
    "fixtures/a/convex/_generated/server.d.ts": "export declare const env: 1;",
  };
  const { report } = await cliWithReport(suiteWith(files, { convex: ["1.27.0", "latest"] }), ["run"], {
    CONVEX_DEPLOYMENT: "dev:unused",
  });
  assert.deepEqual(
    report.cells.map((cell) => testOf(cell, "env").status),
    ["fail", "pass"],
  );
});

test("a stored result serves only the same input", async () => {
  const unique = `// ${Date.now()}\n${passing}`;
  const suite = suiteWith({
    ...typeFixture("a", unique),
    ...typeFixture("b", unique),
    "type-tests/a/helper.ts": "export {};",
  });
  const stored = async (...args: string[]) => (await cliWithReport(suite, ["run", ...args])).report.timing.storedCells;
  assert.deepEqual(
    [await stored(), await stored(), await stored("--no-cache"), await stored("--set", "strict=false")],
    [0, 2, 0, 0],
  );
  writeFileSync(path.join(suite, "type-tests/a/helper.ts"), "export const a: 1 = 2;");
  const edited = await cliWithReport(suite);
  assert.deepEqual([edited.code, edited.report.timing.storedCells], [1, 1]);
});

test("--report json owns stdout, and progress is plain lines on stderr", async () => {
  const { stdout, stderr } = await cli(suiteWith(typeFixture("a")), ["run", "--no-cache", "--report", "json"]);
  assert.equal(JSON.parse(stdout).formatVersion, 1);
  assert.match(stderr, /^\[1\/1\] pass +types a convex@[^\r]*default\n$/m);
  assert.equal(stderr.includes("\x1b"), false);
});

test("the declaration flag set really emits", async () => {
  const files = { ...typeFixture("a"), "fixtures/a/a.ts": "export const a = new (class { private hidden = 1; })();" };
  const { report } = await cliWithReport(
    suiteWith(files, { typescript: ["5.0.3", "7"], flags: ["default", "declaration"] }),
  );
  const codes = report.cells.map((cell) => testOf(cell, "a.ts").diagnostics.map(({ code }) => code));
  assert.deepEqual(codes, [[], ["TS4094"], [], ["TS4094"]]);
});
