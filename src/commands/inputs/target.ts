// What bisect and repro work on: a path, or tests of the suite.
import { existsSync } from "node:fs";
import path from "node:path";
import { executeRun, type FixtureRun, prepareRun, type Session } from "../../checks/cells/run.ts";
import type { CellReport, Report } from "../../model/report.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { relativePath } from "../../support/files.ts";
import { checkInput } from "../check/upgrade.ts";
import { fixtureInput, type Input, type InputOptions } from "./input.ts";
import { loadInput } from "./load.ts";

export async function loadTarget(given: string | undefined, options: InputOptions, session: Session): Promise<Input> {
  const { suite, selection } = options;
  const inSuite = (file: string): boolean =>
    suite.fixtures.some((fixture) => Object.values(fixture.lanes).some(({ tests }) => tests.includes(file)));
  const asTestFile = given === undefined ? "" : relativePath(suite.root, path.resolve(given));
  if (given !== undefined && existsSync(given) && !inSuite(asTestFile)) return loadInput(given, options, session);

  const file = fileOfTestId(given ?? "");
  const looksLikePath =
    /\.[cm]?[jt]sx?$|^[./~]/.test(file) &&
    !suite.fixtures.some(({ files }) => Object.keys(files).some((each) => each.includes(file)));
  if (looksLikePath && !inSuite(asTestFile))
    throw new UsageError(`${given} is neither a path nor a test of the suite. Check its spelling.`);
  const filters = given === undefined ? [] : [inSuite(asTestFile) ? asTestFile : given];
  // A test's fixture may be outside the profile.
  const owners = suite.fixtures.filter(({ files }) => Object.hasOwn(files, fileOfTestId(filters[0] ?? "")));
  const fixtures = selection.fixtures.length > 0 ? selection.fixtures : owners.map(({ name }) => name);
  const input = fixtureInput(suite.root, { ...suite, knownIssues: [] }, { ...selection, filters, fixtures }, session);
  return { ...input, knownIssues: suite.knownIssues };
}

export interface Failure {
  run: FixtureRun;
  report: Report;
  cell: Cell;
  outcome: CellReport;
}

/** A project cannot be shrunk or exported whole, so its first regression, or else its first failure, is cut out of it. */
export async function standalone(target: Input, session: Session, purpose: string): Promise<Input> {
  if (!target.project) return target;
  const report = await checkInput(target, session, ["check", target.path], { advice: false });
  const regressions = report.comparison?.changes.filter(({ kind }) => kind === "regression") ?? [];
  const outcome =
    report.cells.find(({ id }) => id === regressions[0]?.cell) ?? report.cells.find(({ status }) => status === "fail");
  const cell = (await target.prepare(target.selection)).cells.find(({ id }) => id === outcome?.id);
  if (!outcome || !cell) throw nothingFails(report, purpose);
  const isWanted = (id: string): boolean => regressions.length === 0 || regressions.some(({ test }) => test === id);
  const failing = outcome.tests.filter(({ id, status }) => status === "fail" && isWanted(id));
  const part = await target.project.extract(cell, failing);
  const alone = await executeRun(await part.prepare(part.selection), session, []);
  const codesOf = (tests: CellReport["tests"]): Set<string> =>
    new Set(tests.flatMap(({ diagnostics }) => diagnostics.map(({ code }) => code)));
  if (!codesOf(failing).isDisjointFrom(codesOf(alone.cells.flatMap(({ tests }) => tests))))
    return { ...part, warnings: target.warnings, knownIssues: target.knownIssues };
  const cause =
    alone.cells.find(({ status }) => status === "error")?.reason ??
    "It may depend on the project's vitest configuration, patches or copies of a package.";
  throw new RunError(`${failing[0]?.id} does not fail in the same way apart from the project. ${cause}`);
}

function nothingFails({ cells }: Report, purpose: string): Error {
  const broken = cells.find(({ status }) => status === "error");
  if (broken) return new RunError(`${broken.id} could not run: ${broken.reason}`);
  return new UsageError(
    `No selected cell fails, so there is nothing to ${purpose}. Name the failing one with --with and --flags.`,
  );
}

/** Runs the target and returns its failing cells. `purpose` completes "so there is nothing to". */
export async function findFailures(target: Input, session: Session, purpose: string): Promise<[Failure, ...Failure[]]> {
  const run = await prepareRun(target.suite, target.selection, session.source);
  const report = await executeRun(run, session, []);
  const [first, ...others] = run.cells.flatMap((cell) => {
    const outcome = report.cells.find(({ id, status }) => id === cell.id && status === "fail");
    return outcome ? [{ run, report, cell, outcome }] : [];
  });
  if (first) return [first, ...others];
  throw nothingFails(report, purpose);
}

/** The selection of one cell's fixture, lane, flags and compiler. Its packages still follow `overrides`. */
export function narrowedTo(cell: Cell, selection: Selection, overrides: Selection["overrides"]): Selection {
  const compiler = cell.tool.typescript;
  return {
    ...selection,
    fixtures: [cell.fixture],
    lanes: [cell.lane],
    flags: cell.flags ? [cell.flags] : [],
    overrides: {
      ...selection.overrides,
      ...(compiler && { typescript: [compiler.source?.spec ?? compiler.version] }),
      ...overrides,
    },
  };
}
