import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { compareCells } from "../src/verdicts/compare.ts";

const failure = { code: "Error", file: "a.test.ts", line: 1, column: 1, message: "no" };

/** Each test is "status name". */
const cellWith = (lane, tests) => ({
  id: "cell",
  lane,
  status: "pass",
  typescript: null,
  tests: tests.map((each) => {
    const [, status, name] = /(\w+) (.*)/.exec(each);
    return { id: `a.test.ts > ${name}`, status, knownIssue: null, diagnostics: status === "fail" ? [failure] : [] };
  }),
});

describe("a test whose name differs between the sides", () => {
  const cases = [
    ["by a time or an id is the same test", ["pass at 17 for 3f-ab"], ["pass at 18 for cd-9e"], []],
    ["and fails on both is no regression", ["fail at 17"], ["fail at 18"], []],
    ["and starts to fail is a regression", ["pass at 17"], ["fail at 18"], ["regression at 18"]],
    ["and is now skipped is a regression", ["pass at 17"], ["skip at 18"], ["regression at 18"]],
    ["in its words is lost, though another appears", ["pass v.bytes"], ["pass v.nullable"], ["regression v.bytes"]],
    ["stands for one test only", ["pass at 1", "pass at 2"], ["pass at 3"], ["regression at 2"]],
    ["is lost outside the runtime lane", ["pass at 17"], ["pass at 18"], ["regression at 17"], "types"],
  ];
  for (const [name, base, head, expected, lane = "runtime"] of cases) {
    test(name, () => {
      const changes = compareCells(cellWith(lane, base), cellWith(lane, head));
      assert.deepEqual(
        changes.map((change) => `${change.kind} ${change.test.replace("a.test.ts > ", "")}`),
        expected,
      );
    });
  }
});
