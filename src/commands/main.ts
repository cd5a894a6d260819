import { readFileSync } from "node:fs";
import { constants } from "node:os";
import path from "node:path";
import { Command } from "commander";
import { packageRoot } from "../../bin/lib/package-root.js";
import { exitCodes } from "../model/verdict.ts";
import { codeOf } from "../support/errors.ts";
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

// Exiting runs the handlers that end child processes and remove scratch folders.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}
// A reader such as `head` may stop early. The exit code must still tell the verdict.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") process.exitCode ||= exitCodes.incomplete;
  });
}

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

// Left to Node, a crash would exit with 1, which means that a test failed.
process.on("uncaughtException", (error) => process.exit(reportError(error)));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportError(error);
}
