import type { Command } from "commander";
import { deliver } from "../../report/deliver.ts";
import { parseOutputs } from "../../report/outputs.ts";
import { bisectOutcome, searchFormats } from "../../report/views/searches.ts";
import { isSelector, packageNamePattern } from "../../suite/fields.ts";
import { UsageError } from "../../support/errors.ts";
import { addPathOptions, inputOptionsOf, type PathOptions } from "../shared/input-options.ts";
import { type ReportOptions, reportOption } from "../shared/options.ts";
import { withSession } from "../shared/session.ts";

interface BisectOptions extends PathOptions, ReportOptions {
  package: string;
  good: string;
  bad: string;
}

export function addBisectCommand(program: Command): void {
  const command = program
    .command("bisect")
    .description("find the release that broke or fixed something")
    .argument("<path>", "what `check` takes, or the id of a test in the suite")
    .requiredOption("--package <name>", "the package to vary, such as convex or typescript")
    .requiredOption("--good <version>", "a version that passes")
    .requiredOption("--bad <version>", "a version that fails, earlier or later");
  addPathOptions(command).addOption(reportOption(searchFormats)).action(run);
}

async function run(path: string, options: BisectOptions, command: Command): Promise<void> {
  const { loadTarget } = await import("../inputs/target.ts");
  const { bisect } = await import("./search.ts");
  const { package: name, good, bad } = options;
  if (!packageNamePattern.test(name))
    throw new UsageError(`--package ${name}: give a package's name, without a version.`);
  if (![good, bad].every(isSelector)) throw new UsageError("--good and --bad each take a version, such as 1.27.0.");
  const outputs = parseOutputs(options.report ?? [], searchFormats);
  const inputOptions = inputOptionsOf(command, [name]);
  for (const [other, specs] of Object.entries(inputOptions.selection.overrides)) {
    if (other === name) throw new UsageError(`--with ${name} pins the package that is bisected. Remove it.`);
    if (specs.length > 1) throw new UsageError(`--with ${other}: bisect takes one version of each other package.`);
  }
  const report = await withSession(
    options,
    async (session) =>
      bisect(await loadTarget(path, { ...inputOptions, isBisecting: true }, session), { name, good, bad }, session),
    { listCells: false },
  );
  deliver(bisectOutcome(report), outputs);
}
