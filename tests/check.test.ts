import assert from "node:assert/strict";
import { describe, test } from "node:test";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  nativeTypeScript,
} from "./support/cli.ts";
import { foundingBug } from "./support/projects.ts";
import { packageFolder } from "./support/registry.ts";

const fast = ["--with", `typescript@${nativeTypeScript}`];
const oneCell = [...fast, "--with", `convex@${latestConvex}`, "--flags", "default"];

describe("one file", () => {
  test("runs on the quick profile, without the suite's known issues", async () => {
    const run = await cliWithReport(folderWith({ "repro.ts": foundingBug }), ["check", "repro.ts"]);
    assertExit(run, 1);
    assert.equal(run.report.cells.length, 8);
    assert.match(run.stdout, /FAIL repro\.ts\n {2}in flags = exact and convex = 1\.27\.0/);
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

  test("a test gets the environment that it asks for", async () => {
    const code =
      '// @vitest-environment happy-dom\nimport { expect, test } from "vitest";\ntest("t", () => expect(document.body.tagName).toBe("BODY"));';
    assertExit(
      await cli(folderWith({ "a.test.ts": code }), ["check", "a.test.ts", "--with", `convex@${latestConvex}`]),
      0,
    );
  });

  test("a package that Node cannot load is not rescued by Vite", async () => {
    const broken = packageFolder(
      { name: "@convex-dev/broken", version: "1.0.0", type: "module", exports: "./index.js" },
      { "index.js": 'export * from "./other";', "other.js": "export const a = 1;" },
    );
    const folder = folderWith({
      "a.test.ts": 'import { a } from "@convex-dev/broken";\ntest("t", () => expect(a).toBe(1));',
    });
    const outcome = await cli(folder, [
      "check",
      "a.test.ts",
      "--with",
      `convex@${latestConvex}`,
      "--with",
      `@convex-dev/broken@file:${broken}`,
    ]);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /Cannot find module/);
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
