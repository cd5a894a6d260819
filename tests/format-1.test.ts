// Files that the first release wrote. They are never regenerated.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertExit, cli, folderWith, packageRoot } from "./support/cli.ts";

const stored = path.join(packageRoot, "tests", "format-1");

for (const [name, code] of Object.entries({ run: 0, diff: 0, check: 1 })) {
  test(`a report of ${name} opens whole, in every format`, async () => {
    const [file, out] = [path.join(stored, `${name}.json`), folderWith()];
    const outputs = ["html", "markdown", "junit", "github", "json"].flatMap((format) => [
      "--report",
      `${format}=${format}`,
    ]);
    assertExit(await cli(out, ["report", file, ...outputs]), code);
    assert.deepEqual(JSON.parse(readFileSync(path.join(out, "json"), "utf8")), JSON.parse(readFileSync(file, "utf8")));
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
