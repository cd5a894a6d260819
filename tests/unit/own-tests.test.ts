import assert from "node:assert/strict";
import { test } from "node:test";
import { internalsOf, judgeOwnTests } from "../../src/checks/own-tests/judge.ts";
import { ownTestsResults } from "../../src/checks/own-tests/result.ts";
import { runTwice } from "../../src/checks/own-tests/run.ts";

const known = { name: "lib", exported: new Set(["parse"]), newWords: new Set(["extra"]) };
const passes = (name) => ({ id: `a.test.ts > ${name}`, status: "pass", diagnostics: [] });
const fails = (name, more = {}) => ({
  ...passes(name),
  status: "fail",
  diagnostics: [{ code: "AssertionError", file: "a.test.ts", line: 1, column: 1, message: "No.", ...more }],
});
const judged = (base, head, source = "") => judgeOwnTests({ base, head, sources: { "a.test.ts": source } }, known);

test("a test is of internals by what it imports", () => {
  const text = `import { parse, lex, type Token } from "./lexer.js"; import all from "./index.js"; import * as own from "./own.js";
    import { setUp } from "../tests/help.js"; import { it } from "vitest"; vi.mock("./clock.js");`;
  assert.deepEqual(internalsOf("src/a.test.ts", text, known.exported), ["lex", "./own.js", "./clock.js"]);
});

test("a failure is an error, a warning or a note, and one that the base shares is said", () => {
  const levels = (head, source) =>
    ownTestsResults(judged({ tests: [passes("a")] }, { tests: [head] }, source))[0].findings.map(({ level }) => level);
  assert.deepEqual(levels(fails("a"), 'import { parse } from "./a.js";'), ["error"]);
  assert.deepEqual(levels(fails("a"), 'import { lex } from "./a.js";'), ["warning"]);
  assert.deepEqual(levels(fails("a", { expected: "{ a: 1 }", actual: "{ a: 1, extra: 2 }" }), ""), ["note"]);
  const { changes, leftOut } = judged({ tests: [fails("a")] }, { tests: [fails("a"), passes("b")] });
  assert.deepEqual([changes, leftOut], [[], ["1 test of lib, failing on the base too."]]);
});

test("a runner that stops on the head alone is a gap, and so is a base that cannot say whose fault a failure is", () => {
  const stopped = { tests: [], error: "vitest failed" };
  assert.deepEqual(judged({ tests: [passes("a")] }, stopped).errors, ["vitest failed"]);
  assert.deepEqual(judged(stopped, stopped).errors, []);
  assert.deepEqual(judged(stopped, { tests: [fails("a")] }).errors, ["On the base: vitest failed"]);
});

test("a test that fails only once is no finding", async () => {
  const runs = [
    [fails("a"), fails("b")],
    [passes("a"), fails("b")],
  ];
  const { tests } = await runTwice(async () => ({ tests: runs.shift() }));
  assert.deepEqual(
    tests.map(({ status }) => status),
    ["pass", "fail"],
  );
});
