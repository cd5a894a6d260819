// Whatever is shared, a cell's result is what `tsc -p` gives on that cell alone.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { generateFixture } from "../src/checks/push/fixture-codegen.ts";
import { compileUnits } from "../src/checks/types/compile.ts";
import { loadCompiler } from "../src/engine/compilers/load.ts";
import { createPackageSource } from "../src/engine/installs/registry.ts";
import { createStage } from "../src/engine/installs/stage.ts";
import { filesOfLane } from "../src/suite/fixtures.ts";
import { makePlan } from "../src/suite/plan/plan.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import { loadSuite } from "../src/suite/suite.ts";
import { writeTree } from "../src/support/files.ts";
import { reportedPath } from "../src/support/local-paths.ts";
import {
  cliWithReport,
  folderWith,
  nativeTypeScript,
  oneWorker,
  passing,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { compilerDir, installer, stockTsc } from "./support/stock-tsc.ts";

const library = folderWith({
  "package.json": JSON.stringify({ name: "odd-library", version: "1.0.0" }),
  // Shipped source is checked in spite of skipLibCheck.
  "faulty.ts": "export const wrong: string = 1;",
  "globals.d.ts": "declare const fromLibrary: number;",
  "open.d.ts": "export interface Open { a: 1 }",
  "deep.d.ts": "export type Endless<T extends unknown[]> = T['length'] extends -1 ? T : [Endless<[...T, 1]>][0];",
});

const fixture = (name: string, code: string) =>
  typeFixture(name, `${code}\n${passing}`, { packages: { "odd-library": "*" } });
const tooDeep = 'import type { Endless } from "odd-library/deep.js";\nexport type A = Endless<[]>;';

/** Each group is one run, since one troublesome fixture may end sharing for all the others. */
const groups = {
  "globals and library errors": {
    ...fixture("declares-global", "declare global { var shared: number }\nshared.toFixed();"),
    ...fixture("misses-global", "shared.toFixed();"),
    ...fixture("imports-global", 'import "odd-library/globals.js";\nfromLibrary.toFixed();'),
    ...fixture("misses-library-global", "fromLibrary.toFixed();"),
    ...fixture(
      "augments",
      'import "odd-library/open.js";\ndeclare module "odd-library/open.js" { interface Open { b: 2 } }',
    ),
    ...fixture("misses-augmentation", 'import type { Open } from "odd-library/open.js";\nexport type B = Open["b"];'),
    ...fixture("library-error", 'import "odd-library/faulty.js";'),
    ...fixture("innocent", 'import { api } from "../../fixtures/innocent/convex/_generated/api.js";\napi.notes.one;'),
    "fixtures/innocent/convex/notes.ts":
      'import { query } from "./_generated/server.js";\nexport const one = query(() => 1);',
  },
  "cached depth limits": { ...fixture("deep-first", tooDeep), ...fixture("deep-second", tooDeep) },
  "a syntax error": { ...fixture("syntax", "const = ;"), ...fixture("beside-syntax", "export const a: 1 = 2;") },
};

const clean = ["declares-global", "imports-global", "augments", "innocent"];

for (const [name, files] of Object.entries(groups)) {
  test(`shared programs agree with tsc -p on ${name}`, async () => {
    const root = suiteWith(
      {
        ...files,
        "tsconfigs/small.json":
          '{ "compilerOptions": { "strict": true, "skipLibCheck": true, "module": "ESNext", "moduleResolution": "Bundler", "lib": ["ES2022"], "types": [], "noEmit": true } }',
      },
      { typescript: ["5.0.3", "5.9", "7"], flags: ["small"] },
    );
    const { report } = await cliWithReport(root, [
      "run",
      "--no-cache",
      oneWorker,
      "--with",
      `odd-library@file:${library}`,
    ]);

    const suite = loadSuite(path.join(root, "matrix.json"));
    const selection = { ...selectProfile("quick"), overrides: { "odd-library": [`file:${library}`] } };
    const { cells } = await makePlan(suite, selection, createPackageSource({ offline: false }));
    assert.equal(report.cells.length, suite.fixtures.length * 3);
    for (const [index, cell] of cells.entries()) {
      const own = suite.fixtures.find((each) => each.name === cell.fixture);
      assert.ok(own && cell.typescript);
      const install = await installer.ensure(cell.set);
      const project = path.join(createStage(install), "alone");
      writeTree(project, {
        ...filesOfLane(own, "types"),
        ...(await generateFixture(own, install)).files,
        "tsconfig.json": JSON.stringify({ compilerOptions: cell.compilerOptions }),
      });
      const stock = (await stockTsc(cell.typescript, project)).map((each) => ({
        ...each,
        file: reportedPath(project, each.file),
      }));
      const ours = report.cells[index]?.tests.flatMap((each) => each.diagnostics) ?? [];
      const brief = (found: typeof stock) =>
        found.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`).sort();
      assert.deepEqual(brief(ours), brief(stock), cell.id);
      assert.equal(report.cells[index]?.status, clean.includes(cell.fixture) ? "pass" : "fail", cell.id);
    }
  });
}

for (const version of ["5.9.3", nativeTypeScript]) {
  test(`TypeScript ${version} checks independent fixtures, and one with a library error, in one program`, async () => {
    const stage = folderWith({
      "a.ts": 'import "./node_modules/library/index.js";',
      "b.ts": "export const b = 1;",
      "c.ts": "export const c: 1 = 2;",
      "node_modules/library/index.ts": "export const wrong: string = 1;",
    });
    const real = await loadCompiler(await compilerDir(version));
    let programs = 0;
    const counting = {
      open(tsconfig: string) {
        programs++;
        return real.open(tsconfig);
      },
    };
    const units = ["a.ts", "b.ts", "c.ts"].map((file) => ({ roots: [path.join(stage, file)], isolate: false }));
    const options = { types: [], lib: ["ES2022"], skipLibCheck: true };
    const results = await compileUnits(counting, { compilerDir: "", stage, options, units, assertions: {} });
    assert.deepEqual(
      results.map(({ diagnostics }) => diagnostics.map(({ file }) => path.basename(file))),
      [["index.ts"], [], ["c.ts"]],
    );
    assert.equal(programs, 1);
  });
}
