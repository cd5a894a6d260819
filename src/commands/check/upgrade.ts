import { installFor } from "../../checks/advice/install-command.ts";
import type { Trial } from "../../checks/advice/remedies.ts";
import { mayComeFromApi } from "../../checks/advice/types/codes.ts";
import { axisValue } from "../../checks/cells/axes.ts";
import { type Judgement, judge, shortfallOf } from "../../checks/cells/judge.ts";
import { describeKnownIssue, resembledIssue } from "../../checks/cells/known-issues.ts";
import { executeRun, type Session } from "../../checks/cells/run.ts";
import { narrowedSchemas } from "../../checks/project/components.ts";
import type { ProjectCell } from "../../checks/project/setting.ts";
import type { CellReport, Change, Report } from "../../model/report.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { describePins, identityOf } from "../../suite/plan/pins.ts";
import { mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { listed, shellCommand } from "../../support/text.ts";
import type { Input, ProjectInput } from "../inputs/input.ts";
import { issuesResembled } from "./resemblance.ts";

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
  return ["bisect", path, ...shared, "--package", name, "--good", good, "--bad", pin.version];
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
    const judged = (await input.judge?.(report)) ?? report;
    const issues = issuesResembled(judged.cells, input);
    return issues.length > 0 ? { ...judged, knownIssues: issues, resembles: issues.map(({ id }) => id) } : judged;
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
  const { setting } = project;
  const isOfLast = ({ packages, typescript }: Cell | CellReport): boolean =>
    Object.entries(packages).every(([name, version]) => (last?.packages[name] ?? version) === version) &&
    [null, last?.typescript].includes(typescript);
  if (last && !session.executesNothing) installFor(changed.filter(isOfLast), last as ProjectCell, setting.project);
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
      if (!before || !after) return change;
      if (change.kind === "fix") {
        const failure = rawBase.find(({ id }) => id === before.id)?.tests.find(({ id }) => id === change.test);
        const resembles = failure && resembledIssue(failure, after, before, suite.knownIssues)?.id;
        return { ...change, ...(resembles && { resembles }) };
      }
      const test = head.tests.find(({ id }) => id === change.test);
      const resembles = test && resembledIssue(test, before, after, suite.knownIssues)?.id;
      if (!resembles) bisect ??= bisectArguments(after, before, project, rerun);
      return { ...change, ...(resembles && { resembles }) };
    }),
  );

  const trial: Trial = async (versions, line) => {
    session.progress.say(
      `Trying ${line?.commands.map(shellCommand).join(" && ") ?? describePins(mapValues(versions, (version) => ({ version })))}`,
    );
    const overrides = { ...project.baseline.overrides, ...mapValues(versions, (version) => [version]) };
    const tried = await input.prepare({ ...project.baseline, overrides });
    const [first] = tried.cells as ProjectCell[];
    if (line && first) installFor(tried.cells, first, setting.project, line);
    const progress = { ...session.progress, expect() {}, finished() {} };
    const { cells } = await executeRun(tried, { ...session, progress }, rerun);
    return { judgements: cells.map(judged), installation: first && project.resultOf(first)?.installation };
  };
  const hasOwnFlags = run.cells.every(({ compilerOptions = {} }) => Object.keys(compilerOptions).length === 0);
  const resembled = suite.knownIssues.filter(({ id }) => changes.some(({ resembles }) => resembles === id));
  const { installation } = (last && project.resultOf(last)) ?? {};
  const advised = await adviser?.({
    judgements: judgements.filter(({ head }) => isOfLast(head)),
    installation,
    resembled: resembled.find(({ id }) => changes.some((each) => each.kind === "regression" && each.resembles === id)),
    trial: hasOwnFlags ? trial : undefined,
  });

  const today = bases.find(({ lane }) => lane === last?.lane);
  const results = [today, last].map((cell) => cell && project.resultOf(cell));
  const { schemas = [], gaps: unjudged = [] } = last
    ? await narrowedSchemas(results, last as ProjectCell, setting, session)
    : {};
  // Errors that the upgrade ends are explained too, since that tells why it is worth it.
  const troubled = [last, ...run.cells, ...bases].flatMap((cell) => {
    const errors = whole.cells.find(({ id }) => id === cell?.id)?.tests.flatMap(({ diagnostics }) => diagnostics) ?? [];
    return advises && errors.some(mayComeFromApi) ? { cell: cell as ProjectCell, errors } : [];
  })[0];
  const culprits =
    troubled &&
    (await (
      await import("../../checks/advice/types/diagnose.ts")
    )
      .diagnose(setting, troubled.cell, troubled.errors, session)
      .catch(() => []));
  const lasting = issuesResembled(
    judgements.map(({ head }) => head),
    input,
  ).filter(({ id }) => !resembled.some((each) => each.id === id));
  const options = unique(run.cells.flatMap(({ compilerOptions = {} }) => Object.keys(compilerOptions)));
  const { conflict, error, refusals = [] } = installation ?? {};
  const unasked = error && session.offline ? ["Whether the upgrade installs, as --offline asks."] : [];
  const gaps = [...project.gaps, ...unjudged];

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
    knownIssues: [...resembled.map((issue) => describeKnownIssue(issue, suite.flagSets)), ...lasting],
    ...(lasting.length > 0 && { resembles: lasting.map(({ id }) => id) }),
    otherKnownIssues: undefined,
    timing: { ...whole.timing, seconds: Math.round(performance.now() - started) / 1000 },
    comparison: {
      base: `the project today (${versions.join(", ")})`,
      baseCells,
      changes,
      project: {
        hasUpgrade: run.cells.some((cell) => !bases.includes(cell)),
        regressionsOnly,
        ...(changed.length === 0 && options.length > 0 && { flags: listed(options, 3) }),
        ...(installation && { install: { conflict, refusals, ...(!session.offline && { error }) } }),
        ...(schemas.length > 0 && { schemas }),
        leftOut: [...gaps, ...project.leftOut, ...unasked],
        ...(gaps.length > 0 && { gaps }),
        bisect,
        advice: culprits?.[0] ? { notes: [], causes: [], ...advised?.advice, culprits } : advised?.advice,
      },
    },
  };
}
