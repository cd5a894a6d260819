// The runtime lane of a project: its own vitest, with its own configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Diagnostic } from "../json-report/format.ts";
import type { CellResult, TestResult } from "../lanes/lane.ts";
import { stableName } from "../lanes/runtime/test-names.ts";
import { uniqueBy } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { relativePath } from "../support/files.ts";
import { ancestorsOf, isInside } from "../support/paths.ts";
import { runProcess, scrubbedEnvironment } from "../support/processes.ts";
import { count, escapeRegExp, indent, lastLines, listed } from "../support/text.ts";
import { binOf } from "../workspace/installed-packages.ts";
import type { Project } from "./installed.ts";
import { declares, type Member } from "./layout.ts";
import { ownerOf } from "./tsconfigs.ts";
import { createLocalizer, portableText, reportedName, type Variant } from "./variant.ts";

/** What vitest's JSON reporter writes, the same since its first release. */
interface FileReport {
  name: string;
  status: string;
  message?: string;
  assertionResults: { ancestorTitles: string[]; title: string; status: string; failureMessages?: string[] | null }[];
}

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

function diagnosticOf(text: string, file: string): Diagnostic {
  const plain = stripVTControlCharacters(text);
  const [, code = "Error", message = plain] = /^(\w*Error): ([\s\S]*)/.exec(plain) ?? [];
  const [, line = 1, column = 1] = new RegExp(`${escapeRegExp(path.basename(file))}:(\\d+):(\\d+)`).exec(plain) ?? [];
  const frames = [...plain.matchAll(/^\s+at (?:.* \()?(?:file:\/\/)?((?:\/|[A-Z]:).*:\d+:\d+)\)?$/gm)].map(
    ([, place = ""]) => place,
  );
  const thrownAt = frames.find((place) => !place.includes("node_modules"));
  return {
    ...{ code, file, line: Number(line), column: Number(column), message: message.replace(/\n\s+at [\s\S]*/, "") },
    ...(thrownAt && !thrownAt.startsWith(`${file}:`) && { thrownAt }),
  };
}

function resultsOf(variant: Variant, { name: file, status, message, assertionResults }: FileReport): TestResult[] {
  const localize = createLocalizer(variant);
  const id = reportedName(variant, file);
  const seen = new Map<string, number>();
  const tests = assertionResults.map(({ ancestorTitles, title, status: state, failureMessages }): TestResult => {
    const name = portableText(variant, [id, ...ancestorTitles.filter(Boolean), stableName(title)].join(" > "));
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const own = { id: seen.get(name) === 1 ? name : `${name} (${seen.get(name)})`, diagnostics: [] };
    if (state === "passed") return { ...own, status: "pass" };
    if (state !== "failed") return { ...own, status: "skip", reason: "skipped by vitest" };
    const messages = failureMessages?.length ? failureMessages : ["It failed."];
    return { ...own, status: "fail", diagnostics: messages.map((each) => localize(diagnosticOf(each, file))) };
  });
  const failsItself = Boolean(message) || (status === "failed" && !tests.some((test) => test.status === "fail"));
  const diagnostics = failsItself ? [localize(diagnosticOf(message || "A hook or a suite failed.", file))] : [];
  return [{ id, kind: "file", status: failsItself ? "fail" : "pass", diagnostics }, ...tests];
}

async function runVitest(
  variant: Variant,
  member: Member,
  vitest: string,
): Promise<{ files: string[]; tests: TestResult[] }> {
  const { copy, home, runner } = variant;
  const cwd = copy.placeOf(member.dir);
  const output = path.join(home, `vitest-${variant.project.members.indexOf(member)}.json`);
  const env = scrubbedEnvironment(home);
  const bins = ancestorsOf(cwd)
    .filter((folder) => isInside(copy.base, folder))
    .map((folder) => path.join(folder, "node_modules", ".bin"));
  const args = [
    vitest,
    "run",
    "--passWithNoTests",
    "--reporter=json",
    `--outputFile.json=${output}`,
    "--reporter=dot",
    "--coverage.enabled=false",
  ];
  const name = `vitest in ${member.name}`;
  const { ok, stdout, stderr } = await variant.onCore(() =>
    runProcess(process.execPath, args, {
      name,
      cwd,
      env: { ...env, PATH: [...bins, env.PATH].join(path.delimiter) },
      timeoutSeconds: runner.limits.timeoutSeconds,
    }),
  );
  const reports: FileReport[] = existsSync(output) ? JSON.parse(readFileSync(output, "utf8")).testResults : [];
  const tests = reports.toSorted((a, b) => (a.name < b.name ? -1 : 1)).flatMap((report) => resultsOf(variant, report));
  // The report leaves out an error outside every test, such as an unhandled rejection or a configuration that throws.
  const hasUnhandled = /Unhandled (Error|Rejection)/.test(stderr + stdout);
  if (!ok && (hasUnhandled || !tests.some((test) => test.status === "fail"))) {
    const text = stripVTControlCharacters(stderr + stdout);
    const error = /^\w*Error\b.*/m.exec(
      text.slice(Math.max(0, text.search(/Unhandled (Error|Rejection)|Startup Error/))),
    )?.[0];
    if (!error) throw new RunError(`${name} failed:\n${indent(portableText(variant, lastLines(text, 8)))}`);
    const manifest = path.join(cwd, "package.json");
    const diagnostics = [{ ...createLocalizer(variant)(diagnosticOf(error, manifest)), source: undefined }];
    tests.push({ id: name, kind: "file", status: "fail", diagnostics });
  }
  return { files: reports.map((report) => path.resolve(report.name)), tests };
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
  const { project, copy, members } = variant;
  const ran = new Set<string>();
  const tests: TestResult[] = [];
  /** Whether vitest failed before it ran anything. */
  let isIncomplete = false;
  const isUnrun = (file: string): boolean => !ran.has(copy.placeOf(file));
  for (const member of vitestHomes(project, members)) {
    const own = testFilesOf(project, [member]);
    const installed = copy.find("vitest", member.dir);
    const vitest = installed && binOf(installed, "vitest");
    if (!vitest || (own.length > 0 && !own.some(isUnrun))) continue;
    const outcome = await runVitest(variant, member, vitest);
    for (const file of outcome.files) ran.add(file);
    isIncomplete ||= outcome.files.length === 0 && outcome.tests.length > 0;
    tests.push(...outcome.tests);
  }
  const leftOut = describeUnrun(project, members, testFilesOf(project, members).filter(isUnrun));
  return {
    tests: uniqueBy(tests, ({ id }) => id),
    scope: { leftOut, isIncomplete },
    ...(tests.length === 0 && { skip: "vitest finds no test to run" }),
  };
}
