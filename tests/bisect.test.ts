import assert from "node:assert/strict";
import { describe, test } from "node:test";
import fc from "fast-check";
import { findBoundary } from "../src/checks/releases/boundary.ts";
import type { BisectReport } from "../src/commands/bisect/search.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  nativeTypeScript,
  packageRoot,
} from "./support/cli.ts";
import { packageFolder, startRegistry } from "./support/registry.ts";
import { compilerDir } from "./support/stock-tsc.ts";

test("the search ends at the nearest versions that can be judged", async () => {
  const history = fc.record({ skips: fc.array(fc.boolean(), { maxLength: 30 }), firstBad: fc.nat(30) });
  await fc.assert(
    fc.asyncProperty(history, async ({ skips, firstBad }) => {
      const outcomes = [
        "good",
        ...skips.map((skip, index) => (skip ? "skip" : index < firstBad ? "good" : "bad")),
        "bad",
      ] as const;
      const found = await findBoundary(Object.keys(outcomes), async (version) => outcomes[Number(version)] as never);
      assert.deepEqual(found, { good: outcomes.lastIndexOf("good"), bad: outcomes.indexOf("bad") });
    }),
    { seed: 1 },
  );
});

test("a suite test bisects to the release that fixed the founding bug, without being told the flag", async () => {
  const id = "type-tests/optional-fields/shapes.test-d.ts > a nested object > Doc";
  const args = [
    "bisect",
    id,
    "--package",
    "convex",
    "--bad",
    "1.27.0",
    "--good",
    "1.27.2",
    "--with",
    `typescript@${nativeTypeScript}`,
  ];
  const run = await cliWithReport<BisectReport>(packageRoot, args);
  assertExit(run, 0);
  assert.deepEqual(
    [run.report.formatVersion, run.report.bad, run.report.good, run.report.flags],
    [1, "1.27.0", "1.27.1", "exact"],
  );
  assert.match(run.stdout, /It was fixed in 1\.27\.1\./);
});

describe("on a registry with troublesome releases", async () => {
  const registry = await startRegistry();
  const declarations = {
    good: "export declare const size: number;",
    bad: "export declare const size: string;",
    other: "export declare const length: number;",
  };
  const history = ["good", "good", "broken", "other", "good", "broken", "bad", "bad"] as const;
  history.forEach((state, minor) => {
    registry.publish(
      { name: "library", version: `1.${minor}.0` },
      { "index.d.ts": declarations[state === "broken" ? "good" : state] },
    );
    if (state === "broken") registry.tampered.set(`/library/-/1.${minor}.0.tgz`, Buffer.from("corrupt"));
  });
  for (const [name, version] of [
    ["convex", "1.0.0"],
    ["expect-type", "1.0.0"],
  ] as const)
    registry.publish({ name, version });
  const compiler = packageFolder(
    { name: "typescript", version: "5.9.3", bin: { tsc: "tsc.js" } },
    { "tsc.js": `require(${JSON.stringify(`${await compilerDir("5.9.3")}/lib/tsc.js`)});` },
  );
  const folder = folderWith({
    "package.json": JSON.stringify({ dependencies: { convex: "1.0.0", library: "1.0.0" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["ES5"], skipLibCheck: true } }),
    "a.ts": 'import { size } from "library";\nexport const bytes: number = size;',
  });
  const env = registry.env();
  const args = (good: string, bad: string) => [
    "bisect",
    ".",
    "--package",
    "library",
    "--good",
    good,
    "--bad",
    bad,
    "--with",
    `typescript@file:${compiler}`,
    "--with",
    "expect-type@1.0.0",
  ];

  test("it steps around broken installs and other failures, and says which", async () => {
    const { report, stdout } = await cliWithReport<BisectReport>(folder, args("1.0.0", "1.7.0"), env);
    assert.deepEqual([report.good, report.bad, report.skipped], ["1.4.0", "1.6.0", ["1.5.0"]]);
    assert.match(stdout, /1\.3\.0: fails differently: a\.ts:1: TS2305/);
    assert.match(stdout, /1\.5\.0: Could not install/);
    assert.match(stdout, /It broke in 1\.6\.0, or in one of 1\.5\.0/);
  });

  test("it verifies both ends first", async () => {
    assertRefused(await cli(folder, args("1.7.0", "1.0.0"), env), /The bad end, library@1\.0\.0, passes/);
    assertRefused(await cli(folder, args("1.6.0", "1.7.0"), env), /The good end, library@1\.6\.0, fails too/);
    assertRefused(await cli(folder, args("1.3.0", "1.7.0"), env), /The good end, library@1\.3\.0, fails too/);
    assertRefused(
      await cli(folder, args("1.5.0", "1.7.0"), env),
      /The good end, library@1\.5\.0, could not be judged/,
      3,
    );
  });
});
