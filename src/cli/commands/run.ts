import type { Command } from "commander";
import { findMatrixFile, loadSuite } from "../../config/suite.ts";
import { executeRun, prepareRun } from "../../pipeline.ts";
import type { Shard } from "../../plan/shards.ts";
import { parseOutputs } from "../../reporters/outputs.ts";
import { deliver, reportFormats } from "../../reporters/renderers.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  type ReportOptions,
  reportOption,
  type SelectionOptions,
  selectionOf,
  shardOption,
  sharedArguments,
  watchOption,
} from "../options.ts";
import { withSession } from "../session.ts";

interface RunOptions extends SelectionOptions, ExecutionOptions, ReportOptions {
  knownIssues: boolean;
  shard?: Shard;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run", { isDefault: true })
    .description("run the matrix (the default command)")
    .argument("[filter...]", "part of a test's file path or name");
  addExecutionOptions(addSelectionOptions(command))
    .addOption(reportOption(reportFormats))
    .addOption(watchOption())
    .option("--no-known-issues", "report raw failures")
    .addOption(shardOption())
    .action(run);
}

async function run(filters: string[], options: RunOptions): Promise<void> {
  const outputs = parseOutputs(options.report ?? [], reportFormats);
  const selection = selectionOf(options, filters);
  const rerun = ["run", ...sharedArguments(options), ...(options.knownIssues ? [] : ["--no-known-issues"])];
  await withSession(options, async (session) => {
    const suite = loadSuite(findMatrixFile(options.config), { knownIssues: options.knownIssues });
    const prepared = await prepareRun(suite, selection, session.source);
    await deliver(await executeRun(prepared, session, rerun, { shard: options.shard }), outputs);
  });
}
