// The runtime lane of a project: its own test runners, with its own configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Project } from "../../engine/project/installed.ts";
import { declares, type Member } from "../../engine/project/layout.ts";
import { unique } from "../../support/collections.ts";
import { relativePath } from "../../support/files.ts";
import { count, listed } from "../../support/text.ts";
import type { CellResult } from "../cells/lane.ts";
import { resultsOfFile } from "../runtime/results.ts";
import { scriptCommands } from "./tools/run-tool.ts";
import { runBunTests, runJest, runNodeTests, runVitest } from "./tools/test-runners.ts";
import type { TestRun } from "./tools/test-runs.ts";
import { ownerOf } from "./tsconfigs.ts";
import type { Variant } from "./upgraded-copy.ts";

export const testFileName = /\.(test|spec)\.[cm]?[jt]sx?$/;

const otherRunners = ["mocha", "ava", "@playwright/test", "cypress"];

const runners = { node: runNodeTests, bun: runBunTests, jest: runJest };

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
  const runner = otherRunners.find((name) => members.some((member) => declares(member, name)));
  const names = listed(files.map((file) => relativePath(project.dir, file)));
  return [
    `${count(files.length, "test file")} that no runner took${runner ? `, since ${runner} is not run` : ""}: ${names}.`,
  ];
}

/** Which runner other than vitest a file is written for. */
function runnerOf(file: string, member: Member): keyof typeof runners | undefined {
  const imported = /["'](node|bun):test["']|["'](@playwright\/test)["']/.exec(readFileSync(file, "utf8"));
  if (imported) return imported[1] as "node" | "bun" | undefined;
  if (declares(member, "jest")) return "jest";
  return scriptCommands(member).some((words) => words.join(" ").includes("bun test")) ? "bun" : undefined;
}

/** Jest also takes whatever is in a `__tests__` folder. */
function candidatesIn(project: Project, member: Member): string[] {
  const isJests = (file: string): boolean =>
    /[\\/]__tests__[\\/].*\.[jt]sx?$/.test(file) && ownerOf(project, file) === member;
  return unique([
    ...testFilesOf(project, [member]),
    ...(declares(member, "jest") ? project.sources.files.filter(isJests) : []),
  ]);
}

export function hasTests(project: Project, members: Member[]): boolean {
  return (
    vitestHomes(project, members).length > 0 ||
    members.some((member) => candidatesIn(project, member).some((file) => runnerOf(file, member)))
  );
}

/** The members in which to start vitest: a workspace's root if it has a configuration, and then those that it left out. */
function vitestHomes(project: Project, members: Member[]): Member[] {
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
  const runs: TestRun[] = [];
  const ran = (): string[] => unique(runs.flatMap(({ files }) => files.map(({ filepath }) => path.resolve(filepath))));
  const unrunIn = (some: Member[]): string[] => {
    const done = new Set(ran());
    return testFilesOf(project, some).filter((file) => !done.has(copy.placeOf(file)));
  };
  for (const member of vitestHomes(project, members)) {
    if (unrunIn([member]).length > 0 || testFilesOf(project, [member]).length === 0)
      runs.push(await runVitest(variant, member));
  }
  for (const member of members) {
    const done = new Set(ran());
    const left = candidatesIn(project, member).filter((file) => !done.has(copy.placeOf(file)));
    for (const [runner, files] of Map.groupBy(left, (file) => runnerOf(file, member)))
      if (runner) runs.push(await runners[runner](variant, member, files.map(copy.placeOf)));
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
    ...(tests.length === 0 && { skip: "the project's runner finds no test" }),
  };
}
