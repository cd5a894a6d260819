import type { Command } from "commander";
import { parseOutputs } from "../../reporters/outputs.ts";
import { deliver, reportFormats } from "../../reporters/renderers.ts";
import { type ReportOptions, reportOption, sharedArguments, watchOption } from "../options.ts";
import { withSession } from "../session.ts";
import { addPathOptions, type PathOptions, subjectOptionsOf } from "../subject-options.ts";

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("run someone's file, repro folder or Convex project across the matrix")
    .argument("<path>", "a .ts file, a .test.ts file, a repro folder or a project")
    .argument("[filter...]", "part of a test's file path or name")
    .option("--regressions-only", "for a project: ignore what already fails");
  addPathOptions(command)
    .addOption(reportOption(reportFormats))
    .addOption(watchOption())
    .option("--no-known-issues", "has no effect: the suite's known issues excuse nothing here")
    .action(check);
}

async function check(
  path: string,
  filters: string[],
  options: PathOptions & ReportOptions & { regressionsOnly?: boolean },
  command: Command,
): Promise<void> {
  const { loadSubject } = await import("../../user-code/load.ts");
  const { checkSubject } = await import("../../user-code/check.ts");
  const outputs = parseOutputs(options.report ?? [], reportFormats);
  const rerun = [
    "check",
    path,
    ...(options.tsconfig ? ["--tsconfig", options.tsconfig] : []),
    ...sharedArguments(options),
  ];
  await withSession(options, async (session) => {
    const subject = await loadSubject(path, subjectOptionsOf(command, [], filters), session);
    const report = await checkSubject(subject, session, rerun, options.regressionsOnly);
    await deliver(report, outputs);
  });
}
