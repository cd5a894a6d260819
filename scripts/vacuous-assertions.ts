// Finds assertions that still pass when their expected type is changed. See docs/measurements.md.

import { Command } from "commander";
import pLimit from "p-limit";
import { prepareRun, type Session } from "../src/checks/cells/run.ts";
import { runCells } from "../src/checks/cells/run-cells.ts";
import { generateFixture } from "../src/checks/push/fixture-codegen.ts";
import { addExecutionOptions, type ExecutionOptions } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { outlineFixture } from "../src/engine/outlines.ts";
import { applyEdits } from "../src/engine/source-edits.ts";
import type { Diagnostic } from "../src/model/report.ts";
import { unmetNeeds } from "../src/suite/conditions.ts";
import type { Fixture } from "../src/suite/fixtures.ts";
import type { Cell } from "../src/suite/plan/cells.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import { findMatrixFile, loadSuite, vocabularyOf } from "../src/suite/suite.ts";
import { contains, lineStarts, positionAt } from "../src/suite/test-files/outline.ts";
import { groupsOf, mapValues, uniqueBy } from "../src/support/collections.ts";
import { RunError } from "../src/support/errors.ts";
import { type Alteration, alterationsOf } from "./coverage/alterations.ts";

const command = new Command("npm run vacuous --")
  .argument("[fixture...]", "by default, all")
  .option("--config <file>", "the suite's matrix.json");
addExecutionOptions(command).parse();
const options = command.opts<ExecutionOptions & { config?: string }>();
const suite = loadSuite(findMatrixFile(options.config), { knownIssues: false });

type Open = Alteration & { file: string };

async function diagnosticsOf(cell: Cell, fixture: Fixture, session: Session): Promise<Diagnostic[]> {
  const outlined = outlineFixture(fixture, vocabularyOf(suite));
  let found: Diagnostic[] = [];
  await runCells(
    [cell],
    () => outlined,
    session,
    (_cell, { tests, error }) => {
      if (error) throw new RunError(`${cell.id}: ${error}`);
      found = tests.flatMap((test) => test.diagnostics);
    },
  );
  return found;
}

/** Each compilation alters one part of every assertion that has any left. */
async function examine(
  cell: Cell,
  original: Fixture,
  session: Session,
): Promise<{ checked: number; unjudged: number; vacuous: string[] }> {
  const fixture = {
    ...original,
    generated: (await generateFixture(original, await session.installer.ensure(cell.set))).files,
  };
  const { outlines } = outlineFixture(fixture, vocabularyOf(suite));
  const offsetOf = (text: string, { line, column }: Diagnostic): number =>
    (lineStarts(text)[line - 1] ?? 0) + column - 1;
  const before = await diagnosticsOf(cell, fixture, session);
  const all = (fixture.lanes.types?.tests ?? []).flatMap((file) => {
    const text = fixture.files[file] ?? "";
    return alterationsOf(file, text, outlines[file]?.assertions ?? []).map((each): Open => ({ ...each, file }));
  });
  // An assertion that is skipped or fails here cannot show anything by failing.
  let open = all.filter(({ file, site }) => {
    const { needs = [], tests = [] } = outlines[file] ?? {};
    const isSkipped = unmetNeeds([...needs, ...(tests.find((test) => contains(test, site.start))?.needs ?? [])], cell);
    return (
      !isSkipped &&
      !before.some((each) => each.file === file && contains(site, offsetOf(fixture.files[file] ?? "", each)))
    );
  });
  const result = { checked: open.length, unjudged: all.length - open.length, vacuous: [] as string[] };

  while (open.length > 0) {
    const round = uniqueBy(open, ({ file, site }) => `${file} ${site.start}`);
    const edits = new Map(round.map((each) => [each, each.edits.shift()]));
    const editsIn = (file: string) => round.flatMap((each) => (each.file === file && edits.get(each)) || []);
    const files = mapValues(fixture.files, (text, file) => applyEdits(text, editsIn(file)));
    const found = await diagnosticsOf(cell, { ...fixture, files }, session);
    const caught = round.filter((each) => {
      const moved = (offset: number): number =>
        editsIn(each.file).reduce(
          (sum, edit) => sum + (edit.end <= offset ? (edit.replacement ?? "").length - (edit.end - edit.start) : 0),
          offset,
        );
      const offsets = found
        .filter(({ file }) => file === each.file)
        .map((one) => offsetOf(files[each.file] ?? "", one));
      const { start, end, expected = each.site, matcher } = each.site;
      // An error within the expected type is a broken constraint, which says nothing of the comparison.
      const breaksConstraint =
        matcher === "toBe" && offsets.some((offset) => moved(expected.start) < offset && offset < moved(expected.end));
      return !breaksConstraint && offsets.some((offset) => moved(start) <= offset && offset < moved(end));
    });
    open = open.filter((each) => !caught.includes(each));
    for (const { file, site, part } of open.filter((each) => each.edits.length === 0)) {
      result.vacuous.push(
        `${file}:${positionAt(fixture.files[file] ?? "", site.start).line}: ${part.replace(/\s+/g, " ")} can be anything`,
      );
    }
    open = open.filter((each) => each.edits.length > 0);
  }
  return result;
}

await withSession(options, async (session) => {
  const fixtures = command.args.length > 0 ? command.args : suite.fixtures.map(({ name }) => name);
  const profile = "pr" in suite.matrix.profiles ? "pr" : "quick";
  const selection = {
    ...selectProfile(profile),
    fixtures,
    lanes: ["types" as const],
    overrides: { typescript: [suite.lock["typescript@7"] ?? "7"] },
  };
  const run = await prepareRun(suite, selection, session.source);
  const cells = groupsOf(
    run.cells.filter((cell) => !cell.skip),
    (cell) => cell.fixture,
  ).map((own) => own.findLast(({ flags }) => flags === "exact") ?? own[0]);
  const results = await pLimit(options.jobs).map(cells, (cell) => examine(cell, run.fixtureOf(cell), session));
  const total = (key: "checked" | "unjudged"): number => results.reduce((sum, result) => sum + result[key], 0);
  const vacuous = results.flatMap((result) => result.vacuous);
  console.log(
    [
      ...vacuous,
      `${total("checked")} parts of expected types altered, ${vacuous.length} unchecked. ${total("unjudged")} are in assertions that are skipped or fail here.`,
    ].join("\n"),
  );
  process.exitCode = vacuous.length > 0 ? 1 : 0;
});
