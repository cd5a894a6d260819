// What bisect and repro work on: a path, or tests of the suite.
import { existsSync } from "node:fs";
import path from "node:path";
import { fileOfTestId } from "../config/known-issues.ts";
import { executeRun, prepareRun, type Run, type Session } from "../pipeline.ts";
import type { Cell } from "../plan/cells.ts";
import type { Selection } from "../plan/selection.ts";
import type { CellReport, Report } from "../report/format.ts";
import { RunError, UsageError } from "../support/errors.ts";
import { relativePath } from "../support/files.ts";
import { loadSubject, type Subject, type SubjectOptions } from "./subject.ts";

export function loadTarget(given: string | undefined, options: SubjectOptions): Subject {
  const { suite, selection } = options;
  const inSuite = (file: string): boolean =>
    suite.fixtures.some((fixture) => Object.values(fixture.lanes).some(({ tests }) => tests.includes(file)));
  const asTestFile = given === undefined ? "" : relativePath(suite.root, path.resolve(given));
  if (given !== undefined && existsSync(given) && !inSuite(asTestFile)) return loadSubject(given, options);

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
  return {
    path: suite.root,
    suite: { ...suite, knownIssues: [] },
    selection: { ...selection, filters, fixtures },
    warnings: [],
  };
}

export interface Failure {
  run: Run;
  report: Report;
  cell: Cell;
  outcome: CellReport;
}

/** Runs the target and returns its failing cells. `purpose` completes "so there is nothing to". */
export async function findFailures(
  target: Subject,
  session: Session,
  purpose: string,
): Promise<[Failure, ...Failure[]]> {
  const run = await prepareRun(target.suite, target.selection, session.source);
  const report = await executeRun(run, session, []);
  const [first, ...others] = run.cells.flatMap((cell) => {
    const outcome = report.cells.find(({ id, status }) => id === cell.id && status === "fail");
    return outcome ? [{ run, report, cell, outcome }] : [];
  });
  if (first) return [first, ...others];
  const broken = report.cells.find(({ status }) => status === "error");
  if (broken) throw new RunError(`${broken.id} could not run: ${broken.reason}`);
  throw new UsageError(
    `No selected cell fails, so there is nothing to ${purpose}. Name the failing one with --with and --flags.`,
  );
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
