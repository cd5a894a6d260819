import type { Trial } from "../../checks/advice/remedies.ts";
import { axisValue } from "../../checks/cells/axes.ts";
import { type Judgement, judge, shortfallOf } from "../../checks/cells/judge.ts";
import { describeKnownIssue, resembledIssue } from "../../checks/cells/known-issues.ts";
import { executeRun, type Session } from "../../checks/cells/run.ts";
import type { CellReport, Change, Report } from "../../model/report.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { describePins, identityOf } from "../../suite/plan/pins.ts";
import { mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import type { Input, ProjectInput } from "../inputs/input.ts";

/** The arguments that find the release behind a regression, where one package from the registry is all that changed. */
function bisectArguments(
  cell: Cell,
  base: Cell,
  project: ProjectInput,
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

/** Runs an input. A project's report also says what changes from its present versions and options. */
export async function checkInput(
  input: Input,
  session: Session,
  rerun: string[],
  { regressionsOnly = false, advice: advises = true }: { regressionsOnly?: boolean; advice?: boolean } = {},
): Promise<Report> {
  const { project, suite } = input;
  if (!project && regressionsOnly)
    throw new UsageError("--regressions-only needs a project, which has a baseline. Remove it.");
  const run = await input.prepare(input.selection);
  run.warnings.push(...input.warnings);
  if (!project) {
    const cells = uniqueBy([...((await input.moreCells?.()) ?? []), ...run.cells], ({ id }) => id);
    const report = await executeRun({ ...run, cells }, session, rerun);
    return input.judge?.(report) ?? report;
  }

  const started = performance.now();
  const baseline = await input.prepare(project.baseline);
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
  // Of several upgrades, the advice is about the last.
  const packagesOf = ({ axes }: Cell): string => hashData(identityOf(axes));
  const changed = run.cells.filter((cell) => !bases.some((base) => packagesOf(base) === packagesOf(cell)));
  const last = changed.findLast(({ lane }) => lane === "types") ?? changed.findLast(({ lane }) => lane === "runtime");
  const adviser = advises && last ? await project.adviserFor(last) : undefined;
  const whole = await executeRun({ ...run, cells: [...extra, ...run.cells] }, session, [...rerun, "--no-advice"]);
  const among = (some: Cell[]): CellReport[] => whole.cells.filter(({ id }) => some.some((cell) => cell.id === id));
  const rawBase = among(bases);
  // The compiler's error at one place is the same error, however a release words it.
  const judged = (report: CellReport): Judgement =>
    judge(rawBase.find(({ lane }) => lane === report.lane) ?? report, report, { wording: false });
  const baseCells = rawBase.map((report) => judged(report).head);
  const judgements = among(run.cells).map(judged);

  let bisect: string[] | undefined;
  const changes = judgements.flatMap(({ changes: own, head }) =>
    own.map((change): Change => {
      const [before, after] = [change.baseCell, change.cell].map((id) =>
        [...bases, ...run.cells].find((cell) => cell.id === id),
      );
      if (change.kind === "fix" || !before || !after) return change;
      const test = head.tests.find(({ id }) => id === change.test);
      const resembles = test && resembledIssue(test, before, after, suite.knownIssues)?.id;
      if (!resembles) bisect ??= bisectArguments(after, before, project, rerun);
      return { ...change, ...(resembles && { resembles }) };
    }),
  );

  const trial: Trial = async (versions) => {
    session.progress.say(`Trying ${describePins(mapValues(versions, (version) => ({ version })))}`);
    const overrides = { ...project.baseline.overrides, ...mapValues(versions, (version) => [version]) };
    const tried = await input.prepare({ ...project.baseline, overrides });
    const progress = { ...session.progress, expect() {}, finished() {} };
    return (await executeRun(tried, { ...session, progress }, rerun)).cells.map(judged);
  };
  const isOfLast = ({ head }: Judgement): boolean =>
    Object.entries(head.packages).every(([name, version]) => (last?.packages[name] ?? version) === version) &&
    [null, last?.typescript].includes(head.typescript);
  const hasOwnFlags = run.cells.every(({ compilerOptions = {} }) => Object.keys(compilerOptions).length === 0);
  const resembled = suite.knownIssues.filter(({ id }) => changes.some(({ resembles }) => resembles === id));
  const advised = await adviser?.({
    judgements: judgements.filter(isOfLast),
    resembled: resembled[0],
    trial: hasOwnFlags ? trial : undefined,
  });

  const broken = baseCells.filter((cell) => cell.status === "error" && extra.some(({ id }) => id === cell.id));
  const versions = ["convex", "typescript"].flatMap((axis) => {
    const version = baseCells.map((cell) => axisValue(cell, axis)).find(Boolean);
    return version ? [`${axis} ${version}`] : [];
  });
  return {
    ...whole,
    warnings: unique([
      ...whole.warnings,
      ...(advised?.warnings ?? []),
      ...broken.map((cell) => `The baseline ${cell.id} could not run: ${shortfallOf(cell)?.reason}`),
    ]),
    cells: judgements.map(({ head, restated }) => (regressionsOnly ? restated : head)),
    knownIssues: resembled.map((issue) => describeKnownIssue(issue, suite.flagSets)),
    otherKnownIssues: undefined,
    timing: { ...whole.timing, seconds: Math.round(performance.now() - started) / 1000 },
    comparison: {
      base: `the project today (${versions.join(", ")})`,
      baseCells,
      changes,
      project: {
        hasUpgrade: run.cells.some((cell) => !bases.includes(cell)),
        regressionsOnly,
        leftOut: [...project.gaps, ...project.leftOut],
        ...(project.gaps.length > 0 && { gaps: project.gaps }),
        bisect,
        advice: advised?.advice,
      },
    },
  };
}
