import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertExit,
  cli,
  cliWithReport,
  compilers,
  latestConvex,
  nativeTypeScript,
  oneWorker,
  packageRoot,
} from "./support/cli.ts";

const raw = ["run", "--fixture", "optional-fields", "--lane", "types", "--no-known-issues"];
const onEveryCompiler = compilers.flatMap((version) => ["--with", `typescript@${version}`]);

// First, since the others then find some of their cells stored.
test("the quick profile passes in every lane, and knows the bug", async () => {
  const run = await cliWithReport(packageRoot, [oneWorker]);
  assertExit(run, 0);
  const summary = run.report.cells
    .filter((cell) => cell.fixture === "optional-fields")
    .map(({ lane, packages, typescript, flags, status }) =>
      [lane, packages.convex, typescript, flags, status].filter(Boolean).join(" "),
    );
  assert.deepEqual(summary, [
    "types 1.27.0 5.9.3 default pass",
    "types 1.27.0 5.9.3 exact known",
    `types 1.27.0 ${nativeTypeScript} default pass`,
    `types 1.27.0 ${nativeTypeScript} exact known`,
    `types ${latestConvex} 5.9.3 default pass`,
    `types ${latestConvex} 5.9.3 exact pass`,
    `types ${latestConvex} ${nativeTypeScript} default pass`,
    `types ${latestConvex} ${nativeTypeScript} exact pass`,
    "tsd 1.27.0 known",
    `tsd ${latestConvex} pass`,
    "runtime 1.27.0 pass",
    `runtime ${latestConvex} pass`,
  ]);
  assert.deepEqual(run.report.warnings, []);
  assert.match(run.stdout, /convex +typescript +default +exact +\(tsd\) +\(runtime\)/);
  assert.match(run.stdout, /An optional field inside v\.object/);
  assert.ok(run.stdout.split("\n").length <= 35, run.stdout);
});

test("convex 1.27.0 fails with the flag on, on every compiler, in every shape but the plain object", async () => {
  // With the cells of the next test, so that each compiler is loaded once.
  const around = ["--flags=exact", "--flags=default", "--with=convex@1.27.0", "--with=convex@1.27.1"];
  const run = await cliWithReport(packageRoot, [...raw, ...around, ...onEveryCompiler, oneWorker]);
  assertExit(run, 1);
  const failing = run.report.cells.filter(({ status }) => status !== "pass");
  assert.deepEqual(
    failing.map(({ packages, typescript, flags }) => `${packages.convex} ${typescript} ${flags}`),
    compilers.map((typescript) => `1.27.0 ${typescript} exact`),
  );
  for (const cell of failing) {
    const statusesOf = (shape: string) =>
      cell.tests.filter(({ id }) => id.includes(`shapes.test-d.ts > ${shape} >`)).map(({ status }) => status);
    assert.deepEqual(statusesOf("a plain object of fields"), Array(4).fill("pass"), cell.id);
    for (const shape of ["a table wrapped in v.object", "a union of objects", "a nested object"]) {
      assert.deepEqual(statusesOf(shape), Array(4).fill("fail"), `${cell.id}: ${shape}`);
    }
  }
});

test("convex 1.27.1 passes with the flag on, and 1.27.0 with it off", async () => {
  assertExit(await cli(packageRoot, [...raw, "--flags", "exact", "--with", "convex@1.27.1", ...onEveryCompiler]), 0);
  assertExit(await cli(packageRoot, [...raw, "--flags", "default", "--with", "convex@1.27.0", ...onEveryCompiler]), 0);
});

test("the failure is printed once, with its cause, its types and a command that reruns it", async () => {
  const run = await cliWithReport(packageRoot, [...raw, "a nested object > Infer"]);
  assertExit(run, 1);
  assert.equal(run.stdout.match(/^FAIL /gm)?.length, 1);
  assert.match(run.stdout, /in flags = exact and convex = 1\.27\.0 \(2 cells\)/);
  assert.match(run.stdout, /> expectExact<Infer<Validator<"nested">>>\(\)\.toBe<\{ inner: Note \}>\(\);/);
  assert.match(run.stdout, /at \.inner\.note: expected string, got string \| undefined/);
  assert.match(run.stdout, /actual: {3}\{ inner: \{ note\?: string \| undefined; title: string \} \}/);
  assert.match(run.stdout, /rerun: node bin\/convex-compat\.js run --no-known-issues --fixture optional-fields/);

  const failed = run.report.cells.find((cell) => cell.status === "fail");
  const again = await cliWithReport(packageRoot, [...(failed?.rerun ?? []), "a nested object > Infer"]);
  assert.deepEqual(again.report.cells, [failed]);
});
