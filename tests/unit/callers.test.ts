import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { computeDelta } from "../../src/checks/cells/reuse/delta.ts";
import { mentions, takesWhole, withoutCommentLines } from "../../src/checks/cells/reuse/mentions.ts";
import { mapValues } from "../../src/support/collections.ts";
import { folderWith } from "../support/cli.ts";

/** EDIT marks the changed place. */
function callersIn(files: Record<string, string>, edit = "2") {
  const side = (name, value) =>
    Object.entries(mapValues(files, (text) => text.replace("EDIT", value))).map(([file, text]) => [
      `${name}/kit/${file}`,
      text,
    ]);
  const root = folderWith(Object.fromEntries([...side("base", "1"), ...side("head", edit)]));
  const scripts = Object.keys(files).map((file) => `kit/${file}`);
  return computeDelta({
    roots: { base: path.join(root, "base"), head: path.join(root, "head") },
    versions: { base: "1.0.0", head: "1.0.0" },
    touched: scripts.slice(0, 1),
    lone: [],
    declarations: [],
    scripts,
  }).callers;
}

const cases: [string, Record<string, string>, string[] | undefined][] = [
  [
    "a function's callers, under each name that they are given",
    {
      "a.js": "export function inner() { return EDIT; }\nexport function other() {}",
      "b.js": 'import { inner as own } from "./a.js";\nconst outer = () => own();\nexport { outer as shown };',
    },
    ["inner", "outer", "own", "shown"],
  ],
  ["a method, and not its class", { "a.js": "export class Jobs { hourly() { return EDIT; } }" }, ["hourly"]],
  [
    "a method that is named by a string",
    { "a.js": 'class Jobs { hourly() { return EDIT; } }\nexport const run = (jobs) => jobs["hourly"]();' },
    ["hourly", "run"],
  ],
  ["the class of a getter", { "a.js": "export class Jobs { get size() { return EDIT; } }" }, ["Jobs"]],
  ["the class of what the language calls", { "a.js": "class Id { toJSON() { return EDIT; } }" }, ["Id", "toJSON"]],
  [
    "the class of what its base may call",
    { "a.js": "class A extends B { render() { return EDIT; } }" },
    ["A", "render"],
  ],
  ["the object that holds it", { "a.js": "export const v = { id: () => { return EDIT; } };" }, ["v"]],
  [
    "CommonJS exports",
    { "a.js": "__export(all, { shown: () => inner });\nfunction inner() { return EDIT; }\nexports.again = inner;" },
    ["again", "inner", "shown"],
  ],
  [
    "nothing, if a module calls it",
    { "a.js": "function make() { return EDIT; }\nexport const api = make();" },
    undefined,
  ],
  ["nothing, if a static field does", { "a.js": "const f = () => { EDIT; };\nclass A { static a = f(); }" }, undefined],
  ["nothing, if it becomes a global", { "a.js": "const f = () => { EDIT; };\nglobalThis.g = f;" }, undefined],
  ["nothing, for a default export", { "a.js": "const f = () => { EDIT; };\nexport default f;" }, undefined],
  ["nothing, outside a function", { "a.js": "export const limit = EDIT;" }, undefined],
];
for (const [title, files, names] of cases)
  test(`what leads to changed code: ${title}`, () => assert.deepEqual(callersIn(files), names));

test("a new import matters to a bundler, though nothing calls its function", () => {
  assert.equal(callersIn({ "a.js": "export function f() { return EDIT; }" }, 'import("node:fs")'), undefined);
});

test("a name that is computed counts as used", () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is code under test
  for (const text of ["api[`${kind}Generic`]", 'api["query" + end]', 'q["QUERYGENERIC".toLowerCase()]'])
    assert.ok(mentions(text, ["queryGeneric"]), text);
  assert.ok(!mentions("query(generic)", ["queryGeneric"]));
});

test("a module is taken whole unless only its names are read", () => {
  const uses = (code) => takesWhole(`import * as kit from "kit";\n${code}`, "kit");
  const codes = ["kit.a();", "const { a } = kit;", "Object.values(kit);", "const { ...all } = kit;", "f(...kit);"];
  assert.deepEqual(codes.map(uses), [false, false, true, true, true]);
});

test("a comment that reads like an import is none, and code beside one stays", () => {
  assert.equal(withoutCommentLines('/**\n * from `kit/x`\n */\n/* a */ import "kit";').trim(), 'import "kit";');
});
