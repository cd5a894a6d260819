// The declarations that each kind of consumer gets.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compared } from "./support/surface.ts";

const manifest = (fields) => ({ "package.json": JSON.stringify({ name: "library", version: "1.0.0", ...fields }) });
const value = (type: string) => `export declare const value: ${type};`;
const states = ({ changes }) => changes.map(({ name, state }) => `${state} ${name}`);

function retyped(fields, file: string, more = {}) {
  const files = (type: string) => ({ ...manifest(fields), "index.d.ts": value("string"), [file]: value(type) });
  return compared(files("string"), files("number"), more);
}

for (const [what, fields, file, name] of [
  [
    "a condition",
    { exports: { "react-native": "./own.js", default: "./index.js" } },
    "own.d.ts",
    "library: value (react-native)",
  ],
  [
    "two conditions at once",
    { exports: { browser: { development: "./own.js" }, default: "./index.js" } },
    "own.d.ts",
    "library: value (browser, development)",
  ],
  [
    "Node's condition",
    { exports: { node: { import: "./own.js" }, default: "./index.js" } },
    "own.d.ts",
    "library: value (node16)",
  ],
  ["`types` beside `exports`", { exports: "./index.js", types: "own.d.ts" }, "own.d.ts", "library: value (node10)"],
  [
    "a pattern whose first target is not published",
    { exports: { "./*": { source: "./src/*.ts", types: "./own/*.d.ts" } } },
    "own/a.d.ts",
    "library/a: value",
  ],
  [
    "a target with two stars",
    { exports: { "./*": "./own/*/*.js", "./x/*": "./own/*/*.d.ts" } },
    "own/a/a.d.ts",
    "library/x/a: value",
  ],
  ["typesVersions alone", { typesVersions: { "*": { sub: ["own.d.ts"] } } }, "own.d.ts", "library/sub: value"],
  [
    "a newer compiler's condition",
    { exports: { "types@>=6.0": "./own.d.ts", default: "./index.js" } },
    "own.d.ts",
    "library: value (TypeScript 6.0)",
  ],
  [
    "an older compiler's typesVersions",
    { types: "index.d.ts", typesVersions: { "<5.5": { "*": ["old/*"] } } },
    "old/index.d.ts",
    "library: value (TypeScript 5.0)",
  ],
])
  test(`a change is seen behind ${what}`, () => {
    assert.deepEqual(states(retyped(fields, file, { compilers: ["5.0.3", "6.0.3"] })), [`breaking ${name}`]);
  });

test("conditions with the same declarations share a finding, and those for the package's own tools have none", () => {
  const own = { types: "./own.d.ts" };
  const [change, ...others] = retyped(
    { exports: { browser: own, "react-native": own, default: "./index.js" } },
    "own.d.ts",
  ).changes;
  assert.deepEqual([change.name, change.alsoFor, others], ["library: value (browser)", ["react-native"], []]);
  assert.deepEqual(retyped({ exports: { "my-internal-types": own, default: "./index.js" } }, "own.d.ts").changes, []);
});

test("declarations for a compiler that the matrix lacks are named as left out", () => {
  const { leftOut } = retyped({ types: "index.d.ts", typesVersions: { "<4": { "*": ["old/*"] } } }, "old/index.d.ts");
  assert.deepEqual(leftOut, ["The declarations for TypeScript <4."]);
});

test("a null target, and a subpath for `require` alone, are no fault", () => {
  const exports = { ".": "./index.js", "./*": "./*.js", "./hidden/*": null, "./old": { require: "./old.cjs" } };
  const files = { ...manifest({ type: "module", exports }), "index.d.ts": value("1"), "old.d.cts": value("1") };
  const hidden = (type: string) => ({ ...files, "hidden/a.js": "", "hidden/a.d.ts": value(type) });
  const { changes, errors } = compared(hidden("1"), hidden("2"));
  assert.deepEqual([changes, errors], [[], []]);
});

test("one of two patterns for a file is lost", () => {
  const files = (exports) => ({ ...manifest({ exports }), "a.js": "", "a.d.ts": value("1") });
  const found = compared(files({ "./*": "./*.js", "./*.js": "./*.js" }), files({ "./*": "./*.js" }));
  assert.deepEqual(states(found), ["breaking library/a.js loses value"]);
});

test("a package that becomes an ES module is lost to `require`", () => {
  const files = (fields) => ({ ...manifest(fields), "index.d.ts": value("1") });
  const [{ name, witness }] = compared(files({}), files({ type: "module" })).changes;
  assert.deepEqual([name, witness.error.slice(0, 6)], ["library: the entry point (require)", "TS1479"]);
});

test("`export =` that becomes `export default` breaks a call", () => {
  const files = (how: string) => ({ "index.d.ts": `declare function main(): void;\nexport ${how} main;` });
  const [{ witness }] = compared(files("="), files("default")).changes;
  assert.equal(witness.code, 'import main from "library";\n\nmain();\n');
});

test("an import that newly finds nothing is a gap, and one that never did is none", () => {
  const old = 'import type { A } from "absent-peer"; export declare const a: A;';
  const { errors } = compared(
    old,
    `${old} import type { B } from "for-tests"; export type C = [B, import("./gone.js").C];`,
  );
  assert.deepEqual(
    errors.map((each) => /imports (\S+),/.exec(each)[1]),
    ["for-tests", "./gone.js"],
  );
});

test("an import that only Node's resolution refuses is a gap", () => {
  const files = (path: string) => ({
    ...manifest({ type: "module" }),
    "index.d.ts": `import type { A } from "${path}"; export declare const a: A;`,
    "a.d.ts": "export type A = 1;",
  });
  assert.match(
    compared(files("./a.js"), files("./a")).errors.join(),
    /imports \.\/a, which does not resolve for node16/,
  );
});

test("where only the exports are compared, those of a .tsx file are among them", () => {
  const files = (name: string) => ({
    "index.d.ts": 'export * from "./view.js";',
    "view.tsx": `export const ${name} = 1;`,
  });
  const { exportChanges, errors } = compared(files("a"), files("b"), { flagSets: {} });
  assert.deepEqual([exportChanges, errors], [[{ entryPoint: "library", added: ["b"], removed: ["a"] }], []]);
});
