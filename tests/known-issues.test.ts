import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertExit,
  assertRefused,
  cellOf,
  cli,
  cliWithReport,
  latestConvex,
  runtimeFixture,
  suiteWith,
  testOf,
  typeFixture,
} from "./support/cli.ts";

const file = "type-tests/a/main.test-d.ts";
const pin = "at .a: expected 1, got 2";
const failing = (actual: string, more = "") =>
  `test("t", () => { expectExact<${actual}>().toBe<{ a: 1; b: 1 }>(); ${more} });`;

function issue(changes: object = {}, failure: object = {}) {
  const failures = [{ tests: [`${file} > t`], errors: [pin], ...failure }];
  return JSON.stringify(
    { title: "The defect", package: "convex", link: "https://example.com/1", failures, ...changes },
    null,
    2,
  );
}

const suiteOf = (code: string, knownIssue = issue(), more = {}) =>
  suiteWith({ ...typeFixture("a", code), "known-issues/defect.json": knownIssue, ...more });

const cases: [string, string, string, string][] = [
  ["the pinned failure is known", failing("{ a: 2; b: 1 }"), issue(), "known"],
  ["another failure is a fail", failing("{ a: 3; b: 1 }"), issue(), "fail"],
  ["a wider failure is a fail", failing("{ a: 2 | 3; b: 1 }"), issue(), "fail"],
  ["a second difference in the assertion is a fail", failing("{ a: 2; b: 2 }"), issue(), "fail"],
  ["a second error in the test is a fail", failing("{ a: 2; b: 1 }", "typo;"), issue(), "fail"],
  ["a pass is stale", failing("{ a: 1; b: 1 }"), issue(), "stale"],
  [
    "outside its versions it is a fail",
    failing("{ a: 2; b: 1 }"),
    issue({ when: { convex: `<${latestConvex}` } }),
    "fail",
  ],
  ["outside its compilers it is a fail", failing("{ a: 2; b: 1 }"), issue({}, { when: { typescript: "<7" } }), "fail"],
  ["outside its flags it is a fail", failing("{ a: 2; b: 1 }"), issue({ when: { flags: ["exact"] } }), "fail"],
  ["outside its options a pass is a pass", failing("{ a: 1; b: 1 }"), issue({ when: { strict: false } }), "pass"],
  ["naming a test that is gone is stale", failing("{ a: 1; b: 1 }"), issue({}, { tests: [`${file} > gone`] }), "stale"],
  [
    "naming a library file without errors is stale",
    failing("{ a: 1; b: 1 }"),
    issue({}, { tests: ["node_modules/convex/*"] }),
    "stale",
  ],
];

for (const [name, code, knownIssue, status] of cases) {
  test(name, async () => {
    const run = await cliWithReport(suiteOf(code, knownIssue));
    assert.equal(cellOf(run.report, "a").status, status);
    assertExit(run, status === "known" || status === "pass" ? 0 : 1);
  });
}

test("the report names the issue, and --no-known-issues shows the raw failure", async () => {
  const suite = suiteOf(failing("{ a: 2; b: 1 }"));
  const run = await cliWithReport(suite, ["run", "--verbose"]);
  assert.equal(testOf(cellOf(run.report, "a"), "t").knownIssue, "defect");
  assert.match(run.stdout, /The defect\n +https:\/\/example\.com\/1\n.*Seen in: 1 test in 1 cell/s);
  assert.doesNotMatch(run.stdout, /--verbose/);
  assertExit(await cli(suite, ["run", "--no-known-issues"]), 1);
});

test("of two issues on one test, the one that is fixed is stale", async () => {
  const second = { "known-issues/second.json": issue({}, { errors: ["at .b: *"] }) };
  assertExit(await cli(suiteOf(failing("{ a: 2; b: 2 }"), issue(), second)), 0);
  const { report } = await cliWithReport(suiteOf(failing("{ a: 2; b: 1 }"), issue(), second));
  const { status, knownIssue } = testOf(cellOf(report, "a"), "t");
  assert.deepEqual([status, knownIssue], ["stale", "second"]);
});

test("an issue that could hide anything, or never apply, is refused with its location", async () => {
  const code = failing("{ a: 2; b: 1 }");
  assertRefused(
    await cli(suiteOf(code, issue({}, { errors: ["*"] }))),
    /defect\.json:\d+:\d+: .*would accept any failure/,
  );
  assertRefused(
    await cli(suiteOf(code, issue({}, { tests: ["type-tests/b.ts > t"] }))),
    /has no file "type-tests\/b\.ts"/,
  );
  assertRefused(await cli(suiteOf(code, issue({ when: { flags: ["exakt"] } }))), /Did you mean "exact"/);
});

test("a test of a newer API is skipped with the versions that it needs", async () => {
  const types = `describe("group", { convex: ">=99.0.0" }, () => { missing(); test("new", () => expectExact(missing).toBe<1>()); });
    test("strict only", { strict: false }, () => expectExact<1>().toBe<2>());
    test("met", { convex: ">=1.0.0", typescript: ">=7" }, () => expectExact<1>().toBe<1>());`;
  const runtime = `import { needs } from "convex-compat/needs";
    describe("group", needs({ "convex-test": ">=99.0.0" }), () => test("new", needs({ convex: "*" }), () => expect(1).toBe(2)));
    test("met", needs({ convex: ">=1.0.0" }), () => expect(1).toBe(1));`;
  const run = await cliWithReport(suiteWith({ ...typeFixture("a", types), ...runtimeFixture("b", runtime) }));
  assertExit(run, 0);
  const outcomes = run.report.cells.flatMap((cell) =>
    cell.tests.filter(({ kind }) => !kind).map((each) => each.reason ?? each.status),
  );
  assert.deepEqual(outcomes, [
    "needs convex >=99.0.0",
    "needs strict off",
    "pass",
    "needs convex-test >=99.0.0",
    "pass",
  ]);
});
