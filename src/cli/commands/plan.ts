import { type Command, Option } from "commander";
import { findMatrixFile, loadSuite } from "../../config/suite.ts";
import { prepareRun } from "../../pipeline.ts";
import type { Cell } from "../../plan/cells.ts";
import { unique } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { formatJson } from "../../support/files.ts";
import { count, printable } from "../../support/text.ts";
import { describeCell } from "../../verdicts/cells.ts";
import { installKey } from "../../workspace/install.ts";
import { createPackageSource } from "../../workspace/registry.ts";
import { addSelectionOptions, type SelectionOptions, selectionOf, sharedArguments } from "../options.ts";

interface PlanOptions extends SelectionOptions {
  format: "text" | "json";
}

export function addPlanCommand(program: Command): void {
  const command = program
    .command("plan")
    .description("list the cells that a run would have")
    .argument("[filter...]", "part of a test's file path or name");
  addSelectionOptions(command)
    .addOption(new Option("--format <format>", "how to print the plan").choices(["text", "json"]).default("text"))
    .action(plan);
}

async function plan(filters: string[], options: PlanOptions): Promise<void> {
  const suite = loadSuite(findMatrixFile(options.config));
  const source = createPackageSource({ offline: options.offline ?? false });
  const { cells, warnings } = await prepareRun(suite, selectionOf(options, filters), source);
  const problems = unique(cells.flatMap((cell) => cell.problem ?? []));
  if (problems.length > 0) throw new RunError(problems.join("\n"));
  for (const warning of warnings) console.error(`warning: ${warning}`);

  const described = (cell: Cell): object => ({
    ...describeCell(cell, ["run", ...sharedArguments(options)]),
    skip: cell.skip,
  });
  process.stdout.write(
    options.format === "json" ? formatJson({ formatVersion: 1, cells: cells.map(described) }) : listCells(cells),
  );
}

function listCells(cells: Cell[]): string {
  const lines = cells.map((cell) => (cell.skip ? `${cell.id} (skip: ${cell.skip})` : cell.id));
  const sets = unique(cells.filter((cell) => !cell.skip).map((cell) => installKey(cell.set)));
  return printable(`${lines.join("\n")}\n\n${count(cells.length, "cell")} on ${count(sets.length, "package set")}\n`);
}
