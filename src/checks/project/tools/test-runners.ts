// Runs a member's tests under vitest, Jest, `node --test` or `bun test`.

import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { packageRoot } from "../../../../bin/lib/package-root.js";
import type { Member } from "../../../engine/project/layout.ts";
import { RunError } from "../../../support/errors.ts";
import { isDirectory, relativePath } from "../../../support/files.ts";
import { linesOf } from "../../../support/text.ts";
import type { ToolTarget } from "../upgraded-copy.ts";
import { commandIn, runTool } from "./run-tool.ts";
import { filtersIn, optionsIn, variablesIn } from "./scripts.ts";
import { errorIn, type Outcome, runOf, settle, type TestRun, timedOut } from "./test-runs.ts";

function installed(target: ToolTarget, member: Member, name: string): string[] {
  const command = commandIn(target, member, name);
  if (command) return command;
  throw new RunError(
    `${member.name} uses ${name}, which is not installed. Install the project with its devDependencies.`,
  );
}

const resultsFile = ({ home }: ToolTarget): string => path.join(home, `${randomUUID()}.json`);

/** Undefined if the runner did not get to its end. */
const readResults = <T>(file: string): T | undefined =>
  existsSync(file) ? (JSON.parse(readFileSync(file, "utf8") || "null") ?? undefined) : undefined;

const positionOf = (program: string, words: string[]): number =>
  words.findIndex((word) => new RegExp(`(^|/)${program}(\\.m?js)?$`).test(word));

async function runVitest(target: ToolTarget, member: Member, words: string[]): Promise<TestRun> {
  const output = resultsFile(target);
  const reporter = path.join(packageRoot, "bin", "lib", "vitest-reporter.js");
  const invocation = {
    name: `vitest in ${member.name}`,
    command: [
      ...installed(target, member, "vitest"),
      ...["run", ...filtersIn(words, positionOf("vitest", words)).filter((word) => !/^(run|watch|dev)$/.test(word))],
      ...optionsIn(words, /^(--config|-c|--project|--dir|--root|-r|--environment|--mode|--exclude)$/, /^--globals$/),
      ...["--passWithNoTests", "--bail=0", `--reporter=${reporter}`, "--reporter=dot", "--coverage.enabled=false"],
    ],
    cwd: target.copy.placeOf(member.dir),
    env: { ...variablesIn(words), CONVEX_COMPAT_TEST_RESULTS: output },
  };
  return settle(target, invocation, await runTool(target, invocation), readResults(output));
}

interface JestFile {
  name: string;
  status: string;
  message: string;
  assertionResults: { ancestorTitles: string[]; title: string; status: string; failureMessages: string[] }[];
}

function jestOutcomes({ name: file, status, message, assertionResults }: JestFile): Outcome[] {
  const tests = assertionResults.map(({ ancestorTitles, title, status, failureMessages: [failure] }): Outcome => {
    const state = status === "passed" ? "pass" : status === "failed" ? "fail" : "skip";
    const error = failure?.includes("Exceeded timeout of")
      ? timedOut
      : failure
        ? errorIn(stripVTControlCharacters(failure))
        : undefined;
    return { file, name: [...ancestorTitles, title].join(" > "), state, error };
  });
  const isOwnFailure = status === "failed" && !tests.some(({ state }) => state === "fail");
  const text = stripVTControlCharacters(message).replace(/^\s*● Test suite failed to run\s*/, "");
  return [{ file, state: "pass", error: isOwnFailure ? errorIn(text) : undefined }, ...tests];
}

async function runJest(target: ToolTarget, member: Member, words: string[]): Promise<TestRun> {
  const output = resultsFile(target);
  const usesModules = words.includes("--experimental-vm-modules");
  const invocation = {
    name: `jest in ${member.name}`,
    command: [
      ...installed(target, member, "jest"),
      ...filtersIn(words, positionOf("jest", words)),
      ...optionsIn(words, /^(--config|-c|--env|--rootDir|--selectProjects|--testPath(Ignore)?Patterns?)$/),
      // With bail it exits before it writes its results.
      ...[
        "--ci",
        "--bail=0",
        "--json",
        `--outputFile=${output}`,
        "--passWithNoTests",
        "--coverage=false",
        "--watchman=false",
      ],
    ],
    cwd: target.copy.placeOf(member.dir),
    env: { ...variablesIn(words), ...(usesModules && { NODE_OPTIONS: "--experimental-vm-modules" }) },
  };
  const finished = await runTool(target, invocation);
  const results = readResults<{ testResults: JestFile[] }>(output);
  return settle(target, invocation, finished, results && runOf(results.testResults.flatMap(jestOutcomes)));
}

async function runNodeTests(target: ToolTarget, member: Member, words: string[], files: string[]): Promise<TestRun> {
  const [output, cwd] = [resultsFile(target), target.copy.placeOf(member.dir)];
  const loading = optionsIn(words, /^(--import|--require|-r|--loader|--conditions)$/, /^--experimental-(?!.*coverage)/);
  const reporter = pathToFileURL(path.join(packageRoot, "bin", "lib", "node-test-reporter.js"));
  // Node takes each as a glob, and since release 21 no longer looks into a folder.
  const globs =
    words.length > 0
      ? filtersIn(words, words.indexOf("--test")).map((each) =>
          isDirectory(path.resolve(cwd, each)) ? path.posix.join(each, "**/*.{js,cjs,mjs}") : each,
        )
      : files.map((file) => `./${relativePath(cwd, file).replace(/[[\]*?(){}]/g, "[$&]")}`);
  const invocation = {
    name: `node --test in ${member.name}`,
    command: [
      process.execPath,
      ...(words.includes("tsx") && !loading.includes("tsx") ? ["--import", "tsx"] : []),
      ...loading,
      ...["--test", `--test-reporter=${reporter}`, `--test-reporter-destination=${output}`, ...globs],
    ],
    cwd,
    env: variablesIn(words),
  };
  const finished = await runTool(target, invocation);
  const outcomes = readResults<(Outcome & { failure?: string; isTimeout?: boolean })[]>(output)?.map(
    ({ failure, isTimeout, ...rest }) => ({
      ...rest,
      error: isTimeout ? timedOut : failure ? errorIn(failure) : undefined,
    }),
  );
  return settle(target, invocation, finished, outcomes && runOf(outcomes));
}

/** What bunfig.toml says of tests. The rest may hold tokens, and stays out of the copy. */
export function bunTestSettingsOf({ dir }: Member): string {
  const file = path.join(dir, "bunfig.toml");
  const [top = "", ...tables] = existsSync(file) ? readFileSync(file, "utf8").split(/^(?=\[[\w.]+\])/m) : [];
  return [top, ...tables].filter((part) => !part.startsWith("[") || /^\[(test|define|loader)\b/.test(part)).join("");
}

/** Bun's one format with errors in it is what it prints: a file's name, then each test's output and its result. */
function bunOutcomes(output: string, cwd: string): Outcome[] {
  const outcomes: Outcome[] = [];
  let [file, pending] = ["", ""];
  const errorOf = (): Outcome["error"] => errorIn(/^\w*[eE]rror\b[\s\S]*/m.exec(pending)?.[0] ?? pending);
  for (const line of linesOf(output.split(/^\d+ tests? (?:failed|skipped|todo):$/m, 1)[0] ?? "")) {
    const [, state, name = ""] = /^\((pass|fail|skip|todo)\) (.*?)(?: \[[\d.]+m?s\])?$/.exec(line) ?? [];
    const last = outcomes.at(-1);
    if (/^\S.*\.[cm]?[jt]sx?:$/.test(line) && existsSync(path.resolve(cwd, line.slice(0, -1)))) {
      file = path.resolve(cwd, line.slice(0, -1));
      outcomes.push({ file, state: "pass" });
    } else if (state === "pass" || state === "fail") {
      outcomes.push({ file, name, state, error: state === "fail" ? errorOf() : undefined });
    } else if (state) outcomes.push({ file, name, state: "skip" });
    else if (last && /^\s+\^ .* timed out/.test(line)) last.error = timedOut;
    else if (/^-{5,}$/.test(line) && /^# Unhandled error.*\n-{5,}$/m.test(pending))
      outcomes.push({ file, state: "fail", error: errorOf() });
    else {
      pending += `${line}\n`;
      continue;
    }
    pending = "";
  }
  return outcomes;
}

async function runBunTests(target: ToolTarget, member: Member, words: string[], files: string[]): Promise<TestRun> {
  const cwd = target.copy.placeOf(member.dir);
  writeFileSync(path.join(cwd, "bunfig.toml"), bunTestSettingsOf(member));
  const invocation = {
    name: `bun test in ${member.name}`,
    command: [
      ...((await target.project?.bun()) ?? ["bun"]),
      ...["test", "--no-install", ...optionsIn(words, /^(--preload|--timeout|--conditions)$/)],
      ...(words.length > 0
        ? filtersIn(words, words.indexOf("test"))
        : files.map((file) => `./${relativePath(cwd, file)}`)),
    ],
    cwd,
    env: variablesIn(words),
  };
  const finished = await runTool(target, invocation);
  // Bun fails where it finds no test.
  const isEmpty = /^(No tests found|error: 0 test files)/m.test(finished.stderr);
  return settle(
    target,
    invocation,
    { ...finished, ok: finished.ok || isEmpty },
    runOf(bunOutcomes(finished.stderr, cwd)),
  );
}

interface Runner {
  isStartedBy(words: string[]): boolean;
  /** `words` are those of the project's own command. Where it has none, `files` are what to run, in the copy. */
  run(target: ToolTarget, member: Member, words: string[], files: string[]): Promise<TestRun>;
}

export type RunnerName = "vitest" | "jest" | "node" | "bun";

export const runners: Record<RunnerName, Runner> = {
  vitest: { isStartedBy: (words) => positionOf("vitest", words) >= 0 && !words.includes("bench"), run: runVitest },
  jest: { isStartedBy: (words) => positionOf("jest", words) >= 0, run: runJest },
  node: { isStartedBy: (words) => words.includes("--test") && positionOf("(node|tsx)", words) >= 0, run: runNodeTests },
  bun: {
    isStartedBy: (words) => words.includes("bun") && words[words.indexOf("bun") + 1] === "test",
    run: runBunTests,
  },
};
