import assert from "node:assert/strict";
import { test } from "node:test";
import { filesThatMatter, withoutOurImports } from "../../src/commands/repro/issue-code.ts";

test("an issue shows what its failing file leads to", () => {
  const code = {
    "a.test-d.ts": 'import { api } from "./convex/_generated/api.js"; import "./lib/x.js"; api.notes.add;',
    ...{
      "lib/x.ts": "",
      "lib/y.ts": "",
      "b.test.ts": "",
      "convex/schema.ts": "",
      "convex/notes.ts": "",
      "convex/users.ts": "",
    },
  };
  assert.deepEqual(Object.keys(filesThatMatter(code, ["a.test-d.ts"], "convex")), [
    "a.test-d.ts",
    "lib/x.ts",
    "convex/schema.ts",
    "convex/notes.ts",
  ]);
  assert.deepEqual(filesThatMatter(code, ["node_modules/convex/a.d.ts"], "convex"), code);
});

test("our assertions give way to stock ones, and every line keeps its number", () => {
  const { a } = withoutOurImports({
    a: 'import {\n  expectTypeOf, test,\n} from "convex-compat/assert";\ntest("x", () => {});',
  });
  assert.deepEqual(a.split("\n").slice(0, 4), [
    'import { expectTypeOf } from "expect-type";',
    "",
    "",
    'test("x", () => {});',
  ]);
  assert.match(a, /declare function test\(/);
});
