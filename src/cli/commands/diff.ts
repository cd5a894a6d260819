import { type Command, InvalidArgumentError } from "commander";
import { readAccepted } from "../../config/accepted.ts";
import { parseSpec } from "../../plan/specs.ts";
import { parseOutputs } from "../../reporters/outputs.ts";
import { deliver, reportFormats } from "../../reporters/renderers.ts";
import { UsageError } from "../../support/errors.ts";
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
} from "../options.ts";
import { withSession } from "../session.ts";
import { dependentOption, type SuiteOptions, suiteOf } from "../suite-options.ts";

interface DiffCommandOptions extends SuiteOptions, ExecutionOptions, ReportOptions {
  base: string;
  head: string;
  budget: number;
  failOnChange?: boolean;
  accept?: string;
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
    .option("--fail-on-change", "exit 1 for a changed type, export or push too");
  addExecutionOptions(addSelectionOptions(command, "pr"))
    .addOption(dependentOption())
    .addOption(reportOption(reportFormats))
    .addOption(verboseOption())
    .addOption(watchOption())
    .option("--no-known-issues", "do not name known issues, or excuse newer tests with them")
    .action(run);
}

async function run(filters: string[], options: DiffCommandOptions): Promise<void> {
  const { diff } = await import("../../diff/diff.ts");
  const outputs = parseOutputs(options.report ?? [], reportFormats);
  const [base, head] = [parseSpec(options.base), parseSpec(options.head)];
  const selection = selectionOf(options, filters);
  if (base.name !== head.name)
    throw new UsageError(`--base is ${base.name} and --head is ${head.name}. Name one package in both.`);
  if (selection.overrides[base.name])
    throw new UsageError(`--with ${base.name} pins the package that is compared. Remove it.`);
  const settings = { base, head, budgetPercent: options.budget, failOnChange: options.failOnChange ?? false };
  const rerun = ["run", ...sharedArguments(options), "--no-known-issues"];
  await withSession(options, async (session) => {
    const suite = await suiteOf(options, session, base.name === "convex" ? base.wanted : undefined);
    const accepted = options.accept === undefined ? [] : readAccepted(options.accept);
    await deliver(await diff(suite, selection, { ...settings, accepted }, session, rerun), outputs, options.verbose);
  });
}
