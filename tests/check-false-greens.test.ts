// Projects on which `check` must not say that all is well, and what it must leave alone.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { assertExit, cli, folderWith, nativeTypeScript, runtimeFixture, suiteWith } from "./support/cli.ts";
import { json, snapshot } from "./support/projects.ts";
import {
  base,
  breaksOnUpgrade,
  check,
  manifest,
  oldConvex,
  plain,
  tsconfig,
  upgrade,
  withoutVitest,
  withTwoCompilers,
} from "./support/shop.ts";
import { installer } from "./support/stock-tsc.ts";

const latin1 = (text) => Buffer.from(text, "latin1");
const scripts = { "//": ["a", "b"], types: "tsc -b --verbose . tsconfig.app.json" };
const oddManifest = latin1(json({ ...withoutVitest, scripts }).replace("{", '{ "//": "é", "//": "",'));
const composite = tsconfig({ include: ["app"] }, { composite: true, noEmit: false, outDir: "out" });
const referring = '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }';
const workspace = {
  ...plain,
  "package.json": json({ ...withoutVitest, workspaces: ["apps/*"] }),
  "apps/web/package.json": json({ name: "web" }),
  "apps/web/tsconfig.json": tsconfig(),
};

describe("a break is found", () => {
  const cases = {
    "in a folder named Pods": ["src/Pods/runner.ts", plain],
    "in real Pods": ["src/Pods/runner.ts", { ...plain, "src/Pods/Manifest.lock": "" }],
    "in a tool's folder that a tsconfig names": [
      ".cache/runner.ts",
      { ...plain, "tsconfig.json": tsconfig({ include: ["src", ".cache/*"] }) },
    ],
    "in code that is named like a secret": ["src/.env.ts", { ...plain, "src/a.ts": 'import "./.env";' }],
    "behind a tsconfig that repeats a key": [
      "app/runner.ts",
      { ...plain, "tsconfig.app.json": composite, "tsconfig.json": referring.replace("{", '{ "files": [],') },
    ],
    "behind a tsconfig with a Latin-1 comment": [
      "app/runner.ts",
      { ...plain, "tsconfig.app.json": composite, "tsconfig.json": latin1(`// café\n${referring}`) },
    ],
    "in the second project of tsc -b": [
      "app/runner.ts",
      {
        ...plain,
        "tsconfig.app.json": composite,
        "package.json": oddManifest,
      },
    ],
    "in a member that uses the root's convex": ["apps/web/runner.ts", workspace],
    "with a package.json that only npm likes": [
      "src/runner.ts",
      {
        ...plain,
        "package.json": oddManifest,
      },
    ],
  };
  for (const [where, [file, files]] of Object.entries(cases)) {
    test(where, async () => {
      const run = await check(folderWith({ ...files, [file]: breaksOnUpgrade }), ".", ...upgrade);
      assert.deepEqual([run.code, run.changes], [1, [`regression ${file}`]], run.stdout);
    });
  }
});

test("a member that has nothing to do with convex is named, and not run", async () => {
  const run = await check(folderWith({ ...workspace, "apps/web/a.ts": "export const a: 1 = 2;" }), ".", ...upgrade);
  assert.equal(run.answer, "The upgrade is safe.");
  assert.match(run.stdout, /does not affect: web/);
});

test("--with typescript is an upgrade if any of the project's compilers is another", async () => {
  const files = {
    ...base,
    ...plain,
    "package.json": withTwoCompilers,
    "tsconfig.json": tsconfig({ include: ["src"] }, { moduleResolution: "Node10" }),
  };
  const run = await check(folderWith(files), ".", `--with=typescript@${nativeTypeScript}`);
  assert.deepEqual([run.code, run.changes?.[0]], [1, "regression tsconfig.json"], run.stdout);
});

describe("vitest", () => {
  const testing = (code) => ({
    ...plain,
    "package.json": json(manifest),
    "a.test.ts": `import { expect, test } from "vitest";\nimport { version } from "convex";\n${code}`,
  });
  const run = (files) => check(folderWith(files), ".", ...upgrade, "--lane=runtime", "--regressions-only");

  test("in two projects on one file keeps the failure of either, with its console", async () => {
    const projects = ["a", "b", "c"].map((name) => ({ test: { name, env: { NAME: name } } }));
    const code = `test("t", () => { console.log("in", process.env.NAME); expect(process.env.NAME === "b" && version !== "${oldConvex}").toBe(false); });`;
    const outcome = await run({
      ...testing(code),
      "vitest.config.js": `export default ${json({ test: { projects } })};`,
    });
    assert.deepEqual(outcome.changes, ["regression a.test.ts > [b] > t"]);
    assert.match(outcome.stdout, /a\.test\.ts:3:.*console:\n\s+in b/s);
    assert.equal(outcome.report.cells[0].tests.find(({ output }) => output).output, "in b");
  });

  test("of a suite keeps a failing test's console too", async () => {
    const { stdout } = await cli(
      suiteWith(runtimeFixture("a", 'test("t", () => { console.log("a clue"); expect(1).toBe(2); });')),
    );
    assert.match(stdout, /console:\n\s+a clue/);
  });

  test("that fails in another way at the same line is a regression", async () => {
    const outcome = await run(
      testing(`test("t", () => { throw new Error(version === "${oldConvex}" ? "no key" : "no table"); });`),
    );
    assert.deepEqual(outcome.changes, ["regression a.test.ts > t"]);
  });

  test("that times out is no result, and is not stored", async () => {
    const folder = folderWith(testing('test("t", () => new Promise(() => {}), 50);'));
    for (const _ of [1, 2]) {
      const { code, report } = await check(folder, ".", ...upgrade, "--lane=runtime", "--regressions-only");
      assert.deepEqual([code, report.timing.storedCells], [3, 0]);
    }
  });

  test("that is declared and not installed is no pass", async () => {
    const folder = folderWith(testing('test("t", () => {});'));
    cpSync(
      path.join((await installer.ensure({ convex: { version: oldConvex } })).dir, "node_modules"),
      path.join(folder, "node_modules"),
      { recursive: true, verbatimSymlinks: true },
    );
    const outcome = await check(folder, ".", ...upgrade);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /uses vitest, which is not installed/);
  });
});

describe("codegen, where the project has a _generated of its own,", () => {
  const onImport = (code) => ({
    ...base,
    "package.json": json(withoutVitest),
    "convex/_generated/api.d.ts": "export {};",
    "convex/convex.config.ts": 'import { defineApp } from "convex/server";\nexport default defineApp();',
    "convex/a.ts": `import { version } from "convex";\ndeclare const process: any;\nconst isNew = String(version) !== "${oldConvex}";\n${code}`,
  });

  test("that cannot run only after the upgrade is not safe, and is not stored", async () => {
    const folder = folderWith(onImport('if (isNew && process.env.PLAN_TIER !== "gold") throw new Error("PLAN_TIER");'));
    for (const stored of [0, 1]) {
      const { code, report } = await check(folder, ".", ...upgrade);
      assert.deepEqual([code, report.timing.storedCells], [3, stored]);
    }
  });

  test("that fails in a new way is not excused by an old failure, and one that fails as before is", async () => {
    const anew = await check(folderWith(onImport('throw new Error(isNew ? "no table" : "no key");')), ".", ...upgrade);
    assert.deepEqual(anew.changes, ["regression convex codegen"]);
    const same = await check(folderWith(onImport('if (isNew || !isNew) throw new Error("no key");')), ".", ...upgrade);
    assert.deepEqual([same.code, same.answer], [0, "The upgrade breaks nothing that was checked."]);
  });
});

test("packages in a store outside the project are upgraded in the copy, and the store stays as it is", async () => {
  const store = folderWith();
  const { dir } = await installer.ensure({ convex: { version: oldConvex } });
  cpSync(path.join(dir, "node_modules"), path.join(store, "convex/node_modules"), {
    recursive: true,
    verbatimSymlinks: true,
  });
  // A companion reaches convex through a link of its own, as with pnpm's global virtual store.
  writeTree(store, {
    "kit/node_modules/kit/package.json": json({ name: "kit", version: "1.0.0" }),
    "kit/node_modules/kit/index.d.ts": 'export * from "convex/server";',
  });
  const folder = folderWith({ ...plain, "src/runner.ts": breaksOnUpgrade.replace("convex/server", "kit") });
  mkdirSync(path.join(folder, "node_modules"));
  for (const [link, name] of [
    [`${store}/kit`, "convex"],
    [folder, "convex"],
    [folder, "kit"],
  ])
    symlinkSync(path.join(store, name, "node_modules", name), path.join(link, "node_modules", name));
  const before = snapshot(store);
  assert.deepEqual((await check(folder, ".", ...upgrade)).changes, ["regression src/runner.ts"]);
  assert.deepEqual(snapshot(store), before);
});

test("a test that writes through a link of the project does not reach the user's files", async () => {
  const outside = folderWith({ "data/a.txt": "mine" });
  const writing =
    'import { writeFileSync } from "node:fs";\nimport { test } from "vitest";\ntest("t", () => writeFileSync("node_modules/linked/a.txt", "lost"));';
  const folder = folderWith({ ...plain, "package.json": json(manifest), "a.test.ts": writing });
  const { dir } = await installer.ensure({
    convex: { version: oldConvex },
    typescript: { version: nativeTypeScript },
    vitest: { version: "3.2.4" },
  });
  cpSync(path.join(dir, "node_modules"), path.join(folder, "node_modules"), {
    recursive: true,
    verbatimSymlinks: true,
  });
  symlinkSync(path.join(outside, "data"), path.join(folder, "node_modules/linked"));
  assertExit(await check(folder, ".", ...upgrade, "--lane=runtime"), 0);
  assert.equal(readFileSync(path.join(outside, "data/a.txt"), "utf8"), "mine");
});

test("an upgrade that the functions would not see is an error", async () => {
  const folder = folderWith({
    ...base,
    "package.json": json(withoutVitest),
    "convex/node_modules/convex/package.json": json({ name: "convex", version: "1.0.0" }),
  });
  cpSync(
    path.join((await installer.ensure({ convex: { version: oldConvex } })).dir, "node_modules"),
    path.join(folder, "node_modules"),
    { recursive: true, verbatimSymlinks: true },
  );
  const outcome = await check(folder, ".", ...upgrade);
  assertExit(outcome, 3);
  assert.match(outcome.stdout, /the code in convex still finds 1\.0\.0/);
});
