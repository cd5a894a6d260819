// Files that the first release wrote and, in second/ and third/, the next two. They are never regenerated.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { readDependents } from "../src/suite/dependents.ts";
import { assertExit, cli, folderWith, packageRoot } from "./support/cli.ts";

const stored = path.join(packageRoot, "tests", "format-1");

for (const [name, code] of Object.entries({
  run: 0,
  diff: 0,
  check: 1,
  "second/diff": 1,
  "third/diff": 1,
  "third/check": 1,
})) {
  test(`a report of ${name} opens whole, in every format`, async () => {
    const [file, out] = [path.join(stored, `${name}.json`), folderWith()];
    const outputs = ["html", "markdown", "junit", "github", "json"].flatMap((format) => [
      "--report",
      `${format}=${format}`,
    ]);
    assertExit(await cli(out, ["report", file, ...outputs]), code);
    const { findings, gaps, ...rest } = JSON.parse(readFileSync(path.join(out, "json"), "utf8"));
    assert.deepEqual(rest, JSON.parse(readFileSync(file, "utf8")));
    assert.deepEqual([findings.some(({ level }) => level === "error"), gaps], [code === 1, []]);
  });
}

test("its matrix, lock and known issue still run", async () => {
  const outcome = await cli(path.join(stored, "suite"), ["run", "--report", "json"]);
  assertExit(outcome, 0);
  assert.deepEqual(
    JSON.parse(outcome.stdout).cells.map(({ status }) => status),
    ["known"],
  );
});

test("its minimized repro still fails where it did, and passes where it did", async () => {
  assertExit(await cli(stored, ["check", "minimized", "--with", "convex@1.27.0"]), 1);
  assertExit(await cli(stored, ["check", "minimized", "--with", "convex@1.27.1"]), 0);
});

test("an accept file of the second release still accepts what it did", async () => {
  const sides = ["--base=convex@1.27.1", "--head=convex@1.27.0", "--fail-on-change"];
  const narrow = ["--fixture=optional-fields", "--lane=types", "--flags=exact", "--with=typescript@7"];
  assertExit(
    await cli(packageRoot, ["diff", ...sides, ...narrow, "--accept", path.join(stored, "second", "accepted.json")]),
    0,
  );
});

test("an accept file of the third release still accepts what it did", async () => {
  const sides = ["--base=convex-test@0.0.52", "--head=convex-test@0.0.53", "--lane=behaviour", "--runs=20"];
  assertExit(await cli(packageRoot, ["diff", ...sides, "--accept", path.join(stored, "third", "accepted.json")]), 0);
});

test("its list of dependents opens whole", () => {
  const { dependents } = JSON.parse(readFileSync(path.join(stored, "second", "dependents.json"), "utf8"));
  assert.deepEqual(readDependents(path.join(stored, "second")), dependents);
});
