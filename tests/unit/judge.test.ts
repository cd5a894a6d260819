// The rule for a base and a head, over all pairs of outcomes.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import fc from "fast-check";
import { worstStatus } from "../../src/checks/cells/cell-report.ts";
import { judge } from "../../src/checks/cells/judge.ts";
import { storeResult } from "../../src/checks/cells/stored-results.ts";
import { readAnswer } from "../../src/engine/cache.ts";
import { hashData } from "../../src/support/hash.ts";

const error = (message, code = "Error") => ({ code, file: "a.test.ts", line: 1, column: 1, message });
const entry = (id, status, ...diagnostics) => ({ id, status, knownIssue: null, diagnostics });
const cellOf = (tests, more = {}) => ({
  id: "cell",
  lane: "runtime",
  typescript: null,
  status: worstStatus(tests.map(({ status }) => status)),
  tests,
  ...more,
});

const outcomes = {
  pass: ["pass"],
  skip: ["skip"],
  timeout: ["error"],
  red: ["fail", error("red")],
  blue: ["fail", error("blue")],
  twice: ["fail", error("red"), error("red")],
};
const ran = fc
  .tuple(
    ...["a", "b"].map((id) =>
      fc
        .constantFrom("absent", ...Object.keys(outcomes))
        .map((name) => (name === "absent" ? [] : [entry(`a.test.ts > ${id}`, ...outcomes[name])])),
    ),
  )
  .map((each) => each.flat());
/** Each with whether it checked all that it has, which the rule has to work out. */
const side = fc.oneof(
  {
    weight: 6,
    arbitrary: ran.map((tests) => ({
      cell: cellOf(tests),
      isWhole: tests.every(({ status }) => status !== "error") && tests.some(({ status }) => status !== "skip"),
    })),
  },
  ran.map((tests) => ({ cell: cellOf(tests, { scope: { leftOut: [], isIncomplete: true } }), isWhole: false })),
  fc
    .constantFrom(
      cellOf([], { status: "error", reason: "Killed." }),
      cellOf([], { reason: "needs more" }),
      cellOf([{ ...entry("convex codegen", "fail", error("no", "codegen")), kind: "file" }]),
    )
    .map((cell) => ({ cell, isWhole: false })),
);
const terms = fc.record({
  wording: fc.boolean(),
  mayStop: fc.boolean(),
  accepts: fc.constantFrom(undefined, () => "intended"),
});
const forAllPairs = (check) => fc.assert(fc.property(side, side, terms, check), { seed: 1, numRuns: 5000 });

test("what did not run, or checked nothing, on either side is never a pass, even if all is accepted", () => {
  forAllPairs((base, head, own) => {
    const { verdict, restated } = judge(base.cell, head.cell, own);
    if (base.isWhole && head.isWhole) return assert.notEqual(verdict, "not checked");
    assert.match(`${verdict} ${restated.status}`, /^(breaks fail|not checked (error|skip))$/);
  });
});

test("an old failure excuses only that same failure, as often as it was there", () => {
  forAllPairs((base, head, { wording, mayStop }) => {
    const { failures } = judge(base.cell, head.cell, { wording, mayStop });
    for (const { id, status, diagnostics } of base.isWhole ? head.cell.tests : []) {
      const before = base.cell.tests.find((each) => each.id === id)?.diagnostics ?? [];
      const countIn = (some, { message }) => some.filter((each) => each.message === message).length;
      const isNew = status === "fail" && diagnostics.some((each) => countIn(diagnostics, each) > countIn(before, each));
      assert.equal(
        failures.some((each) => each.id === id),
        isNew,
      );
    }
  });
});

test("a side breaks nothing of its own, and a pass has no failure", () => {
  forAllPairs((base, head, own) => {
    assert.deepEqual(judge(base.cell, base.cell, own).changes, []);
    if (judge(base.cell, head.cell, own).verdict === "passes")
      assert.ok(head.cell.tests.every(({ status }) => status === "pass" || status === "skip"));
  });
});

test("an outcome that the machine caused is never stored", () => {
  const property = fc.property(ran, fc.constantFrom(undefined, "Killed."), (tests, reason) => {
    const key = hashData(["a test of storing", tests, reason]);
    storeResult(key, { tests, error: reason });
    assert.equal(readAnswer(key) !== undefined, !reason && tests.every(({ status }) => status !== "error"));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

/** Each test is "status name". */
function cellWith(lane, tests) {
  const entries = tests
    .map((each) => /(\w+) (.*)/.exec(each))
    .map(([, status, name]) => entry(`a.test.ts > ${name}`, status, ...(status === "fail" ? [error("no")] : [])));
  return cellOf(entries, { lane });
}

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
      const { changes } = judge(cellWith(lane, base), cellWith(lane, head));
      assert.deepEqual(
        changes.map((change) => `${change.kind} ${change.test.replace("a.test.ts > ", "")}`),
        expected,
      );
    });
  }
});
