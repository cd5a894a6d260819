// Which kinds of step a longer search is spent on, and how much of a change they ran.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { executedIn, labelsAimedAt, spotsIn } from "../src/checks/behaviour/aim.ts";
import { extentOf, withoutExecuted } from "../src/checks/behaviour/extent.ts";
import { changedFunctions } from "../src/checks/behaviour/functions.ts";
import { programHelpers } from "../src/checks/behaviour/groups.ts";
import { behaviourResult } from "../src/checks/behaviour/result.ts";
import { startThread } from "../src/checks/behaviour/threads.ts";
import { folderWith } from "./support/cli.ts";

const library = `export function answer(op) {
  const seen = [];
  if (op === "read") { seen.push(1); seen.push(2); }
  if (op === "write") seen.push(3);
  if (op === "never") seen.push(4);
  return seen;
}
export const other = () => 5;
export const unused = () => 6;`;
const group = {
  modules: { library: "library/index.js" },
  steps: { read: 'library.answer("read")', write: 'library.answer("write")', other: "library.other()" },
  length: 1,
};

async function withThread(edit, use) {
  const install = (code) =>
    folderWith({
      "node_modules/library/package.json": '{ "type": "module" }',
      "node_modules/library/index.js": code,
      "runs/stage/package.json": '{ "type": "module" }',
      "runs/stage/load.js": "export const load = (specifier) => import(specifier);",
      "runs/stage/observe.js": programHelpers()["observe.js"],
    });
  const [base, head] = [library, edit(library)].map((code) => path.join(install(code), "node_modules"));
  const changed = changedFunctions({ base, head }, [{ file: "library/index.js", isNew: false }]);
  const stage = path.resolve(head, "../runs/stage");
  const thread = startThread({ stage, modules: group.modules, loader: "import", covers: "blocks" });
  return use(thread, { stages: { head: stage }, seed: 1, changed }).finally(thread.close);
}

const aimedAfter = (edit) => withThread(edit, (thread, target) => labelsAimedAt(group, thread, target));

for (const [what, edit, labels] of [
  ["the branch that changed", (code) => code.replace("push(3)", "push(0)"), ["write"]],
  ["the branch that lost its last statement", (code) => code.replace(" seen.push(2);", ""), ["read"]],
  ["either of two branches", (code) => code.replace("push(2)", "push(0)").replace("(3)", "(0)"), ["read", "write"]],
  ["the function, if none reaches the branch", (code) => code.replace("push(4)", "push(0)"), ["read", "write"]],
  ["anything, if none reaches the function", (code) => code.replace("6", "0"), ["read", "write", "other"]],
])
  test(`the search goes on with the steps that run ${what}`, async () => {
    assert.deepEqual(await aimedAfter(edit), labels);
  });

const extentAfter = (edit) =>
  withThread(edit, async (thread, target) => {
    await thread.run('await see("read", () => library.answer("read"));');
    const coverage = await thread.coverage();
    return extentOf(target.changed, [
      { executed: executedIn(coverage, target), spots: spotsIn(coverage, target), loaded: [] },
    ]);
  });

for (const [what, edit, lines] of [
  ["a line that ran", (code) => code.replace("push(2)", "push(0)"), undefined],
  ["a line that did not", (code) => code.replace("push(2)", "push(0)").replace("push(4)", "push(0)"), [5]],
  ["a condition that was never true", (code) => code.replace('"write"', '"edit"'), [4]],
  ["a new statement, of which one branch ran", (code) => code.replace("return", "op ? 1 : 2;\nreturn"), [6]],
])
  test(`a function that ran is ${lines ? "unproven" : "not listed"} after a change to ${what}`, async () => {
    assert.deepEqual((await extentAfter(edit)).partlyExecuted[0]?.lines, lines);
  });

test("that the suite ran a function settles it only if no branch could pass the change by", async () => {
  const extent = await extentAfter((code) => code.replace("=> 5", "=> 0").replace("=> 6", "=> (library ? 6 : 0)"));
  const { unexecuted, partlyExecuted } = withoutExecuted(extent, () => true);
  assert.deepEqual([unexecuted, partlyExecuted.map(({ name }) => name)], [[], ["unused"]]);
});

test("a bundled dependency is one line, after the library's own functions", async () => {
  const bundled =
    "// ../node_modules/.pnpm/left-pad@1.0.0/node_modules/left-pad/index.js\nfunction a() {}\nfunction b() {}\n// src/index.ts\n";
  const extent = await extentAfter((code) => bundled + code.replace("=> 6", "=> 0"));
  const { findings } = behaviourResult({ package: "library", programs: 1, differences: [], errors: [], ...extent });
  assert.deepEqual(
    findings.map(({ kind, subject, summary }) => [kind, subject.name, summary]),
    [
      ["never-executed", "unused", ""],
      ["vendored-changed", "left-pad", "3 functions in library/index.js"],
    ],
  );
});
