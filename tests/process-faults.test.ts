import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  assertExit,
  cellOf,
  cliWithReport,
  folderWith,
  packageRoot,
  runtimeFixture,
  start,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";
import { until } from "./support/wait.ts";

test("a compiler that hangs, crashes or runs out of memory is charged to its own cell, and is not stored", async () => {
  const real = path.join(packageRoot, "node_modules", "typescript");
  const wrapper = `const ts = require(${JSON.stringify(real)});
    module.exports = Object.create(ts, { createProgram: { value(options) {
      const has = (name) => options.rootNames.some((file) => file.includes("types." + name));
      if (has("crash")) process.kill(process.pid, "SIGKILL");
      if (has("greedy")) for (const kept = []; ; ) kept.push(new Array(1e6).fill(0.5));
      if (has("hang")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      return ts.createProgram(options);
    } } });`;
  const compiler = packageFolder({ name: "typescript", version: "5.9.3" }, { "index.js": wrapper });
  const suite = suiteWith(Object.assign({}, ...["crash", "fine", "greedy", "hang"].map((name) => typeFixture(name))));
  const args = ["run", "--with", `typescript@file:${compiler}`, "--timeout", "20", "--memory", "256"];
  const outcome = await cliWithReport(suite, args);
  assertExit(outcome, 3);
  assert.equal(cellOf(outcome.report, "fine").status, "pass");
  assert.match(cellOf(outcome.report, "crash").reason, /crashed/);
  assert.match(cellOf(outcome.report, "greedy").reason, /out of memory/);
  assert.match(cellOf(outcome.report, "hang").reason, /Stopped after 20 s/);
  const again = await cliWithReport(suite, [...args, "--fixture", "crash", "--fixture", "fine"]);
  assert.equal(again.report.timing.storedCells, 1);
});

test("a test that kills its process is never a pass, and its neighbour still runs", async () => {
  const outcome = await cliWithReport(
    suiteWith({
      ...runtimeFixture("crash", 'test("t", () => { expect(1).toBe(1); process.kill(process.pid, "SIGKILL"); });'),
      ...runtimeFixture("fine", 'test("t", () => expect(1).toBe(1));'),
    }),
  );
  assert.match(cellOf(outcome.report, "crash").status, /error|fail/);
  assert.equal(cellOf(outcome.report, "fine").status, "pass");
});

test("SIGINT ends a test that spins, and stores nothing of it", async () => {
  const marker = path.join(folderWith(), "pid");
  const code = `import { existsSync, writeFileSync } from "node:fs";
    test("t", () => {
      const marker = ${JSON.stringify(marker)};
      if (!existsSync(marker)) for (writeFileSync(marker, String(process.pid)); ; );
      expect(1).toBe(2);
    });`;
  const suite = suiteWith(runtimeFixture("spin", code));
  const { child, output, done } = start(suite, ["run"]);
  await until(
    () => existsSync(marker) && readFileSync(marker, "utf8"),
    () => output.stdout + output.stderr,
  );
  const pid = Number(readFileSync(marker, "utf8"));
  child.kill("SIGINT");
  assertExit(await done, 130);
  const isAlive = () => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  await until(
    () => !isAlive(),
    () => "the test's process is left",
  );
  assertExit(await cliWithReport(suite), 1);
});
