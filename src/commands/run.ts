import type { Command } from "commander";
import { closest, distance } from "fastest-levenshtein";
import { executeRun, prepareRun } from "../checks/cells/run.ts";
import { deliver, reportFormats } from "../report/deliver.ts";
import { parseOutputs } from "../report/outputs.ts";
import { runOutcome } from "../report/views/run.ts";
import type { Shard } from "../suite/plan/shards.ts";
import { parseSpec } from "../suite/plan/specs.ts";
import type { Suite } from "../suite/suite.ts";
import { UsageError } from "../support/errors.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  type ReportOptions,
  reportOption,
  selectionOf,
  shardOption,
  sharedArguments,
  verboseOption,
  watchOption,
} from "./shared/options.ts";
import { withSession } from "./shared/session.ts";
import { dependentOption, type SuiteOptions, suiteOf } from "./shared/suite-options.ts";

interface RunOptions extends SuiteOptions, ExecutionOptions, ReportOptions {
  knownIssues: boolean;
  shard?: Shard;
  releases?: string;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run", { isDefault: true })
    .description("run the matrix (the default command)")
    .argument("[filter...]", "part of a test's file path or name");
  addExecutionOptions(addSelectionOptions(command))
    .addOption(dependentOption())
    .addOption(reportOption(reportFormats))
    .addOption(verboseOption())
    .addOption(watchOption())
    .option("--no-known-issues", "report raw failures")
    .option("--releases <spec>", "add what each release in a range changed to the report, such as convex@>=1.40")
    .addOption(shardOption())
    .action(run);
}

/** Without a command, a word is a filter, unless it is close to a command's name and occurs nowhere in the suite. */
function refuseMistypedCommand(word: string | undefined, { parent }: Command, { fixtures }: Suite): void {
  if (word === undefined || parent?.args[0] !== word) return;
  const meant = closest(
    word,
    parent.commands.map((command) => command.name()),
  );
  const occurs = (): boolean =>
    fixtures.some(({ files }) =>
      Object.entries(files)
        .flat()
        .some((text) => text.includes(word)),
    );
  if (distance(word, meant) > 2 || occurs()) return;
  throw new UsageError(`Unknown command "${word}". Did you mean "${meant}"? To filter tests, write \`run ${word}\`.`);
}

async function run(filters: string[], options: RunOptions, command: Command): Promise<void> {
  const outputs = parseOutputs(options.report ?? [], reportFormats);
  const selection = selectionOf(options, filters);
  const releases = options.releases === undefined ? undefined : parseSpec(options.releases);
  const rerun = ["run", ...sharedArguments(options), ...(options.knownIssues ? [] : ["--no-known-issues"])];
  await withSession(options, async (session) => {
    const suite = await suiteOf(options, session);
    refuseMistypedCommand(filters[0], command, suite);
    const prepared = await prepareRun(suite, selection, session.source);
    let report = await executeRun(prepared, session, rerun, { shard: options.shard });
    if ("authorsVersions" in suite && options.knownIssues) {
      const { judgedOnAuthorsVersion } = await import("../checks/dependents/authors-version.ts");
      report = await judgedOnAuthorsVersion(report, { suite, selection }, session);
    }
    if (releases && (options.shard?.index ?? 1) === 1) {
      const { compareReleases } = await import("../checks/declarations/releases.ts");
      report.releases = await compareReleases(releases, suite, selection, session);
    }
    if (outputs.some(({ format }) => format === "html" || format === "json"))
      report = await (await import("../checks/cells/examples.ts")).withReadersAids(report, suite, session.source);
    deliver(runOutcome(report), outputs, options.verbose);
  });
}
