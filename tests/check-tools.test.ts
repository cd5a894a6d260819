// `check` with a project's frameworks, test runners and linter.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { assertExit, folderWith } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import {
  asCandidate,
  breaksOnUpgrade,
  check,
  jestManifest,
  oldConvex,
  options,
  tsconfig,
  upgrade,
} from "./support/shop.ts";

const manifest = (devDependencies: object, scripts: object = {}) =>
  json({ name: "shop", type: "module", scripts, dependencies: { convex: oldConvex }, devDependencies });
const typescript = "5.9.3";
const candidate = asCandidate();
const placesOf = ({ report }) =>
  report.cells.flatMap(({ tests }) =>
    tests.flatMap(({ diagnostics }) => diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`)),
  );

describe("a break in a component", () => {
  const svelte = `<script module lang="ts">\n${breaksOnUpgrade}\n</script>`;

  test("shows in SvelteKit, after its sync, with the names of its variables and not their values", async () => {
    const kit = { "@sveltejs/kit": "2.49.0", "@sveltejs/vite-plugin-svelte": "6.2.1", vite: "7.2.4" };
    const folder = folderWith({
      "package.json": manifest({ typescript, svelte: "5.45.2", "svelte-check": "4.3.4", ...kit }),
      "svelte.config.js": 'if (process.env.PUBLIC_URL) throw new Error("a value got out");\nexport default {};',
      ".env.local": "PUBLIC_URL=secret",
      "tsconfig.json": json({
        extends: "./.svelte-kit/tsconfig.json",
        compilerOptions: { strict: true, skipLibCheck: true },
      }),
      "src/app.html": "%sveltekit.head% %sveltekit.body%",
      "src/routes/+page.ts":
        'export { PUBLIC_URL as _url } from "$env/static/public";\nexport { runner as _runner } from "$lib/Runner.svelte";',
      "src/lib/Runner.svelte": svelte,
    });
    const run = await check(folder, ".", ...upgrade);
    assertExit(run, 1);
    assert.deepEqual(placesOf(run), ["src/lib/Runner.svelte:3 TS2322"]);
    assert.doesNotMatch(run.stdout, /Not checked/);
  });

  test("shows in Vue", async () => {
    const folder = folderWith({
      "package.json": manifest({ typescript, vue: "3.5.25", "vue-tsc": "3.1.5" }),
      "tsconfig.json": tsconfig(),
      "src/Runner.vue": `<script lang="ts">\n${breaksOnUpgrade}\nexport default {};\n</script>`,
    });
    const run = await check(folder, ".", ...candidate);
    assertExit(run, 1);
    assert.deepEqual(placesOf(run), ["src/Runner.vue:3 TS2322"]);
    assert.doesNotMatch(run.stdout, /Not checked/);
  });

  test("shows in Astro", async () => {
    const folder = folderWith({
      "package.json": manifest({ typescript, astro: "5.16.3", "@astrojs/check": "0.9.6" }),
      "tsconfig.json": json({ extends: "astro/tsconfigs/strict", include: [".astro/types.d.ts", "src"] }),
      "src/pages/index.astro": `---\n${breaksOnUpgrade}\n---\n<p>{import.meta.env.SITE}</p>`,
    });
    const run = await check(folder, ".", ...candidate);
    assertExit(run, 1);
    assert.deepEqual(placesOf(run), ["src/pages/index.astro:3 TS2322"]);
  });

  test("is not called safe where the project has no checker for it", async () => {
    const folder = folderWith({
      "package.json": manifest({ typescript }),
      "tsconfig.json": tsconfig(),
      "src/a.ts": "export {};",
      "src/Runner.svelte": svelte,
    });
    const run = await check(folder, ".", ...candidate);
    assertExit(run, 0);
    assert.match(
      run.stdout,
      /Not checked: .*src\/Runner\.svelte\. Install svelte-check\.\nThe upgrade breaks nothing that was checked\./,
    );
  });
});

describe("a test that breaks", () => {
  const tests = (imports: string) => ({
    "lib/a (1).test.js": `${imports}
      import assert from "node:assert";
      import { v } from "convex/values";
      describe("values", () => {
        test("has strings", () => assert.ok(v.string));
        test("has no nullable", () => assert.ok(!v.nullable, "it has one"));
        test.skip("later", () => {});
      });`,
    "lib/load.test.js": `${imports}
      import { v } from "convex/values";
      if (v.nullable) throw new TypeError("cannot load");
      test("loads", () => {});`,
  });
  const runners = {
    "node --test": {
      "package.json": manifest({ typescript }),
      ...tests('import { describe, test } from "node:test";'),
    },
    "bun test": {
      "package.json": manifest({ typescript }),
      "bunfig.toml": '[install]\nregistry = "http://secret.invalid"\n[test]\npreload = ["./setup.js"]\n',
      "setup.js": "globalThis.isSetUp = true;",
      ...tests('import { describe, test } from "bun:test"; isSetUp;'),
    },
    jest: {
      "package.json": jestManifest,
      ...tests(""),
    },
  };
  for (const [name, files] of Object.entries(runners)) {
    test(`shows under ${name}`, async () => {
      const run = await check(folderWith(files), ".", ...candidate, "--lane", "runtime");
      assertExit(run, 1);
      const statuses = ({ tests }) =>
        Object.fromEntries(tests.map(({ id, status }) => [id.replace(/.*[>/] ?/, ""), status]));
      const common = { "a (1).test.js": "pass", "has strings": "pass", later: "skip" };
      const before = { ...common, "has no nullable": "pass", "load.test.js": "pass", loads: "pass" };
      assert.deepEqual(statuses(run.report.comparison.baseCells[0]), before);
      assert.deepEqual(statuses(run.report.cells[0]), { ...common, "has no nullable": "fail", "load.test.js": "fail" });
      assert.match(run.stdout, /values > has no nullable.*it has one/s);
      assert.match(run.stdout, /cannot load/);
    });
  }
});

test("tests that rewrite the sources do not change what the compiler sees", async () => {
  const folder = folderWith({
    "package.json": manifest({ typescript }),
    "tsconfig.json": tsconfig(),
    "src/routes.ts": breaksOnUpgrade,
    "routes.test.js": `import { writeFileSync } from "node:fs";
      import { test } from "node:test";
      test("generates", () => writeFileSync("src/routes.ts", "export {};"));`,
  });
  const run = await check(folder, ".", ...candidate);
  assertExit(run, 1);
  assert.deepEqual(placesOf(run), ["src/routes.ts:2 TS2322"]);
});

test("a new finding of Convex's ESLint plugin counts, and an old one does not", async () => {
  const plugin = "@convex-dev/eslint-plugin";
  const folder = folderWith({
    "package.json": manifest({
      typescript,
      eslint: "9.39.1",
      "@typescript-eslint/parser": "8.48.0",
      [plugin]: "1.0.0",
    }),
    "eslint.config.js": `import convex from "${plugin}";
      import parser from "@typescript-eslint/parser";
      export default [{ files: ["**/*.ts"], languageOptions: { parser, parserOptions: { projectService: true } } }, ...convex.configs.recommended];`,
    "convex/tsconfig.json": json({ compilerOptions: options }),
    "convex/notes.ts": `import { v } from "convex/values";
      import { query } from "./_generated/server";
      export const old = query(() => 1);
      export const get = query({ args: { id: v.id("notes") }, handler: (ctx, { id }) => ctx.db.get(id) });`,
  });
  assert.equal((await check(folder, ".", ...candidate)).answer, "The upgrade is safe.");
  const run = await check(folder, ".", ...candidate, "--with", `${plugin}@1.1.1`);
  assertExit(run, 1);
  assert.deepEqual(placesOf(run), ["convex/notes.ts:4 @convex-dev/explicit-table-ids"]);

  const config = path.join(folder, "eslint.config.js");
  const sound = readFileSync(config, "utf8");
  writeFileSync(
    config,
    `import { version } from "convex"; if (version !== "${oldConvex}") throw new Error("no");${sound}`,
  );
  const crashed = await check(folder, ".", ...candidate);
  assert.deepEqual([crashed.code, crashed.changes], [1, ["regression package.json > eslint stops at 1:1"]]);
  writeFileSync(config, sound.replace("parser, ", ""));
  writeFileSync(path.join(folder, "convex/notes.ts"), "export const typed: number = 1;");
  const unparsed = await check(folder, ".", ...candidate);
  assertExit(unparsed, 3);
  assert.match(unparsed.stdout, /eslint cannot parse convex\/notes\.ts/);
});
