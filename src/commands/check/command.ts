import type { Command } from "commander";
import type { Level } from "../../model/kinds.ts";
import { deliver, reportFormats } from "../../report/deliver.ts";
import { parseOutputs } from "../../report/outputs.ts";
import { costOutcome } from "../../report/views/cost.ts";
import { runOutcome } from "../../report/views/run.ts";
import { peerRangeOutcome, searchFormats } from "../../report/views/searches.ts";
import { UsageError } from "../../support/errors.ts";
import { portablePath } from "../../support/files.ts";
import { addPathOptions, inputOptionsOf, type PathOptions } from "../shared/input-options.ts";
import {
  failOnOption,
  type ReportOptions,
  reportOption,
  sharedArguments,
  verboseOption,
  watchOption,
} from "../shared/options.ts";
import { withSession } from "../shared/session.ts";

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("run someone's file, repro folder or Convex project across the matrix")
    .argument("<path>", "a .ts file, a .test.ts file, a repro folder, a project, or npm:NAME@VERSION")
    .argument("[filter...]", "part of a test's file path or name")
    .option("--peer-range", "for a library: test the range that it declares on convex")
    .option("--cost", "for a project: show where its type checking goes, and what an upgrade adds")
    .option("--against <ref>", "for --cost: show what the working tree adds to a git ref")
    .addOption(failOnOption())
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
    ReportOptions & {
      regressionsOnly?: boolean;
      peerRange?: boolean;
      cost?: boolean;
      against?: string;
      family?: boolean;
      advice: boolean;
      failOn?: Level;
    },
  command: Command,
): Promise<void> {
  const { loadInput } = await import("../inputs/load.ts");
  const { checkInput } = await import("./upgrade.ts");
  const outputs = parseOutputs(options.report ?? [], options.peerRange || options.cost ? searchFormats : reportFormats);
  const rerun = [
    "check",
    portablePath(path),
    ...(options.tsconfig ? ["--tsconfig", portablePath(options.tsconfig)] : []),
    ...sharedArguments(options),
    ...(options.exec === false ? ["--no-exec"] : []),
    // A value may be a secret, and reports are shared.
    ...(options.env ?? []).flatMap((each) => ["--env", each.replace(/=.*/s, "=...")]),
  ];
  if (options.peerRange && options.with?.some((spec) => spec.startsWith("convex@"))) {
    throw new UsageError("--peer-range chooses the releases of convex. Remove --with convex.");
  }
  if (options.against !== undefined && !options.cost)
    throw new UsageError("--against is for --cost. To judge a pull request, run `review`.");
  if (options.cost && (options.peerRange || options.exec === false))
    throw new UsageError("--cost goes with neither --peer-range nor --no-exec. Remove one.");
  if (options.exec === false && path.startsWith("npm:"))
    throw new UsageError("--no-exec is for a file or a folder. Remove it.");
  const load = path.startsWith("npm:") ? (await import("../inputs/published.ts")).publishedInput : loadInput;
  await withSession(
    options,
    async (session) => {
      const input = await load(path, { ...inputOptionsOf(command, [], filters), isFamily: options.family }, session);
      if (options.family && (!input.project || options.peerRange))
        throw new UsageError("--family needs a project with a package.json, and no --peer-range. Remove it.");
      if (options.cost) {
        const { measureProject } = await import("./cost.ts");
        const isUpgrade = Boolean(options.with ?? options.family);
        return deliver(
          costOutcome(
            await measureProject(input, { against: options.against, isUpgrade }, session),
            options.verbose ?? false,
          ),
          outputs,
        );
      }
      if (!options.peerRange)
        return deliver(
          runOutcome({ ...(await checkInput(input, session, rerun, options)), failOn: options.failOn }),
          outputs,
          options.verbose,
        );
      if (!input.peerRange)
        throw new UsageError(`${path} has no range for convex in its peerDependencies. Remove --peer-range.`);
      const { testPeerRange } = await import("./peer-range.ts");
      const outcome = peerRangeOutcome(await testPeerRange(input, input.peerRange, session));
      deliver({ ...outcome, policy: { failOn: options.failOn } }, outputs, options.verbose);
    },
    { listCells: !options.peerRange },
  );
}
