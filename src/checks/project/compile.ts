// The types lane of a project: its own compilers on its own tsconfigs, as `tsc -p` and `tsc -b` would run them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { commandOf } from "../../engine/compilers/native.ts";
import { type InstalledPackage, packageAt } from "../../engine/installs/installed-packages.ts";
import type { Diagnostic } from "../../model/report.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { isCode } from "../../suite/fixtures.ts";
import { isForeignFile } from "../../suite/known-issues.ts";
import { fromRegistry, type Pin } from "../../suite/plan/pins.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { formatJson } from "../../support/files.ts";
import { isInside } from "../../support/paths.ts";
import { indent, lastLines } from "../../support/text.ts";
import { parse } from "../../support/typescript-parser.ts";
import type { CellResult, TestResult } from "../cells/lane.ts";
import type { Runner } from "../cells/run-cells.ts";
import { probeLibrary } from "./probe.ts";
import { type Checker, frameworkChecker, isFrameworkFile, tscChecker } from "./tools/checkers.ts";
import { lintFunctions } from "./tools/eslint.ts";
import { runTool } from "./tools/run-tool.ts";
import { type Compilation, compilationsOf, compilerOf, entryTsconfigs, ownerOf, parseTsconfig } from "./tsconfigs.ts";
import { unseenUsers } from "./unseen.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

export interface Compiling {
  /** In place of every tsconfig that would be found. */
  tsconfig: string | undefined;
  /** Changes to each tsconfig's options. */
  changes: CompilerOptions;
  /** For functions that no tsconfig has. */
  defaultOptions: CompilerOptions;
  /** In place of the project's own. */
  forced: InstalledPackage | undefined;
  /** For a member that has no compiler. */
  fallback(): Promise<InstalledPackage>;
}

interface Compiled {
  tsconfig: string;
  files: string[];
  diagnostics: Diagnostic[];
  /** Why types went unchecked. */
  obstacle: string | undefined;
  /** Why a part of what was asked for did not apply. */
  caveat?: string | undefined;
}

export const compilerFrom = async (pin: Pin, { installer }: Runner): Promise<InstalledPackage> =>
  packageAt(
    path.join((await installer.ensure({ typescript: pin })).dir, "node_modules", "typescript"),
  ) as InstalledPackage;

/** Its output goes to a folder of the copy. Without one it would land among the sources, where nobody wants it. */
function emits({ options, isNeeded }: Compilation, { copy }: UpgradedCopy): boolean {
  const places = [options.outDir, options.declarationDir, options.outFile, options.tsBuildInfoFile].filter(
    (each) => typeof each === "string",
  );
  const hasFolder = [options.outDir, options.declarationDir, options.outFile].some(Boolean);
  return (
    options.noEmit !== true &&
    (hasFolder || isNeeded) &&
    places.every((place) => isInside(copy.base, path.resolve(place)))
  );
}

function obstacleOf(diagnostics: Diagnostic[], tsconfig: string, { stopsAtSyntax }: Checker): string | undefined {
  if (
    diagnostics.length > 0 &&
    diagnostics.every(({ file }) => file === tsconfig || !(isCode(file) || isFrameworkFile(file)))
  )
    return "the compiler refuses its options";
  if (!stopsAtSyntax) return undefined;
  const suspect = diagnostics.every(({ code }) => /^TS(1\d{3}|1[78]\d{3}|2657|2809|8\d{3})$/.test(code))
    ? diagnostics[0]?.file
    : undefined;
  const source = suspect && isCode(suspect) ? parse(suspect, readFileSync(suspect, "utf8")) : {};
  // Our parser may be newer than their compiler, and accept a library that it does not.
  const isSyntax =
    Object(source).parseDiagnostics?.length > 0 ||
    (suspect && diagnostics.some(({ code }) => /^TS(1005|1128|1139)$/.test(code)));
  return isSyntax ? "a syntax error stops the compiler" : undefined;
}

export async function compile(
  target: UpgradedCopy,
  compilation: Compilation,
  compiling: Pick<Compiling, "changes" | "forced" | "fallback">,
): Promise<Compiled> {
  const { project, copy, home, runner } = target;
  const { file: tsconfig, references } = compilation;
  const original = path.join(project.sources.base, path.relative(copy.base, tsconfig));
  const member = ownerOf(project, original) ?? project.main;
  const own = compilerOf(copy, member, path.dirname(original) === member.functionsDir);
  const trusted = runner.executesNothing
    ? own?.name === "typescript" && (await compilerFrom(fromRegistry(own), runner))
    : own;
  const compiler = compiling.forced ?? (trusted || (await compiling.fallback()));
  const isChanged = Object.keys(compiling.changes).length > 0;
  const used = isChanged ? `${tsconfig}.${path.basename(home)}.json` : tsconfig;
  if (isChanged) {
    const changed = {
      extends: `./${path.basename(tsconfig)}`,
      compilerOptions: compiling.changes,
      references: references.map((each) => ({ path: each })),
    };
    writeFileSync(used, formatJson(changed));
  }

  const framework = runner.executesNothing ? undefined : frameworkChecker(target, member, tsconfig);
  const checker = framework ?? tscChecker("tsc", commandOf(compiler.dir));
  const options = { ...compilation.options, ...compiling.changes };
  const keepsState = options.incremental || options.composite;
  const output = emits(compilation, target)
    ? []
    : [
        "--noEmit",
        ...(options.emitDeclarationOnly ? ["--emitDeclarationOnly", "false"] : []),
        ...(keepsState ? ["--tsBuildInfoFile", `${used}.${path.basename(home)}.tsbuildinfo`] : []),
      ];
  const [cwd, name] = [path.dirname(tsconfig), `${checker.name} on ${target.local.path(tsconfig)}`];
  const env = { NODE_OPTIONS: `--max-old-space-size=${runner.limits.memoryMegabytes} --max-semi-space-size=64` };
  const { ok, stdout, stderr } = await runTool(target, { name, command: checker.command(used, output), cwd, env });
  const read = checker.read(stdout, cwd);
  const diagnostics = (read?.diagnostics ?? []).map((each) =>
    each.file === "" || each.file === used ? { ...each, file: tsconfig } : each,
  );
  if (!read || (!ok && diagnostics.length === 0)) {
    const cause = /out of memory/i.test(stderr)
      ? " It ran out of memory: raise --memory."
      : `\n${indent(lastLines(stderr || stdout, 6))}`;
    throw new RunError(`${name} crashed.${cause}`);
  }
  if (ok && read.files.length === 0 && parseTsconfig(tsconfig, []).fileNames.length > 0)
    throw new RunError(`${name} ended without checking a file.`);
  // A tsconfig that others only extend may have no files.
  if (diagnostics.length === 1 && diagnostics[0]?.code === "TS18003")
    return { tsconfig, files: [], diagnostics: [], obstacle: undefined };
  const files = read.files.filter((file) => isInside(copy.base, file) && !isForeignFile(target.local.path(file)));
  const early = obstacleOf(diagnostics, tsconfig, checker);
  const isOther = compiling.forced && compiling.forced.version !== copy.find("typescript", member.dir)?.version;
  const caveat = framework && isOther ? `${framework.name} ran on the project's own TypeScript` : undefined;
  return { tsconfig, files, diagnostics, obstacle: options.noCheck ? "it sets noCheck" : early, caveat };
}

/** Those that write, and that nothing needs, go last and alone, so that no other sees their output come and go. */
async function compileAll(
  target: UpgradedCopy,
  compilations: Compilation[],
  compiling: Compiling,
): Promise<Compiled[]> {
  const results: Compiled[] = [];
  const one = (compilation: Compilation): Promise<Compiled> => compile(target, compilation, compiling);
  for (const each of compilations.filter(({ isNeeded }) => isNeeded)) results.push(await one(each));
  const others = compilations.filter(({ isNeeded }) => !isNeeded);
  results.push(...(await Promise.all(others.filter((each) => !emits(each, target)).map(one))));
  for (const each of others.filter((one) => emits(one, target))) results.push(await one(each));
  return results;
}

export function planCompilations(
  { project, copy, members }: UpgradedCopy,
  tsconfig: string | undefined,
): Compilation[] {
  // A workspace's root often holds options for its members to extend, and compiles nothing itself.
  const isBase = (file: string): boolean => {
    const member = project.members.find(({ dir }) => path.join(copy.placeOf(dir), "tsconfig.json") === file);
    return (
      !tsconfig &&
      member?.dir === project.root &&
      project.members.length > 1 &&
      !member.functionsDir &&
      !/\btsc\b/.test(Object.values(member.manifest.scripts ?? {}).join())
    );
  };
  return compilationsOf((tsconfig ? [tsconfig] : entryTsconfigs(project, members)).map(copy.placeOf), isBase);
}

/** Writes one for each functions folder that has none. Those of a library are its component's. */
export function defaultTsconfigs({ project, copy, members }: UpgradedCopy, options: CompilerOptions): Compilation[] {
  return members.flatMap(({ dir, manifest, functionsDir: own }) => {
    const isDefinition = (file: string): boolean => isInside(dir, file) && path.basename(file) === "convex.config.ts";
    const definition = manifest.peerDependencies?.convex && project.sources.files.find(isDefinition);
    const functionsDir = own ?? (definition && path.dirname(definition));
    const folder = functionsDir && copy.placeOf(functionsDir);
    if (!folder || existsSync(path.join(folder, "tsconfig.json"))) return [];
    const file = path.join(folder, "tsconfig.default.json");
    if (!existsSync(file))
      writeFileSync(file, formatJson({ compilerOptions: options, exclude: ["_generated", "**/*.test.*"] }));
    return { file, options, references: [], isNeeded: false };
  });
}

export function writesOutput(target: UpgradedCopy, tsconfig: string | undefined): boolean {
  return planCompilations(target, tsconfig).some((each) => emits(each, target));
}

export async function compileProject(target: UpgradedCopy, compiling: Compiling): Promise<CellResult> {
  const { members } = target;
  const results = await compileAll(target, planCompilations(target, compiling.tsconfig), compiling);
  for (const each of compiling.tsconfig ? [] : defaultTsconfigs(target, compiling.defaultOptions)) {
    const isCovered = results.some(({ files }) => files.some((file) => isInside(path.dirname(each.file), file)));
    if (!isCovered) results.push(await compile(target, each, compiling));
  }

  const { diagnostic: localize, path: nameOf } = target.local;
  const all = results.flatMap(({ tsconfig, diagnostics }) =>
    diagnostics.map((each) => ({ ...localize(each), tsconfig: nameOf(tsconfig) })),
  );
  const byFile = Map.groupBy(
    uniqueBy(all, ({ file, line, column, code }) => `${file} ${line} ${column} ${code}`),
    ({ file }) => file,
  );
  const checked = new Set(results.flatMap(({ files, obstacle }) => (obstacle ? [] : files.map(nameOf))));
  const compiled = new Set(results.flatMap(({ files }) => files));
  const tests = unique([...[...compiled].map(nameOf), ...byFile.keys()])
    .sort()
    .map((id): TestResult => {
      const diagnostics = byFile.get(id) ?? [];
      if (diagnostics.length > 0 || checked.has(id))
        return { id, kind: "file", status: diagnostics.length > 0 ? "fail" : "pass", diagnostics };
      return { id, kind: "file", status: "skip", reason: "not checked, since the compiler stopped early", diagnostics };
    });

  const missed = unseenUsers(target, compiled);
  const compileCalls = async (file: string): Promise<Diagnostic[]> =>
    (await compile(target, { file, options: {}, references: [], isNeeded: false }, { ...compiling, changes: {} }))
      .diagnostics;
  const probed = compiling.tsconfig
    ? []
    : await Promise.all(
        members.flatMap((member) => [probeLibrary(target, member, compileCalls), lintFunctions(target, member)]),
      );
  const said = (reason: "obstacle" | "caveat"): string[] =>
    results.flatMap((each) => (each[reason] ? `The types of ${nameOf(each.tsconfig)}: ${each[reason]}.` : []));
  return {
    tests: [...tests, ...probed.flatMap((each) => each.tests)],
    gaps: [...said("obstacle"), ...probed.flatMap(({ gaps = [] }) => gaps)],
    scope: {
      tsconfigs: results
        .filter(({ files, obstacle }) => files.length > 0 && !obstacle)
        .map(({ tsconfig }) => nameOf(tsconfig))
        .sort(),
      leftOut: [...probed.flatMap(({ scope }) => scope?.leftOut ?? []), ...said("caveat"), ...missed],
    },
  };
}
