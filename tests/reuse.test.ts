// The head of a diff takes over a result of the base only where the change cannot reach it.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { cliWithReport, runtimeFixture, suiteWith, typeFixture } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const name = "convex-kit";
const manifest = { name, version: "1.0.0", type: "module", exports: { ".": "./index.js" } };
const files = {
  "index.d.ts": `export type { Inner as Renamed } from "./inner.js";
    export declare function used(): number;
    export declare function idle(): number;
    export interface Idle { a: 1 }`,
  "other.d.ts": 'import * as test from "node:test";\ndeclare const other: 1;\nexport default other;',
  "inner.d.ts": "interface Deep { a: 1 }\nexport type Inner = Deep[];\nexport {};",
  "index.js": "const one = 1;\nexport function used() { return one; }\nexport function idle() { return 2; }\n",
  "cli.js": "console.log(1);",
};
const packages = { packages: { [name]: "*" } };
const unique = `// ${Date.now()}\n`;
const suite = suiteWith({
  ...typeFixture(
    "named",
    `${unique}import type * as own from "${name}";\ntest("t", () => expectExact<own.Renamed[0]["a"]>().toBe<1>());`,
    packages,
  ),
  ...typeFixture(
    "whole",
    `${unique}import * as all from "${name}";\ntest("t", () => expectExact<ReturnType<(typeof all)[keyof typeof all]>>().toBe<number>());`,
    packages,
  ),
  ...runtimeFixture("runs", `${unique}import { used } from "${name}";\ntest("t", () => expect(used()).toBe(1));`),
  "fixtures/runs/fixture.json": JSON.stringify(packages),
});
const base = packageFolder(manifest, files);

function rerun(edits: Record<string, [string, string]>, fields = {}, ...more: string[]) {
  const edited = Object.entries(edits).map(([file, [from, to]]) => [file, files[file].replace(from, to)]);
  const head = packageFolder({ ...manifest, ...fields }, { ...files, ...Object.fromEntries(edited) });
  return rerunIn(suite, base, head, more);
}

/** The fixtures that are run again, with "!" for each that fails. */
async function rerunIn(folder: string, older: string, newer: string, more: string[]) {
  const sides = ["--base", `${name}@file:${older}`, "--head", `${name}@file:${newer}`];
  const { report, stderr } = await cliWithReport(folder, [
    "diff",
    ...sides,
    "--lane=types",
    "--lane=runtime",
    "--verbose",
    ...more,
  ]);
  return report.cells
    .filter(({ id }) => stderr.includes(id))
    .map(({ fixture, status }) => fixture + (status === "fail" ? "!" : ""))
    .sort();
}

describe("a diff runs again", () => {
  const comments = {
    "inner.d.ts": ["a: 1", "/** One. */\n a: 1"],
    "index.js": ["return one", "/* One. */ return  one"],
  };
  const cases = {
    "nothing for comments and the version": [[], comments, { version: "1.0.1" }],
    "everything under --no-cache": [["named", "runs", "whole"], comments, {}, "--no-cache"],
    "nothing for a module that no test loads": [[], { "cli.js": ["1", "2"] }],
    "nothing for the body of a function that no test runs": [[], { "index.js": ["return 2", "return 3"] }],
    "the tests that ran a changed function": [["runs!"], { "index.js": ["return one", "return -one"] }],
    "the tests that load a changed module": [["runs!"], { "index.js": ["one = 1", "one = 2"] }],
    "what reaches a declaration, under any name": [["named!", "whole"], { "inner.d.ts": ["a: 1", "a: 2"] }],
    "what takes the module whole, for any declaration": [
      ["whole!"],
      { "index.d.ts": ["idle(): number", "idle(): string"] },
    ],
    "all types for a global": [
      ["named", "whole"],
      { "index.d.ts": ["export interface Idle", "declare global { var a: 1 }\nexport interface Idle"] },
    ],
    "all types for a comment that the compiler obeys": [
      ["named", "whole"],
      { "inner.d.ts": ["interface", '/// <reference lib="dom" />\ninterface'] },
    ],
    "everything for other exports": [
      ["named", "runs!", "whole"],
      {},
      { exports: { ".": { types: "./index.d.ts", default: "./cli.js" } } },
    ],
  };
  for (const [title, [expected, ...change]] of Object.entries(cases))
    test(title, async () => assert.deepEqual(await rerun(...change), expected));
});

test("a new value of a version constant reruns what imports it, itself or through a library", async () => {
  const release = (version) =>
    packageFolder(
      { ...manifest, version, exports: { ".": "./index.js", "./client": "./client.js" } },
      {
        "index.js": `export const version = "${version}";`,
        "client.js": 'export { version } from "./index.js";\nexport const used = () => 1;',
      },
    );
  const library = packageFolder(
    { ...manifest, name: "kit-user", peerDependencies: { [name]: "*" } },
    { "index.js": `import { version } from "${name}";\nexport const release = version;` },
  );
  const fixture = (title, imports, actual, more = {}) => ({
    ...runtimeFixture(
      title,
      `${unique}import ${imports};\ntest("t", () => expect(String(${actual})).not.toMatch(/7/));`,
    ),
    [`fixtures/${title}/fixture.json`]: JSON.stringify({ packages: { ...packages.packages, ...more } }),
  });
  const folder = suiteWith({
    ...fixture("loads", `{ used } from "${name}/client"`, "used()"),
    ...fixture("main", `* as kit from "${name}"`, "Object.values(kit)"),
    ...fixture("named", `{ version as own } from "${name}/client"`, "own"),
    ...fixture("through", '{ release } from "kit-user"', "release", { "kit-user": "*" }),
  });
  const found = await rerunIn(folder, release("1.0.0"), release("1.0.7"), ["--with", `kit-user@file:${library}`]);
  assert.deepEqual(found, ["main!", "named!", "through!"]);
});

test("a run on a new build keeps the runtime results of one that differs only in its declarations", async () => {
  const stored = async (types) => {
    const build = packageFolder(manifest, { ...files, "index.js": unique + files["index.js"], "inner.d.ts": types });
    const { report } = await cliWithReport(suite, ["run", "--lane=runtime", `--with=${name}@file:${build}`]);
    return report.timing.storedCells;
  };
  assert.deepEqual([await stored("export type Inner = 1;"), await stored("export type Inner = 2;")], [0, 1]);
});
