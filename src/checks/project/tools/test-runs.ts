// What every test runner's results are turned into.
import path from "node:path";
import { groupsOf } from "../../../support/collections.ts";
import { RunError } from "../../../support/errors.ts";
import type { Finished } from "../../../support/processes.ts";
import { indent, lastLines } from "../../../support/text.ts";
import type { TestResult } from "../../cells/lane.ts";
import { diagnosticOf, strayErrors, type Task, type VitestError, type VitestRun } from "../../runtime/results.ts";
import type { ToolTarget } from "../upgraded-copy.ts";
import type { Invocation } from "./run-tool.ts";

export interface TestRun extends VitestRun {
  /** A failure of the runner as a whole. */
  stopped: TestResult[];
}

export interface Outcome {
  file: string;
  /** Undefined for the file itself. */
  name?: string;
  state: "pass" | "fail" | "skip";
  error?: VitestError | undefined;
  location?: { line: number; column: number } | undefined;
}

/** In vitest's words, by which a timeout is known. */
export const timedOut: VitestError = { message: "Test timed out." };

/** The error in a runner's own text, which starts with `Name: message` or with a message alone. */
export function errorIn(text: string): VitestError {
  const [head = ""] = text.trim().split(/\n\s+at /, 1);
  const [, name = "Error", message = head] = /^(\w*[eE]rror)\b[^:\n]*: (.*)/s.exec(head) ?? [];
  return { name: name.replace(/^error$/, "Error"), message: message.trim(), stack: text };
}

export function runOf(outcomes: Outcome[]): VitestRun {
  const files = groupsOf(outcomes, ({ file }) => file).map((own) => ({
    filepath: own[0].file,
    name: "",
    mode: "run",
    result: { state: "pass", errors: own.flatMap(({ name, error }) => (name === undefined && error) || []) },
    tasks: own.flatMap(({ name, state, error, location }) =>
      name === undefined
        ? []
        : {
            name,
            mode: state === "skip" ? state : "run",
            ...(location && { location }),
            result: { state, ...(error && { errors: [error] }) },
          },
    ),
  }));
  return { files, errors: [] };
}

/** A runner must have results to show for how it ended. */
export function settle(
  { local }: ToolTarget,
  { name, cwd }: Invocation,
  { ok, wasKilled, stdout, stderr }: Finished,
  results: VitestRun | undefined,
): TestRun {
  if (ok && !results) throw new RunError(`${name} ended without its results.`);
  const run = results ?? runOf([]);
  const text = stderr + stdout;
  const fails = ({ result, tasks = [] }: Task): boolean =>
    result?.state === "fail" || Boolean(result?.errors?.length) || tasks.some(fails);
  const isExplained = ok || run.errors.length > 0 || run.files.some(fails);
  // A configuration that throws ends the runner before any reporter starts.
  const [, code, message] =
    (!isExplained &&
      /^(?:● )?((?:Validation )?\w*Error)\b:?\s*(.*)/m.exec(text.slice(Math.max(0, text.indexOf("Startup Error"))))) ||
    [];
  if (wasKilled || (!isExplained && !code))
    throw new RunError(`${name} failed:\n${indent(local.text(lastLines(text, 8)))}`);
  const errors = [...strayErrors(run), ...(code ? [{ name: code, message }] : [])];
  const diagnostics = errors.map((error) => ({
    ...local.diagnostic(diagnosticOf(error, path.join(cwd, "package.json"))),
    source: undefined,
  }));
  return { ...run, stopped: errors.length > 0 ? [{ id: name, kind: "file", status: "fail", diagnostics }] : [] };
}
