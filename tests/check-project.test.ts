// `check` on projects. Most share one manifest, and so one install.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { type FileTree, writeTree } from "../src/support/files.ts";
import { assertExit, assertRefused, cli, folderWith, latestConvex, nativeTypeScript } from "./support/cli.ts";
import { foundingBug, json, snapshot } from "./support/projects.ts";
import {
  base,
  breaksOnUpgrade,
  check,
  manifest,
  oldConvex,
  plain,
  tsconfig,
  upgrade,
  withTwoCompilers,
} from "./support/shop.ts";
import { installer } from "./support/stock-tsc.ts";

function runPrinted(cwd: string, command: string | undefined) {
  const { status: code, stdout, stderr } = spawnSync("sh", ["-c", command ?? "false"], { cwd, encoding: "utf8" });
  return { code, stdout, stderr };
}

describe("the answer", () => {
  test("names what an upgrade breaks in the frontend, through references, and the known issue", async () => {
    const folder = folderWith({
      ...base,
      "tsconfig.json": json({ files: [], references: [{ path: "./tsconfig.app.json" }] }),
      "tsconfig.app.json": tsconfig({ include: ["src"] }, { exactOptionalPropertyTypes: true }),
      "src/runner.ts": breaksOnUpgrade,
      "src/bug.ts": foundingBug,
      "convex/old.ts": "export const wrong: 1 = 2;",
    });
    const run = await check(folder, ".", ...upgrade);
    assertExit(run, 1);
    assert.deepEqual(run.changes, ["fix src/bug.ts", "regression src/runner.ts"]);
    assert.match(
      run.stdout,
      /^\nCompared with the project today \(convex 1\.27\.0, typescript 7[\d.]+\): 1 regression, 1 fixed\.\n {2}1 file: TS\d+: Type 'GenericActionCtx/,
    );
    assert.match(
      run.stdout,
      /looks like a known issue: An action's ctx.*\n.*>=1\.41\.0.*\n.*issues\/496\n.*Workaround/,
    );
    assert.match(run.stdout, /FAIL convex\/old\.ts[\s\S]*already fails this way at the baseline/);
    assert.match(run.stdout, /\nChecked 4 files under convex\/tsconfig\.json, tsconfig\.app\.json \(/);
    assert.equal(run.answer, "The upgrade breaks 1 file: src/runner.ts.");
  });

  test("tells an old failure from a regression, and does not run an unchanged project again", async () => {
    const folder = folderWith({ ...plain, "src/old.ts": "export const wrong: 1 = 2;" });
    const [strict, lenient] = [
      await check(folder, ".", ...upgrade),
      await check(folder, ".", ...upgrade, "--regressions-only"),
    ];
    assert.deepEqual([strict.code, lenient.code, lenient.report.timing.storedCells], [1, 0, 2]);
    for (const { answer } of [strict, lenient])
      assert.equal(answer, "The upgrade breaks nothing, but 1 file already fails: src/old.ts.");
  });

  test("is not that an upgrade is safe where a syntax error hid the types", async () => {
    const run = await check(
      folderWith({ ...plain, "src/notes.d.ts": "export const = ;", "src/runner.ts": breaksOnUpgrade }),
      ".",
      ...upgrade,
      "--regressions-only",
    );
    assertExit(run, 3);
    assert.match(run.stdout, /Not checked: The types of tsconfig\.json: a syntax error/);
  });

  test("says when there is no upgrade, and which tests another runner has", async () => {
    const run = await check(
      folderWith({
        ...plain,
        "e2e/a.test.ts": 'import "@playwright/test";',
      }),
      ".",
      "--with",
      `convex@${oldConvex}`,
    );
    assertExit(run, 0);
    assert.match(run.answer ?? "", /^There was no upgrade to compare/);
    assert.match(run.stdout, /Not checked: 1 test file that no runner took: e2e\/a\.test\.ts/);
    assert.doesNotMatch(run.stdout, /\b0 tests/);
  });

  test("says what to build first", async () => {
    const own = folderWith({
      ...plain,
      "src/use.ts": 'export type { A } from "shop";',
    });
    assert.match(
      (await check(own, ".", "--with", `convex@${oldConvex}`)).stdout,
      /dist\/index\.d\.ts is missing\. Build shop first/,
    );
    const local = folderWith({
      ...plain,
      "package.json": json({ dependencies: { convex: oldConvex, kit: "file:kit/dist" } }),
    });
    assertRefused(await cli(local, ["check", "."]), /the dependency kit .* Build kit first/);
  });
});

describe("its own tools", () => {
  const tested: FileTree = {
    ...plain,
    "package.json": json(manifest),
    "vitest.config.ts": 'export default { test: { setupFiles: ["./setup.ts"] } };',
    "setup.ts": "globalThis.isSetUp = true;",
    ".env.local": "VITE_SECRET=1",
    "lib/plain.test.ts": `import { writeFileSync, existsSync } from "node:fs";
      import { v } from "convex/values";
      import { expect, test } from "vitest";
      test("is configured", () => expect([globalThis.isSetUp, existsSync(".env.local")]).toEqual([true, false]));
      test("has no nullable", () => {
        if (existsSync("node_modules/private")) writeFileSync("node_modules/convex/README.md", "");
        expect(v.nullable).toBeUndefined();
      });`,
  };

  test("run every test with the project's configuration, and each printed command runs", async () => {
    const folder = folderWith(tested);
    const run = await check(folder, ".", ...upgrade, "--lane", "runtime");
    assert.deepEqual(run.changes, ["regression lib/plain.test.ts > has no nullable"]);
    const rerun = runPrinted(folder, /rerun: (.*)/.exec(run.stdout)?.[1]);
    assertExit(rerun, 1);
    assert.match(rerun.stdout, /Checked 1 test in/);
    assert.ok(run.stdout.includes(` bisect . --package convex --good 1.27.0 --bad ${latestConvex}\n`));
  });

  test("are lent a vitest, with its peers, where the project has none", async () => {
    const folder = folderWith({
      ...plain,
      "a.test.ts": 'import { expect, test } from "vitest";\ntest("runs", () => expect(1).toBe(1));',
    });
    const run = await check(folder, ".", "--with", `convex@${oldConvex}`, "--lane", "runtime");
    assertExit(run, 0);
    assert.match(run.stdout, /Checked 1 test in/);
  });

  test("do not call an upgrade harmless when vitest cannot start", async () => {
    const folder = folderWith({ ...tested, "vitest.config.ts": 'throw new Error("needs a secret");' });
    assertExit(await check(folder, ".", ...upgrade, "--lane", "runtime", "--regressions-only"), 3);
  });

  test("use an installed tree as it is, patches included, and never write to it", async () => {
    const folder = folderWith({
      ...tested,
      "src/use.ts": 'export type { Patched } from "convex/values";\nexport type { Own } from "private";',
    });
    const { dir } = await installer.ensure({
      convex: { version: oldConvex },
      typescript: { version: nativeTypeScript },
      vitest: { version: "3.2.4" },
    });
    cpSync(path.join(dir, "node_modules"), path.join(folder, "node_modules"), {
      recursive: true,
      verbatimSymlinks: true,
    });
    const values = "node_modules/convex/dist/esm-types/values/index.d.ts";
    writeTree(folder, {
      [values]: `${readFileSync(path.join(folder, values), "utf8")}\nexport type Patched = 1;`,
      "node_modules/private/package.json": json({ name: "private", version: "1.0.0" }),
      "node_modules/private/index.d.ts": "export type Own = 1;",
    });
    const run = await check(folder, ".", ...upgrade);
    assert.deepEqual(
      run.report.comparison?.baseCells.map(({ status }) => status),
      ["pass", "pass"],
    );
    assert.deepEqual(
      run.report.cells[0]?.tests.flatMap(({ diagnostics }) => diagnostics.map(({ line }) => line)),
      [1],
    );
  });

  test("take a flag set as a change to the project's options, and reach files outside it", async () => {
    const own = Object.entries({
      ...plain,
      "src/use.ts": 'export * from "../../shared/loose";',
    }).map(([file, text]) => [`app/${file}`, text]);
    const folder = folderWith({
      ...Object.fromEntries(own),
      "shared/loose.ts": "export const loose: { a?: 1 } = { a: undefined };",
    });
    assert.deepEqual((await check(folder, "app", "--with", `convex@${oldConvex}`, "--flags", "exact")).changes, [
      "regression ../shared/loose.ts",
    ]);
  });

  test("judge the options of output too, with the compiler that convex would use", async () => {
    const folder = folderWith({
      ...base,
      "package.json": withTwoCompilers,
      "tsconfig.json": tsconfig({ include: ["src"] }, { noEmit: false, outDir: "dist" }),
      "src/a.ts": "export {};",
    });
    const run = await check(folder, ".", "--with", "typescript@6.0.3");
    assert.match(run.report.comparison?.base ?? "", /typescript 7/);
    assert.deepEqual(run.changes, ["regression tsconfig.json"]);
    assert.match(run.stdout, /TS5011/);
  });

  test("see what a deployment would generate", async () => {
    const folder = folderWith({
      ...base,
      "convex/_generated/server.d.ts": "stale, and replaced",
      "convex/site.ts": 'import { env } from "./_generated/server";\nexport const site: string = env.CONVEX_SITE_URL;',
      "convex/typo.ts": 'import { env } from "./_generated/server";\nexport const site = env.CONVEX_SITE_ULR;',
      "convex/parts.ts": 'export { components } from "./_generated/api";',
    });
    const { report } = await check(folder, ".", ...upgrade);
    assert.deepEqual(
      report.cells[0]?.tests.filter(({ status }) => status === "fail").map(({ id }) => id),
      ["convex/typo.ts"],
    );
  });

  test("keep the project's _generated where it cannot be analysed, and say so", async () => {
    const folder = folderWith({
      ...base,
      "convex/_generated/api.d.ts": "export type Own = 1;",
      // With it, the old convex analyses the modules too.
      "convex/convex.config.ts": 'import { defineApp } from "convex/server";\nexport default defineApp();',
      "convex/tier.ts":
        'export type { Own } from "./_generated/api";\ndeclare const process: any;\nif (process.env.PLAN_TIER !== "gold") throw new Error("PLAN_TIER");',
    });
    const outcome = await check(folder, ".", ...upgrade);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /Not checked: convex codegen: .*_generated was kept.*tier\.js.*--env NAME=VALUE/);
  });

  test("leave the agreement lane its schema", async () => {
    const schema =
      'import { defineSchema, defineTable } from "convex/server";\nimport { v } from "convex/values";\nexport default defineSchema({ notes: defineTable({ text: v.string() }) });';
    const run = await check(
      folderWith({ ...base, "convex/schema.ts": schema }),
      ".",
      ...upgrade,
      "--lane",
      "agreement",
      "--runs",
      "5",
    );
    assertExit(run, 0);
    assert.deepEqual(
      run.report.cells.map(({ lane, status }) => `${lane} ${status}`),
      ["agreement pass"],
    );
  });
});

describe("a workspace", () => {
  const workspace = (packageManager: string, marker: string): FileTree => {
    const sibling = packageManager.startsWith("pnpm") ? "workspace:*" : "*";
    const scripts = { postinstall: `node -e "fs.writeFileSync('${marker}', '')"` };
    return {
      "package.json": json({
        private: true,
        packageManager,
        scripts,
        workspaces: ["packages/*"],
        // Yarn 1 would download the native compiler for every platform.
        devDependencies: { typescript: packageManager.startsWith("yarn@1") ? "5.9.3" : nativeTypeScript },
      }),
      ...(packageManager.startsWith("pnpm") && { "pnpm-workspace.yaml": 'packages:\n  - "packages/*"\n' }),
      // Yarn 4 rewrites its settings if a lockfile of Yarn 1, or a setting that it has dropped, calls for a migration.
      ...(packageManager.startsWith("yarn@4") && { "yarn.lock": "# yarn lockfile v1\n" }),
      ".yarnrc.yml": "# Mine.\nenableTelemetry: false\n",
      ".yarnrc": "# Mine.\n",
      ".npmrc": "# Mine.\n",
      "bunfig.toml": "# Mine.\n",
      "packages/presets/package.json": json({ name: "@shop/presets", version: "1.0.0" }),
      "packages/presets/base.json": tsconfig(),
      "packages/shapes/package.json": json({
        name: "@shop/shapes",
        version: "1.0.0",
        exports: "./index.ts",
        dependencies: { convex: oldConvex },
      }),
      "packages/shapes/index.ts": 'import { v } from "convex/values";\nexport const name = v.string();',
      "packages/backend/package.json": json({
        name: "backend",
        version: "1.0.0",
        dependencies: { convex: oldConvex, "@shop/shapes": sibling, "@shop/presets": sibling },
      }),
      "packages/backend/convex/tsconfig.json": json({ extends: "@shop/presets/base.json" }),
      "packages/backend/convex/schema.ts":
        'import { name } from "@shop/shapes";\nimport { defineSchema, defineTable } from "convex/server";\nexport default defineSchema({ notes: defineTable({ name }) });',
    };
  };
  const marker = path.join(path.dirname(folderWith()), "..", "convex-compat-script-ran");

  for (const manager of ["npm@11.0.0", "pnpm@10.34.10", "yarn@1.22.22", "yarn@4.18.1", "bun@1.5.0"]) {
    test(`with ${manager}: a sibling keeps the convex that it pins, and no script runs, and no file changes`, async () => {
      const folder = folderWith(workspace(manager, marker));
      const run = await check(folder, "packages/backend", ...upgrade);
      assert.deepEqual(run.changes, ["regression convex/schema.ts"], run.stdout);
      assert.match(run.stdout, /two copies of convex: [\d.]+ in backend; 1\.27\.0 in @shop\/shapes/);
      assert.equal(existsSync(marker), false);
    });
  }

  // Every command installs in one way, and Yarn 4 is the manager that writes most.
  test("generate and repro export change no file either", async () => {
    const folder = folderWith(workspace("yarn@4.18.1", marker));
    const before = snapshot(folder);
    assertExit(await cli(folder, ["generate", "packages/backend", "--check"]), 1);
    const out = `--out=${path.join(folderWith(), "out")}`;
    assertExit(await cli(folder, ["repro", "export", "packages/backend", `--with=convex@${oldConvex}`, out]), 2);
    assert.deepEqual(snapshot(folder), before);
  });

  test("its root upgrades every member", async () => {
    const run = await check(folderWith(workspace("npm@11.0.0", marker)), ".", ...upgrade);
    assertExit(run, 0);
    assert.equal(run.answer, "The upgrade is safe.");
  });
});

test("a lockfile decides the versions", async () => {
  const packages = { "": { dependencies: { convex: "^1.20.0" } }, "node_modules/convex": { version: oldConvex } };
  const folder = folderWith({
    ...plain,
    "package.json": json({ dependencies: { convex: "^1.20.0" } }),
    "package-lock.json": json({ lockfileVersion: 3, packages }),
  });
  assert.match(
    (await check(folder, ".", "--with", `typescript@${nativeTypeScript}`)).report.comparison?.base ?? "",
    /convex 1\.27\.0/,
  );
});
