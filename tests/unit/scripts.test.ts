// Which of a project's commands says how its tests are run.
import assert from "node:assert/strict";
import { test } from "node:test";
import { commandsFor, filtersIn, variablesIn } from "../../src/checks/project/tools/scripts.ts";
import { runners } from "../../src/checks/project/tools/test-runners.ts";

for (const [what, runner, scripts, commands] of [
  ["`test`, wherever it stands", "jest", { other: "jest -c other.json", test: "jest" }, ["jest"]],
  [
    "each script that `test` starts",
    "vitest",
    { c: "vitest -c c", "t:a": "vitest -c a", "t:b": "vitest -c b", test: "run-s t:*" },
    ["vitest -c a", "vitest -c b"],
  ],
  ["a script that starts itself", "jest", { test: "npm test && jest" }, ["jest"]],
  [
    "another script, where `test` has no such runner",
    "jest",
    { e2e: "jest -c e2e.json", unit: "jest -c 'a b.json'" },
    ["jest -c a b.json"],
  ],
  ["never one for end-to-end tests", "jest", { "test:e2e": "jest -c e2e.json" }, []],
  ["a command between others", "node", { test: "tsc && node --test test/*.js | tee log" }, ["node --test test/*.js"]],
  ["Bun's runner, and not its scripts", "bun", { test: "bun run lint; bun test src" }, ["bun test src"]],
])
  test(`the runner is started as by ${what}`, () => {
    const found = commandsFor({ manifest: { scripts } }, runners[runner].isStartedBy);
    assert.deepEqual(
      found.map((words) => words.join(" ")),
      commands,
    );
  });

test("a command's variables and filters are told from its options", () => {
  const words = "cross-env A=1 B=x=y jest unit --reporters default --ci src".split(" ");
  assert.deepEqual([variablesIn(words), filtersIn(words, 3)], [{ A: "1", B: "x=y" }, ["unit", "src"]]);
});
