import { readFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { packageRoot } from "../../bin/lib/package-root.js";
import { addBisectCommand } from "./bisect/command.ts";
import { addCacheCommand } from "./cache.ts";
import { addCheckCommand } from "./check/command.ts";
import { addDiffCommand } from "./diff/command.ts";
import { addGenerateCommand } from "./generate.ts";
import { addPlanCommand } from "./plan.ts";
import { addReportCommand } from "./report.ts";
import { addReproCommand } from "./repro/command.ts";
import { addReviewCommand } from "./review/command.ts";
import { addRunCommand } from "./run.ts";
import { reportError } from "./shared/report-error.ts";
import { addUpdateCommand } from "./update.ts";

/** Runs the command that the arguments name, and sets the exit code. */
export async function runCommand(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(path.join(packageRoot, "package.json"), "utf8"));
  const program = new Command("convex-compat")
    .description("Checks Convex projects across convex versions, TypeScript versions and compiler flags.")
    .version(version)
    .enablePositionalOptions()
    .exitOverride();
  for (const add of [
    addRunCommand,
    addReviewCommand,
    addDiffCommand,
    addCheckCommand,
    addBisectCommand,
    addReproCommand,
    addGenerateCommand,
    addPlanCommand,
    addReportCommand,
    addUpdateCommand,
    addCacheCommand,
  ])
    add(program);

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = reportError(error);
  }
}
