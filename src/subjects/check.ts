import { codegenTest } from "../config/known-issues.ts";
import type { CellReport, Change, Report } from "../json-report/format.ts";
import { executeRun, type Session } from "../pipeline.ts";
import type { Cell } from "../plan/cells.ts";
import { isOptionalProbe } from "../project-runner/probe.ts";
import { axisValue } from "../reporters/axes.ts";
import { unique, uniqueBy } from "../support/collections.ts";
import { UsageError } from "../support/errors.ts";
import { hashData } from "../support/hash.ts";
import { linesOf } from "../support/text.ts";
import { worstStatus } from "../verdicts/cells.ts";
import { compareCells, withOnlyRegressionsFailing } from "../verdicts/compare.ts";
import { describeKnownIssue, resembledIssue } from "../verdicts/known-issues.ts";
import type { ProjectSubject, Subject } from "./subject.ts";

/** Codegen that fails before the upgrade too may need what only a deployment has. The project's own files then serve. */
function withoutOldCodegenFailure(cell: CellReport, base: CellReport[]): CellReport {
  const failureIn = ({ tests }: CellReport): string | undefined =>
    tests.find(({ id }) => id === codegenTest)?.diagnostics[0]?.message;
  const failure = failureIn(cell);
  if (!failure || !cell.scope?.keptGenerated || !base.some(failureIn)) return cell;
  const tests = cell.tests.filter(({ id }) => id !== codegenTest);
  const note = `Codegen, which fails at the baseline too, so the project's own _generated was kept: ${linesOf(failure)[0]}`;
  return {
    ...cell,
    tests,
    status: worstStatus(tests.map(({ status }) => status)),
    scope: { ...cell.scope, leftOut: [...cell.scope.leftOut, note] },
  };
}

/** The arguments that find the release behind a regression, where one package from the registry is all that changed. */
function bisectArguments(
  cell: Cell,
  base: Cell,
  project: ProjectSubject,
  [, path = "", ...shared]: string[],
): string[] | undefined {
  const changed = Object.entries(cell.axes).filter(
    ([name, pin]) => pin.source || pin.version !== base.axes[name]?.version,
  );
  const [name, pin] = changed[0] ?? [];
  const good = name && project.versionOf(name);
  if (
    !name ||
    !pin ||
    !good ||
    pin.source ||
    changed.length > 1 ||
    hashData([cell.compilerOptions]) !== hashData([base.compilerOptions])
  )
    return undefined;
  return ["bisect", path, ...shared, "--package", name, "--good", good, "--bad", pin.version, "--lane", cell.lane];
}

/** A ctx that a library refuses today was never meant to work. */
function withoutRefusedCalls(cell: CellReport, baseCells: CellReport[]): CellReport {
  const refused = baseCells.flatMap(({ tests }) =>
    tests.filter(({ id, status }) => status === "fail" && isOptionalProbe(id)),
  );
  const tests = cell.tests.filter(({ id }) => !refused.some((test) => test.id === id));
  return tests.length === cell.tests.length
    ? cell
    : { ...cell, tests, status: worstStatus(tests.map(({ status }) => status)) };
}

/** Runs a subject. A project's report also says what changes from its present versions and options. */
export async function checkSubject(
  subject: Subject,
  session: Session,
  rerun: string[],
  regressionsOnly = false,
): Promise<Report> {
  const { project, suite } = subject;
  if (!project && regressionsOnly)
    throw new UsageError("--regressions-only needs a project, which has a baseline. Remove it.");
  const run = await subject.prepare(subject.selection);
  run.warnings.push(...subject.warnings);
  if (!project) {
    const cells = uniqueBy([...((await subject.moreCells?.()) ?? []), ...run.cells], ({ id }) => id);
    const report = await executeRun({ ...run, cells }, session, rerun);
    return subject.judge?.(report) ?? report;
  }

  const baseline = await subject.prepare(project.baseline);
  const twinOf = (cell: Cell): Cell | undefined =>
    run.cells.find(
      (other) => hashData([other.id, other.compilerOptions]) === hashData([cell.id, cell.compilerOptions]),
    );
  // --set changes a cell and not its id.
  const bases = baseline.cells.map(
    (cell) =>
      twinOf(cell) ?? { ...cell, id: run.cells.some(({ id }) => id === cell.id) ? `${cell.id} today` : cell.id },
  );
  const extra = bases.filter((cell) => !run.cells.includes(cell));
  const whole = await executeRun({ ...run, cells: [...extra, ...run.cells] }, session, rerun);
  const rawBase = whole.cells.filter(({ id }) => bases.some((cell) => cell.id === id));
  const judged = whole.cells.map((cell) => withoutRefusedCalls(withoutOldCodegenFailure(cell, rawBase), rawBase));
  const among = (some: Cell[]): CellReport[] => judged.filter(({ id }) => some.some((cell) => cell.id === id));
  const [baseCells, cells] = [among(bases), among(run.cells)];

  let bisect: string[] | undefined;
  const changes = cells.flatMap((report) => {
    const base = baseCells.find(({ lane }) => lane === report.lane);
    const [before, after] = [base, report].map((each) => [...bases, ...run.cells].find(({ id }) => id === each?.id));
    if (!base || !before || !after) return [];
    // What fails at one place on both sides already fails, however its message changes.
    return compareCells(base, report, { wording: false }).map((change): Change => {
      const test = report.tests.find(({ id }) => id === change.test);
      if (change.kind === "fix") return change;
      const resembles = test && resembledIssue(test, before, after, suite.knownIssues)?.id;
      if (!resembles) bisect ??= bisectArguments(after, before, project, rerun);
      return { ...change, ...(resembles && { resembles }) };
    });
  });

  const broken = baseCells.filter((cell) => cell.status === "error" && !cells.includes(cell));
  const versions = ["convex", "typescript"].flatMap((axis) => {
    const version = baseCells.map((cell) => axisValue(cell, axis)).find(Boolean);
    return version ? [`${axis} ${version}`] : [];
  });
  return {
    ...whole,
    warnings: unique([
      ...whole.warnings,
      ...broken.map(({ id, reason }) => `The baseline ${id} could not run: ${reason}`),
    ]),
    cells:
      regressionsOnly && broken.length === 0 ? cells.map((cell) => withOnlyRegressionsFailing(cell, changes)) : cells,
    knownIssues: suite.knownIssues
      .filter(({ id }) => changes.some(({ resembles }) => resembles === id))
      .map((issue) => describeKnownIssue(issue, suite.flagSets)),
    otherKnownIssues: undefined,
    comparison: {
      base: `the project today (${versions.join(", ")})`,
      baseCells,
      changes,
      project: {
        hasUpgrade: cells.some((cell) => !baseCells.includes(cell)),
        regressionsOnly,
        leftOut: project.leftOut,
        bisect,
      },
    },
  };
}
