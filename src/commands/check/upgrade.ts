import { installFor } from "../../checks/advice/install-command.ts";
import type { Trial } from "../../checks/advice/remedies.ts";
import { mayComeFromApi } from "../../checks/advice/types/codes.ts";
import { axisValue } from "../../checks/cells/axes.ts";
import { type Judgement, judge, shortfallOf } from "../../checks/cells/judge.ts";
import { describeKnownIssue } from "../../checks/cells/known-issues.ts";
import { executeRun, type Run, type Session } from "../../checks/cells/run.ts";
import { narrowedSchemas } from "../../checks/project/components.ts";
import type { ProjectCell } from "../../checks/project/setting.ts";
import type { Advice } from "../../model/records/advice.ts";
import type { CellReport, Report } from "../../model/report.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { describePins } from "../../suite/plan/pins.ts";
import { mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { listed, shellCommand } from "../../support/text.ts";
import type { Input, ProjectInput } from "../inputs/input.ts";
import { changesWithLeads } from "./leads.ts";
import { planUpgrade, type Upgrade } from "./plan-upgrade.ts";
import { issuesResembled } from "./resemblance.ts";

interface CheckOptions {
  regressionsOnly?: boolean;
  advice?: boolean;
}

interface Checking {
  input: Input;
  project: ProjectInput;
  session: Session;
  rerun: string[];
}

/** Runs an input. A project's report also says what changes from its present versions and options. */
export async function checkInput(
  input: Input,
  session: Session,
  rerun: string[],
  options: CheckOptions = {},
): Promise<Report> {
  const { project } = input;
  if (!project && options.regressionsOnly)
    throw new UsageError("--regressions-only needs a project, which has a baseline. Remove it.");
  const run = await input.prepare(input.selection);
  run.warnings.push(...input.warnings);
  if (project) return checkUpgrade(run, { input, project, session, rerun }, options);
  const cells = uniqueBy([...((await input.moreCells?.()) ?? []), ...run.cells], ({ id }) => id);
  const report = await executeRun({ ...run, cells }, session, rerun);
  const judged = (await input.judge?.(report)) ?? report;
  const issues = issuesResembled(judged.cells, input);
  return issues.length > 0 ? { ...judged, knownIssues: issues, resembles: issues.map(({ id }) => id) } : judged;
}

function trialIn({ input, project, session, rerun }: Checking, judged: (report: CellReport) => Judgement): Trial {
  return async (versions, line) => {
    session.progress.say(
      `Trying ${line?.commands.map(shellCommand).join(" && ") ?? describePins(mapValues(versions, (version) => ({ version })))}`,
    );
    const overrides = { ...project.baseline.overrides, ...mapValues(versions, (version) => [version]) };
    const tried = await input.prepare({ ...project.baseline, overrides });
    const [first] = tried.cells as ProjectCell[];
    if (line && first) installFor(tried.cells, first, project.setting.project, line);
    const progress = { ...session.progress, expect() {}, finished() {} };
    const { cells } = await executeRun(tried, { ...session, progress }, rerun);
    return { judgements: cells.map(judged), installation: first && project.resultOf(first)?.installation };
  };
}

/** Errors that the upgrade ends are explained too, since that tells why it is worth it. */
async function culpritsOf(
  { last, heads, bases }: Upgrade,
  { cells }: Report,
  { project, session }: Checking,
): Promise<Advice["culprits"]> {
  for (const cell of [last, ...heads, ...bases]) {
    const errors = cells.find(({ id }) => id === cell?.id)?.tests.flatMap(({ diagnostics }) => diagnostics) ?? [];
    if (!errors.some(mayComeFromApi)) continue;
    const { diagnose } = await import("../../checks/advice/types/diagnose.ts");
    return diagnose(project.setting, cell as ProjectCell, errors, session).catch(() => []);
  }
  return [];
}

async function checkUpgrade(
  run: Run,
  checking: Checking,
  { regressionsOnly = false, advice: advises = true }: CheckOptions,
): Promise<Report> {
  const { input, project, session, rerun } = checking;
  const [{ suite }, { setting }] = [input, project];
  const started = performance.now();
  const upgrade = planUpgrade(run.cells, (await input.prepare(project.baseline)).cells);
  const { heads, bases, changed, last, isOfLast } = upgrade;
  const extra = bases.filter((cell) => !heads.includes(cell));
  if (last && !session.executesNothing) installFor(changed.filter(isOfLast), last as ProjectCell, setting.project);
  const adviser = advises && last ? await project.adviserFor(last) : undefined;
  const whole = await executeRun({ ...run, cells: [...extra, ...heads] }, session, [...rerun, "--no-advice"]);
  const among = (some: Cell[]): CellReport[] => whole.cells.filter(({ id }) => some.some((cell) => cell.id === id));
  const rawBase = among(bases);
  // The compiler's error at one place is the same error, however a release words it.
  const judged = (report: CellReport): Judgement =>
    judge(rawBase.find(({ lane }) => lane === report.lane) ?? report, report, { wording: false });
  const baseCells = rawBase.map((report) => judged(report).head);
  const judgements = among(heads).map(judged);
  const compared = { cells: [...bases, ...heads], rawBase, judgements };
  const { changes, bisect } = changesWithLeads(compared, suite.knownIssues, project, rerun);

  const hasOwnFlags = heads.every(({ compilerOptions = {} }) => Object.keys(compilerOptions).length === 0);
  const resembled = suite.knownIssues.filter(({ id }) => changes.some(({ resembles }) => resembles === id));
  const { installation } = (last && project.resultOf(last)) ?? {};
  const advised = await adviser?.({
    judgements: judgements.filter(({ head }) => isOfLast(head)),
    installation,
    resembled: resembled.find(({ id }) => changes.some((each) => each.kind === "regression" && each.resembles === id)),
    trial: hasOwnFlags ? trialIn(checking, judged) : undefined,
  });

  const today = bases.find(({ lane }) => lane === last?.lane);
  const results = [today, last].map((cell) => cell && project.resultOf(cell));
  const { schemas = [], gaps: unjudged = [] } = last
    ? await narrowedSchemas(results, last as ProjectCell, setting, session)
    : {};
  const culprits = advises ? await culpritsOf(upgrade, whole, checking) : [];
  const lasting = issuesResembled(
    judgements.map(({ head }) => head),
    input,
  ).filter(({ id }) => !resembled.some((each) => each.id === id));
  const options = unique(heads.flatMap(({ compilerOptions = {} }) => Object.keys(compilerOptions)));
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
        hasUpgrade: heads.some((cell) => !bases.includes(cell)),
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
