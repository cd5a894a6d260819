import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, cliWithReport, suiteWith, typeFixture } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const either = `\${pick('"2"', "2")}`;
const steps = {
  "a new field": "library.describe()",
  "a new option": 'library.shout("a", { isLoud: true })',
  "input that the types refuse": `library.double(${either})`,
  "a step that the types always refuse": 'library.triple("2")',
  "input that was refused": "library.root(-4)",
  "another value": "library.size()",
  "a lost function": `\${pick('library.half("2")', "library.double(2)")}`,
};
const programs = `import { code, pick } from "convex-compat/programs";
export default [{ name: "calls", package: "library", modules: { library: "library" }, length: 1, weight: 1, steps: {
  ${Object.entries(steps).map(([name, step]) => `"${name}": code\`${step}\``)}
} }];`;

/** `[[before|||after]]` marks an edit. */
const files = {
  "index.js": `export function describe() { return { name: "a"[[|||, fresh: 1]] }; }
    export function shout(text, options) { return [[|||options?.isLoud ? text.toUpperCase() :]] text; }
    export function double(amount) { return [[2 * amount|||amount + amount]]; }
    export function root(amount) { [[if (amount < 0) throw new Error("Negative.");|||]] return Math.sqrt(Math.abs(amount)); }
    [[export function half() {}|||]]
    export function triple() { return [[3|||4]]; }
    export function size() { return [[1|||2]]; }`,
  "index.d.ts": `export declare function describe(): { name: string };
    export declare function shout(text: string, options?: { isBrief?: boolean; [[|||isLoud?: boolean]] }): string;
    export declare function double(amount: number): number;
    export declare function root(amount: number): number;
    export declare function half(amount: number): void;
    export declare function triple(amount: number): number;
    export declare function size(): number;`,
};
const [base, head] = ["$1", "$2"].map((side) =>
  packageFolder(
    { name: "library", version: "1.0.0", type: "module", main: "index.js", types: "index.d.ts" },
    Object.fromEntries(
      Object.entries(files).map(([file, text]) => [file, text.replace(/\[\[(.*?)\|\|\|(.*?)\]\]/g, side)]),
    ),
  ),
);

test("each way in which behaviour can differ has its level", async () => {
  const suite = suiteWith({ ...typeFixture("a"), "behaviour-tests/library.js": programs });
  const sides = [`--base=library@file:${base}`, `--head=library@file:${head}`];
  const outcome = await cliWithReport(suite, ["diff", ...sides, "--lane=behaviour", "--runs=40", "--fail-on=error"]);
  assertExit(outcome, 1);
  assert.deepEqual(
    Object.fromEntries(outcome.report.findings.map(({ subject, level }) => [subject.name.replace(/.*, /, ""), level])),
    {
      "a new field": "note",
      "a new option": "note",
      "input that the types refuse": "warning",
      "input that was refused": "note",
      "another value": "error",
      "a step that the types always refuse": "error",
      "a lost function": "error",
      // No program calls it without the option.
      shout: "unproven",
    },
  );
});
