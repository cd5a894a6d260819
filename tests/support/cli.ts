// Runs the command line on small suites in temporary folders.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after } from "node:test";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { CellReport, Report, TestReport } from "../../src/model/report.ts";
import { loadSuite, shippedMatrixFile } from "../../src/suite/suite.ts";
import { type FileTree, writeTree } from "../../src/support/files.ts";
import { closePools } from "./lasting-pool.ts";

export { packageRoot };
export const launcher = path.join(packageRoot, "bin", "convex-compat.js");
export const shipped = loadSuite(shippedMatrixFile);
export const latestConvex = shipped.lock["convex@latest"] as string;
export const nativeTypeScript = shipped.lock["typescript@7"] as string;
export const compilers = ["5.0.3", "5.5.4", "5.9.3", "6.0.3", nativeTypeScript];
/** For a long run: other test files fill the cores, and a second worker would only load each compiler again. */
export const oneWorker = "--jobs=1";

const temporaryRoot = realpathSync.native(mkdtempSync(path.join(tmpdir(), "convex-compat-test-")));
process.on("exit", () => rmSync(temporaryRoot, { recursive: true, force: true, maxRetries: 3 }));

/** The name has a space and a non-ASCII letter, so that every test covers such paths. */
export function folderWith(files: FileTree = {}): string {
  const folder = mkdtempSync(path.join(temporaryRoot, "a café "));
  writeTree(folder, files);
  return folder;
}

/** A suite on the latest convex and the fastest compiler. It shares its installs with the shipped suite. */
export function suiteWith(files: FileTree, axes: object = {}, more: object = {}): string {
  const { support, tools } = shipped.matrix;
  const matrix = {
    axes: { convex: ["latest"], typescript: ["7"], flags: ["default"], ...axes },
    support,
    tools,
    ...more,
  };
  const folder = folderWith({ "matrix.json": JSON.stringify(matrix, null, 2), ...files });
  copyFileSync(shipped.lockFile, path.join(folder, "matrix.lock.json"));
  return folder;
}

export const imports = 'import { describe, expectExact, expectTypeOf, fileNeeds, test } from "convex-compat/assert";\n';
export const passing = 'test("passes", () => { expectExact<1>().toBe<1>(); });\n';

/** A fixture without functions, and one type test file whose code starts on line 2. */
export function typeFixture(name: string, code: string = passing, manifest: object = {}): FileTree {
  return {
    [`fixtures/${name}/fixture.json`]: JSON.stringify(manifest),
    [`type-tests/${name}/main.test-d.ts`]: imports + code,
  };
}

export function runtimeFixture(name: string, code: string): FileTree {
  return {
    [`fixtures/${name}/fixture.json`]: "{}",
    [`runtime-tests/${name}/main.test.ts`]: `import { beforeAll, describe, expect, test } from "vitest";\n${code}`,
  };
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export function start(cwd: string, args: string[], env: object = {}, command = [process.execPath, launcher]) {
  const [program = "", ...prefix] = command;
  const { FORCE_COLOR: _color, NODE_TEST_CONTEXT: _context, ...inherited } = process.env;
  const child = spawn(program, [...prefix, ...args], { cwd, env: { ...inherited, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const done = new Promise<Outcome>((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, done };
}

let hasLaunched = false;
let isBusy = false;
after(() => closePools());

/** A test file's first command goes through the launcher, as does any with an environment of its own. */
export async function cli(cwd: string, args: string[] = [], env: object = {}): Promise<Outcome> {
  if (isBusy || !hasLaunched || Object.keys(env).length > 0) {
    hasLaunched = true;
    return start(cwd, args, env).done;
  }
  isBusy = true;
  try {
    return await (await import("./in-process.ts")).runInProcess(cwd, args);
  } finally {
    isBusy = false;
  }
}

/** The terminal report is on stdout, and the JSON report in `report`. */
export async function cliWithReport<Data = Report>(cwd: string, args: string[] = ["run"], env: object = {}) {
  const file = path.join(folderWith(), "report.json");
  const outcome = await cli(cwd, [...args, "--report", `json=${file}`], env);
  assert.ok(existsSync(file), `no report was written:\n${outcome.stderr}`);
  return { ...outcome, report: JSON.parse(readFileSync(file, "utf8")) as Data };
}

export function assertExit(outcome: Outcome, code: number): void {
  assert.equal(outcome.code, code, `exit code ${outcome.code}, not ${code}:\n${outcome.stdout}\n${outcome.stderr}`);
}

export function assertRefused(outcome: Outcome, message: RegExp, code = 2): void {
  assertExit(outcome, code);
  assert.match(outcome.stderr, message);
  assert.doesNotMatch(outcome.stderr, /\n\s+at .*:\d+:\d+/, "a stack trace was printed");
}

export function cellOf(report: Pick<Report, "cells">, fixture: string): CellReport {
  const cell = report.cells.find((each) => each.fixture === fixture);
  assert.ok(cell, `no cell for ${fixture}`);
  return cell;
}

export function testOf(cell: CellReport, idEnding: string): TestReport {
  const found = cell.tests.find(
    ({ id }) => id === idEnding || id.endsWith(` > ${idEnding}`) || id.endsWith(`/${idEnding}`),
  );
  assert.ok(found, `${cell.id} has no test "${idEnding}": ${cell.reason ?? cell.tests.map(({ id }) => id).join(", ")}`);
  return found;
}
