// Runs the cells of a project. Those with the same packages share one copy of it.

import path from "node:path";
import { setTimeout } from "node:timers/promises";
import pLimit from "p-limit";
import { makeScratch, readAnswer, withScratch } from "../../engine/cache.ts";
import { assertionsDigest, harnessDigest } from "../../engine/harness-digest.ts";
import { createLocalizer } from "../../engine/localize.ts";
import { secondCopiesIn } from "../../engine/project/upgrade.ts";
import type { Diagnostic } from "../../model/report.ts";
import { codegenTest } from "../../suite/known-issues.ts";
import { fromRegistry, identityOf } from "../../suite/plan/pins.ts";
import { groupsOf, type NonEmpty, unique } from "../../support/collections.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { isDirectory } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { escapeRegExp } from "../../support/text.ts";
import type { CellResult, TestResult } from "../cells/lane.ts";
import type { OnResult, Runner } from "../cells/run-cells.ts";
import { storeResult } from "../cells/stored-results.ts";
import { codegenResult, codegenWarnings, doubtsIn, leftOutOf } from "../push/codegen-result.ts";
import type { Pushed } from "../push/push.ts";
import { generatedIn, restoreGenerated } from "../push/run-codegen.ts";
import { generateFromNames } from "../push/skeleton.ts";
import { generateIn } from "./codegen.ts";
import { compileProject, compilerFrom, writesOutput } from "./compile.ts";
import { upgradedCopy } from "./install.ts";
import type { ProjectCell, ProjectSetting } from "./setting.ts";
import { testProject } from "./test.ts";
import { syncFrameworks, variableNamesOf } from "./tools/sync.ts";
import { bunTestSettingsOf } from "./tools/test-runners.ts";
import { unbuiltPackages } from "./unbuilt.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

/** Each takes as much disk as the project with its packages. */
const copiesAtOnce = 2;

/** Generates as `convex dev` would. Where that stops, the project's own `_generated` serves, so that the rest can be checked. */
async function regenerate(
  { copy, members, onCore, local, runner }: UpgradedCopy,
  variables: ProjectSetting["variables"],
): Promise<{
  tests: TestResult[];
  keptGenerated: boolean;
  warnings: string[];
  gaps: string[];
  doubts: Diagnostic[];
  pushes: Record<string, Pushed>;
}> {
  const pushes: Record<string, Pushed> = {};
  const diagnostics: Diagnostic[] = [];
  const reasons: string[] = [];
  const warnings: string[] = [];
  const gaps: string[] = [];
  const doubts: Diagnostic[] = [];
  let keptGenerated = false;
  const having = members.filter(({ functionsDir }) => functionsDir);
  for (const member of having) {
    const folder = copy.placeOf(member.functionsDir ?? "");
    const before = generatedIn(copy.base);
    const hasOwn = isDirectory(path.join(folder, "_generated"));
    try {
      const convex = { version: copy.find("convex", member.dir)?.version ?? "" };
      const outcome = await onCore(async () =>
        runner.executesNothing
          ? generateFromNames(folder, await runner.installer.ensure({ convex: fromRegistry(convex) }))
          : generateIn(copy, member, { variables, timeoutSeconds: runner.limits.timeoutSeconds }),
      );
      if (outcome.pushed?.definition?.childComponents[0]) pushes[local.path(folder)] = outcome.pushed;
      const own = local.path(copy.placeOf(member.dir));
      const found = codegenResult(outcome, own, local.path(folder)).diagnostics;
      diagnostics.push(...found.map((each) => ({ ...each, message: local.text(each.message) })));
      warnings.push(...codegenWarnings(outcome, own));
      doubts.push(...doubtsIn(outcome, own));
      gaps.push(...(outcome.unchecked ?? []).map(local.text));
      warnings.push(...leftOutOf(outcome).map((each) => `Not checked: ${each}`));
      if (!outcome.failure || !hasOwn) continue;
      // Where a module throws, the others were still judged.
      if (!outcome.violations?.some(({ stopsCodegen }) => stopsCodegen))
        gaps.push(`The push rules of ${member.name}: its codegen fails.`);
    } catch (error) {
      if (!(error instanceof RunError) || !hasOwn) throw error;
      reasons.push(`The project's own _generated was kept. ${local.text(error.message).replace(/\s+/g, " ")}`);
    }
    restoreGenerated(copy.base, before);
    keptGenerated = true;
  }
  const status = reasons.length > 0 ? "error" : diagnostics.length > 0 ? "fail" : "pass";
  const test: TestResult = {
    id: codegenTest,
    kind: "file",
    status,
    ...(reasons.length > 0 && { reason: reasons.join(" ") }),
    diagnostics,
  };
  return { tests: having.length > 0 ? [test] : [], keptGenerated, warnings, gaps, doubts, pushes };
}

export async function runProjectCells(
  setting: ProjectSetting,
  cells: ProjectCell[],
  runner: Runner,
  onResult: OnResult,
): Promise<void> {
  const { project, members, tsconfig, defaultOptions, fallbackCompiler, lent, variables } = setting;
  const onCore = pLimit(runner.jobs);
  const keyOf = ({ lane, upgrades, compiler, compilerOptions, installs }: ProjectCell): string =>
    hashData([
      [harnessDigest("checks/project/run-project"), assertionsDigest(), process.versions.node, project.digest],
      [project.dir, tsconfig, defaultOptions, fallbackCompiler, lent, variables, installs, runner.executesNothing],
      [members.map(variableNamesOf), members.map(bunTestSettingsOf)],
      [lane, identityOf({ ...upgrades, ...(compiler && { typescript: compiler }) }), compilerOptions],
    ]);

  async function runLane(target: UpgradedCopy, cell: ProjectCell): Promise<CellResult> {
    if (cell.lane === "runtime") return testProject(target);
    const forced = cell.compiler && (await compilerFrom(cell.compiler, runner));
    const fallback = () => compilerFrom(fallbackCompiler, runner);
    return compileProject(target, { tsconfig, defaultOptions, changes: cell.compilerOptions ?? {}, forced, fallback });
  }

  /** Returns the cells that need a fresh copy, since this one has a compiler's output in it. */
  async function runInCopy(group: NonEmpty<ProjectCell>, scratch: string): Promise<ProjectCell[]> {
    const { installs } = group[0];
    const upgrades = installs?.pins ?? group[0].upgrades;
    const { copy, installation } = await upgradedCopy(setting, upgrades, scratch, runner, installs?.line);
    const local = createLocalizer(copy.placeOf(project.dir), [copy.base]);
    const newTarget = (): UpgradedCopy => ({
      project,
      copy,
      members,
      runner,
      onCore,
      local,
      home: makeScratch(scratch),
    });
    const warnings = secondCopiesIn(project, copy, Object.keys(upgrades));
    const unbuilt = unbuiltPackages(project, copy);
    // The packages are read while codegen runs.
    const [generated, installed] = await Promise.all([
      regenerate(newTarget(), variables),
      setTimeout(100).then(installation),
    ]);
    const unsynced = runner.executesNothing ? [] : await syncFrameworks(newTarget());

    async function runCell(cell: ProjectCell): Promise<void> {
      const [own] = await Promise.all([
        runLane(newTarget(), cell).catch((error): CellResult => ({ tests: [], error: messageOf(error) })),
        cell.alongside?.(newTarget()),
      ]);
      const tests = own.tests.length > 0 ? [...own.tests, ...generated.tests, ...unsynced] : [];
      const messages = tests.flatMap((test) => test.diagnostics.map(({ message }) => message)).join("\n");
      const missing = unbuilt
        .filter(({ name }) => new RegExp(`["'\`]${escapeRegExp(name)}["'\`/]`).test(messages))
        .map(({ advice }) => advice);
      const lacking = [...missing, ...unsynced.map(({ id }) => `The types that ${id} writes: it fails.`)];
      const result = {
        ...own,
        tests,
        warnings: [...warnings, ...generated.warnings],
        doubts: generated.doubts,
        installation: installed,
        pushes: generated.pushes,
        gaps: unique([...lacking, ...(own.gaps ?? []), ...generated.gaps]),
        scope: { leftOut: [], ...own.scope, keptGenerated: generated.keptGenerated },
      };
      // The registry may answer next time.
      if (!installed.error) storeResult(keyOf(cell), result);
      onResult(cell, result, false);
    }

    // Never together, since a test runner's plugins may write sources while the compiler reads them.
    const { types = [], runtime = [] } = Object.groupBy(group, ({ lane }) => lane);
    const writes = writesOutput(newTarget(), tsconfig);
    for (const some of writes ? [runtime, types.slice(0, 1)] : [types, runtime]) await Promise.all(some.map(runCell));
    return writes ? types.slice(1) : [];
  }

  async function runGroup(group: NonEmpty<ProjectCell>): Promise<void> {
    const [next, ...others] = await withScratch((scratch) => runInCopy(group, scratch)).catch((error) => {
      for (const cell of group) onResult(cell, { tests: [], error: messageOf(error) }, false);
      return [];
    });
    if (next) await runGroup([next, ...others]);
  }

  const pending = cells.filter((cell) => {
    const stored =
      runner.useStoredResults && !cell.problem && !cell.alongside ? readAnswer<CellResult>(keyOf(cell)) : undefined;
    if (stored || cell.problem) onResult(cell, stored ?? { tests: [], error: cell.problem }, stored !== undefined);
    return !stored && !cell.problem;
  });
  await pLimit(Math.min(runner.jobs, copiesAtOnce)).map(
    groupsOf(pending, (cell) => hashData([identityOf(cell.upgrades), cell.installs])),
    runGroup,
  );
}
