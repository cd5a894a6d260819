// Small records of runs, as the checks write them.
import { present } from "../../src/report/deliver.ts";
import { runOutcome } from "../../src/report/views/run.ts";

export const passing = { id: "a.test-d.ts > passes", status: "pass", knownIssue: null, diagnostics: [] };

export const failing = (name = "fails", more = {}) => ({
  id: `a.test-d.ts > ${name}`,
  status: "fail",
  knownIssue: null,
  diagnostics: [{ code: "TS2322", file: "a.test-d.ts", line: 3, column: 1, message: "Not a string.", ...more }],
});

export const cellWith = (more = {}) => ({
  id: "types a convex@1.0.0",
  lane: "types",
  fixture: "a",
  packages: { convex: "1.0.0" },
  typescript: "5.9.3",
  flags: "default",
  status: "pass",
  rerun: ["run"],
  tests: [passing],
  ...more,
});

export const runWith = (cells = [cellWith()], more = {}) => ({
  formatVersion: 1,
  command: ["convex-compat"],
  profile: "quick",
  warnings: [],
  cells,
  knownIssues: [],
  timing: { seconds: 1, storedCells: 0 },
  ...more,
});

const sides = { package: "library", base: "1.0.0", head: "1.1.0" };

export const surfaceWith = (more = {}) => ({
  ...sides,
  specs: { base: "", head: "" },
  companions: [],
  declarations: 3,
  changes: [],
  unnameable: [],
  leftOut: [],
  errors: [],
  ...more,
});

export const behaviourWith = (more = {}) => ({
  ...sides,
  ...{ specs: [], seed: 1, files: 2, programs: 5, changedFunctions: 1, unexecuted: [], differences: [], errors: [] },
  ...more,
});

export function diffWith(more = {}, cells = [cellWith()]) {
  const nothing = { typeChanges: [], exportChanges: [], costs: [], errors: [] };
  const candidate = { ...sides, ...nothing, budgetPercent: 20, failOnChange: false, ...more };
  return runWith(cells, { comparison: { base: "library@1.0.0", baseCells: cells, changes: [], candidate } });
}

export function checkWith(cells, more = {}, baseCells = cells) {
  const project = { hasUpgrade: true, regressionsOnly: false, leftOut: [], ...more };
  return runWith(cells, { comparison: { base: "the project today", baseCells, changes: [], project } });
}

export function shown(report) {
  const { verdict, render } = present(runOutcome(report));
  return { ...JSON.parse(render("json")), exitCode: verdict.exitCode, render };
}
