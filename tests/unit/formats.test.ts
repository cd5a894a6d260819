// Every format shows the same findings and gaps.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import MarkdownIt from "markdown-it";
import { SaxesParser } from "saxes";
import { resultOf } from "../../src/model/finding.ts";
import { kinds } from "../../src/model/kinds.ts";
import { present, reportFormats } from "../../src/report/deliver.ts";
import { behaviourWith, cellWith, checkWith, diffWith, failing, runWith, shown, surfaceWith } from "./records.ts";

function junitCounts(xml) {
  const parser = new SaxesParser();
  const tags = [];
  parser.on("opentag", (tag) => tags.push(tag));
  parser.write(xml).close();
  return { failures: Number(tags[0].attributes.failures), errors: Number(tags[0].attributes.errors) };
}

const reason = "it went wrong";
const stopped = cellWith({ id: "other", status: "error", reason, tests: [] });
const dependent = (index, more = {}) => cellWith({ id: `d${index}`, dependent: `d${index}@1.0.0`, ...more });
const scoped = (scope) => checkWith([cellWith({ scope })]);

describe("a gap exits 3, and shows in every format", () => {
  for (const [what, report] of Object.entries({
    "a cell": runWith([cellWith(), stopped]),
    "a test": runWith([cellWith({ status: "error", tests: [{ ...failing(), status: "error", reason }] })]),
    "the base": checkWith([cellWith()], {}, [stopped]),
    "a project's tool": scoped({ leftOut: [reason], gaps: [reason], isIncomplete: true }),
    "a project's tool, in a report without `gaps`": scoped({ leftOut: [reason], isIncomplete: true }),
    "a project's tests": checkWith([cellWith()], { leftOut: [reason], gaps: [reason] }),
    "the push rules": runWith([cellWith({ scope: { leftOut: [reason], gaps: [reason], isIncomplete: true } })]),
    declarations: diffWith({ surfaces: [surfaceWith({ errors: [reason] })] }),
    behaviour: diffWith({ behaviours: [behaviourWith({ errors: [reason] })] }),
    "inferred types and costs": diffWith({ errors: [reason] }),
    pushes: diffWith({ errors: [reason], compared: { types: 1, pushes: 0, pushErrors: [reason] } }),
    releases: runWith(undefined, { releases: [surfaceWith({ errors: [reason] })] }),
    "39 of 40 dependents": runWith([
      dependent(40),
      ...Array.from({ length: 39 }, (_, index) => dependent(index, { status: "error", reason, tests: [] })),
    ]),
  }))
    test(`of ${what}`, () => {
      const { exitCode, gaps, render } = shown(report);
      assert.deepEqual([exitCode, gaps.length], [3, 1]);
      for (const format of reportFormats) assert.ok(render(format).includes(reason), format);
      assert.match(render("terminal"), /^Not checked: .*it went wrong\n(.*\n)?Incomplete/m);
      assert.match(render("github"), /^::error .*title=not checked.*it went wrong/m);
      assert.ok(junitCounts(render("junit")).errors > 0);
    });
});

test("what was left out is said, and is no gap", () => {
  const { exitCode, gaps, render } = shown(scoped({ leftOut: ["Tests, as --lane asks."], isIncomplete: false }));
  assert.deepEqual([exitCode, gaps], [0, []]);
  for (const format of ["terminal", "markdown", "github"])
    assert.match(render(format), /Not checked: Tests, as --lane/);
  assert.deepEqual(junitCounts(render("junit")), { failures: 0, errors: 0 });
});

test("a package without programs is unproven, and says so", () => {
  const unexecuted = [{ file: "library/index.js", name: "run", line: 1, end: 9 }];
  const { exitCode, findings, render } = shown(
    diffWith({ behaviours: [behaviourWith({ programs: 0, lacksPrograms: true, unexecuted })] }, []),
  );
  assert.deepEqual([exitCode, findings.map(({ level }) => level)], [0, ["unproven"]]);
  assert.match(render("terminal"), /no generated program exists for library/);
});

test("what a past release broke does not fail the run that lists it", () => {
  const change = {
    name: "a: f",
    path: "f",
    entryPoint: "a",
    state: "breaking",
    summary: "removed",
    base: "1",
    head: null,
  };
  assert.equal(shown(runWith(undefined, { releases: [surfaceWith({ changes: [change] })] })).exitCode, 0);
});

test("--fail-on-change fails on a changed type in every format, and not on code that nothing ran", () => {
  const typeChanges = [{ fixture: "a", flags: ["exact"], path: "Doc.a", base: "1", head: "2" }];
  const behaviours = [behaviourWith({ unexecuted: [{ file: "library/index.js", name: "run", line: 1, end: 9 }] })];
  const [lenient, strict] = [false, true].map((failOnChange) =>
    shown(diffWith({ typeChanges, behaviours, failOnChange })),
  );
  assert.deepEqual([lenient.exitCode, strict.exitCode], [0, 1]);
  assert.deepEqual(
    [lenient, strict].map(({ render }) => junitCounts(render("junit")).failures),
    [0, 1],
  );
  assert.match(strict.render("github"), /^::error title=Inferred types that changed::.*Doc\.a: 1 -> 2/m);
});

test("a finding keeps its id when its line and its versions change, and not when its cause does", () => {
  const idOf = (diagnostic, more = {}) =>
    shown(runWith([cellWith({ status: "fail", tests: [failing("fails", diagnostic)], ...more })])).findings[0].id;
  assert.equal(idOf({ line: 40 }, { id: "later", packages: { convex: "2.0.0" } }), idOf({}));
  assert.notEqual(idOf({ message: "Not a number." }), idOf({}));
});

const hostile = "<script>x</script> | ``` ]]> [x](y)\n::error::injected \u001b[31m";

for (const kind of Object.keys(kinds))
  test(`a failing ${kind} needs nothing but its row to show in every format, as text`, () => {
    const evidence = [
      { type: "text", text: hostile },
      { type: "code", language: "ts", text: hostile },
    ];
    const findings = [{ kind, subject: { name: `needle ${hostile}` }, summary: hostile, evidence }];
    const { render } = present({
      record: {},
      results: [resultOf("new", { checked: { thing: 1 }, findings, gaps: [] })],
      policy: { failOn: "note" },
      frame: () => ({ answer: "Failed." }),
    });
    for (const format of reportFormats) assert.match(render(format), /needle/, format);
    assert.deepEqual(junitCounts(render("junit")), { failures: 1, errors: 0 });
    assert.doesNotMatch(new MarkdownIt({ html: true }).render(render("markdown")), /<script|href="y"/);
    assert.doesNotMatch(render("terminal") + render("github"), /^\s*::error::injected/m);
    assert.equal(render("terminal").includes("\u001b"), false);
    assert.doesNotMatch(render("html"), /<script>x/);
  });
