// Which kinds of step a longer search is spent on.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { labelsAimedAt } from "../src/checks/behaviour/aim.ts";
import { changedFunctions } from "../src/checks/behaviour/functions.ts";
import { programHelpers } from "../src/checks/behaviour/groups.ts";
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

async function aimedAfter(edit) {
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
  return labelsAimedAt(group, thread, { stages: { head: stage }, seed: 1, changed }).finally(thread.close);
}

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
