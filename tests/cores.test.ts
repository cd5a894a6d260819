import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { shareCores } from "../src/engine/cores.ts";

/** What runs at first, and after each of the named tasks has ended. A task's letter is its tool. */
async function runningAfter(tasks: string[], endings: string[]) {
  const onCore = shareCores(2);
  const running = new Map<string, (error: Error) => void>();
  // Each ends by failing, which must free its core too.
  for (const task of tasks) onCore(task[0], () => new Promise((_, end) => running.set(task, end))).catch(() => {});
  const seen = [];
  for (const ending of ["", ...endings]) {
    running.get(ending)?.(new Error(ending));
    running.delete(ending);
    await setImmediate();
    seen.push([...running.keys()].join(" "));
  }
  return seen;
}

test("a core keeps to its tool, then takes one that no other has, then helps another", async () => {
  assert.deepEqual(await runningAfter(["a1", "b1", "b2", "c1", "a2", "b3"], ["a1", "a2", "c1", "b1"]), [
    "a1 b1",
    "b1 a2",
    "b1 c1",
    "b1 b2",
    "b2 b3",
  ]);
});
