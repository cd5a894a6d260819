import type { Command } from "commander";
import { findMatrixFile, loadSuite } from "../../config/suite.ts";
import { executeRun, prepareRun } from "../../pipeline.ts";
import { parseOutputs, writeOutputs } from "../../reporters/outputs.ts";
import { reportRenderers } from "../../reporters/renderers.ts";
import { exitCodeOf } from "../../verdicts/cells.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  type ReportOptions,
  reportOption,
  type SelectionOptions,
  selectionOf,
  sharedArguments,
} from "../options.ts";
import { withSession } from "../session.ts";

interface RunOptions extends SelectionOptions, ExecutionOptions, ReportOptions {
  knownIssues: boolean;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run", { isDefault: true })
    .description("run the matrix (the default command)")
    .argument("[filter...]", "part of a test's file path or name");
  addExecutionOptions(addSelectionOptions(command))
    .addOption(reportOption(Object.keys(reportRenderers)))
    .option("--no-known-issues", "report raw failures")
    .action(run);
}

async function run(filters: string[], options: RunOptions): Promise<void> {
  const outputs = parseOutputs(options.report ?? [], Object.keys(reportRenderers));
  const selection = selectionOf(options, filters);
  const rerun = ["run", ...sharedArguments(options), ...(options.knownIssues ? [] : ["--no-known-issues"])];
  await withSession(options, async (session) => {
    const suite = loadSuite(findMatrixFile(options.config));
    if (!options.knownIssues) suite.knownIssues = [];
    const report = await executeRun(await prepareRun(suite, selection, session.source), session, rerun);
    process.exitCode = exitCodeOf(report.cells);
    await writeOutputs(outputs, reportRenderers, report);
  });
}
