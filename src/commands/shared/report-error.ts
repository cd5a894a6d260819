import { CommanderError } from "commander";
import { exitCodes } from "../../model/verdict.ts";
import { codeOf, messageOf, RunError, UsageError } from "../../support/errors.ts";
import { printable } from "../../support/text.ts";

/** Prints the error, and returns the exit code that it calls for. */
export function reportError(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.passed : exitCodes.usage;
  const isExpected = error instanceof UsageError || error instanceof RunError || codeOf(error)?.startsWith("E");
  // Anything else is a bug in the harness, and its report needs the stack.
  console.error(`error: ${printable(isExpected ? messageOf(error) : `${(error as Error).stack ?? error}`)}`);
  if (process.exitCode === exitCodes.failed) return exitCodes.failed;
  return error instanceof UsageError ? exitCodes.usage : exitCodes.incomplete;
}
