// The runtime lane of a project: its own vitest, with its own configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { CellResult, TestResult } from "../lanes/lane.ts";
import { diagnosticOf, resultsOfFile, strayErrors, type VitestRun } from "../lanes/runtime/results.ts";
import { unique } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { relativePath } from "../support/files.ts";
import { ancestorsOf, isInside } from "../support/paths.ts";
import { runProcess, scrubbedEnvironment } from "../support/processes.ts";
import { count, indent, lastLines, listed } from "../support/text.ts";
import { binOf } from "../workspace/installed-packages.ts";
import type { Project } from "./installed.ts";
import { declares, type Member } from "./layout.ts";
import { ownerOf } from "./tsconfigs.ts";
import type { Variant } from "./variant.ts";

export const testFileName = /\.(test|spec)\.[cm]?[jt]sx?$/;

const otherRunners = ["jest", "jest-expo", "mocha", "ava", "@playwright/test", "cypress"];

export function testFilesOf(project: Project, members: Member[]): string[] {
  const isOutput = (file: string): boolean =>
    /(^|[\\/])(\.[^.]|(dist|build)[\\/])/.test(path.relative(project.root, file));
  return project.sources.files.filter(
    (file) => testFileName.test(file) && !isOutput(file) && members.includes(ownerOf(project, file) as Member),
  );
}

export function importsVitest(file: string): boolean {
  return /["']vitest["']/.test(readFileSync(file, "utf8"));
}

export function hasVitestConfig({ dir }: Member): boolean {
  return ["config", "workspace", "projects"].some((kind) =>
    ["ts", "mts", "cts", "js", "mjs", "cjs", "json"].some((ending) =>
      existsSync(path.join(dir, `vitest.${kind}.${ending}`)),
    ),
  );
}

/** Why some test files were not run. */
export function describeUnrun(project: Project, members: Member[], files: string[]): string[] {
  if (files.length === 0) return [];
  const imported = files
    .map((file) => /["'](bun:test|node:test)["']/.exec(readFileSync(file, "utf8"))?.[1])
    .find(Boolean);
  const runner = imported ?? otherRunners.find((name) => members.some((member) => declares(member, name)));
  const names = listed(files.map((file) => relativePath(project.dir, file)));
  return [
    `${count(files.length, "test file")} that vitest does not run${runner ? `, since the project also uses ${runner}` : ""}: ${names}.`,
  ];
}

async function runVitest(variant: Variant, member: Member): Promise<VitestRun & { stopped: TestResult[] }> {
  const { copy, home, runner, local } = variant;
  const installed = copy.find("vitest", member.dir);
  const vitest = installed && binOf(installed, "vitest");
  if (!vitest)
    throw new RunError(
      `${member.name} uses vitest, which is not installed. Install the project with its devDependencies.`,
    );
  const cwd = copy.placeOf(member.dir);
  const output = path.join(home, `vitest-${variant.project.members.indexOf(member)}.json`);
  const env = scrubbedEnvironment(home);
  const bins = ancestorsOf(cwd)
    .filter((folder) => isInside(copy.base, folder))
    .map((folder) => path.join(folder, "node_modules", ".bin"));
  const reporter = path.join(packageRoot, "bin", "lib", "vitest-reporter.js");
  const args = [
    vitest,
    "run",
    "--passWithNoTests",
    `--reporter=${reporter}`,
    "--reporter=dot",
    "--coverage.enabled=false",
  ];
  const name = `vitest in ${member.name}`;
  const { ok, wasKilled, stdout, stderr } = await variant.onCore(() =>
    runProcess(process.execPath, args, {
      name,
      cwd,
      env: { ...env, PATH: [...bins, env.PATH].join(path.delimiter), CONVEX_COMPAT_TEST_RESULTS: output },
      timeoutSeconds: runner.limits.timeoutSeconds,
    }),
  );
  const run: VitestRun = existsSync(output) ? JSON.parse(readFileSync(output, "utf8")) : { files: [], errors: [] };
  const text = stripVTControlCharacters(stderr + stdout);
  const isExplained = ok || run.errors.length > 0 || run.files.some(({ result }) => result?.state === "fail");
  // A configuration that throws ends vitest before any reporter starts.
  const [, code, message] =
    (!isExplained && /^(\w*Error)\b:? *(.*)/m.exec(text.slice(Math.max(0, text.indexOf("Startup Error"))))) || [];
  if (wasKilled || (!isExplained && !code))
    throw new RunError(`${name} failed:\n${indent(local.text(lastLines(text, 8)))}`);
  const errors = [...strayErrors(run), ...(code ? [{ name: code, message }] : [])];
  const diagnostics = errors.map((error) => ({
    ...local.diagnostic(diagnosticOf(error, path.join(cwd, "package.json"))),
    source: undefined,
  }));
  return { ...run, stopped: errors.length > 0 ? [{ id: name, kind: "file", status: "fail", diagnostics }] : [] };
}

/** The members in which to start vitest: a workspace's root if it has a configuration, and then those that it left out. */
export function vitestHomes(project: Project, members: Member[]): Member[] {
  const usesVitest = (member: Member): boolean => {
    const files = testFilesOf(project, [member]);
    return hasVitestConfig(member) || files.some(importsVitest) || (files.length > 0 && declares(member, "vitest"));
  };
  return project.members.filter((member) =>
    members.includes(member) ? usesVitest(member) : member.dir === project.root && hasVitestConfig(member),
  );
}

export async function testProject(variant: Variant): Promise<CellResult> {
  const { project, copy, members, local } = variant;
  const runs: Awaited<ReturnType<typeof runVitest>>[] = [];
  const ran = (): string[] => unique(runs.flatMap(({ files }) => files.map(({ filepath }) => path.resolve(filepath))));
  const unrunIn = (some: Member[]): string[] => {
    const done = new Set(ran());
    return testFilesOf(project, some).filter((file) => !done.has(copy.placeOf(file)));
  };
  for (const member of vitestHomes(project, members)) {
    if (unrunIn([member]).length > 0 || testFilesOf(project, [member]).length === 0)
      runs.push(await runVitest(variant, member));
  }
  const whole = { files: runs.flatMap(({ files }) => files), errors: runs.flatMap(({ errors }) => errors) };
  const tests = [
    ...ran()
      .sort()
      .flatMap((file) => resultsOfFile(whole, file, local) ?? []),
    ...runs.flatMap(({ stopped }) => stopped),
  ];
  return {
    tests,
    scope: {
      leftOut: describeUnrun(project, members, unrunIn(members)),
      isIncomplete: runs.some(({ files, stopped }) => files.length === 0 && stopped.length > 0),
    },
    ...(tests.length === 0 && { skip: "vitest finds no test to run" }),
  };
}
