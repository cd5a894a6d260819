import type { Command } from "commander";
import { findMatrixFile, loadSuite, shippedMatrixFile } from "../../suite/suite.ts";
import { UsageError } from "../../support/errors.ts";
import type { InputOptions } from "../inputs/input.ts";
import {
  addExecutionOptions,
  addSelectionOptions,
  type ExecutionOptions,
  envOption,
  type SelectionOptions,
  selectionOf,
  variablesOf,
} from "./options.ts";

export interface PathOptions extends SelectionOptions, ExecutionOptions {
  tsconfig?: string;
  env?: string[];
}

/** The options of every command that takes someone's code. */
export function addPathOptions(command: Command): Command {
  return addExecutionOptions(addSelectionOptions(command))
    .addOption(envOption())
    .option("--no-exec", "for a stranger's code: check its types, and execute nothing of it")
    .option("--tsconfig <file>", "for a project: the tsconfig to check, in place of all that it has");
}

/** `mentioned` are the packages that other options name. Like those of --with, they are installed even if nothing imports them. */
export function inputOptionsOf(command: Command, mentioned: string[] = [], filters: string[] = []): InputOptions {
  const options = command.opts<PathOptions>();
  if (options.exec === false && options.lane?.some((lane) => lane !== "types"))
    throw new UsageError("--no-exec checks only types. Remove --lane.");
  return {
    // A matrix.json in someone's project may mean anything, so only --config brings another suite.
    suite: loadSuite(
      options.config === undefined && (command.name() === "check" || options.exec === false)
        ? shippedMatrixFile
        : findMatrixFile(options.config),
    ),
    selection: selectionOf(options.exec === false ? { ...options, lane: ["types"] } : options, filters),
    hasProfile: command.getOptionValueSource("profile") === "cli",
    tsconfig: options.tsconfig,
    variables: variablesOf(options.env),
    mentioned,
  };
}
