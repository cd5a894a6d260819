import type { Command } from "commander";
import { findMatrixFile, loadSuite, shippedMatrixFile } from "../../suite/suite.ts";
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
    .option("--tsconfig <file>", "for a project: the tsconfig to check, in place of all that it has");
}

/** `mentioned` are the packages that other options name. Like those of --with, they are installed even if nothing imports them. */
export function inputOptionsOf(command: Command, mentioned: string[] = [], filters: string[] = []): InputOptions {
  const options = command.opts<PathOptions>();
  return {
    // A matrix.json in someone's project may mean anything, so only --config brings another suite.
    suite: loadSuite(
      options.config === undefined && command.name() === "check" ? shippedMatrixFile : findMatrixFile(options.config),
    ),
    selection: selectionOf(options, filters),
    hasProfile: command.getOptionValueSource("profile") === "cli",
    tsconfig: options.tsconfig,
    variables: variablesOf(options.env),
    mentioned,
  };
}
