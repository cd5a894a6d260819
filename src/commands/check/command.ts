import type { Command } from "commander";
import { parseOutputs, writeOutputs } from "../../report/outputs.ts";
import { peerRangeExitCode, peerRangeRenderers } from "../../report/peer-range.ts";
import { deliver, reportFormats } from "../../report/renderers.ts";
import { UsageError } from "../../support/errors.ts";
import { portablePath } from "../../support/files.ts";
import { addPathOptions, type PathOptions, subjectOptionsOf } from "../shared/input-options.ts";
import { type ReportOptions, reportOption, sharedArguments, verboseOption, watchOption } from "../shared/options.ts";
import { withSession } from "../shared/session.ts";

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("run someone's file, repro folder or Convex project across the matrix")
    .argument("<path>", "a .ts file, a .test.ts file, a repro folder, a project, or npm:NAME@VERSION")
    .argument("[filter...]", "part of a test's file path or name")
    .option("--peer-range", "for a library: test the range that it declares on convex")
    .option("--regressions-only", "for a project: ignore what already fails")
    .option("--family", "for a project: upgrade convex, convex-helpers, convex-test and @convex-dev/* together")
    .option("--no-advice", "for a project: give the verdict alone, and try no other releases");
  addPathOptions(command)
    .addOption(reportOption(reportFormats))
    .addOption(verboseOption())
    .addOption(watchOption())
    .option("--no-known-issues", "has no effect: the suite's known issues excuse nothing here")
    .action(check);
}

async function check(
  path: string,
  filters: string[],
  options: PathOptions &
    ReportOptions & { regressionsOnly?: boolean; peerRange?: boolean; family?: boolean; advice: boolean },
  command: Command,
): Promise<void> {
  const { loadSubject } = await import("../inputs/load.ts");
  const { checkSubject } = await import("./upgrade.ts");
  const outputs = parseOutputs(
    options.report ?? [],
    options.peerRange ? Object.keys(peerRangeRenderers) : reportFormats,
  );
  const rerun = [
    "check",
    portablePath(path),
    ...(options.tsconfig ? ["--tsconfig", portablePath(options.tsconfig)] : []),
    ...sharedArguments(options),
  ];
  if (options.peerRange && options.with?.some((spec) => spec.startsWith("convex@"))) {
    throw new UsageError("--peer-range chooses the releases of convex. Remove --with convex.");
  }
  const load = path.startsWith("npm:") ? (await import("../inputs/published.ts")).publishedSubject : loadSubject;
  await withSession(
    options,
    async (session) => {
      const subject = await load(
        path,
        { ...subjectOptionsOf(command, [], filters), isFamily: options.family },
        session,
      );
      if (options.family && (!subject.project || options.peerRange))
        throw new UsageError("--family needs a project with a package.json, and no --peer-range. Remove it.");
      if (!options.peerRange)
        return deliver(await checkSubject(subject, session, rerun, options), outputs, options.verbose);
      if (!subject.peerRange)
        throw new UsageError(`${path} has no range for convex in its peerDependencies. Remove --peer-range.`);
      const { testPeerRange } = await import("./peer-range.ts");
      const report = await testPeerRange(subject, subject.peerRange, session);
      process.exitCode = peerRangeExitCode(report);
      await writeOutputs(outputs, peerRangeRenderers, report);
    },
    { listCells: !options.peerRange },
  );
}
