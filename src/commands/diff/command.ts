import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { resultsOf } from "../../checks/all.ts";
import type { Session } from "../../checks/cells/run.ts";
import type { TestRuns } from "../../checks/own-tests/run.ts";
import type { Level } from "../../model/kinds.ts";
import { verdictOf } from "../../model/verdict.ts";
import { deliver, reportFormats } from "../../report/deliver.ts";
import { assertWritable, parseOutputs } from "../../report/outputs.ts";
import { runOutcome } from "../../report/views/run.ts";
import { readAccepted } from "../../suite/accepted.ts";
import { comparingLanes, laneNames } from "../../suite/fields.ts";
import { parseSpec, type Spec } from "../../suite/plan/specs.ts";
import { shippedMatrixFile } from "../../suite/suite.ts";
import { UsageError } from "../../support/errors.ts";
import { assertKnown } from "../../support/suggest.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  failOnOption,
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
import { type Judge, judgeTogether } from "./accept.ts";
import { keptOf, updateAcceptFile } from "./accept-file.ts";

export interface ComparisonOptions extends SuiteOptions, ExecutionOptions, ReportOptions {
  budget: number;
  failOn?: Level;
  failOnChange?: boolean;
  accept?: string;
  update?: boolean;
  reason?: string;
  witnesses?: string;
  knownIssues: boolean;
}

export interface Specs {
  base: Spec;
  head: Spec;
  against?: string | undefined;
  testRuns?: TestRuns | undefined;
}

export type ComparePackage = (specs: Specs) => Promise<Judge>;

function percentage(text: string): number {
  if (!/^\+?\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError("Use a percentage, such as 20.");
  return Number.parseFloat(text);
}

const formats = [...reportFormats, "changelog"];

/** The options that `diff` and `review` share. */
export function addComparisonOptions(command: Command, failOn?: Level): Command {
  command
    .addOption(failOnOption().default(failOn))
    .option("--budget <percent>", "how much more a fixture may cost to check", percentage, 20)
    .option("--accept <file>", "changes that are intended, each with a reason")
    .option("--update", "write what fails into that file, and drop the entries that match nothing")
    .option("--reason <text>", "why the changes that --update writes are intended")
    .addOption(witnessesOption());
  return addExecutionOptions(addSelectionOptions(command, "pr", comparingLanes))
    .addOption(dependentOption())
    .addOption(reportOption(formats))
    .addOption(verboseOption())
    .option("--no-known-issues", "do not name known issues, or excuse newer tests with them");
}

export function addDiffCommand(program: Command): void {
  const command = program
    .command("diff")
    .description("show what a candidate changes")
    .argument("[filter...]", "part of a test's file path or name")
    .requiredOption("--base <spec>", "what users have, such as convex@latest")
    .requiredOption("--head <spec>", "the candidate, such as convex@file:convex.tgz")
    .option("--fail-on-change", "exit 1 for an unproven change, and a changed type, export or push, too");
  addComparisonOptions(command)
    .addOption(watchOption())
    .action((filters: string[], options: ComparisonOptions & { base: string; head: string }) => {
      const [base, head] = [parseSpec(options.base), parseSpec(options.head)];
      if (base.name !== head.name)
        throw new UsageError(`--base is ${base.name} and --head is ${head.name}. Name one package in both.`);
      return runComparison(filters, options, command, async (_, compare) => [await compare({ base, head })]);
    });
}

function assertAcceptOptions({ accept, update, reason }: ComparisonOptions): void {
  if (update && accept === undefined) throw new UsageError("--update needs the file to write. Add --accept FILE.");
  if (reason !== undefined && !update) throw new UsageError("--reason is for --update. Add that, or remove it.");
  if (reason?.trim() === "") throw new UsageError("--reason is empty. Say why the change is intended.");
  if (update && accept !== undefined) assertWritable(accept, `--accept ${accept}`);
}

export async function runComparison(
  filters: string[],
  options: ComparisonOptions,
  command: Command,
  observeAll: (session: Session, compare: ComparePackage) => Promise<Judge[]>,
): Promise<void> {
  const { lane: lanes = [], accept, update, reason, failOn, failOnChange = false } = options;
  const outputs = parseOutputs(options.report ?? [], formats);
  assertKnown("lane", lanes, [...laneNames, ...comparingLanes], "--lane");
  assertAcceptOptions(options);
  const selection = selectionOf({ ...options, lane: lanes.filter((lane) => !comparingLanes.includes(lane)) }, filters);
  const writeWitnesses = await witnessWriter(options.witnesses);
  await withSession(options, async (session) => {
    const accepted = accept === undefined || (update && !existsSync(accept)) ? [] : readAccepted(accept);
    let root: string | undefined;
    const judges = await observeAll(session, async (specs) => {
      const { observe } = await import("./compare.ts");
      const { base } = specs;
      if (selection.overrides[base.name])
        throw new UsageError(`--with ${base.name} pins the package that is compared. Remove it.`);
      const suite = await suiteOf(options, session, base.name === "convex" ? base.wanted : undefined);
      const profiles = Object.keys(suite.matrix.profiles);
      // A suite of one's own need not have the default profile.
      const isAbsent = command.getOptionValueSource("profile") === "default" && !profiles.includes(options.profile);
      const profile = (isAbsent && (profiles.find((each) => each === "quick") ?? profiles[0])) || options.profile;
      const config = options.config === shippedMatrixFile && !existsSync("matrix.json") ? undefined : options.config;
      const rerun = ["run", ...sharedArguments({ ...options, config, profile }), "--no-known-issues"];
      const settings = { ...specs, lanes, budgetPercent: options.budget, failOn, failOnChange, accepted };
      root = suite.root;
      return observe(suite, { ...selection, profile }, settings, session, rerun);
    });
    let { report, needed, wanted } = judgeTogether(judges, accepted);
    if (update && accept !== undefined) {
      // Where something could not run, an entry may be for that.
      const kept =
        verdictOf(resultsOf(report)).gaps.length > 0
          ? accepted
          : accepted.map((entry, index) => keptOf(entry, needed[index], report));
      const next = [...kept, ...(reason === undefined ? [] : wanted.map((entry) => ({ ...entry, reason })))];
      updateAcceptFile(accept, accepted, next);
      const dropped = kept.filter((entry) => !entry).length;
      const unwritten = reason === undefined && wanted.length > 0 ? " To accept what fails, add --reason TEXT." : "";
      session.progress.say(`${accept}: ${next.length - kept.length} added, ${dropped} dropped.${unwritten}`);
      ({ report } = judgeTogether(
        judges,
        next.filter((entry) => entry !== undefined),
      ));
    }
    deliver(runOutcome(report), outputs, options.verbose);
    writeWitnesses(report, root);
  });
}
