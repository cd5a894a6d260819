// What makes a difference an addition, a break a release, and several findings one.
import assert from "node:assert/strict";
import { test } from "node:test";
import { editsOf, onlyAdds } from "../../src/checks/behaviour/outcomes.ts";
import { explainedChanges } from "../../src/checks/cells/explain.ts";
import { releaseFor } from "../../src/model/release.ts";
import { behaviourWith, cellWith, diffWith, failing, shown, surfaceWith } from "./records.ts";

test("only a new field is an addition", () => {
  const adds = (base, head, code = "") => onlyAdds(editsOf(base, head), code, (name) => name !== "old");
  assert.equal(adds("{a: 1}", "{a: 1, b: 2}"), true);
  assert.equal(adds('[{x: "{\\"a\\":1}"}]', '[{x: "{\\"a\\":1,\\"b\\":2}"}]'), true, "inside JSON");
  assert.equal(adds('["a"]', '["a", "b"]', "Object.keys(it)"), true);
  assert.equal(adds('[["a", 1]]', '[["a", 1], ["b", 2]]'), true, "as entries");
  assert.equal(adds('[["a", 1]]', '[["a", 2], ["b", 2]]'), false, "another value among the entries");
  assert.equal(adds('["a"]', '["a", "b"]'), false, "a longer list of values");
  assert.equal(adds("{a: 1}", "{a: 2, b: 2}"), false, "another value beside it");
  assert.equal(adds("{a: 1, c: 1}", "{a: 1, b: 1}"), false, "a renamed field");
  assert.equal(adds("{a: 1}", "{a: 1, secret: 2}", "pick({ a: 1, secret: 2 })"), false, "the user's data leaks");
  assert.equal(adds("{a: 1}", "{a: 1, old: 2}"), false, "a name that the head did not bring");
});

test("an exact assertion is a note only where a type gained something new", () => {
  const explained = (path, expected, actual) => {
    const cell = cellWith({ status: "fail", tests: [failing("t", { differences: [{ path, expected, actual }] })] });
    const report = diffWith({}, [cell]);
    report.comparison.changes = [{ kind: "regression", cell: cell.id, test: cell.tests[0].id }];
    report.comparison.baseCells = [cellWith()];
    const clues = { newWords: new Set(["fresh", "undefined"]), changes: [], reach: {} };
    report.comparison.changes = explainedChanges(report, clues);
    const { exitCode, findings } = shown({ ...report, failOn: "error" });
    return [exitCode, ...findings.map(({ kind }) => kind)];
  };
  assert.deepEqual(explained("", "{ a: 1; }", "{ a: 1; fresh: 2; }"), [0, "exact-assertion"]);
  assert.deepEqual(explained(".a", "string", "string | undefined"), [1, "regression"]);
  assert.deepEqual(explained("", "{ a: 1; }", "{ fresh: 1; }"), [1, "regression"]);
});

test("the bump follows the gravest finding, and moves down a place below 1.0.0", () => {
  const [broken, added, fixed] = [
    { kind: "api-break", level: "error" },
    { kind: "api-added", level: "note" },
    { kind: "fixed", level: "note" },
  ];
  for (const [findings, base, head, bump, least, isTooLow] of [
    [[added, broken], "1.4.2", "1.5.0", "major", "2.0.0", true],
    [[added, fixed], "1.4.2", "1.5.0-alpha.1", "minor", "1.5.0", false],
    [[fixed], "1.4.2+abc", "1.4.2+def", "patch", "1.4.3", true],
    [[broken], "0.4.2", "0.5.0", "minor", "0.5.0", false],
    [[added], "0.4.2", "0.4.3", "patch", "0.4.3", false],
    [[broken], "0.0.2", "0.0.3", "patch", "0.0.3", false],
    [[], "1.4.2", "1.4.2", "none", "1.4.2", false],
  ])
    assert.deepEqual(releaseFor(findings, base, head), { bump, least, isTooLow });
});

const witness = { code: "mock();", file: "a.ts", error: "TS2741: No.", typescript: "5.9.3", flags: "default", set: [] };
const mocked = {
  ...{ name: "library: Ctx.stop", path: "Ctx.stop", entryPoint: "library", state: "breaking" },
  ...{ summary: "a new member", base: null, head: "stop(): void", witness: { ...witness, unusual: "mock" } },
};
const gate = (change, failOn, more = {}) =>
  shown({
    ...diffWith({ surfaces: [surfaceWith({ changes: [change] })], behaviours: [behaviourWith()], ...more }),
    failOn,
  });

test("a break of a mock fails the gate for warnings and a plain diff, and no other", () => {
  assert.deepEqual(
    [undefined, "error", "warning", "note"].map((level) => gate(mocked, level).exitCode),
    [1, 0, 1, 1],
  );
  assert.match(gate({ ...mocked, usedBy: [] }, "error").render("terminal"), /No published dependent uses it/);
});

test("a warning that breaks a dependent is an error, and one that may is no pass", () => {
  const hit = gate(
    { ...mocked, usedBy: ["kit@1.0.0"], breaks: [{ dependent: "kit@1.0.0", error: "TS2741" }] },
    "error",
  );
  assert.equal(hit.exitCode, 1);
  assert.match(hit.render("terminal"), /Used in that way by kit@1\.0\.0/);
  assert.equal(gate(mocked, "error", { dependents: { read: 1, errors: ["kit: no answer"] } }).exitCode, 3);
});

test("the break that hits the most comes first", () => {
  const broken = (name, more, error = "TS1360") => ({
    ...mocked,
    name,
    witness: { ...witness, code: name, error },
    ...more,
  });
  const changes = [
    broken("narrowed", { usedBy: ["a", "b", "c", "d"] }, "TS2367"),
    { ...broken("narrowed", {}, "TS2367"), name: "its twin" },
    broken("unused", { usedBy: [] }),
    broken("wide", { reaches: ["f", "g"], usedBy: ["a"] }),
  ];
  const text = shown({ ...diffWith({ surfaces: [surfaceWith({ changes })] }), failOn: "error" }).render("terminal");
  assert.deepEqual(text.match(/(?<=^BREAKING ).*/gm), ["wide", "unused", "narrowed"]);
});

test("members that trade one named type for another are one finding, and those that only gain null are not", () => {
  const countOf = (base, head) => {
    const changes = ["a", "b"].map((name) => ({
      ...mocked,
      name,
      base: name + base,
      head: name + head,
      witness: { ...witness, code: name },
    }));
    return shown(diffWith({ surfaces: [surfaceWith({ changes })] })).findings.length;
  };
  assert.deepEqual([countOf("(args: Rest)", "(args: WithOptions)"), countOf("(): Doc", "(): Doc | null")], [1, 2]);
});

test("a declaration and the tests that it breaks are one finding", () => {
  const cell = cellWith({ status: "fail", tests: [failing("one"), failing("two")] });
  const report = diffWith({ surfaces: [surfaceWith({ changes: [{ ...mocked, witness }] })] }, [cell]);
  report.comparison.baseCells = [cellWith()];
  report.comparison.changes = cell.tests.map(({ id }) => ({
    kind: "regression",
    cell: cell.id,
    test: id,
    declaration: mocked.name,
  }));
  const { findings, render } = shown({ ...report, failOn: "error" });
  assert.deepEqual(
    findings.map(({ kind }) => kind),
    ["api-break"],
  );
  assert.match(render("terminal"), /a\.test-d\.ts > one/);
});
