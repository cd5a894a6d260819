import { type Command, Option } from "commander";
import { describeCell } from "../checks/cells/cell-report.ts";
import { prepareRun } from "../checks/cells/run.ts";
import { installKey } from "../engine/installs/install.ts";
import type { Cell } from "../suite/plan/cells.ts";
import { type Shard, splitIntoShards, usefulShards } from "../suite/plan/shards.ts";
import { unique } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { formatJson } from "../support/files.ts";
import { count, printable } from "../support/text.ts";
import {
  addSelectionOptions,
  defaultExecution,
  noCacheOption,
  selectionOf,
  shardOption,
  sharedArguments,
  wholeNumber,
} from "./shared/options.ts";
import { withSession } from "./shared/session.ts";
import { dependentOption, type SuiteOptions, suiteOf } from "./shared/suite-options.ts";

interface PlanOptions extends SuiteOptions {
  format: "text" | "json" | "github";
  shards?: number;
  shard?: Shard;
}

export function addPlanCommand(program: Command): void {
  const command = program
    .command("plan")
    .description("list the cells that a run would have")
    .argument("[filter...]", "part of a test's file path or name");
  addSelectionOptions(command)
    .addOption(
      new Option("--format <format>", "how to print the plan").choices(["text", "json", "github"]).default("text"),
    )
    .addOption(dependentOption())
    .addOption(noCacheOption())
    .option("--shards <n>", "split the cells into at most this many parts", wholeNumber)
    .addOption(shardOption().conflicts("shards"))
    .action(plan);
}

async function plan(filters: string[], options: PlanOptions): Promise<void> {
  const { cells, warnings } = await withSession({ ...defaultExecution, ...options }, async (session) =>
    prepareRun(await suiteOf(options, session), selectionOf(options, filters), session.source),
  );
  // A published package that cannot be had is a result, and no reason to run none.
  const problems = unique(cells.flatMap((cell) => (cell.dependent ? [] : (cell.problem ?? []))));
  if (problems.length > 0) throw new RunError(problems.join("\n"));
  for (const warning of warnings) console.error(`warning: ${warning}`);

  const total = options.shard?.total ?? usefulShards(cells, options.shards ?? 1);
  const parts = splitIntoShards(cells, total)
    .map((own, index) => ({ shard: `${index + 1}/${total}`, index: index + 1, cells: own }))
    .filter(({ index }) => index === (options.shard?.index ?? index));
  const isSharded = options.shards !== undefined || options.shard !== undefined;
  const rerun = ["run", ...sharedArguments(options)];
  const formats = {
    text: (): string =>
      parts.map((part) => (isSharded ? `Shard ${part.shard}\n` : "") + listCells(part.cells)).join("\n"),
    json: (): string => {
      const described = parts.flatMap((part) =>
        part.cells.map((cell) => ({
          ...describeCell(cell, rerun),
          skip: cell.skip,
          ...(isSharded && { shard: part.shard }),
        })),
      );
      return formatJson({ formatVersion: 1, cells: described });
    },
    // On one line, as a step's output has to be.
    github: (): string =>
      `${JSON.stringify({ include: parts.map((part) => ({ ...part, cells: part.cells.length })) })}\n`,
  };
  process.stdout.write(formats[options.format]());
}

function listCells(cells: Cell[]): string {
  const lines = cells.map((cell) => (cell.skip ? `${cell.id} (skip: ${cell.skip})` : cell.id));
  const sets = unique(cells.filter((cell) => !cell.skip).map((cell) => installKey(cell.set)));
  return printable(`${lines.join("\n")}\n\n${count(cells.length, "cell")} on ${count(sets.length, "package set")}\n`);
}
