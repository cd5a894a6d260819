import { existsSync, realpathSync } from "node:fs";
import { type Command, Option } from "commander";
import { useNpmrcOf } from "../../bin/lib/npmrc.js";
import { diagnosticsText, diagnosticText } from "../report/diagnostic-text.ts";
import { exitCodes, RunError, UsageError } from "../support/errors.ts";
import { displayPath } from "../support/files.ts";
import { count, indent, printable, shellCommand } from "../support/text.ts";
import { defaultExecution, repeatable } from "./shared/options.ts";
import { commandName, withSession } from "./shared/session.ts";

interface GenerateOptions {
  check?: boolean;
  componentDir?: string;
  env?: string[];
  offline?: boolean;
  report?: "github";
}

export function addGenerateCommand(program: Command): void {
  program
    .command("generate")
    .description("write a project's _generated, and refuse what a deployment would refuse, without one")
    .argument("[path]", "the project's folder", ".")
    .option("--check", "write nothing, and exit 1 with the difference")
    .option("--component-dir <folder>", "generate for this component of the project, and not for the app")
    .addOption(repeatable("--env <name=value>", "a variable that a module reads at import"))
    .addOption(new Option("--report <format>", "also print refusals as annotations").choices(["github"]))
    .option("--offline", "use only what is installed or in the caches")
    .action(generate);
}

function parseVariable(text: string): [string, string] {
  const [, name, value = ""] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new UsageError("--env: write NAME=VALUE.");
  return [name, value];
}

async function generate(
  given: string,
  { check, componentDir, env = [], offline = false, report }: GenerateOptions,
): Promise<void> {
  const { projectAt, readLayout } = await import("../engine/project/layout.ts");
  const { openProject } = await import("../engine/project/installed.ts");
  const { applyChanges, describeChange, planGeneration } = await import("../checks/project/generate.ts");
  const variables = Object.fromEntries(env.map(parseVariable));
  const dir = existsSync(given) ? projectAt(realpathSync.native(given)) : undefined;
  if (!dir) throw new UsageError(`There is no package.json in ${given}. Name a project's folder.`);

  useNpmrcOf(dir);
  const project = await withSession({ ...defaultExecution, offline }, (session) =>
    openProject(readLayout(dir), { ...session, onInstall: session.progress.installing }),
  );
  const { changes, invented, refusals, doubts, unchecked } = await planGeneration(project, {
    componentDir,
    variables,
  }).catch((error) => {
    const needsValue = error instanceof RunError && error.message.includes("No placeholder");
    throw needsValue ? new RunError(`${error.message} Give one with --env NAME=VALUE.`) : error;
  });
  const say = (text: string): void => console.log(printable(text));
  if (invented.length > 0) console.error(`warning: modules were loaded with a placeholder for ${invented.join(", ")}.`);
  for (const warning of [...doubts.map(diagnosticText), ...unchecked]) console.error(printable(`warning: ${warning}`));
  if (report) {
    const { ruleAnnotation } = await import("../report/github.ts");
    for (const refusal of refusals) process.stdout.write(ruleAnnotation("error", ".", refusal));
    for (const doubt of doubts) process.stdout.write(ruleAnnotation("warning", ".", doubt));
  }

  if (refusals.length > 0) {
    const cause = refusals.every(({ rule }) => rule)
      ? `a deployment would refuse this code in ${count(refusals.length, "place")}`
      : "convex codegen failed";
    console.error(printable(`error: ${cause}, and nothing was written.\n\n${indent(diagnosticsText(refusals))}`));
    process.exitCode = exitCodes.failed;
  } else if (changes.length === 0) {
    say("The generated code is up to date.");
  } else if (check) {
    const options = [
      ...(componentDir === undefined ? [] : ["--component-dir", componentDir]),
      ...env.flatMap((each) => ["--env", each]),
    ];
    say(changes.map(describeChange).join("\n"));
    say(
      `The generated code is out of date in ${count(changes.length, "file")}. To write it:\n  ${shellCommand([...commandName(), "generate", given, ...options])}`,
    );
    process.exitCode = exitCodes.failed;
  } else {
    applyChanges(changes);
    say(
      changes.map(({ file, after }) => `${after === undefined ? "Removed" : "Wrote"} ${displayPath(file)}`).join("\n"),
    );
  }
}
