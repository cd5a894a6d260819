import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { jsonSchemas } from "../src/suite/json-schemas.ts";
import {
  assertExit,
  assertRefused,
  cli,
  folderWith,
  latestConvex,
  nativeTypeScript,
  packageRoot,
  passing,
  shipped,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { startRegistry } from "./support/registry.ts";

async function planned(cwd: string, args: string[], env = {}) {
  const outcome = await cli(cwd, ["plan", "--format", "json", ...args], env);
  assertExit(outcome, 0);
  return { ...outcome, cells: JSON.parse(outcome.stdout).cells as Record<string, never>[] };
}

describe("the shipped profiles, from the lock alone", () => {
  const allFlags = ["default", "commonjs", "declaration", "exact", "lib-check", "loose", "nodenext", "strictest"];
  const expected = {
    quick: [
      ["1.27.0", latestConvex],
      ["5.9.3", nativeTypeScript],
      ["default", "exact"],
    ],
    pr: [[latestConvex], ["5.0.3", "5.9.3", "6.0.3", nativeTypeScript], allFlags],
    full: [
      ["1.17.4", "1.25.4", "1.27.0", "1.27.1", "1.31.7", "1.41.0", "1.46.0", latestConvex],
      ["5.0.3", "5.5.4", "5.9.3", "6.0.3", nativeTypeScript],
      allFlags,
    ],
  };
  for (const [profile, axes] of Object.entries(expected)) {
    test(profile, async () => {
      const cold = { CONVEX_COMPAT_CACHE: folderWith(), npm_config_cache: folderWith() };
      const { cells, stderr } = await planned(folderWith(), ["--profile", profile, "--offline"], cold);
      const app = cells.filter(({ fixture, lane }) => fixture === "app" && lane === "types");
      const values = (read: (cell: never) => string) => [...new Set(app.map((cell) => read(cell as never)))];
      assert.deepEqual(
        [
          values(({ packages: { convex } }) => convex),
          values(({ typescript }) => typescript),
          values(({ flags }) => flags),
        ],
        axes,
      );
      assert.equal(
        cells.filter(({ fixture, lane }) => fixture === "app" && lane === "runtime").length,
        axes[0]?.length,
      );
      assert.equal(stderr, "");
    });
  }
});

test("--flags keeps to a fixture's own flag sets, unless --fixture names it too", async () => {
  const suite = suiteWith({ ...typeFixture("any"), ...typeFixture("picky", passing, { flags: ["default"] }) });
  const fixturesOf = async (...args: string[]) => (await planned(suite, args)).cells.map(({ fixture }) => fixture);
  assert.deepEqual(await fixturesOf("--flags=loose"), ["any"]);
  assert.deepEqual(await fixturesOf("--flags=loose", "--fixture=picky"), ["picky"]);
});

test("schemas/ is what `npm run schemas` writes", () => {
  for (const [name, text] of Object.entries(jsonSchemas())) {
    assert.equal(readFileSync(path.join(packageRoot, "schemas", name), "utf8"), text, name);
  }
});

test("the shipped lock holds versions and no addresses", () => {
  assert.doesNotMatch(readFileSync(shipped.lockFile, "utf8"), /:\/\//);
});

describe("against a registry", async () => {
  const registry = await startRegistry();
  for (const version of ["1.0.0", "1.1.0", "2.0.0"]) registry.publish({ name: "convex", version });
  for (const [version, convex] of [
    ["0.1.0", "^1.0.0"],
    ["0.2.0", "^1.0.0"],
    ["0.3.0", "^1.1.0"],
    ["0.4.0-alpha.1", "^1.0.0"],
  ] as const) {
    registry.publish({ name: "convex-test", version, peerDependencies: { convex } });
  }
  registry.publish({ name: "expect-type", version: "1.0.0" });
  const matrix = { axes: { convex: ["1.0.0", "1", "latest"], typescript: ["5.9.3"], flags: ["default"] } };
  const makeSuite = () => folderWith({ "matrix.json": JSON.stringify(matrix), ...typeFixture("a") });
  const companions = (cells: Record<string, never>[]) =>
    cells.map(({ packages, skip }) => skip ?? Object.values(packages ?? {}).join(" "));

  test("update pins the newest companion that admits each convex, and the lock holds until the next update", async () => {
    const [suite, env] = [makeSuite(), registry.env()];
    assert.match((await planned(suite, [], env)).stderr, /The lock lacks .*convex@latest/);
    assertExit(await cli(suite, ["update"], env), 0);
    const before = ["1.0.0 0.2.0", "1.1.0 0.3.0", "no release of convex-test@* admits convex 2.0.0"];
    registry.publish({ name: "convex-test", version: "0.5.0", peerDependencies: { convex: ">=1.1.0" } });
    registry.requests.length = 0;
    assert.deepEqual(companions((await planned(suite, [], registry.env())).cells), before);
    assert.deepEqual(registry.requests, []);

    assert.match((await cli(suite, ["update"], env)).stdout, /convex-test@\* with convex@1\.1\.0: 0\.3\.0 -> 0\.5\.0/);
    assert.deepEqual(companions((await planned(suite, [], env)).cells), ["1.0.0 0.2.0", "1.1.0 0.5.0", "2.0.0 0.5.0"]);
  });

  test("an explicit pin wins over a peer range, with a warning", async () => {
    const { cells, stderr } = await planned(
      makeSuite(),
      ["--with", "convex@1.0.0", "--with", "convex-test@0.3"],
      registry.env(),
    );
    assert.deepEqual(companions(cells), ["1.0.0 0.3.0"]);
    assert.match(stderr, /convex-test@0\.3\.0 asks for convex \^1\.1\.0/);
  });

  test("the project's .npmrc is honoured", async () => {
    const suite = makeSuite();
    writeFileSync(path.join(suite, ".npmrc"), `registry=${registry.url}\n`);
    const { cells } = await planned(suite, ["--with", "convex@^2"], {
      ...registry.env(),
      npm_config_registry: undefined,
    });
    assert.match(cells[0]?.id ?? "", /convex@2\.0\.0/);
  });

  test("a failed update leaves the lock as it was", async () => {
    const suite = makeSuite();
    writeFileSync(path.join(suite, "matrix.lock.json"), "as it was");
    writeFileSync(path.join(suite, "matrix.json"), JSON.stringify({ axes: { ...matrix.axes, convex: ["9"] } }));
    assertRefused(await cli(suite, ["update"], registry.env()), /no convex@9[\s\S]*lock is unchanged/, 3);
    assert.equal(readFileSync(path.join(suite, "matrix.lock.json"), "utf8"), "as it was");
  });
});

describe("bad usage exits 2 with the cause and the fix", () => {
  const suite = suiteWith(typeFixture("shop"));
  const cases: [string[], RegExp][] = [
    [["--flags", "exakt"], /--flags: unknown flag set "exakt"\. Did you mean "exact"\?/],
    [["--fixture", "shpo"], /Did you mean "shop"/],
    [["--lane", "typse"], /Did you mean "types"/],
    [["--profile", "nightly"], /Use one of: quick/],
    [["--with", "convx@1.27.0"], /Did you mean "convex"/],
    [["--with", "convex"], /Write NAME@VERSION/],
    [["--with=--registry=x@1"], /not a package spec/],
    [["--with", "../escape@1"], /not a package spec/],
    [["--with", "convex@--foreground-scripts"], /not a version, a path/],
    [["--with", "convex@github:someone/convex"], /not a version, a path/],
    [["--with", "convex@npm:other@1"], /not a version, a path/],
    [["--with", "convex@file:absent.tgz"], /no file or folder at absent\.tgz/],
    [["--set", "strict"], /write OPTION=VALUE/],
    [["--jobs", "0"], /whole number/],
    [["--report", "jsno"], /Did you mean "json"/],
    [["--report", "json", "--report", "terminal"], /Two reports would go to stdout/],
    [["--report", "json=matrix.json/report.json"], /cannot write there/],
    [["--config", "absent.json"], /absent\.json: there is no such file/],
    [["--no-such-option"], /unknown option/],
  ];
  for (const [args, message] of cases) {
    test(args.join(" "), async () => assertRefused(await cli(suite, ["run", ...args]), message));
  }
});

describe("bad configuration exits 2 with its location", () => {
  const axes = '"convex": ["latest"], "typescript": ["7"], "flags": ["default"]';
  const cases: [string, RegExp][] = [
    [
      `{\n  "axes": { ${axes} },\n  "profile": {}\n}`,
      /matrix\.json:3:3: unknown key "profile"\. Did you mean "profiles"\?/,
    ],
    [`{ "axes": {\n${axes.replace('"7"', "5.10")} } }`, /matrix\.json:2:\d+: .*5\.10 is 5\.1/],
    [`{ "axes": {\n${axes.replace("default", "exakt")} } }`, /matrix\.json:2:\d+: unknown flag set "exakt"/],
    [`{ "axes": { ${axes},\n"convex": [] } }`, /matrix\.json:2:1: the key "convex" appears twice/],
    [`{ "axes": { ${axes} }\n"exclude": [] }`, /matrix\.json:2:1: invalid JSON: comma expected/],
    [`{ "formatVersion": 2, "axes": { ${axes} } }`, /Upgrade convex-compat/],
    ["{}", /axes: this key is required/],
  ];
  for (const [text, message] of cases) {
    test(message.source, async () =>
      assertRefused(await cli(folderWith({ "matrix.json": text, ...typeFixture("a", passing) })), message),
    );
  }
});
