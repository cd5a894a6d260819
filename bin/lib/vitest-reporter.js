// A reporter that every vitest since 1.0 can load. It writes the tree of tasks, which they all keep in one form.
import { writeFileSync } from "node:fs";

const kept = new Set(
  [
    ["files", "errors", "tasks", "type", "name", "mode", "filepath", "projectName", "location", "logs", "content"],
    [
      "result",
      "state",
      "note",
      "message",
      "expected",
      "actual",
      "stack",
      "stacks",
      "line",
      "column",
      "VITEST_TEST_PATH",
    ],
  ].flat(),
);

/**
 * @param {{ getFiles(): unknown[], getUnhandledErrors(): unknown[] }} state
 * @returns {string} What src/checks/runtime/results.ts reads.
 */
export function describeRun(state) {
  return JSON.stringify({ files: state.getFiles(), errors: state.getUnhandledErrors() }, function (key, value) {
    // A task's `file` leads back up the tree. That of a stack frame is a path.
    const isWanted =
      key === "" || Array.isArray(this) || kept.has(key) || (key === "file" && typeof value === "string");
    if (!isWanted || (["expected", "actual"].includes(key) && typeof value !== "string")) return undefined;
    return value instanceof Error ? { ...value, name: value.name, message: value.message, stack: value.stack } : value;
  });
}

export default class Reporter {
  /** @param {{ state: Parameters<typeof describeRun>[0] }} vitest */
  onInit(vitest) {
    this.state = vitest.state;
  }

  /** Up to vitest 3. */
  onFinished() {
    if (this.state) writeFileSync(process.env.CONVEX_COMPAT_TEST_RESULTS ?? "", describeRun(this.state));
  }

  onTestRunEnd() {
    this.onFinished();
  }
}
