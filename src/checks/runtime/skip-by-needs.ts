// Runs inside vitest before each test file, and gives effect to `needs` from convex-compat/needs.
import { beforeEach, inject, type Task } from "vitest";
import { isRange, unmetNeeds } from "../../suite/conditions.ts";

function needsOf(task: Task | undefined): Record<string, string>[] {
  return task ? [...needsOf(task.suite), task.meta.needs ?? {}] : [];
}

beforeEach(({ task, skip }) => {
  const packages = inject("packages");
  const needs = needsOf(task);
  for (const [name, range] of needs.flatMap(Object.entries)) {
    // Either mistake would skip the test for ever.
    if (!Object.hasOwn(packages, name))
      throw new Error(`needs() names "${name}", which this fixture does not install.`);
    if (!isRange(range)) throw new Error(`needs() takes a version range for ${name}, not "${range}".`);
  }
  const reason = unmetNeeds(needs, { lane: "runtime", fixture: "", flags: null, typescript: null, packages });
  if (reason) skip(reason);
});
