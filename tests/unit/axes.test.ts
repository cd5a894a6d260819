import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import semver from "semver";
import { describeAffected } from "../../src/checks/cells/axes.ts";
import { combinations } from "../../src/support/collections.ts";

const points = combinations({
  convex: ["1.9.0", "1.27.0", "1.27.1", "1.51.0"],
  typescript: ["5.0.3", "5.9.3", "7.1.2"],
  flags: ["default", "exact", "loose", "strictest"],
});
const cells = points.map(({ convex = "", typescript = "", flags = "" }) => ({
  fixture: "a",
  flags,
  typescript,
  packages: { convex, "convex-test": convex === "1.51.0" ? "0.0.73" : "0.0.41" },
}));
type Cell = (typeof cells)[number];

const examples: [string, (cell: Cell) => boolean][] = [
  ["every cell", () => true],
  ["flags = exact and convex = 1.9.0 or 1.27.0", (c) => c.flags === "exact" && semver.lte(c.packages.convex, "1.27.0")],
  ["convex = 1.51.0", (c) => c.packages.convex === "1.51.0"],
  ["convex = 1.27.0 or 1.27.1", (c) => c.packages.convex.startsWith("1.27")],
  ["typescript = 5.0.3 or 7.1.2", (c) => c.typescript !== "5.9.3"],
  ["flags != loose", (c) => c.flags !== "loose"],
  ["typescript = 5.0.3, or flags = loose", (c) => c.flags === "loose" || c.typescript === "5.0.3"],
];

for (const [text, isAffected] of examples) {
  test(text, () => assert.equal(describeAffected(cells.filter(isAffected), cells), text));
}

function isTrueOf(description: string, cell: Cell): boolean {
  const values: Record<string, string> = { ...cell.packages, flags: cell.flags, typescript: cell.typescript };
  const holds = (term: string) => {
    const [, axis = "", operator, operand = ""] = /^(\S+) (!?=) (.+)$/.exec(term) ?? [];
    return operand.split(" or ").includes(values[axis] ?? "") === (operator === "=");
  };
  return description === "every cell" || description.split(", or ").some((part) => part.split(" and ").every(holds));
}

test("a description is true of exactly the affected cells", () => {
  fc.assert(
    fc.property(fc.subarray(cells, { minLength: 1 }), (affected) => {
      const description = describeAffected(affected, cells);
      assert.deepEqual(
        cells.filter((cell) => isTrueOf(description, cell)),
        affected,
      );
    }),
    { seed: 1, numRuns: 100 },
  );
});
