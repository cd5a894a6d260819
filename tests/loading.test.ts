// A package as its users install and load it.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { drawPairs } from "../scripts/pairs/draw.ts";
import { isMissed, judgePairs } from "../scripts/pairs/judge.ts";
import { assertExit, cli, cliWithReport, folderWith } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const library = (manifest, files) =>
  `lib@file:${packageFolder({ name: "lib", version: "1.0.0", type: "module", ...manifest }, files)}`;
const diff = (base: string, head: string) => ["diff", "--base", base, "--head", head, "--lane=api", "--flags=default"];

test("what no declaration shows is found by loading, and can be accepted", async () => {
  const types = "export declare function f(): void; export declare function g(): void;";
  const code = "export function f() {} export function g() {}";
  const same = {
    ...{ "index.d.ts": types, "sub.d.ts": types, "dual.d.ts": types, "dual.js": code, "newer.d.ts": types },
    ...{ "lazy.js": 'export const later = () => import("./part.js");', "exits.js": "process.exit(0);" },
  };
  const exports = {
    ".": { "types@>=6.0": "./newer.d.ts", default: "./index.js" },
    ...Object.fromEntries(["exits", "sub", "lazy"].map((each) => [`./${each}`, `./${each}.js`])),
    "./dual": { types: "./dual.d.ts", import: "./dual.js" },
  };
  const base = library(
    {
      exports: { ...exports, "./dual": { ...exports["./dual"], require: "./dual.cjs" }, "./a.css": "./a.css" },
      ...{ engines: { node: ">=18" }, bin: { run: "index.js" } },
    },
    {
      ...same,
      "index.js": `${code} export const secret = 1;`,
      "sub.js": code,
      "dual.cjs": "",
      "part.js": "",
      "a.css": "",
      "a.wasm": "1",
      "src/a.ts": "1",
    },
  );
  const head = library(
    { exports, engines: { node: ">=24" } },
    {
      ...same,
      "index.js": "export function f() {}",
      "newer.d.ts": types.replace("f()", "f(a: 1)"),
      "dual.d.ts": `${types} export declare const promised: 1;`,
      ...{ "a.wasm": "2", "src/a.ts": "2" },
    },
  );
  const accept = path.join(folderWith(), "a.json");
  const outcome = await cliWithReport(folderWith(), diff(base, head));
  assertExit(outcome, 1);
  assert.deepEqual(
    outcome.report.findings.map(({ level, subject }) => `${level} ${subject.name}`),
    [
      "error lib: f (TypeScript 6.0)",
      "note promised (lib/dual)",
      "error lib loses g at run time",
      "warning lib loses secret at run time",
      "error lib/sub no longer loads",
      "error lib/lazy no longer loads",
      "error lib/dual no longer loads",
      "warning lib/dual lacks promised",
      "error lib/a.css no longer loads",
      "error lib loses the command run",
      "warning lib: engines.node",
      "unproven lib/a.wasm",
      "note lib/src/a.ts",
    ],
  );
  assert.match(outcome.stdout, /This no longer compiles \(TypeScript 6\.0\.\d/);
  assert.match(
    outcome.stdout,
    /import "lib\/sub";\n+ {2}Error \[ERR_MODULE_NOT_FOUND\]: Cannot find module 'lib\/sub\.js'/,
  );

  const accepted = await cli(folderWith(), [...diff(base, head), `--accept=${accept}`, "--update", "--reason=Meant."]);
  assertExit(accepted, 0);
  assert.match(accepted.stdout, /^Declarations of .*: 2 changes \(1 added, 1 accepted\)/m);
});

test("a type that nests deeper than the compiler can read is a gap that names the limit", async () => {
  const deep = (type: string) =>
    library({}, { "index.d.ts": `export type D = ${"{ a: ".repeat(3000)}${type}${" }".repeat(3000)};` });
  const outcome = await cli(folderWith(), diff(deep("string"), deep("number")));
  assertExit(outcome, 3);
  assert.match(outcome.stdout, /A type of lib nests deeper than the compiler's stack allows/);
});

test("on drawn pairs, each consumer that breaks is noticed, and stock tools confirm each error", async () => {
  const judged = await judgePairs(drawPairs(1, 20));
  assert.ok(judged.filter(({ broken }) => broken).length >= 5);
  assert.deepEqual(
    judged.filter(isMissed).map(({ pair }) => pair.edit),
    [],
  );
  assert.deepEqual(
    judged.flatMap(({ unconfirmed }) => unconfirmed),
    [],
  );
});
