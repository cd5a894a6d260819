// A review runs what the change reaches, the head first, and says what it left out.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { cloneOf, remoteWith } from "./support/checkout.ts";
import { assertExit, cliWithReport, runtimeFixture, suiteWith, typeFixture } from "./support/cli.ts";

const name = "convex-kit";
const packages = { packages: { [name]: "*" } };
const options = (more = "") => `export declare function open(options: { size?: number${more} }): void;`;
const code = (result: number) => `export function countKits() { return ${result}; }`;
const checkout = cloneOf(
  remoteWith({
    "package.json": JSON.stringify({
      ...{ name, version: "1.0.0", type: "module" },
      exports: { ".": "./index.js", "./other": "./other.js" },
    }),
    "index.d.ts": options(" | undefined"),
    "index.js": "export function open() {}",
    "other.d.ts": "export declare function countKits(): number;",
    "other.js": code(1),
  }),
);
const suite = suiteWith(
  {
    ...typeFixture(
      "opens",
      `import { open } from "${name}";\ntest("t", () => expectExact(open({ size: undefined })).toBe<void>());`,
      packages,
    ),
    ...typeFixture(
      "counts",
      `import { countKits } from "${name}/other";\ntest("t", () => expectTypeOf(countKits()).toBeNumber());`,
      packages,
    ),
    ...runtimeFixture(
      "runs",
      `import { countKits } from "${name}/other";\ntest("t", () => expect(countKits()).toBe(1));`,
    ),
    "fixtures/runs/fixture.json": JSON.stringify(packages),
    "behaviour-tests/kit.js": `import { pick } from "convex-compat/programs";
      export default [{ name: "own", package: "${name}", modules: { kit: "${name}" }, length: 1, weight: 0.01, steps: { open: pick("kit.open()") } }];`,
  },
  { typescript: ["5.9", "7"], flags: ["default", "exact"] },
);
const review = (...more) =>
  cliWithReport(checkout, [
    "review",
    `--config=${path.join(suite, "matrix.json")}`,
    "--lane=types",
    "--lane=runtime",
    ...more,
  ]);

test("a break under one flag is found, and what the change cannot reach is named and not run", async () => {
  writeTree(checkout, { "index.d.ts": options() });
  const typed = await review();
  assertExit(typed, 1);
  assert.deepEqual(
    [...new Set(typed.report.cells.map(({ fixture, flags, status }) => `${fixture} ${flags} ${status}`))].sort(),
    ["opens default pass", "opens exact fail"],
  );
  assert.match(typed.stdout, /5 cells of the suite that the change cannot reach/);

  writeTree(checkout, { "index.d.ts": options(" | undefined"), "other.js": code(2) });
  const ran = await review("--lane=behaviour");
  assertExit(ran, 1);
  assert.deepEqual(
    ran.report.cells.map(({ fixture, status }) => [fixture, status]),
    [["runs", "fail"]],
  );
  assert.match(ran.stdout, /Any generated program that names no way to the changed functions/);
});
