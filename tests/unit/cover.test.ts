import assert from "node:assert/strict";
import { test } from "node:test";
import { pairwise } from "../../src/checks/cells/reuse/cover.ts";

const compilers = ["5.0.3", "5.9.3", "7.0.2"];
const flagSets = {
  loose: { skipLibCheck: true, strict: false },
  default: { skipLibCheck: true },
  exact: { skipLibCheck: true },
  "lib-check": { skipLibCheck: false },
};
const fixtures = ["a", "b", "c", "d", "hooks"];
const typed = fixtures.flatMap((fixture) =>
  compilers.flatMap((typescript) =>
    Object.entries(flagSets).map(([flags, compilerOptions]) => ({
      ...{ lane: "types", fixture, typescript, flags, compilerOptions, set: {} },
    })),
  ),
);
const runtime = { lane: "runtime", fixture: "a", set: {} };
const chosen = pairwise([...typed, runtime] as never, ({ fixture }) => [
  fixture === "hooks" ? "convex/react" : "convex/server",
]);
const has = (wanted: object) =>
  chosen.some((cell) => Object.entries(wanted).every(([key, value]) => [value].flat().includes(cell[key])));

test("fewer cells hold every pair of fixture, compiler and flag set, and other lanes stay whole", () => {
  const pairsOf = (cells) =>
    new Set(
      cells
        .filter(({ lane }) => lane === "types")
        .flatMap(({ fixture, typescript, flags }) => [fixture + typescript, fixture + flags, typescript + flags]),
    );
  assert.deepEqual(pairsOf(chosen), pairsOf(typed));
  assert.ok(chosen.length <= 34, `${chosen.length} of 61`);
  assert.ok(chosen.includes(runtime as never));
});

test("no pair is left to a cell that skips tests for an old compiler or a lax flag set", () => {
  for (const fixture of fixtures) {
    for (const flags of Object.keys(flagSets)) assert.ok(has({ fixture, flags, typescript: "7.0.2" }), flags);
    for (const typescript of compilers)
      assert.ok(has({ fixture, typescript, flags: ["default", "exact", "lib-check"] }), typescript);
  }
});

test("each compiler checks the declaration files of each entry point", () => {
  for (const typescript of compilers) assert.ok(has({ fixture: "hooks", typescript, flags: "lib-check" }), typescript);
});
