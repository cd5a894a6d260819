import path from "node:path";
import { judgeCell } from "../../checks/cells/cell-report.ts";
import { prepareRun, type Session } from "../../checks/cells/run.ts";
import { runCells } from "../../checks/cells/run-cells.ts";
import { failureKeysOfCell } from "../../checks/cells/same-failure.ts";
import { type Generated, generateFixture } from "../../checks/push/fixture-codegen.ts";
import { outlineFixture } from "../../engine/outlines.ts";
import type { CellReport } from "../../model/report.ts";
import type { Fixture } from "../../suite/fixtures.ts";
import { isCode } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { vocabularyOf } from "../../suite/suite.ts";
import { mapValues, remember, unique } from "../../support/collections.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import type { FileTree } from "../../support/files.ts";
import { count, linesOf } from "../../support/text.ts";
import type { Input } from "../inputs/input.ts";
import { type Failure, findFailures } from "../inputs/target.ts";
import { selectionWith } from "./good-release.ts";
import { shrinkByGuess } from "./guess.ts";
import { replaceFolder } from "./output-folder.ts";
import type { Draft } from "./reductions.ts";
import { shrink } from "./shrink.ts";
import { standaloneProject } from "./standalone.ts";

export interface MinimizeOptions {
  out: string;
  good: Spec[];
  seconds: number;
}

const likeness = { position: false, wording: true };

export function describeSize(files: FileTree): string {
  const code = Object.entries(files).filter(([file]) => isCode(file));
  const lines = code.reduce((sum, [, text]) => sum + linesOf(text.trimEnd()).length, 0);
  return `${count(lines, "line")} in ${count(code.length, "file")}`;
}

export function withFiles(fixture: Fixture, files: FileTree): Fixture {
  const isLeft = (file: string): boolean => Object.hasOwn(files, file);
  const lanes = mapValues(fixture.lanes, ({ tests, helpers }) => ({
    tests: tests.filter(isLeft),
    helpers: helpers.filter(isLeft),
  }));
  const functions = `${path.posix.join(fixture.projectDir, fixture.functionsDir ?? "")}/`;
  const modules = Object.keys(files).filter((file) => functions === "./" || file.startsWith(functions));
  return {
    ...fixture,
    files,
    sources: Object.keys(files),
    lanes,
    functionsDir: modules.length > 0 || fixture.generate ? fixture.functionsDir : null,
  };
}

/** Shrinks the first failure of an input into `out`, which holds the best result so far at any time. */
export async function minimize(
  input: Input,
  { out, good, seconds }: MinimizeOptions,
  session: Session,
): Promise<{ summary: string; warnings: string[] }> {
  const deadline = performance.now() + seconds * 1000;
  const failures = await findFailures(input, session, "minimize");
  if (failures[0].cell.lane === "agreement")
    throw new UsageError("A finding of the agreement lane is small already. Export it.");
  const original = failures[0].run.fixtureOf(failures[0].cell);

  const generatedByModules = new Map<string, Promise<Generated | undefined>>();

  /** The code generated for the first draft with the same files. It mostly depends on nothing else. */
  function likelyGenerated(cell: Cell, files: FileTree): Promise<Generated | undefined> {
    const key = [cell.id, ...Object.keys(files).filter((file) => /\b(import|export)\b/.test(files[file] ?? ""))].join(
      "\n",
    );
    const generate = async (): Promise<Generated> =>
      generateFixture(withFiles(original, files), await session.installer.ensure(cell.set), { needsPush: false });
    return remember(generatedByModules, key, () => generate().catch(() => undefined));
  }

  async function outcomeOf(cell: Cell, { files, options }: Draft, likely?: Generated): Promise<CellReport | undefined> {
    const generated = likely?.failure ? undefined : likely?.files;
    const fixture = outlineFixture({ ...withFiles(original, files), generated }, vocabularyOf(input.suite));
    const changed = { ...cell, compilerOptions: options };
    let report: CellReport | undefined;
    await runCells(
      [changed],
      () => fixture,
      session,
      (_cell, result) => {
        report = judgeCell(changed, result, { knownIssues: [], filters: [], rerun: [] });
      },
    );
    return report;
  }

  const draftOf = ({ cell }: Failure): Draft => ({ files: original.files, options: cell.compilerOptions ?? {} });

  /** The first failing cell that the good versions cure, with its counterpart on them. */
  async function choose(): Promise<{ failure: Failure; goodCell?: Cell; atGood: Set<string> }> {
    if (good.length === 0) return { failure: failures[0], atGood: new Set() };
    for (const failure of failures) {
      const [goodCell] = (await prepareRun(input.suite, selectionWith(failure, input, good), session.source)).cells;
      const report = goodCell && (await outcomeOf(goodCell, draftOf(failure)));
      if (!report || report.status === "error" || report.status === "skip")
        throw new RunError(`--good could not run: ${report?.reason}`);
      const atGood = failureKeysOfCell(report, likeness);
      if (!failureKeysOfCell(failure.outcome, likeness).isSubsetOf(atGood)) return { failure, goodCell, atGood };
    }
    throw new UsageError("It fails in the same way with --good. Name versions on which it passes.");
  }

  const { failure, goodCell, atGood } = await choose();
  const { cell, outcome } = failure;
  let allowed = failureKeysOfCell(outcome, likeness);
  let allowedAtGood = atGood;
  // The user's own files first: their errors are the ones that can be made small.
  const [sought = ""] = [...allowed.difference(atGood)].sort(
    (a, b) => Number(a.startsWith("node_modules/")) - Number(b.startsWith("node_modules/")),
  );
  const essential = Object.keys(original.files).filter((file) => sought.startsWith(`${file} `));
  const found = new WeakMap<Draft, [Set<string>, Set<string>]>();

  async function failsWith(
    draft: Draft,
    generatedFor?: (cell: Cell) => Promise<Generated | undefined>,
  ): Promise<boolean> {
    const report = await outcomeOf(cell, draft, await generatedFor?.(cell));
    const keys = report && failureKeysOfCell(report, likeness);
    if (!keys?.has(sought) || !keys.isSubsetOf(allowed)) return false;
    const goodReport = goodCell && (await outcomeOf(goodCell, draft, await generatedFor?.(goodCell)));
    if (goodCell && goodReport?.status !== "pass" && goodReport?.status !== "fail") return false;
    const goodKeys = goodReport ? failureKeysOfCell(goodReport, likeness) : new Set<string>();
    found.set(draft, [keys, goodKeys]);
    return goodKeys.isSubsetOf(allowedAtGood);
  }

  let warnings: string[] = [];
  function save(draft: Draft): void {
    // An error that a step has removed may not come back.
    [allowed, allowedAtGood] = found.get(draft) ?? [allowed, allowedAtGood];
    const project = standaloneProject(
      { ...cell, compilerOptions: draft.options },
      withFiles(original, draft.files),
      {},
      "check",
    );
    replaceFolder(out, project.files);
    warnings = project.warnings;
    session.progress.say(
      `${describeSize(draft.files)}, ${count(Object.keys(draft.options).length, "compiler option")}`,
    );
  }

  session.progress.say(`Minimizing in ${cell.id}\nKeeping: ${sought}`);
  save(draftOf(failure));
  // Codegen takes longer than a compilation. Earlier generated code cannot show a refused push, though.
  const seemsToFail = (draft: Draft): Promise<boolean> =>
    failsWith(draft, (each) => likelyGenerated(each, draft.files));
  const canGuess = original.functionsDir !== null && (await seemsToFail(draftOf(failure)));
  const hasTime = (): boolean => performance.now() < deadline;
  const shrinking = {
    essential,
    width: session.jobs,
    stillFails: (each: Draft) => failsWith(each),
    onSmaller: save,
    hasTime,
  };
  const { draft, finished } = await (canGuess
    ? shrinkByGuess(draftOf(failure), seemsToFail, shrinking)
    : shrink(draftOf(failure), shrinking));
  if (!finished)
    warnings.push(
      `Out of time after ${seconds} s, so it may shrink further. Minimize the result again, or raise --max-time.`,
    );
  if (allowedAtGood.size > 0)
    throw new RunError(`The result in ${out} still has other errors with --good. Fix those, then minimize it again.`);
  return {
    summary: `${describeSize(original.files)} became ${describeSize(draft.files)}`,
    warnings: unique([...input.warnings, ...warnings]),
  };
}
