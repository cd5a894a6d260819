import { existsSync, realpathSync } from "node:fs";
import type { Command } from "commander";
import { useNpmrcOf } from "../../bin/lib/npmrc.js";
import { deliver } from "../report/deliver.ts";
import { parseOutputs } from "../report/outputs.ts";
import { generationOutcome } from "../report/views/generation.ts";
import { searchFormats } from "../report/views/searches.ts";
import { UsageError } from "../support/errors.ts";
import { displayPath } from "../support/files.ts";
import { printable, shellCommand } from "../support/text.ts";
import { defaultExecution, envOption, noCacheOption, reportOption, variablesOf } from "./shared/options.ts";
import { commandName, withSession } from "./shared/session.ts";

interface GenerateOptions {
  check?: boolean;
  componentDir?: string;
  env?: string[];
  offline?: boolean;
  cache: boolean;
  report?: string[];
}

export function addGenerateCommand(program: Command): void {
  program
    .command("generate")
    .description("write a project's _generated, and refuse what a deployment would refuse, without one")
    .argument("[path]", "the project's folder", ".")
    .option("--check", "write nothing, and exit 1 with the difference")
    .option("--component-dir <folder>", "generate for this component of the project, and not for the app")
    .addOption(envOption())
    .addOption(reportOption(searchFormats))
    .addOption(noCacheOption())
    .option("--offline", "use only what is installed or in the caches")
    .action(generate);
}

async function generate(
  given: string,
  { check, componentDir, env = [], offline = false, cache, report = [] }: GenerateOptions,
): Promise<void> {
  const { projectAt, readLayout } = await import("../engine/project/layout.ts");
  const { openProject } = await import("../engine/project/installed.ts");
  const { applyChanges, describeChange, planGeneration } = await import("../checks/project/generate.ts");
  const variables = variablesOf(env);
  const outputs = parseOutputs(report, searchFormats);
  const dir = existsSync(given) ? projectAt(realpathSync.native(given)) : undefined;
  if (!dir) throw new UsageError(`There is no package.json in ${given}. Name a project's folder.`);

  useNpmrcOf(dir);
  const project = await withSession({ ...defaultExecution, offline, cache }, (session) =>
    openProject(readLayout(dir), { ...session, onInstall: session.progress.installing }),
  );
  const { changes, invented, ...push } = await planGeneration(project, { componentDir, variables });
  if (invented.length > 0) console.error(`warning: modules were loaded with a placeholder for ${invented.join(", ")}.`);
  if (!check) applyChanges(changes);
  const stale = check
    ? changes.map((change) => ({ file: displayPath(change.file), patch: describeChange(change) }))
    : [];
  const written = check
    ? []
    : changes.map(({ file, after }) => `${after === undefined ? "Removed" : "Wrote"} ${displayPath(file)}`);
  const options = [
    ...(componentDir === undefined ? [] : ["--component-dir", componentDir]),
    ...env.flatMap((each) => ["--env", each]),
  ];
  const remedy = shellCommand([...commandName(), "generate", given, ...options]);

  // Annotations share stdout with the terminal report, and refusals go where errors do.
  const isAnnotated = outputs.some(({ format, file }) => format === "github" && !file);
  const all = [...outputs, ...(isAnnotated ? [{ format: "terminal" }] : [])].map((output) => ({
    ...output,
    isError: output.format === "terminal" && push.refusals.length > 0,
  }));
  if (all.some(({ format, file }) => format === "terminal" && !file))
    for (const { patch } of stale) console.log(printable(patch));
  deliver(generationOutcome({ ...push, stale, written, remedy }), all, true);
}
