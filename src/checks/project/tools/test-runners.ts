// Runs a member's tests under vitest, Jest, `node --test` or `bun test`.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { packageRoot } from "../../../../bin/lib/package-root.js";
import type { Member } from "../../../engine/project/layout.ts";
import { RunError } from "../../../support/errors.ts";
import { relativePath } from "../../../support/files.ts";
import { linesOf } from "../../../support/text.ts";
import type { Variant } from "../upgraded-copy.ts";
import { commandIn, runTool, scriptCommands } from "./run-tool.ts";
import { errorIn, type Outcome, runOf, settle, type TestRun, timedOut } from "./test-runs.ts";

function installed(variant: Variant, member: Member, name: string): string[] {
  const command = commandIn(variant, member, name);
  if (command) return command;
  throw new RunError(
    `${member.name} uses ${name}, which is not installed. Install the project with its devDependencies.`,
  );
}

const resultsFile = ({ home, project }: Variant, member: Member, runner: string): string =>
  path.join(home, `${runner}-${project.members.indexOf(member)}.json`);

const readResults = <T>(file: string, otherwise: T): T =>
  existsSync(file) ? (JSON.parse(readFileSync(file, "utf8") || "null") ?? otherwise) : otherwise;

/** The options of a script's command that match, each with its value. */
function optionsIn(words: string[], withValue: RegExp, alone?: RegExp): string[] {
  return words.flatMap((word, index) => {
    if (withValue.test(word)) return [word, words[index + 1] ?? ""];
    return withValue.test(word.replace(/=.*/, "")) || alone?.test(word) ? word : [];
  });
}

export async function runVitest(variant: Variant, member: Member): Promise<TestRun> {
  const output = resultsFile(variant, member, "vitest");
  const reporter = path.join(packageRoot, "bin", "lib", "vitest-reporter.js");
  const args = ["run", "--passWithNoTests", `--reporter=${reporter}`, "--reporter=dot", "--coverage.enabled=false"];
  const invocation = {
    name: `vitest in ${member.name}`,
    command: [...installed(variant, member, "vitest"), ...args],
    cwd: variant.copy.placeOf(member.dir),
    env: { CONVEX_COMPAT_TEST_RESULTS: output },
  };
  return settle(variant, invocation, await runTool(variant, invocation), readResults(output, runOf([])));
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

export async function runJest(variant: Variant, member: Member): Promise<TestRun> {
  const output = resultsFile(variant, member, "jest");
  const words = scriptCommands(member).find((each) => each.some((word) => /(^|\/)jest(\.js)?$/.test(word))) ?? [];
  const args = [
    "--ci",
    "--json",
    `--outputFile=${output}`,
    "--passWithNoTests",
    "--coverage=false",
    "--watchman=false",
  ];
  const usesModules = words.some((word) => word.includes("--experimental-vm-modules"));
  const invocation = {
    name: `jest in ${member.name}`,
    command: [...installed(variant, member, "jest"), ...args, ...optionsIn(words, /^(--config|-c|--env)$/)],
    cwd: variant.copy.placeOf(member.dir),
    env: usesModules ? { NODE_OPTIONS: "--experimental-vm-modules" } : {},
  };
  const finished = await runTool(variant, invocation);
  const { testResults } = readResults<{ testResults: JestFile[] }>(output, { testResults: [] });
  return settle(variant, invocation, finished, runOf(testResults.flatMap(jestOutcomes)));
}

/** `files` are in the copy. */
export async function runNodeTests(variant: Variant, member: Member, files: string[]): Promise<TestRun> {
  const [output, cwd] = [resultsFile(variant, member, "node"), variant.copy.placeOf(member.dir)];
  const words = scriptCommands(member).find((each) => each.includes("--test")) ?? [];
  const loading = optionsIn(words, /^(--import|--require|-r|--loader|--conditions)$/, /^--experimental-(?!.*coverage)/);
  const reporter = pathToFileURL(path.join(packageRoot, "bin", "lib", "node-test-reporter.js"));
  const invocation = {
    name: `node --test in ${member.name}`,
    command: [
      process.execPath,
      ...(words.includes("tsx") && !loading.includes("tsx") ? ["--import", "tsx"] : []),
      ...loading,
      ...["--test", `--test-reporter=${reporter}`, `--test-reporter-destination=${output}`],
      // Node takes each as a glob.
      ...files.map((file) => `./${relativePath(cwd, file).replace(/[[\]*?(){}]/g, "[$&]")}`),
    ],
    cwd,
  };
  const finished = await runTool(variant, invocation);
  const outcomes = readResults<(Outcome & { failure?: string; isTimeout?: boolean })[]>(output, []).map(
    ({ failure, isTimeout, ...rest }) => ({
      ...rest,
      error: isTimeout ? timedOut : failure ? errorIn(failure) : undefined,
    }),
  );
  return settle(variant, invocation, finished, runOf(outcomes));
}

/** What bunfig.toml says of tests. The rest may hold tokens, and stays out of the copy. */
export function bunTestSettingsOf({ dir }: Member): string {
  const file = path.join(dir, "bunfig.toml");
  const [top = "", ...tables] = existsSync(file) ? readFileSync(file, "utf8").split(/^(?=\[[\w.]+\])/m) : [];
  return [top, ...tables].filter((part) => !part.startsWith("[") || /^\[(test|define|loader)\b/.test(part)).join("");
}

/** Bun's one format with errors in it is what it prints: a file's name, then each test's output and its result. */
function bunOutcomes(output: string, cwd: string, files: string[]): Outcome[] {
  const outcomes: Outcome[] = [];
  let [file, pending] = ["", ""];
  const errorOf = (): Outcome["error"] => errorIn(/^\w*[eE]rror\b[\s\S]*/m.exec(pending)?.[0] ?? pending);
  for (const line of linesOf(output.split(/^\d+ tests? (?:failed|skipped|todo):$/m, 1)[0] ?? "")) {
    const [, state, name = ""] = /^\((pass|fail|skip|todo)\) (.*?)(?: \[[\d.]+m?s\])?$/.exec(line) ?? [];
    const last = outcomes.at(-1);
    if (line.endsWith(":") && files.includes(path.resolve(cwd, line.slice(0, -1)))) {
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

export async function runBunTests(variant: Variant, member: Member, files: string[]): Promise<TestRun> {
  const cwd = variant.copy.placeOf(member.dir);
  writeFileSync(path.join(cwd, "bunfig.toml"), bunTestSettingsOf(member));
  const words = scriptCommands(member).find((each) => each.join(" ").includes("bun test")) ?? [];
  const invocation = {
    name: `bun test in ${member.name}`,
    command: [
      ...(await variant.project.bun()),
      ...["test", "--no-install", ...optionsIn(words, /^(--preload|--timeout|--conditions)$/)],
      ...files.map((file) => `./${relativePath(cwd, file)}`),
    ],
    cwd,
  };
  const finished = await runTool(variant, invocation);
  return settle(variant, invocation, finished, runOf(bunOutcomes(finished.stderr, cwd, files)));
}
