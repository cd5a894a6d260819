// What a reader learns of releases: the grid, the timeline and the short terminal report.
import assert from "node:assert/strict";
import { test } from "node:test";
import { present } from "../src/report/deliver.ts";
import { diagnosticText } from "../src/report/evidence.ts";
import { gridOf } from "../src/report/views/grid.ts";
import { runOutcome } from "../src/report/views/run.ts";
import { timelinesOf } from "../src/report/views/timeline.ts";
import { cliWithReport, suiteWith } from "./support/cli.ts";
import { cell, releasesReport } from "./support/releases-report.ts";

test("only a defect that tells releases apart colours a square", () => {
  assert.deepEqual(
    gridOf(releasesReport).rows.map(({ squares }) => squares.map((square) => `${square.status} ${square.failing}`)),
    [
      ["pass 0", "known 1"],
      ["pass 0", "pass 0"],
    ],
  );
});

test("a companion that varies by itself gets rows", () => {
  const cells = ["0.1.118", "0.1.119"].map((version) => ({
    ...cell("1.51.0", "exact", []),
    packages: { convex: "1.51.0", "convex-helpers": version },
  }));
  assert.deepEqual(
    gridOf({ ...releasesReport, cells }).rows.map(({ values }) => values.join(" ")),
    ["1.51.0 0.1.118 5.9.3", "1.51.0 0.1.119 5.9.3"],
  );
});

test("the timeline tells measured releases from stated ones, and has no bar for a limit", () => {
  const [{ releases, bars }] = timelinesOf(releasesReport);
  assert.deepEqual(
    releases.map(({ version }) => version),
    ["1.27.0", "1.27.1", "1.29.0", "1.29.3", "1.51.0"],
  );
  assert.deepEqual(Object.fromEntries(bars.map(({ id, presence, summary }) => [id, [summary, ...presence]])), {
    founding: ["needs exact; fixed in 1.27.1", "measured", null, null, null, null],
    always: ["not fixed", "measured", "stated", "stated", "stated", "measured"],
    brief: ["since 1.29.0, fixed in 1.29.3", null, null, "stated", null, null],
  });
});

test("a passing run leads with its answer, and keeps the rest for --verbose", () => {
  const [short, whole] = [false, true].map((verbose) =>
    present(runOutcome(releasesReport)).render("terminal", { verbose }),
  );
  assert.match(short, /^\s*All as expected\..*The founding issue/s);
  assert.doesNotMatch(short, /The limit issue|The always issue/);
  assert.match(whole, /The limit issue\n\s+Kind: documented limit/);
});

test("a long chain of reasons keeps its ends", () => {
  const message = [
    "First.",
    ...Array.from({ length: 9 }, (_, index) => `${"  ".repeat(index + 1)}Link ${index}.`),
  ].join("\n");
  assert.match(
    diagnosticText({ code: "TS2345", file: "a.ts", line: 1, column: 1, message }),
    /First\.\n.*7 more reasons.*\n +Link 7\.\n +Link 8\.$/,
  );
});

test("an error from inside a function shows the frame that threw it", async () => {
  const { stdout } = await cliWithReport(
    suiteWith({
      "convex/notes.ts":
        'import { query } from "./_generated/server";\nexport const get = query(() => {\n  throw new Error("no");\n});',
      "convex/notes.test.ts": `import { convexTest } from "convex-test";
        import { api } from "./_generated/api";
        test("t", () => convexTest(undefined, import.meta.glob("./**/*.*s")).query(api.notes.get));`,
    }),
    ["run", "--lane=runtime"],
  );
  assert.match(stdout, /thrown at convex\/notes\.ts:3:9/);
});
