import { type Command, InvalidArgumentError } from "commander";
import { deliver, reportFormats } from "../../report/deliver.ts";
import { parseOutputs } from "../../report/outputs.ts";
import { runOutcome } from "../../report/views/run.ts";
import { readAccepted } from "../../suite/accepted.ts";
import { comparingLanes, laneNames } from "../../suite/fields.ts";
import { parseSpec } from "../../suite/plan/specs.ts";
import { UsageError } from "../../support/errors.ts";
import { assertKnown } from "../../support/suggest.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  type ReportOptions,
  reportOption,
  selectionOf,
  sharedArguments,
  verboseOption,
  watchOption,
} from "../shared/options.ts";
import { withSession } from "../shared/session.ts";
import { dependentOption, type SuiteOptions, suiteOf } from "../shared/suite-options.ts";
import { witnessesOption, witnessWriter } from "../shared/witnesses.ts";

interface DiffCommandOptions extends SuiteOptions, ExecutionOptions, ReportOptions {
  base: string;
  head: string;
  budget: number;
  failOnChange?: boolean;
  accept?: string;
  witnesses?: string;
  knownIssues: boolean;
}

function percentage(text: string): number {
  if (!/^\+?\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError("Use a percentage, such as 20.");
  return Number.parseFloat(text);
}

export function addDiffCommand(program: Command): void {
  const command = program
    .command("diff")
    .description("show what a candidate changes")
    .argument("[filter...]", "part of a test's file path or name")
    .requiredOption("--base <spec>", "what users have, such as convex@latest")
    .requiredOption("--head <spec>", "the candidate, such as convex@file:convex.tgz")
    .option("--budget <percent>", "how much more a fixture may cost to check", percentage, 20)
    .option("--accept <file>", "changes that are intended, each with a reason")
    .option("--fail-on-change", "exit 1 for an unproven change, and a changed type, export or push, too")
    .addOption(witnessesOption());
  addExecutionOptions(addSelectionOptions(command, "pr", comparingLanes))
    .addOption(dependentOption())
    .addOption(reportOption(reportFormats))
    .addOption(verboseOption())
    .addOption(watchOption())
    .option("--no-known-issues", "do not name known issues, or excuse newer tests with them")
    .action(run);
}

async function run(filters: string[], options: DiffCommandOptions, command: Command): Promise<void> {
  const { diff } = await import("./compare.ts");
  const outputs = parseOutputs(options.report ?? [], reportFormats);
  const [base, head] = [parseSpec(options.base), parseSpec(options.head)];
  const { lane: lanes = [] } = options;
  assertKnown("lane", lanes, [...laneNames, ...comparingLanes], "--lane");
  const selection = selectionOf({ ...options, lane: lanes.filter((lane) => !comparingLanes.includes(lane)) }, filters);
  const writeWitnesses = await witnessWriter(options.witnesses);
  if (base.name !== head.name)
    throw new UsageError(`--base is ${base.name} and --head is ${head.name}. Name one package in both.`);
  if (selection.overrides[base.name])
    throw new UsageError(`--with ${base.name} pins the package that is compared. Remove it.`);
  const settings = { base, head, lanes, budgetPercent: options.budget, failOnChange: options.failOnChange ?? false };
  await withSession(options, async (session) => {
    const suite = await suiteOf(options, session, base.name === "convex" ? base.wanted : undefined);
    const accepted = options.accept === undefined ? [] : readAccepted(options.accept);
    const profiles = Object.keys(suite.matrix.profiles);
    // A suite of one's own need not have the default profile.
    const isAbsent = command.getOptionValueSource("profile") === "default" && !profiles.includes(options.profile);
    const profile = (isAbsent && (profiles.find((each) => each === "quick") ?? profiles[0])) || options.profile;
    const rerun = ["run", ...sharedArguments({ ...options, profile }), "--no-known-issues"];
    const report = await diff(suite, { ...selection, profile }, { ...settings, accepted }, session, rerun);
    deliver(runOutcome(report), outputs, options.verbose);
    writeWitnesses(report, suite.root);
  });
}
