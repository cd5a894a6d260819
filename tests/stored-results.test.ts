// A result serves every install in which the compiler would read the same, and no other.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import type { FileTree } from "../src/support/files.ts";
import { assertExit, cliWithReport, folderWith, packageRoot, start, suiteWith, typeFixture } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const exportsOf = (answer: object, other = "./other.d.ts") => ({
  "./answer": answer,
  "./other": other,
  "./plain": "./plain.js",
});
const manifest = {
  name: "library",
  version: "1.0.0",
  exports: exportsOf({ types: "./preferred.d.ts", default: "./answer.d.ts" }),
};
const files = {
  "answer.d.ts": 'export type { Answer } from "./deep/value";\nexport type { Late } from "./later/arrival";',
  "deep/value/index.d.ts": "export type Answer = 42;",
  "other.d.ts": "export type Answer = 41; export type Late = any;",
  "plain.js": "export {};",
  "cli/main.d.ts": "export {};",
};
const code = `// ${Date.now()}
  import type { Answer, Late } from "library/answer";
  import type { Answer as Other } from "library/other";
  import * as untyped from "library/plain";
  export const unresolved: [0, 0] = [{} as Late, untyped];
  test("t", () => expectExact<[Answer, Other]>().toBe<[42, 41]>());`;

const small = JSON.stringify({
  compilerOptions: {
    strict: false,
    skipLibCheck: true,
    module: "ESNext",
    moduleResolution: "Bundler",
    lib: ["ES2022"],
    types: [],
  },
});

for (const typescript of ["5.9", "7"]) {
  describe(`on TypeScript ${typescript}`, () => {
    const suite = suiteWith(
      { ...typeFixture("a", code, { packages: { library: "*" } }), "tsconfigs/small.json": small },
      {
        typescript: [typescript],
        flags: ["small"],
      },
    );
    const run = async (changes: Record<string, string | undefined> = {}, fields: object = {}) => {
      const all = Object.fromEntries(
        Object.entries({ ...files, ...changes }).filter(([, text]) => text !== undefined),
      ) as FileTree;
      const outcome = await cliWithReport(suite, [
        "run",
        "--with",
        `library@file:${packageFolder({ ...manifest, ...fields }, all)}`,
      ]);
      return {
        ...outcome,
        summary: `${outcome.report.cells[0]?.status}, ${outcome.report.timing.storedCells ? "stored" : "compiled"}`,
      };
    };

    test("a candidate that changes nothing that was read is neither compiled nor installed by npm", async () => {
      assert.equal((await run()).summary, "pass, compiled");
      const outcome = await run({
        "cli/main.d.ts": `export type Now = ${Date.now()};`,
        "cli/added.d.ts": "export {};",
      });
      assert.equal(outcome.summary, "pass, stored");
      assert.doesNotMatch(outcome.stderr, /Installing/);
      assert.equal((await run({}, { version: "1.0.1" })).summary, "pass, stored");
    });

    const breaks: Record<string, Parameters<typeof run>> = {
      "a changed file": [{ "deep/value/index.d.ts": "export type Answer = 43;" }],
      "a removed file": [{ "deep/value/index.d.ts": undefined }],
      "a removed file that was resolved and not read": [{ "plain.js": undefined }],
      "a file that shadows a folder": [{ "deep/value.d.ts": "export type Answer = 43;" }],
      "a file that an earlier condition names": [{ "preferred.d.ts": files["other.d.ts"] }],
      "a file that a broken import was looking for": [{ "later/arrival.d.ts": "export type Late = 1;" }],
      "exports that swap two files": [{}, { exports: exportsOf({ default: "./other.d.ts" }, "./answer.d.ts") }],
    };
    for (const [name, change] of Object.entries(breaks)) {
      test(`${name} is compiled`, async () => assert.equal((await run(...change)).summary, "fail, compiled"));
    }
  });
}

test("an edit to the harness keeps the results that it cannot change", async () => {
  const clone = folderWith();
  for (const part of ["src", "bin", "assert", "templates", "tsconfigs", "package.json"])
    cpSync(path.join(packageRoot, part), path.join(clone, part), { recursive: true });
  symlinkSync(path.join(packageRoot, "node_modules"), path.join(clone, "node_modules"), "junction");
  const suite = suiteWith(typeFixture("a", `test("${Date.now()}", () => expectExact<1>().toBe<1>());`));
  const storedAfter = async (file: string, text: string) => {
    appendFileSync(path.join(clone, "src", file), text);
    const outcome = await start(suite, ["run", "--report", "json"], {}, [
      process.execPath,
      path.join(clone, "bin/convex-compat.js"),
    ]).done;
    assertExit(outcome, 0);
    return JSON.parse(outcome.stdout).timing.storedCells;
  };
  const statement = "export const edited = 1;\n";
  assert.deepEqual(
    [
      await storedAfter("checks/cells/run.ts", ""),
      await storedAfter("checks/runtime/worker.ts", statement),
      await storedAfter("checks/types/compile.ts", "// A comment.\n"),
      await storedAfter("checks/types/compile.ts", statement),
    ],
    [0, 1, 1, 0],
  );
});
