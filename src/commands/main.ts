import { constants } from "node:os";
import { exitCodes } from "../model/verdict.ts";
import { codeOf } from "../support/errors.ts";
import { runCommand } from "./program.ts";
import { reportError } from "./shared/report-error.ts";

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
// Left to Node, a crash would exit with 1, which means that a test failed.
process.on("uncaughtException", (error) => process.exit(reportError(error)));

await runCommand(process.argv.slice(2));
