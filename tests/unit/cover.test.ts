import assert from "node:assert/strict";
import { test } from "node:test";
import { pairwise } from "../../src/checks/cells/reuse/cover.ts";

test("fewer cells hold every pair of fixture, compiler and flag set, and other lanes stay whole", () => {
  const typed = ["a", "b", "c"].flatMap((fixture) =>
    ["5.0.3", "5.9.3", "7.0.2"].flatMap((typescript) =>
      ["default", "exact", "unchecked"].map((flags) => ({ lane: "types", fixture, typescript, flags, set: {} })),
    ),
  );
  const runtime = { lane: "runtime", fixture: "a", set: {} };
  const chosen = pairwise([...typed, runtime] as never);
  const pairsOf = (cells) =>
    new Set(
      cells
        .filter(({ lane }) => lane === "types")
        .flatMap(({ fixture, typescript, flags }) => [fixture + typescript, fixture + flags, typescript + flags]),
    );
  assert.deepEqual(pairsOf(chosen), pairsOf(typed));
  assert.ok(chosen.length <= 12, `${chosen.length} of 28`);
  assert.ok(chosen.includes(runtime as never));
});
