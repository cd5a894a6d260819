// Regressions that users reported, each by the programs alone.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, cliWithReport, folderWith } from "./support/cli.ts";

async function differences(base: string, head: string, runs: number) {
  const outcome = await cliWithReport(folderWith(), [
    "diff",
    "--base",
    base,
    "--head",
    head,
    "--lane=behaviour",
    `--runs=${runs}`,
  ]);
  assertExit(outcome, 1);
  return outcome.report.comparison.candidate.behaviours[0].differences;
}
const errorsAmong = (found) => [
  ...new Set(
    found
      .filter(({ kind, nature }) => kind === "difference" && !nature)
      .map(({ name, functions }) => `${name.replace(/.*: /, "")}: ${functions}`),
  ),
];

test("@convex-dev/auth 0.0.90 stops loading early under StrictMode", async () => {
  const found = await differences("@convex-dev/auth@0.0.89", "@convex-dev/auth@0.0.90", 8);
  assert.deepEqual(errorsAmong(found), ["the provider, a visit: a callback in AuthProvider"]);
});

test("convex-helpers 0.1.57 drops the arguments of a custom function that is built on another", async () => {
  const found = await differences("convex-helpers@0.1.56", "convex-helpers@0.1.57", 4);
  assert.ok(errorsAmong(found).includes("functions, custom functions built on each other: customBuilder,addArgs"));
  assert.deepEqual(
    found.filter(({ kind }) => kind === "wording"),
    [],
    "the harness's folders are no wording",
  );
});
