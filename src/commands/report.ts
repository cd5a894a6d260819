import type { Command } from "commander";
import { deliver, reportFormats } from "../report/deliver.ts";
import { mergeReports, readReport } from "../report/json.ts";
import { parseOutputs } from "../report/outputs.ts";
import { runOutcome } from "../report/views/run.ts";
import { UsageError } from "../support/errors.ts";
import { type ReportOptions, reportOption, verboseOption } from "./shared/options.ts";
import { witnessesOption, witnessWriter } from "./shared/witnesses.ts";

export function addReportCommand(program: Command): void {
  program
    .command("report")
    .description("merge JSON reports and render them")
    .argument("<file...>", "one report, or every shard of a run")
    .addOption(reportOption([...reportFormats, "changelog"]))
    .addOption(verboseOption())
    .addOption(witnessesOption())
    .action(async ([first, ...others]: [string, ...string[]], options: ReportOptions & { witnesses?: string }) => {
      const outputs = parseOutputs(options.report ?? [], [...reportFormats, "changelog"]);
      const writeWitnesses = await witnessWriter(options.witnesses);
      const report = mergeReports([readReport(first), ...others.map(readReport)]);
      if (!report.comparison?.candidate && !report.review && outputs.some(({ format }) => format === "changelog"))
        throw new UsageError("--report changelog needs a report of `diff` or `review`. Choose another format.");
      deliver(runOutcome(report), outputs, options.verbose);
      writeWitnesses(report);
    });
}
