import path from "node:path";
import type { Command } from "commander";
import { parseSpec } from "../../suite/plan/specs.ts";
import { findMatrixFile, loadSuite } from "../../suite/suite.ts";
import { UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory } from "../../support/files.ts";
import { assertKnown } from "../../support/suggest.ts";
import { printable, shellCommand } from "../../support/text.ts";
import type { Input } from "../inputs/input.ts";
import { addPathOptions, inputOptionsOf, type PathOptions } from "../shared/input-options.ts";
import { configOption, repeatable, wholeNumber } from "../shared/options.ts";
import { commandName, withSession } from "../shared/session.ts";

interface FolderOptions extends PathOptions {
  out?: string;
  good?: string[];
}

export function addReproCommand(program: Command): void {
  const repro = program.command("repro").description("start, shrink or export a reproduction");
  repro
    .command("new")
    .description("write a small working repro folder")
    .argument("<name>", "the folder to create")
    .option("--from <fixture>", "start from a fixture of the suite")
    .addOption(configOption())
    .action(create);
  addPathOptions(repro.command("minimize"))
    .description("shrink a failing file or project into a new folder")
    .argument("<path>", "what `check` takes")
    .addOption(repeatable("--good <spec>", "a package on which the result must pass, such as convex@1.27.1"))
    .option("--out <folder>", "where to write the result")
    .option("--max-time <seconds>", "keep the best result after this long", wholeNumber, 600)
    .action(minimize);
  addPathOptions(repro.command("export"))
    .description("write a failure as a standalone project, with Markdown for an issue")
    .argument("[path]", "what `check` takes, or the id of a test in the suite")
    .addOption(repeatable("--good <spec>", "a package on which it passes (default: the release before)"))
    .option("--out <folder>", "where to write the project")
    .option("--no-known-issues", "has no effect: a known failure can always be exported")
    .action(exportFailure);
}

function say(lines: string[], warnings: string[] = []): void {
  for (const warning of warnings) console.error(printable(`warning: ${warning}`));
  console.log(printable(lines.join("\n")));
}

const next = (...args: string[]): string => `  ${shellCommand([...commandName(), ...args])}`;

async function create(name: string, { from, config }: { from?: string; config?: string }): Promise<void> {
  const { claimFolder, replaceFolder } = await import("./output-folder.ts");
  const { filesFromFixture, templateFiles } = await import("./new.ts");
  const folder = claimFolder(name);
  const fixtures = from === undefined ? [] : loadSuite(findMatrixFile(config)).fixtures;
  assertKnown(
    "fixture",
    from === undefined ? [] : [from],
    fixtures.map((each) => each.name),
    "--from",
  );
  const fixture = fixtures.find((each) => each.name === from);
  replaceFolder(folder, fixture ? filesFromFixture(fixture) : templateFiles());
  say([
    `Wrote ${displayPath(folder)}. Edit it until it shows the problem, and run it with:`,
    next("check", displayPath(folder)),
  ]);
}

async function folderFor(source: Input, isSuite: boolean, given: string | undefined, suffix: string): Promise<string> {
  const { claimFolder, defaultFolder } = await import("./output-folder.ts");
  const guarded = !isSuite && isDirectory(source.path) ? source.path : undefined;
  const name = isSuite ? "suite" : path.basename(source.path).replace(/(\.test|\.test-d)?\.[cm]?[jt]sx?$/, "");
  return claimFolder(given ?? defaultFolder(`${name}-${suffix}`, guarded), guarded);
}

async function minimize(given: string, options: FolderOptions & { maxTime: number }, command: Command): Promise<void> {
  const { loadInput } = await import("../inputs/load.ts");
  const shrinker = await import("./minimize.ts");
  const good = (options.good ?? []).map(parseSpec);
  const { standalone } = await import("../inputs/target.ts");
  const mentioned = good.map(({ name }) => name);
  const { out, summary, warnings } = await withSession(
    options,
    async (session) => {
      const input = await loadInput(given, inputOptionsOf(command, mentioned), session);
      const out = await folderFor(input, false, options.out, "minimized");
      process.prependOnceListener("SIGINT", () => {
        if (isDirectory(out)) console.error(`\nInterrupted. The smallest result so far is in ${displayPath(out)}.`);
      });
      const part = await standalone(input, session, "minimize");
      return { out, ...(await shrinker.minimize(part, { out, good, seconds: options.maxTime }, session)) };
    },
    { listCells: false },
  );
  say([`${summary}, in ${displayPath(out)}. To report it:`, next("repro", "export", displayPath(out))], warnings);
}

async function exportFailure(given: string | undefined, options: FolderOptions, command: Command): Promise<void> {
  const { loadTarget, standalone } = await import("../inputs/target.ts");
  const { exportRepro } = await import("./export.ts");
  if (given === undefined && !options.fixture)
    throw new UsageError("Name a path, a test's id, or a cell with --fixture.");
  const good = (options.good ?? []).map(parseSpec);
  const { out, cell, node, warnings, knownIssues } = await withSession(options, async (session) => {
    const inputOptions = inputOptionsOf(
      command,
      good.map(({ name }) => name),
    );
    const target = await loadTarget(given, inputOptions, session);
    const isSuite = !target.project && target.suite.fixtures === inputOptions.suite.fixtures;
    const out = await folderFor(target, isSuite, options.out, "export");
    return { out, ...(await exportRepro(await standalone(target, session, "export"), { out, good }, session)) };
  });
  const folder = displayPath(out);
  say(
    [
      `Wrote ${cell} to ${folder}.`,
      ...knownIssues.map(({ title, link }) => `This looks like a known issue: ${title}${link ? `\n  ${link}` : ""}`),
      `Paste ${folder}/ISSUE.md into the issue. To see the failure, on Node ${node} or later:`,
      `  ${shellCommand(["cd", folder])} && npm install && npm test`,
    ],
    warnings,
  );
}
