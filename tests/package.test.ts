import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { npmCli, npmNode } from "../bin/lib/npm.js";
import { writeTree } from "../src/support/files.ts";
import {
  assertExit,
  folderWith,
  imports,
  latestConvex,
  packageRoot,
  runtimeFixture,
  start,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { stockTsc } from "./support/stock-tsc.ts";

const npm = (cwd: string, ...args: string[]) => execFileSync(npmNode(), [npmCli(), ...args], { cwd, stdio: "pipe" });

const packed = folderWith();
npm(packageRoot, "pack", "--no-ignore-scripts", `--pack-destination=${packed}`);
const project = suiteWith({
  "package.json": '{ "type": "module" }',
  ...typeFixture("own", 'test("t", () => expectExact<1>().toBe<2>());'),
  ...runtimeFixture("round", 'test("t", () => expect(1).toBe(1));'),
});
npm(
  project,
  "install",
  "--no-audit",
  "--prefer-offline",
  "--ignore-scripts",
  `convex@${latestConvex}`,
  path.join(packed, readdirSync(packed)[0]),
);
const installed = path.join(project, "node_modules", "convex-compat");
// On the Node that started the tests, which may be one that the launcher has to replace.
const run = (cwd: string, ...args: string[]) =>
  start(cwd, args, {}, [npmNode(), path.join(installed, "bin", "convex-compat.js")]).done;

test("the packed package runs a project's own suite, from its build", async () => {
  assert.deepEqual(
    [existsSync(path.join(installed, "src")), existsSync(path.join(installed, "LICENSE"))],
    [false, true],
  );
  // A stored result would leave the built workers unused.
  const outcome = await run(project, "--no-cache", "--verbose");
  assertExit(outcome, 1);
  assert.match(outcome.stdout, /expected: 2\s+actual: +1.*rerun: npx convex-compat run/s);
  assert.match(outcome.stderr, /pass +runtime round/);
});

test("it ships the whole suite, and runs it", async () => {
  const plan = ["plan", "--profile", "full"];
  const empty = folderWith();
  assert.equal((await run(empty, ...plan)).stdout, (await start(empty, plan).done).stdout);
  assertExit(
    await run(empty, "--fixture=app", "--lane=types", "--with=convex@1.27.0", "--with=typescript@7", "--report=html"),
    0,
  );
});

test("its assertions are typed for an editor", async () => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "NodeNext", types: [] };
  writeTree(project, {
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["a.ts"] }),
    "a.ts": `${imports}expectExact<1>().toBe<1>();\nexpectExact<any>().toBe<1>();
      import { needs } from "convex-compat/needs";
      export const likeVitest: { meta?: { benchmark?: boolean } } = needs({ convex: "1" });`,
  });
  assert.deepEqual(
    (await stockTsc("5.9.3", project)).map(({ line }) => line),
    [3],
  );
});
