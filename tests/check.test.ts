import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { findDependency } from "../src/subjects/dependencies.ts";
import type { FileTree } from "../src/support/files.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  nativeTypeScript,
} from "./support/cli.ts";
import { exactOptions, foundingBug, json, snapshot } from "./support/projects.ts";

const fast = ["--with", `typescript@${nativeTypeScript}`];
const oneCell = [...fast, "--with", `convex@${latestConvex}`, "--flags", "default"];

describe("one file", () => {
  test("runs on the quick profile, without the suite's known issues", async () => {
    const run = await cliWithReport(folderWith({ "repro.ts": foundingBug }), ["check", "repro.ts"]);
    assertExit(run, 1);
    assert.equal(run.report.cells.length, 8);
    assert.match(run.stdout, /FAIL repro\.ts\n {2}in flags = exact and convex <= 1\.27\.0/);
    assert.match(run.stdout, /rerun: .* check repro\.ts /);
  });

  test("brings the files that it imports, and a bare @ts-expect-error works as in tsc", async () => {
    const files = {
      "a/repro.ts": 'import { one } from "../b/one.js";\n// @ts-expect-error\nexport const two: 2 = one;',
      "b/one.ts": "export const one = 1;",
    };
    assertExit(await cli(folderWith(files), ["check", "a/repro.ts", ...oneCell]), 0);
    assertExit(
      await cli(folderWith({ ...files, "b/one.ts": "export const one = 2;" }), ["check", "a/repro.ts", ...oneCell]),
      1,
    );
  });

  test("warns where expect-type cannot see a difference, or asserts nothing", async () => {
    const code = `import { expectTypeOf } from "expect-type";
expectTypeOf<{ a?: 1 }>().toEqualTypeOf<{ a?: 1 }>();
expectTypeOf<{ a: 1 }>().toEqualTypeOf<{ a: 1 }>();
expectTypeOf<{ a?: 1 }>().branded.toEqualTypeOf<{ a?: 1 }>();
expectTypeOf<1>().toBeString;`;
    const folder = folderWith({ "a.ts": code });
    const warnedLines = async (compiler: string, flags: string) => {
      const { report } = await cliWithReport(folder, [
        "check",
        "a.ts",
        "--with",
        `convex@${latestConvex}`,
        "--with",
        `typescript@${compiler}`,
        "--flags",
        flags,
      ]);
      assert.ok(report.warnings.every((warning) => /expectExact|asserts nothing/.test(warning)));
      return report.warnings.map((warning) => warning.split(":")[1]).join();
    };
    assert.deepEqual(
      [
        await warnedLines("5.9.3", "exact"),
        await warnedLines(nativeTypeScript, "exact"),
        await warnedLines(nativeTypeScript, "default"),
      ],
      ["2,4,5", "4,5", "5"],
    );
  });

  test("a .test.ts file runs, without the user's environment", async () => {
    const code =
      'import { expect, test } from "vitest";\nimport "convex-test";\ntest("t", () => expect([process.env.CI, process.env.MY_SECRET]).toEqual(["1", undefined]));';
    const run = await cliWithReport(
      folderWith({ "a.test.ts": code }),
      ["check", "a.test.ts", "--with", `convex@${latestConvex}`],
      { MY_SECRET: "x" },
    );
    assertExit(run, 0);
    assert.deepEqual(
      run.report.cells.map(({ lane }) => lane),
      ["runtime"],
    );
  });

  test("what cannot be checked is refused", async () => {
    const folder = folderWith({
      "notes.md": "",
      "a.d.ts": "",
      "empty/.keep": "",
      "other/package.json": "{}",
      "other/convex/a.ts": "",
    });
    const cases = {
      "absent.ts": /no file or folder/,
      "notes.md": /not a source file/,
      "a.d.ts": /not a source file/,
      empty: /holds no source file/,
      other: /does not depend on convex/,
    };
    for (const [target, message] of Object.entries(cases)) assertRefused(await cli(folder, ["check", target]), message);
  });
});

describe("a project", () => {
  const manifest = {
    name: "shop",
    dependencies: { convex: latestConvex, unused: "github:nobody/nothing" },
    devDependencies: { typescript: nativeTypeScript },
  };

  /** Checks the project as it is today, and that nothing in it changes. */
  async function check(folder: string, ...args: string[]) {
    const before = snapshot(folder);
    const run = await cliWithReport(folder, ["check", ...(args.length > 0 ? args : ["."])]);
    assert.deepEqual(snapshot(folder), before);
    return run;
  }

  test("leads with what changes from its own versions and options", async () => {
    const files = {
      "package.json": json({ ...manifest, dependencies: { convex: "1.27.0" } }),
      "convex/tsconfig.json": json({ compilerOptions: exactOptions }),
      "convex/bug.ts": foundingBug,
      "convex/old.ts": "export const wrong: 1 = 2;",
      "convex/runner.ts": `import type { ActionCtx, QueryCtx } from "./_generated/server";
export const runner = (ctx: ActionCtx): Pick<QueryCtx, "runQuery"> => ctx;`,
    };
    const run = await check(folderWith(files), ".", "--with", `convex@${latestConvex}`);
    assertExit(run, 1);
    assert.deepEqual(
      run.report.comparison?.changes.map(({ kind, test }) => `${kind} ${test}`),
      ["fix convex/bug.ts", "regression convex/runner.ts"],
    );
    assert.match(
      run.stdout,
      /^\nCompared with the project today \(convex 1\.27\.0, typescript 7[\d.]+\): 1 regression, 1 fixed\./,
    );
    assert.match(run.stdout, /FAIL convex\/old\.ts[\s\S]*already fails this way at the baseline/);
  });

  const shop: FileTree = {
    "package.json": json({
      ...manifest,
      devDependencies: { ...manifest.devDependencies, "convex-test": "0.0.73", vitest: "^3" },
    }),
    "convex.json": json({ functions: "src/backend/" }),
    "config/base.json": `// shared\n${json({ compilerOptions: { ...exactOptions, exactOptionalPropertyTypes: false, paths: { "@shared/*": ["../src/shared/*"] } } })}`,
    "src/backend/tsconfig.json": json({
      extends: "../../config/base",
      include: ["./**/*"],
      exclude: ["./_generated", "**/*.test.ts"],
    }),
    "src/backend/_generated/api.d.ts": "stale, and replaced",
    "src/backend/prices.ts":
      'import { double } from "@shared/math";\nimport { query } from "./_generated/server";\nexport const twice = query(() => double(2));',
    "src/backend/prices.test.ts": `import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { api } from "./_generated/api";
test("doubles", async () => expect(await convexTest(undefined, import.meta.glob("./**/*.*s")).query(api.prices.twice)).toBe(4));`,
    "src/shared/math.ts":
      "export const double = (value: number) => value * 2;\nexport const loose: { a?: 1 } = { a: undefined };",
    "src/page.test.ts": 'import "a-browser-library";',
    ".env.local": "CONVEX_DEPLOYMENT=dev:unused",
  };

  test("with its own functions folder, extends, paths, outside imports and tests", async () => {
    const run = await check(folderWith(shop));
    assertExit(run, 0);
    assert.deepEqual(
      run.report.cells.map(({ lane, flags }) => `${lane} ${flags}`),
      ["types project", "runtime null"],
    );
    const broken = await check(
      folderWith({ ...shop, "src/shared/math.ts": "export const double = (value: string) => value;" }),
    );
    assert.deepEqual(
      broken.report.cells.map(({ status }) => status),
      ["fail", "fail"],
    );
  });

  test("takes a flag set as a change to its own options", async () => {
    const run = await check(folderWith(shop), ".", "--flags", "exact", "--lane", "types");
    assert.deepEqual(
      run.report.comparison?.changes.map(({ kind, test }) => `${kind} ${test}`),
      ["regression src/shared/math.ts"],
    );
  });

  for (const [name, settings] of Object.entries({
    components: {
      "convex/convex.config.ts": 'import { defineApp } from "convex/server";\nexport default defineApp();',
    },
    "static codegen": { "convex.json": json({ codegen: { staticApi: true } }) },
  })) {
    test(`with ${name} keeps its own _generated`, async () => {
      const files = {
        "package.json": json(manifest),
        "convex/tsconfig.json": json({ compilerOptions: exactOptions }),
        "convex/_generated/api.d.ts": "export declare const components: { counter: 1 };",
        "convex/use.ts":
          'import { components } from "./_generated/api";\nexport const counter: 1 = components.counter;',
      };
      const run = await check(folderWith({ ...files, ...settings }));
      assertExit(run, 0);
      assert.match(run.report.warnings.join(), new RegExp(`uses ${name}`));
    });
  }

  for (const layout of ["pnpm, not installed", "npm, linked"]) {
    test(`in a workspace (${layout}), where a sibling package sees the convex under test`, async () => {
      const isPnpm = layout.startsWith("pnpm");
      const folder = folderWith({
        "package.json": json({
          devDependencies: manifest.devDependencies,
          ...(!isPnpm && { workspaces: ["packages/*"] }),
        }),
        ...(isPnpm && { "pnpm-workspace.yaml": 'packages:\n  - "packages/*"\n' }),
        "packages/app/package.json": json({
          dependencies: { convex: latestConvex, "@shop/model": isPnpm ? "workspace:*" : "*" },
        }),
        "packages/app/convex/tsconfig.json": json({ compilerOptions: exactOptions }),
        "packages/app/convex/use.ts":
          'import { plain } from "@shop/model/note";\nexport const text: string | undefined = plain.text;',
        "packages/model/package.json": json({
          name: "@shop/model",
          exports: { "./note": "./src/note.ts" },
          peerDependencies: { convex: "*" },
        }),
        "packages/model/src/note.ts": foundingBug,
      });
      if (!isPnpm) {
        mkdirSync(path.join(folder, "node_modules/@shop"), { recursive: true });
        symlinkSync(path.join(folder, "packages/model"), path.join(folder, "node_modules/@shop/model"), "junction");
      }
      const { report } = await check(
        folder,
        "packages/app",
        "--with",
        "convex@1.27.0",
        "--with",
        `convex@${latestConvex}`,
      );
      assert.deepEqual(
        report.cells.map(({ status }) => status),
        ["fail", "pass"],
      );
      assert.deepEqual(
        report.comparison?.changes.map(({ test }) => test),
        ["model/src/note.ts"],
      );
    });
  }
});

describe("a project's current version comes from", () => {
  const sources: Record<string, FileTree> = {
    "node_modules, before any lockfile": {
      "node_modules/convex/package.json": json({ version: "1.27.3" }),
      "yarn.lock": 'convex@^1.20.0:\n  version "1.21.0"\n',
    },
    "package-lock.json": { "package-lock.json": json({ packages: { "node_modules/convex": { version: "1.27.3" } } }) },
    "pnpm-lock.yaml": {
      "pnpm-lock.yaml":
        "lockfileVersion: '9.0'\nimporters:\n  .:\n    dependencies:\n      convex:\n        specifier: ^1.20.0\n        version: 1.27.3(react@19.0.0)\n",
    },
    "yarn 1": {
      "yarn.lock":
        '# yarn lockfile v1\n\nconvex@^0.9.0:\n  version "0.9.1"\n\nconvex@^1.16.0, convex@^1.20.0:\n  version "1.27.3"\n',
    },
    "yarn 4": { "yarn.lock": '__metadata:\n  version: 8\n\n"convex@npm:^1.20.0":\n  version: 1.27.3\n' },
    "bun.lock": { "bun.lock": '{ "packages": { "convex": ["convex@1.27.3", "", {}, "sha512-x"], }, }' },
  };
  const project = (files: FileTree) =>
    folderWith({ "package.json": json({ dependencies: { convex: "^1.20.0" } }), ...files });

  for (const [name, files] of Object.entries(sources)) {
    test(name, () =>
      assert.equal((findDependency("convex", project(files)) as { selector: string }).selector, "1.27.3"),
    );
  }

  test("pnpm's store, through its link", () => {
    const folder = project({
      "node_modules/.pnpm/convex@1.27.3/node_modules/convex/package.json": json({ version: "1.27.3" }),
    });
    symlinkSync(
      path.join(folder, "node_modules/.pnpm/convex@1.27.3/node_modules/convex"),
      path.join(folder, "node_modules/convex"),
      "junction",
    );
    assert.deepEqual(findDependency("convex", folder), { selector: "1.27.3", peers: [] });
  });

  test("its range, as a guess, when nothing else tells", () => {
    assert.deepEqual(findDependency("convex", project({})), { selector: "^1.20.0", isGuess: true });
  });
});
