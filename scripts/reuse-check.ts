// Checks that each result which a diff does not run is what a fresh run gives. See docs/measurements.md.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Command, Option } from "commander";
import type { CellResult } from "../src/checks/cells/lane.ts";
import { carryFrom, deltaOf } from "../src/checks/cells/reuse/carry.ts";
import { prepareRun } from "../src/checks/cells/run.ts";
import { installSides } from "../src/checks/declarations/check.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  type SelectionOptions,
  selectionOf,
  wholeNumber,
} from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { withScratch } from "../src/engine/cache.ts";
import type { Cell } from "../src/suite/plan/cells.ts";
import { createResolver } from "../src/suite/plan/resolver.ts";
import { loadSuite, shippedMatrixFile } from "../src/suite/suite.ts";
import { describeMutant, drawn } from "./coverage/mutants.ts";
import { declarations, javascript } from "./coverage/targets.ts";

const kinds = { declarations, javascript };
const command = new Command("npm run reuse-check --")
  .argument("[release...]", "releases of convex, each compared with the one before it")
  .option("--edits <n>", "seeded edits of the declarations, and as many of the JavaScript", wholeNumber, 50)
  .addOption(new Option("--only <kind>", "one kind of edit").choices(Object.keys(kinds)));
addExecutionOptions(addSelectionOptions(command)).parse();
const options = command.opts<ExecutionOptions & SelectionOptions & { edits: number; only?: keyof typeof kinds }>();
const suite = loadSuite(shippedMatrixFile);
const selection = selectionOf(options, []);
const latest = suite.lock["convex@latest"] ?? "";

await withSession(options, async (session) => {
  const totals = { candidates: 0, cells: 0, reused: 0, changed: 0, wrong: 0 };
  const outcomesOf = ({ tests }: CellResult): unknown =>
    tests.map(({ id, status, diagnostics }) => [id, status, diagnostics.map(({ code, line }) => [code, line])]);

  async function compare(title: string, older: string, newer: string): Promise<void> {
    const prepare = (own: string, otherConvex: string): ReturnType<typeof prepareRun> =>
      prepareRun(
        suite,
        { ...selection, overrides: { ...selection.overrides, convex: [own] }, otherConvex },
        session.source,
      );
    const [base, head] = [await prepare(older, newer), await prepare(newer, older)];
    // A resolver remembers a folder's content, and the folder is edited in place.
    const resolver = createResolver(suite.lock, session.source);
    const sides = {
      name: "convex",
      base: await resolver.requested("convex", older),
      head: await resolver.requested("convex", newer),
    };
    const before = new Map<string, unknown>();
    const placeOf = ({ lane, fixture, typescript, flags }: Cell): string => [lane, fixture, typescript, flags].join();
    await base.execute(base.cells, session, (cell, result) => before.set(placeOf(cell), outcomesOf(result)));
    const delta = await deltaOf("convex", await installSides(sides, suite, {}, session), session);
    const carry = await carryFrom(sides, delta, head, session);
    const reused = new Map<Cell, CellResult>();
    await head.execute(head.cells, { ...session, carry, discardsResults: true }, (cell, result, isStored) => {
      if (isStored) reused.set(cell, result);
      // These show that a wrong reuse could have been seen.
      if (!isDeepStrictEqual(outcomesOf(result), before.get(placeOf(cell)))) totals.changed++;
    });
    await head.execute(
      [...reused.keys()],
      { ...session, useStoredResults: false, discardsResults: true },
      (cell, fresh) => {
        if (isDeepStrictEqual(outcomesOf(fresh), outcomesOf(reused.get(cell) as CellResult))) return;
        totals.wrong++;
        console.log(`WRONG: ${cell.id}`);
      },
    );
    Object.assign(totals, {
      candidates: totals.candidates + 1,
      cells: totals.cells + head.cells.length,
      reused: totals.reused + reused.size,
    });
    console.log(`${reused.size} of ${head.cells.length} cells reused: ${title}`);
  }

  for (const [index, release] of command.args.slice(1).entries())
    await compare(release, command.args[index] ?? "", release);
  const published = path.join(
    (await session.installer.ensure({ convex: { version: latest } })).dir,
    "node_modules",
    "convex",
  );
  await withScratch(async (copy) => {
    cpSync(published, copy, { recursive: true });
    const wanted = options.only ? [kinds[options.only]] : Object.values(kinds);
    for (const { folder, derive } of command.args.length > 0 ? [] : wanted) {
      const root = path.join(published, folder);
      for (const mutant of drawn([...derive(root).keys()], selection.generation.seed).slice(0, options.edits)) {
        const [file, original] = [
          path.join(copy, folder, mutant.file),
          readFileSync(path.join(root, mutant.file), "utf8"),
        ];
        writeFileSync(file, original.slice(0, mutant.start) + mutant.replacement + original.slice(mutant.end));
        await compare(describeMutant(mutant, root), latest, `file:${copy}`);
        writeFileSync(file, original);
      }
    }
  });
  console.log(
    `\n${totals.candidates} candidates, ${totals.cells} cells, ${totals.changed} changed, ${totals.reused} reused, ${totals.wrong} wrongly.`,
  );
  process.exitCode = totals.wrong > 0 ? 1 : 0;
});
