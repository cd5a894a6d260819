// A reporter for `node --test`. It writes the outcomes that src/checks/project/tools/test-runners.ts reads.
import path from "node:path";

/** @param {AsyncIterable<import("node:test/reporters").TestEvent>} events */
export default async function* report(events) {
  const outcomes = [];
  /** @type {string[]} */
  const names = [];
  /** @type {Map<string, string>} */
  const written = new Map();
  for await (const { type, data } of events) {
    if (type === "test:start") names.splice(data.nesting, Infinity, data.name);
    if (type === "test:stderr")
      written.set(path.resolve(data.file), (written.get(path.resolve(data.file)) ?? "") + data.message);
    if ((type !== "test:pass" && type !== "test:fail") || !data.file) continue;
    const { file, line = 1, column = 1, skip, todo, details } = data;
    const error = type === "test:fail" && !todo ? Object(data.details).error : undefined;
    if (error?.failureType === "subtestsFailed" || (details.type === "suite" && !error)) continue;
    // A file that does not load is reported as a test under its own name.
    const isFile = path.resolve(data.name) === file;
    const thrown = isFile ? /^\w*Error\b[\s\S]*/m.exec(written.get(file) ?? "")?.[0] : error?.cause?.stack;
    outcomes.push({
      file,
      name: isFile ? undefined : names.slice(0, data.nesting + 1).join(" > "),
      state: error ? "fail" : skip || todo ? "skip" : "pass",
      location: { line, column },
      failure: error && (thrown ?? error.message),
      isTimeout: error?.failureType === "testTimeoutFailure",
    });
  }
  yield JSON.stringify(outcomes);
}
