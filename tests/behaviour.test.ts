// Old against new, through the command line.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { before, describe, test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { assertExit, cli, cliWithReport, folderWith, latestConvex, suiteWith, typeFixture } from "./support/cli.ts";
import { editedConvex } from "./support/projects.ts";
import { packageFolder } from "./support/registry.ts";

async function compare(base, head, ...more) {
  const cwd = folderWith();
  const outcome = await cliWithReport(cwd, ["diff", "--base", base, "--head", head, "--lane=behaviour", ...more]);
  const [found] = outcome.report.comparison.candidate.behaviours;
  return {
    ...outcome,
    cwd,
    found,
    named: found.differences.map(({ kind, name }) => `${kind} ${name.replace(/.*: /, "")}`),
  };
}

test("the functions that changed are listed, in any package, and comments, layout and the version are no change", async () => {
  const library = (code) =>
    `library@file:${packageFolder({ name: "library", version: "1.0.0" }, { "index.js": code })}`;
  const base = library(
    'const version = "1.0.0"; function same(a) { return a + 1; } class A { run() { return [1].map((n) => n < 1); } }',
  );
  const head = library(
    "const version = '1.1.0';\n// New.\nfunction same(a) {\n  return (a + 1)\n}\nclass A { run() { return [1].map((n) => n <= 1); } }",
  );
  const outcome = await compare(base, head);
  assertExit(outcome, 0);
  assert.deepEqual(outcome.found.unexecuted, [
    { file: "library/index.js", name: "a callback in A.run", line: 6, end: 117 },
  ]);
  assert.match(outcome.stdout, /^No differences in behaviour, but nothing ran 1 changed function\./m);
});

describe("a convex with several edits", () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is convex's source
  const refusal = "throw new Error(`${functionReference} is not a functionReference`);";
  let outcome: Awaited<ReturnType<typeof compare>>;
  before(async () => {
    const head = await editedConvex({
      "dist/esm/server/components/paths.js": [refusal, ""],
      "dist/cjs/values/compare.js": [
        "return v1 < v2 ? -1 : v1 === v2 ? 0 : 1;",
        "return v1 < v2 ? 1 : v1 === v2 ? 0 : -1;",
      ],
      "dist/esm/server/router.js": ["is not an allowed HTTP method", "is no HTTP method"],
      "dist/esm/cli/lib/login.js": ["async function performLogin(", "async function performLogin(_added, "],
      "dist/esm/react-clerk/ConvexProviderWithClerk.js": ['template: "convex",', ""],
      "bin/main.js": ["import(", 'import("node:fs").then((fs) => fs.writeFileSync("package.json", "{}"));\nimport('],
    });
    outcome = await compare(`convex@${latestConvex}`, `convex@file:${head}`, "--runs=10");
  });
  const errors = () =>
    outcome.found.differences
      .filter(({ kind, nature }) => kind === "difference" && !nature)
      .map(({ name, functions }) => `${name.replace(/.*: /, "")}: ${functions}`);
  const assertError = (start) =>
    assert.ok(
      errors().some((each) => each.startsWith(start)),
      errors().join("\n"),
    );

  test("fails for what the edits reach, and a reworded error is only wording", () => {
    assertExit(outcome, 1);
    assert.deepEqual(outcome.named, [
      "difference the command line, convex codegen",
      "wording the command line, the output of convex run without a deployment",
      "wording definitions, a routed request",
      "wording definitions, a router",
      "wording definitions, crons",
      "difference Clerk, a session",
      "difference server, a function's name",
      "difference server, the scheduler",
      "difference values, the order of neighbours",
    ]);
  });

  test("a refusal that goes away is a difference, even if its words are like those of a missing feature", () =>
    assert.ok(outcome.named.includes("difference server, a function's name"), outcome.named.join()));

  test("a change to only the CommonJS build is an error", () => {
    assertError("values, the order of neighbours");
    assert.match(
      outcome.stdout,
      /DIFFERS convex behaviour: values, the order of neighbours\n.*`compareSameTypeValues`.\n\n {2}Only through require:\n {4}await see.*\n\n {2}base: .*\n {2}head: /,
    );
  });

  test("Clerk's template, and a file that the command line writes, are errors", () => {
    assertError("Clerk, a session: a callback in useAuthFromClerk");
    assertError("the command line, ");
  });

  test("what no program ran is named", () =>
    assert.deepEqual(
      outcome.found.unexecuted.map(({ file }) => file),
      ["convex/dist/esm/cli/lib/login.js"],
    ));
});

test("convex-test 0.0.53 drops jobs that were queued under the real clock, and the program that shows it is a repro", async () => {
  const outcome = await compare("convex-test@0.0.52", "convex-test@0.0.53", "--runs=20", "--witnesses=found");
  assertExit(outcome, 1);
  assert.ok(outcome.named.includes("difference an app, jobs under the real clock"), outcome.stdout);
  const file = path.join(
    "found",
    readdirSync(path.join(outcome.cwd, "found")).find((each) => each.includes("real-clock")),
  );
  const on = (version) =>
    cli(outcome.cwd, ["check", file, `--with=convex-test@${version}`, `--with=convex@${latestConvex}`]);
  assertExit(await on("0.0.52"), 0);
  assertExit(await on("0.0.53"), 1);

  const accepted = outcome.report.comparison.candidate.acceptable.map((entry) => ({ ...entry, reason: "Meant" }));
  const accept = path.join(folderWith({ "a.json": JSON.stringify({ accepted }) }), "a.json");
  assertExit(await compare("convex-test@0.0.52", "convex-test@0.0.53", "--runs=20", "--accept", accept), 0);
});

/** Only that entry point of the real convex, so that only its programs run. */
async function editedValues(edits) {
  const folder = await editedConvex(edits);
  const manifest = {
    name: "convex",
    version: latestConvex,
    type: "module",
    files: ["dist/esm/values/*.js", "dist/esm/common/*.js"],
  };
  writeTree(folder, {
    "package.json": JSON.stringify({ ...manifest, exports: { "./values": "./dist/esm/values/index.js" } }),
  });
  return folder;
}

test("a new feature is an addition, a new global or count is a difference, and what varies by chance is neither", async () => {
  const counting = (step) => [
    "export function byteLength(",
    `let calls = 0;\nexport function byteLength() { return calls += ${step}; }\nfunction unused(`,
  ];
  const chance = [
    "export function getDocumentSize(",
    "export function getDocumentSize() { return crypto.randomUUID(); }\nfunction unused(",
  ];
  const base = await editedValues({
    "dist/esm/values/size.js": chance,
    "dist/esm/values/base64.js": counting(1),
    "dist/esm/values/validator.js": ["nullable:", "absent:"],
  });
  const head = await editedValues({
    "dist/esm/values/size.js": chance,
    "dist/esm/values/base64.js": counting(2),
    "dist/esm/values/compare.js": ["export function", "globalThis.leak = 1;\nexport function"],
  });
  const { named } = await compare(`convex@file:${base}`, `convex@file:${head}`, "--runs=3");
  assert.deepEqual(named.filter((each) => each.includes("values,")).sort(), [
    "addition values, v.nullable",
    "difference values, Base64",
    "difference values, the globals",
  ]);
});

const libraryOf = (code) =>
  `library@file:${packageFolder({ name: "library", version: "1.0.0", type: "module", exports: "./values.js" }, { "values.js": code })}`;
const suite = suiteWith({
  ...typeFixture("a"),
  "behaviour-tests/library.js": `import { code, pick } from "convex-compat/programs";
    const calling = (name) => code\`library.\${pick(name)}?.(\${pick(..."123456789")}, \${pick(..."123456789")})\`;
    export default [{ name: "calls", package: "library", modules: { library: "library" }, length: 3, weight: 1,
      steps: { size: calling("size"), slow: calling("slow") } }];`,
});
const compareOwn = (...args) => compare(...args, `--config=${path.join(suite, "matrix.json")}`);

test("a release that opens a socket reaches nobody", async () => {
  let connections = 0;
  const server = createServer((socket) => socket.destroy(void connections++)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const opening = `import net from "node:net"; export const size = () => (net.connect(${server.address().port}, "127.0.0.1"), 0);`;
  const outcome = await compareOwn(libraryOf("export const size = () => 0;"), libraryOf(opening), "--runs=5");
  server.close();
  assertExit(outcome, 0);
  assert.deepEqual(outcome.found.unexecuted, []);
  assert.equal(connections, 0);
});

test("a head too slow for the search is cut short, and what was found still fails it", async () => {
  const slow =
    "export const size = () => ({ kind: 2 }); export function slow() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300); }";
  const base = libraryOf("export const size = () => ({ kind: 1 }); export function slow() {}");
  const outcome = await compareOwn(base, libraryOf(slow), "--timeout=16");
  assertExit(outcome, 1);
  assert.ok(outcome.named.includes("difference calls, size"), outcome.stdout);
  assert.deepEqual(outcome.found.errors, ["The generated programs were stopped after 8 s. Raise --timeout."]);
});

test("the base is not run again for a second candidate, until that one differs", async () => {
  const log = path.join(folderWith({ log: "" }), "log");
  const base = libraryOf(
    `import fs from "node:fs"; export const size = () => (fs.appendFileSync(${JSON.stringify(log)}, "."), 1);`,
  );
  // With more changed functions, no longer search follows.
  const spare = `export const spare = [${"() => 0, ".repeat(5)}];`;
  const giving = (size) => compareOwn(base, libraryOf(`export const size = () => ${size}; ${spare}`), "--runs=2");
  assertExit(await giving("2 - 1"), 0);
  const calls = readFileSync(log, "utf8");
  assert.notEqual(calls, "");
  assertExit(await giving("3 - 2"), 0);
  assert.equal(readFileSync(log, "utf8"), calls);
  assert.ok((await giving("2")).named.includes("difference calls, size"));
});
