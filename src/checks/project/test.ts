// The runtime lane of a project: its own test runners, as its own scripts start them.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Project } from "../../engine/project/installed.ts";
import { declares, type Member } from "../../engine/project/layout.ts";
import { isCode } from "../../suite/fixtures.ts";
import { unique } from "../../support/collections.ts";
import { relativePath } from "../../support/files.ts";
import { count, listed } from "../../support/text.ts";
import type { CellResult } from "../cells/lane.ts";
import { resultsOfFile } from "../runtime/results.ts";
import { commandsFor, testScript } from "./tools/scripts.ts";
import { type RunnerName, runners } from "./tools/test-runners.ts";
import type { TestRun } from "./tools/test-runs.ts";
import { ownerOf } from "./tsconfigs.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

export const testFileName = /\.(test|spec)\.[cm]?[jt]sx?$/;
/** Other names that runners take. Without its runner's import, such a file may be a helper. */
const likelyTestName = /(^|[\\/])(tests?|__tests__)[\\/]|(^|[\\/._-])(test|spec)([._-][^\\/]*)?$/;

const otherRunners = ["mocha", "ava", "tap", "uvu", "jasmine"];

const importedBy = (file: string): string | undefined =>
  /["'](node:test|bun:test|vitest|@playwright\/test|@jest\/globals|cypress)["']/.exec(readFileSync(file, "utf8"))?.[1];

export const importsVitest = (file: string): boolean => importedBy(file) === "vitest";

export function testFilesOf(project: Project, members: Member[]): string[] {
  return project.sources.files.filter((file) => {
    const name = path.relative(project.root, file);
    const isTest = (): boolean =>
      testFileName.test(name) ||
      (likelyTestName.test(name) && isCode(name) && /^(node|bun):/.test(importedBy(file) ?? ""));
    return (
      !/(^|[\\/])(\.[^.]|(dist|build)[\\/])/.test(name) &&
      isTest() &&
      members.includes(ownerOf(project, file) as Member)
    );
  });
}

function hasVitestConfig({ dir }: Member): boolean {
  return ["config", "workspace", "projects"].some((kind) =>
    ["ts", "mts", "cts", "js", "mjs", "cjs", "json"].some((ending) =>
      existsSync(path.join(dir, `vitest.${kind}.${ending}`)),
    ),
  );
}

/** Which runner a file is written for. */
function runnerOf(file: string, member: Member): RunnerName | "browser" | undefined {
  const imported = importedBy(file);
  if (imported)
    return /playwright|cypress/.test(imported) ? "browser" : (/node|bun|vitest|jest/.exec(imported)?.[0] as RunnerName);
  if (/[\\/]cypress[\\/]/.test(file)) return "browser";
  const scripted = (["vitest", "jest", "bun", "node"] as const).find((name) =>
    testScript(member).some(runners[name].isStartedBy),
  );
  return (
    scripted ??
    (["vitest", "jest"] as const).find((name) => declares(member, name)) ??
    (commandsFor(member, runners.bun.isStartedBy).length > 0 ? "bun" : undefined)
  );
}

interface Planned {
  member: Member;
  runner: RunnerName;
  /** Those that seem to be its own. It finds others by itself. */
  files: string[];
}

/** vitest first, since at a workspace's root it may run the tests of every member. */
function plannedRuns(project: Project, members: Member[]): Planned[] {
  const root = project.members.find((member) => member.dir === project.root && !members.includes(member));
  const hasJestFolder = (member: Member): boolean =>
    declares(member, "jest") &&
    project.sources.files.some((file) => /[\\/]__tests__[\\/]/.test(file) && ownerOf(project, file) === member);
  const own = members.flatMap((member) => {
    const files = Map.groupBy(testFilesOf(project, [member]), (file) => runnerOf(file, member));
    const isUsed = (runner: RunnerName): boolean =>
      files.has(runner) ||
      testScript(member).some(runners[runner].isStartedBy) ||
      (runner === "vitest" ? hasVitestConfig(member) : runner === "jest" && hasJestFolder(member));
    return (Object.keys(runners) as RunnerName[])
      .filter(isUsed)
      .map((runner) => ({ member, runner, files: files.get(runner) ?? [] }));
  });
  return [
    ...(root && hasVitestConfig(root) ? [{ member: root, runner: "vitest" as const, files: [] }] : []),
    ...own.sort((a, b) => Number(b.runner === "vitest") - Number(a.runner === "vitest")),
  ];
}

export const hasTests = (project: Project, members: Member[]): boolean => plannedRuns(project, members).length > 0;

/**
 * Sorts the test files that did not run. One that needs a browser, or that its runner passed over while it took
 * others, is left out by the project itself. `took` says whether a member's runner of that name took any file.
 */
export function describeUnrun(
  project: Project,
  members: Member[],
  files: string[],
  took: (member: Member, runner: RunnerName) => boolean = () => false,
): { leftOut: string[]; gaps: string[] } {
  const otherRunnerOf = (member: Member): string | undefined =>
    otherRunners.find((name) => testScript(member).some((words) => words.includes(name)));
  const { true: chosen = [], false: missed = [] } = Object.groupBy(files, (file) => {
    const member = ownerOf(project, file) as Member;
    const runner = runnerOf(file, member);
    return String(runner === "browser" || (runner !== undefined && took(member, runner)));
  });
  const line = (some: string[], why: string): string[] =>
    some.length > 0
      ? [
          `${count(some.length, "test file")} that no runner took: ${listed(some.map((file) => relativePath(project.dir, file)))}. ${why}`,
        ]
      : [];
  const remedy = "To check types alone, pass --lane types.";
  return {
    leftOut: line(chosen, "They need a browser, or the project's own configuration leaves them out."),
    gaps: [
      ...line(missed, remedy),
      ...members.flatMap((member) =>
        otherRunnerOf(member)
          ? `The tests of ${member.name}: ${otherRunnerOf(member)} is not supported. ${remedy}`
          : [],
      ),
    ],
  };
}

export async function testProject(target: UpgradedCopy): Promise<CellResult> {
  const { project, copy, members, local } = target;
  const runs: (TestRun & Omit<Planned, "files">)[] = [];
  const ran = new Set<string>();
  const isUnrun = (file: string): boolean => !ran.has(copy.placeOf(file));
  for (const { member, runner, files } of plannedRuns(project, members)) {
    const left = files.filter(isUnrun).map(copy.placeOf);
    if (files.length > 0 && left.length === 0) continue;
    const commands = commandsFor(member, runners[runner].isStartedBy);
    for (const words of commands.length > 0 ? commands : [[]]) {
      const run = await runners[runner].run(target, member, words, left);
      runs.push({ member, runner, ...run });
      for (const { filepath } of run.files) ran.add(path.resolve(filepath));
    }
  }
  const whole = { files: runs.flatMap(({ files }) => files), errors: runs.flatMap(({ errors }) => errors) };
  const tests = [
    ...[...ran].sort().flatMap((file) => resultsOfFile(whole, file, local) ?? []),
    ...runs.flatMap(({ stopped }) => stopped),
  ];
  const took = (member: Member, runner: RunnerName): boolean =>
    runs.some(
      (run) => run.runner === runner && run.files.length > 0 && [member.dir, project.root].includes(run.member.dir),
    );
  const { leftOut, gaps } = describeUnrun(project, members, testFilesOf(project, members).filter(isUnrun), took);
  const stopped = runs.flatMap(({ files, stopped }) =>
    files.length === 0 ? stopped.map(({ id }) => `The tests: ${id} stops.`) : [],
  );
  return {
    tests,
    gaps: unique([...stopped, ...gaps]),
    scope: { leftOut },
    ...(tests.length === 0 && { skip: "the project's runner finds no test" }),
  };
}
