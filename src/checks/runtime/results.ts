// Turns a run of vitest, ours or a project's own, into results.
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Localizer } from "../../engine/localize.ts";
import type { Diagnostic } from "../../model/report.ts";
import { pathOfFrame } from "../../support/local-paths.ts";
import type { TestResult } from "../cells/lane.ts";

interface Frame {
  file: string;
  line: number;
  column: number;
}

export interface VitestError {
  name?: string;
  message?: string;
  expected?: string;
  actual?: string;
  stack?: string;
  stacks?: Frame[];
  VITEST_TEST_PATH?: string;
}

export interface Task {
  name: string;
  mode: string;
  tasks?: Task[];
  location?: Omit<Frame, "file">;
  logs?: { content: string }[];
  result?: { state: string; errors?: VitestError[]; note?: string };
}

/** As bin/lib/vitest-reporter.js describes it. A file is there once for each of vitest's projects that ran it. */
export interface VitestRun {
  files: (Task & { filepath: string; projectName?: string })[];
  /** Those that nothing handled. */
  errors: VitestError[];
}

const maxOutputLength = 4_000;

function framesOf({ stacks, stack = "" }: VitestError): Frame[] {
  const found = stack.matchAll(/^\s+at (?:.* \()?((?:file:\/\/\/|\/|[A-Za-z]:).*):(\d+):(\d+)\)?$/gm);
  return (
    stacks ??
    [...found].map(([, file = "", line, column]) => ({
      file: pathOfFrame(file),
      line: Number(line),
      column: Number(column),
    }))
  );
}

export function diagnosticOf(error: VitestError, file: string, fallback?: Task["location"]): Diagnostic {
  const frames = framesOf(error);
  const frame = frames.find((each) => path.resolve(each.file) === file) ?? fallback;
  const thrower = frames.find((each) => path.isAbsolute(each.file) && !each.file.includes("node_modules"));
  const { expected, actual } = error;
  return {
    code: error.name ?? "Error",
    file,
    line: frame?.line ?? 1,
    column: frame?.column ?? 1,
    message: stripVTControlCharacters(error.message ?? String(error)),
    ...(thrower &&
      path.resolve(thrower.file) !== file && { thrownAt: `${thrower.file}:${thrower.line}:${thrower.column}` }),
    ...(expected !== undefined && actual !== undefined && expected !== actual && { expected, actual }),
  };
}

/** The errors that belong to no file of the run. */
export function strayErrors({ files, errors }: VitestRun): VitestError[] {
  return errors.filter((error) => !files.some(({ filepath }) => filepath === error.VITEST_TEST_PATH));
}

/** Undefined if vitest did not run the file. */
export function resultsOfFile(
  { files, errors }: VitestRun,
  file: string,
  localizer: Localizer,
): TestResult[] | undefined {
  const runs = files.filter(({ filepath }) => path.resolve(filepath) === file);
  if (runs.length === 0) return undefined;
  const seen = new Map<string, number>();
  const outside = errors.filter((error) => path.resolve(error.VITEST_TEST_PATH ?? "") === file);

  function outcomeOf(own: VitestError[], { logs = [], location }: Partial<Task>): Omit<TestResult, "id"> {
    const diagnostics = own.map((error) => localizer.diagnostic(diagnosticOf(error, file, location)));
    const output = localizer
      .text(stripVTControlCharacters(logs.map(({ content }) => content).join("")))
      .trimEnd()
      .slice(-maxOutputLength);
    // That is the machine's doing, and may not happen again.
    const timeout = own.find(({ message = "" }) => /^(Test|Hook) timed out/.test(message))?.message?.split("\n")[0];
    return {
      status: timeout ? "error" : own.length > 0 ? "fail" : "pass",
      ...(timeout && { reason: timeout }),
      diagnostics,
      ...(own.length > 0 && output && { output }),
    };
  }

  function testsIn(task: Task, names: string[]): TestResult[] {
    const { mode, result, tasks } = task;
    if (tasks) {
      outside.push(...(result?.errors ?? []));
      return tasks.flatMap((each) => testsIn(each, [...names, each.name]));
    }
    // @fast-check/vitest puts each run's seed in the name.
    const name = localizer.text(
      [localizer.path(file), ...names]
        .filter(Boolean)
        .join(" > ")
        .replace(/ \(with seed=-?\d+\)/, ""),
    );
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const id = seen.get(name) === 1 ? name : `${name} (${seen.get(name)})`;
    const state = result?.state ?? mode;
    if (state === "pass" || state === "fail")
      return [{ id, ...outcomeOf(state === "pass" ? [] : (result?.errors ?? [{ message: "It failed." }]), task) }];
    if (state !== "skip" && state !== "todo")
      return [{ id, status: "error", reason: "The test did not finish.", diagnostics: [] }];
    return [
      {
        id,
        status: "skip",
        reason: localizer.text(result?.note ?? (mode === "run" ? "not run by vitest" : `marked ${mode}`)),
        diagnostics: [],
      },
    ];
  }

  const tests = runs
    .toSorted((a, b) => (a.projectName ?? "").localeCompare(b.projectName ?? ""))
    .flatMap((run) => testsIn(run, runs.length > 1 && run.projectName ? [`[${run.projectName}]`] : []));
  return [{ id: localizer.path(file), kind: "file", ...outcomeOf(outside, runs[0] ?? {}) }, ...tests];
}
