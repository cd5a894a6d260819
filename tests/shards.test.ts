import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { before, describe, test } from "node:test";
import { createLinter } from "actionlint";
import { assertExit, assertRefused, cli, cliWithReport, packageRoot, suiteWith, typeFixture } from "./support/cli.ts";

describe("three shards", () => {
  const failsOnOne = 'test("t", { convex: "1.27.1" }, () => expectExact<1>().toBe<2>());';
  const suite = suiteWith(
    { ...typeFixture("a"), ...typeFixture("b", failsOnOne) },
    { convex: ["1.27.0", "1.27.1", "latest"], flags: ["default", "exact"] },
  );
  const files = ["1.json", "2.json", "3.json"];
  before(() =>
    Promise.all(files.map((file) => cli(suite, ["run", "--shard", `${file[0]}/3`, "--report", `json=${file}`]))),
  );

  test("merge into the unsharded report, in any order", async () => {
    const merged = await cliWithReport(suite, ["report", ...files.toReversed()]);
    const whole = await cliWithReport(suite, ["run"]);
    assertExit(merged, 1);
    assert.equal(whole.report.cells.length, 12);
    assert.deepEqual({ ...merged.report, timing: null }, { ...whole.report, timing: null });
  });

  test("each keep a package set together", () => {
    const convexes = files.map((file) => {
      const { cells } = JSON.parse(readFileSync(path.join(suite, file), "utf8"));
      return new Set(cells.map((cell) => cell.packages.convex)).size;
    });
    assert.deepEqual(convexes, [1, 1, 1]);
  });

  test("are the job matrix that plan prints, which has no idle jobs", async () => {
    const { stdout } = await cli(suite, ["plan", "--shards", "5", "--format", "github"]);
    assert.deepEqual(JSON.parse(stdout), {
      include: [1, 2, 3].map((index) => ({ shard: `${index}/3`, index, cells: 4 })),
    });
  });

  test("are refused when one is missing, repeated, cut or of another run", async () => {
    const merge = (...names: string[]) => cli(suite, ["report", "1.json", "2.json", ...names]);
    assertRefused(await merge(), /Shard 3\/3 is missing/);
    assertRefused(await merge("3.json", "3.json"), /Shard 3\/3 is given twice/);
    const third = JSON.parse(readFileSync(path.join(suite, "3.json"), "utf8"));
    writeFileSync(path.join(suite, "cut.json"), JSON.stringify({ ...third, cells: third.cells.slice(1) }));
    assertRefused(await merge("cut.json"), /has lost cells/);
    await cli(suite, ["run", "--shard", "3/3", "--flags", "exact", "--report", "json=other.json"]);
    assertRefused(await merge("other.json"), /other\.json/);
  });
});

test("the workflows pass actionlint", async () => {
  const folder = path.join(packageRoot, ".github", "workflows");
  const lint = async (text: string) => (await createLinter())(text, "workflow.yml").map(({ message }) => message);
  assert.notDeepEqual(await lint("on: push\njobs:\n  a:\n    run-on: x\n"), []);
  for (const file of readdirSync(folder))
    assert.deepEqual(await lint(readFileSync(path.join(folder, file), "utf8")), []);
});
