// A suite that is added to an existing app.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertExit, assertRefused, cli, cliWithReport, imports, passing, suiteWith } from "./support/cli.ts";

const vitest = 'import { expect, test } from "vitest";\n';
const failing = ({ cells }) =>
  cells.flatMap(({ tests }) => tests.filter(({ status }) => status === "fail")).map(({ id }) => id);

test("an ordinary app runs as it is, with its own tests, shared code, directives, snapshots and data", async () => {
  const app = suiteWith({
    "fixture.json": '{ "packages": { "convex": ">=1" } }',
    "shared/limits.ts": 'export { most } from "./most";',
    "shared/most.ts": "export const most = 3;",
    "convex/notes.ts": `import { most } from "../shared/limits";
      import { query } from "./_generated/server";
      // @ts-expect-error
      const bare: string = 1;
      // @ts-ignore
      const ignored: string = 1;
      export const limit = query({ args: {}, handler: async () => most + bare.length * ignored.length });`,
    "convex/legacy.ts": "// @ts-nocheck\nexport const a: 1 = 2;",
    "convex/test.setup.ts": 'export const modules = import.meta.glob("./**/*.*s");',
    "convex/notes.test.ts": `import { convexTest } from "convex-test";
      import { api } from "./_generated/api";
      import { modules } from "./test.setup";
      test("only calls", async () => { await convexTest(undefined, modules).query(api.notes.limit); });`,
    "src/frontend.test.ts": 'throw new Error("not ours to run");',
    "repros/bug/convex/schema.ts": "export {};",
    "repros/bug/types.test-d.ts": imports + passing,
    "runtime-tests/app/data.test.ts": `${vitest}import { readFileSync } from "node:fs";
      test("snapshot", () => expect("old").toMatchSnapshot());
      test("file", () => expect("old").toMatchFileSnapshot("./golden.txt"));
      test("bytes", () => expect([...readFileSync(import.meta.dirname + "/raw.bin")]).toEqual([255, 0, 128]));`,
    "runtime-tests/app/__snapshots__/data.test.ts.snap": '// Vitest Snapshot v1\n\nexports[`snapshot 1`] = `"old"`;\n',
    "runtime-tests/app/golden.txt": "old",
  });
  writeFileSync(path.join(app, "runtime-tests/app/raw.bin"), Buffer.from([255, 0, 128]));
  const outcome = await cliWithReport(app);
  assertExit(outcome, 0);
  const ids = outcome.report.cells.flatMap(({ tests }) => tests.map(({ id }) => id));
  for (const id of ["convex/notes.test.ts > only calls", "shared/most.ts", "runtime-tests/app/data.test.ts > bytes"]) {
    assert.ok(ids.includes(id), id);
  }
  assert.match(outcome.stdout, /warning: convex\/legacy\.ts:1:1: @ts-nocheck/);

  writeFileSync(path.join(app, "runtime-tests/app/golden.txt"), "new");
  assert.deepEqual(failing((await cliWithReport(app)).report), ["runtime-tests/app/data.test.ts > file"]);
});

test("code is compiled without a type test, and a snapshot that was never committed fails", async () => {
  const { report } = await cliWithReport(
    suiteWith({
      "convex/broken.ts": "export const a: string = 1;",
      "type-tests/app/shapes.ts": `${imports}expectExact<1>().toBe<2>();`,
      "runtime-tests/app/a.test.ts": `${vitest}test("t", () => expect(1).toMatchSnapshot());`,
    }),
  );
  assert.deepEqual(failing(report).sort(), [
    "convex/broken.ts",
    "runtime-tests/app/a.test.ts > t",
    "type-tests/app/shapes.ts",
  ]);
});

test("a mistyped command gets a suggestion, unless it is a word of the suite", async () => {
  const suite = suiteWith({ "fixtures/a/fixture.json": "{}", "type-tests/a/export.test-d.ts": imports + passing });
  assertRefused(await cli(suite, ["chekc", "."]), /Unknown command "chekc"\. Did you mean "check"\?/);
  assertRefused(await cli(suite, ["run", "chekc"]), /No selected test matches/);
  assertExit(await cli(suite, ["export"]), 0);
});
