import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import semver from "semver";
import { briefError } from "../../src/checks/declarations/message.ts";
import { manifestChanges, unreadFields, versionLost } from "../../src/checks/loading/manifest.ts";

test("a range is narrower exactly when some release is lost", () => {
  const digit = fc.integer({ min: 0, max: 2 });
  const part = fc
    .tuple(fc.constantFrom("^", "~", ">=", ">", "<", "<=", ""), digit, digit, digit)
    .map(([sign, ...digits]) => sign + digits.join("."));
  const range = fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => parts.join(" || "));
  const versions = Array.from({ length: 64 }, (_, n) => `${n >> 4}.${(n >> 2) & 3}.${n & 3}`);
  const property = fc.property(range, range, (base, head) => {
    const isLost = (version) => semver.satisfies(version, base) && !semver.satisfies(version, head);
    const lost = versionLost(base, head);
    assert.equal(lost !== undefined && isLost(lost), versions.some(isLost));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

const optional = { peerDependenciesMeta: { a: { optional: true } } };
for (const [what, base, head, expected] of [
  [
    "a narrower peer",
    { peerDependencies: { a: "^0.1.0 || ^1.0.0" } },
    { peerDependencies: { a: "^1.2.0" } },
    ["narrows: from ^0.1.0 || ^1.0.0 to ^1.2.0, which refuses 0.1.0"],
  ],
  ["a wider peer", { peerDependencies: { a: "^1.0.0" } }, { peerDependencies: { a: ">=1" } }, []],
  ["a new peer", {}, { peerDependencies: { a: "1" } }, ["narrows: a new peer, at 1"]],
  ["a new optional peer", {}, { peerDependencies: { a: "1" }, ...optional }, ["none: a new optional peer, at 1"]],
  [
    "a peer that is now needed",
    { peerDependencies: { a: "1" }, ...optional },
    { peerDependencies: { a: "1" } },
    ["narrows: no longer optional"],
  ],
  ["a first engine", {}, { engines: { node: ">=20" } }, ["narrows: now >=20"]],
])
  test(`a manifest with ${what}`, () => {
    const changes = manifestChanges(
      { base: { name: "lib", ...base }, head: { name: "lib", ...head } },
      { base: [], head: [] },
    );
    assert.deepEqual(
      changes.map(({ effect, summary }) => `${effect}: ${summary}`),
      expected,
    );
  });

test("without `exports`, a file that is gone breaks deep imports, unless a bundler named it", () => {
  const files = { base: ["lib/index.js", "lib/util.js", "lib/chunk-B7xQ2mZa.js"], head: ["lib/index.js"] };
  const [{ summary }] = manifestChanges({ base: { name: "lib" }, head: { name: "lib" } }, files);
  assert.equal(summary, "1 file can no longer be imported by path: lib/util.js");
});

test("a command that leads to another file is unproven, and is lost if that file is not published", () => {
  const manifests = { base: { name: "lib", bin: "./main.js" }, head: { name: "lib", bin: { lib: "dev" } } };
  assert.deepEqual(unreadFields(manifests), ["bin"]);
  const [{ effect, summary }] = manifestChanges(manifests, { base: ["lib/main.js"], head: ["lib/main.js"] });
  assert.deepEqual([effect, summary], ["breaks", "dev is not published"]);
});

test("a compiler's message is cut to the part that differs", () => {
  const type = (last: string) =>
    `{ first: string; second: number; third: boolean; fourth: string[]; inner: { size: ${last} }; z: 1 }`;
  const message = [
    `TS1360: Type '${type("number")}' does not satisfy the expected type '${type("string")}'.`,
    "  Types of property 'inner' are incompatible.",
    "    Types of property 'size' are incompatible.",
    "      Type 'number' is not assignable to type 'string'.",
  ];
  assert.deepEqual(briefError(message.join("\n")).split("\n"), [
    "TS1360: Type '...size: number }; ...' does not satisfy the expected type '...size: string }; ...'.",
    "  At inner.size: Type 'number' is not assignable to type 'string'.",
  ]);
});
