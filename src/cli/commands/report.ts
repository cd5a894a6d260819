import type { Command } from "commander";
import { mergeReports, readReport } from "../../json-report/merge.ts";
import { parseOutputs } from "../../reporters/outputs.ts";
import { deliver, reportFormats } from "../../reporters/renderers.ts";
import { type ReportOptions, reportOption, verboseOption } from "../options.ts";

export function addReportCommand(program: Command): void {
  program
    .command("report")
    .description("merge JSON reports and render them")
    .argument("<file...>", "one report, or every shard of a run")
    .addOption(reportOption(reportFormats))
    .addOption(verboseOption())
    .action(async ([first, ...others]: [string, ...string[]], options: ReportOptions) => {
      const outputs = parseOutputs(options.report ?? [], reportFormats);
      await deliver(mergeReports([readReport(first), ...others.map(readReport)]), outputs, options.verbose);
    });
}
