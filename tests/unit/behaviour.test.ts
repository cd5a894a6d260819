// What counts as changed code, and as which kind of difference.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { differencesOf } from "../../src/checks/behaviour/differences.ts";
import { changedFunctions } from "../../src/checks/behaviour/functions.ts";
import { writeTree } from "../../src/support/files.ts";

const folder = mkdtempSync(path.join(tmpdir(), "convex-compat-unit-"));
after(() => rmSync(folder, { recursive: true }));

for (const [what, base, head, names] of [
  [
    "two callbacks that swap places",
    "function f(p) { p.then(() => a(), () => b()); }",
    "function f(p) { p.then(() => b(), () => a()); }",
    ["a callback in f", "a callback in f"],
  ],
  [
    "two that swap in a list",
    "const all = [() => 1, () => 2];",
    "const all = [() => 2, () => 1];",
    ["a callback", "a callback"],
  ],
  ["two statements that swap places", "function f() { a(); b(); }", "function f() { b(); a(); }", ["f"]],
  [
    "a function that is added among others",
    "function a() {} function c() {}",
    "function a() {} function b() {} function c() {}",
    ["b", "(top level)"],
  ],
  [
    "an edit beside an addition",
    "class A { a() { return 1; } z() {} }",
    "class A { b() {} a() { return 2; } z() {} }",
    ["A.b", "A.a", "(top level)"],
  ],
  ["parentheses that end an optional chain", "const f = (a) => a?.b.c;", "const f = (a) => (a?.b).c;", ["f"]],
  ["parentheses that regroup", "const f = (a) => a * 2 + 1;", "const f = (a) => a * (2 + 1);", ["f"]],
  [
    "layout, quotes and a version",
    "const v = '1.0.0'; f('a', [1]);",
    'const v = "1.1.0"\n// New.\nf(("a"), [1,],)',
    [],
  ],
])
  test(`the functions changed by ${what}`, () => {
    writeTree(folder, { "base/a.js": base, "head/a.js": head });
    const roots = { base: path.join(folder, "base"), head: path.join(folder, "head") };
    assert.deepEqual(
      changedFunctions(roots, [{ file: "a.js", isNew: false }]).map(({ name }) => name),
      names,
    );
  });

const returns = (outcome) => ({ label: "step", outcome });
const throws = (message, name = "TypeError") => ({ label: "step", outcome: `throws ${name}()`, message });
const crash = throws("Cannot read properties of undefined (reading 'a')");
const pin = "p behaviour: g, step: throws *";

for (const [what, base, head, pins, kind] of [
  ["the result that a known issue names", throws("no"), returns("1"), [`${pin} -> 1`], "fix"],
  ["another result than it names", throws("no"), returns("2"), [`${pin} -> 1`], "difference"],
  ["any result, where it names none", throws("no"), returns("1"), [pin], "difference"],
  ["a result where a namespace was missing", crash, returns("1"), [], "addition"],
  ["another error after a crash", crash, throws("bad", "RangeError"), [], "difference"],
  ["a hang after a crash", crash, returns("Symbol(never settles)"), [], "difference"],
  ["a new function that refuses its input", throws("v.a is not a function"), throws("bad", "Error"), [], "addition"],
])
  test(`${what}: ${kind}`, () => {
    const found = differencesOf(
      { group: { package: "p", name: "g" }, defects: [{ id: "issue", differences: pins }], newWords: new Set() },
      "",
      [base],
      [head],
    );
    assert.deepEqual(
      found.map((each) => each.kind),
      [kind],
    );
  });

test("a lost member that the types hide is a warning, unless a server was sent it", () => {
  const terms = { group: { package: "p", name: "g" }, defects: [], newWords: new Set(), internalNames: ["hidden"] };
  const natureOf = (base, head) => differencesOf(terms, "", [returns(base)], [returns(head)])[0].nature;
  assert.equal(natureOf("{ a: 1, hidden: 2 }", "{ a: 1 }"), "untyped");
  assert.equal(natureOf("{ a: 1, hidden: 2 }", "{ a: 1, hidden: 3 }"), undefined);
  assert.equal(natureOf("{ a: 1, b: 1, hidden: 2 }", "{ a: 1 }"), undefined);
  assert.equal(natureOf("{ sent: [{ a: 1, hidden: 2 }] }", "{ sent: [{ a: 1 }] }"), undefined);
  assert.equal(natureOf('[["sends", { a: 1, hidden: 2 }]]', '[["sends", { a: 1 }]]'), undefined);
});

test("a step that crashed for lack of a member that it reads may refuse its input, if the head has it", () => {
  const terms = { group: { package: "p", name: "g" }, defects: [], newWords: new Set() };
  const kindOf = (program) => differencesOf(terms, program, [crash], [throws("bad", "Error")])[0].kind;
  assert.deepEqual([kindOf("p.moved.a"), kindOf("p.a; p.moved.b")], ["addition", "difference"]);
});
