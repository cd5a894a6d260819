import assert from "node:assert/strict";
import { test } from "node:test";
import { narrowToChange, runHeadFirst } from "../../src/commands/diff/change-first.ts";

const cellOf = (fixture, packages) => ({
  ...{ id: `${fixture} ${JSON.stringify(packages)}`, lane: "runtime", fixture, flags: null, typescript: null },
  ...{ packages, set: {}, tool: {}, axes: {}, rerun: [] },
});
const runOf = (cells) => ({
  ...{ cells, warnings: [], selection: { filters: [] }, suite: { root: ".", knownIssues: [] } },
  async execute(some, _session, onResult) {
    for (const cell of some) onResult(cell, { tests: [{ id: "t", status: "pass", diagnostics: [] }] }, false);
  },
});
const session = { command: [], progress: { expect() {}, finished() {}, clear() {} } };

test("a head is judged without its base only where nothing else differs between them", async () => {
  const base = runOf([cellOf("plain", { kit: "2.0.0" }), cellOf("two", { kit: "2.0.0", previous: "1.0.0" })]);
  const head = runOf([
    cellOf("plain", { kit: "3.0.0" }),
    cellOf("two", { kit: "3.0.0", previous: "2.0.0" }),
    cellOf("new", { kit: "3.0.0" }),
  ]);
  const { sides } = await narrowToChange("kit", [base, head], { isOpaque: true }, session);
  const [before, after] = await runHeadFirst("kit", sides, { session, headSession: session }, []);
  assert.deepEqual(
    before.cells.map(({ fixture }) => fixture),
    ["two"],
  );
  assert.deepEqual(
    after.cells.filter(({ ranAlone }) => ranAlone).map(({ fixture }) => fixture),
    ["plain"],
  );
});
