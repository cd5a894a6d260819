import { accessSync, constants, existsSync } from "node:fs";
import path from "node:path";
import { messageOf, RunError, UsageError } from "../support/errors.ts";
import { isDirectory, writeAtomically } from "../support/files.ts";
import { assertKnown } from "../support/suggest.ts";

export interface Output {
  format: string;
  /** Undefined for stdout. */
  file?: string;
  /** Goes to stderr in place of stdout. */
  isError?: boolean;
}

/** Parses `--report FORMAT[=FILE]` before the run, so that a mistake does not cost its results. */
export function parseOutputs(values: string[], formats: string[]): Output[] {
  const outputs = values.map((value): Output => {
    const [, format = "", file] = /^([^=]*)(?:=(.*))?$/s.exec(value) ?? [];
    assertKnown("format", [format], formats, "--report");
    if (file !== undefined) assertWritable(file, `--report ${value}`);
    return { format, file: file === undefined ? undefined : path.resolve(file) };
  });
  const targets = outputs.map(({ file }) => file ?? "stdout");
  const shared = targets.find((target, index) => targets.indexOf(target) !== index);
  if (shared) throw new UsageError(`Two reports would go to ${shared}. Give each its own file: --report FORMAT=FILE.`);
  return targets.includes("stdout") ? outputs : [...outputs, { format: "terminal" }];
}

export function assertWritable(file: string, option: string): void {
  if (file === "" || isDirectory(file)) throw new UsageError(`${option}: name a file after the "=".`);
  let existing = path.resolve(file);
  while (!existsSync(existing)) existing = path.dirname(existing);
  try {
    if (existing !== path.resolve(file) && !isDirectory(existing)) throw new Error(`${existing} is not a folder`);
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw new UsageError(`${option}: cannot write there (${messageOf(error)}). Choose another path.`);
  }
}

function stdoutHasColor(): boolean {
  const { FORCE_COLOR } = process.env;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY === true && process.stdout.hasColors();
}

/** Writes every output that can be written, then reports those that could not. */
export function writeOutputs(outputs: Output[], render: (format: string, color: boolean) => string): void {
  const failures: string[] = [];
  for (const { format, file, isError } of outputs) {
    const text = render(format, file === undefined && stdoutHasColor());
    try {
      if (file === undefined) process[isError ? "stderr" : "stdout"].write(text);
      else writeAtomically(file, text);
    } catch (error) {
      failures.push(`Could not write ${file}: ${messageOf(error)}`);
    }
  }
  if (failures.length > 0) throw new RunError(failures.join("\n"));
}
