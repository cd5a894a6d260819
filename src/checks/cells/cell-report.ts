import { statusOrder } from "../../../templates/html/square.js";
import type { CellReport, Status, TestReport } from "../../model/report.ts";
import { fileOfTestId, type KnownIssue } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { matchesFilters } from "../../suite/plan/filters.ts";
import { mapValues, unique } from "../../support/collections.ts";
import { applyKnownIssues } from "./known-issues.ts";
import type { CellResult } from "./lane.ts";

export function worstStatus(statuses: Status[]): Status {
  return statusOrder.find((status) => statuses.includes(status)) ?? "skip";
}

export function isUnexpected(status: Status): boolean {
  return status === "fail" || status === "stale" || status === "error";
}

export interface Judging {
  knownIssues: KnownIssue[];
  filters: string[];
  /** The arguments, other than a cell's own axes, that shaped the run. They start with the command. */
  rerun: string[];
}

/** The fields of a cell's report that are known before it runs. */
export function describeCell(cell: Cell, rerun: string[]): Omit<CellReport, "status" | "tests"> {
  const { typescript: _compiler, ...packages } = cell.axes;
  const sources = Object.entries(cell.axes).flatMap(([name, { source }]) =>
    source ? [[name, { spec: source.spec, digest: source.digest }]] : [],
  );
  const axes = Object.entries(cell.axes)
    .filter(([, pin]) => !pin.alias)
    .flatMap(([name, pin]) => ["--with", `${name}@${pin.source?.spec ?? pin.version}`]);
  return {
    id: cell.id,
    lane: cell.lane,
    fixture: cell.fixture,
    packages: mapValues(packages, (pin) => pin.version),
    typescript: cell.typescript,
    flags: cell.flags,
    ...(cell.dependent && { dependent: cell.dependent }),
    ...(sources.length > 0 && { sources: Object.fromEntries(sources) }),
    ...(cell.generation && { generation: cell.generation }),
    rerun: [
      ...rerun,
      ...(cell.generation ? ["--seed", String(cell.generation.seed), "--runs", String(cell.generation.runs)] : []),
      ...(cell.dependent ? (rerun[0] === "check" ? [] : ["--dependent", cell.dependent]) : ["--fixture", cell.fixture]),
      "--lane",
      cell.lane,
      ...(cell.flags ? ["--flags", cell.flags] : []),
      ...axes,
    ],
  };
}

/** Undefined if the filters match none of the cell's tests. */
export function judgeCell(cell: Cell, result: CellResult, judging: Judging): CellReport | undefined {
  const { scope, gaps = [] } = result;
  const isIncomplete = gaps.length > 0;
  const whole = {
    ...scope,
    leftOut: [...gaps, ...(scope?.leftOut ?? [])],
    isIncomplete,
    ...(isIncomplete && { gaps }),
  };
  const described = {
    ...describeCell(cell, judging.rerun),
    ...((scope || isIncomplete) && { scope: whole }),
    ...(result.doubts?.length && { doubts: result.doubts }),
  };
  const skip = cell.skip ?? result.skip;
  if (skip) return { ...described, status: "skip", reason: skip, tests: [] };
  if (result.error) return { ...described, status: "error", reason: result.error, tests: [] };
  if (result.tests.length === 0) return { ...described, status: "error", reason: "No test ran.", tests: [] };

  const tests = applyFilters(applyKnownIssues(cell, result.tests, judging.knownIssues), judging.filters);
  if (tests.length === 0) return undefined;
  const named = tests.filter((test) => test.kind !== "file");
  // That its files compile does not make a pass of a cell whose tests were all skipped.
  const counted = named.length > 0 ? tests.filter((test) => test.kind !== "file" || test.status !== "pass") : tests;
  const status = worstStatus(counted.map((test) => test.status));
  if (status !== "skip" && status !== "error")
    return { ...described, status, tests, ...(result.constructs && { constructs: result.constructs }) };
  const reasons = unique(counted.filter((test) => test.status === status).map((test) => test.reason));
  return { ...described, status, reason: reasons.join("; "), tests };
}

/** Errors outside any test stay, since they can make a selected test pass unchecked or keep it from loading. */
function applyFilters(tests: TestReport[], filters: string[]): TestReport[] {
  const matching = new Set(tests.filter((test) => matchesFilters(filters, test.id)));
  const filesOf = (some: Iterable<TestReport>): Set<string> =>
    new Set([...some].filter((test) => test.kind !== "file").map((test) => fileOfTestId(test.id)));
  const [testFiles, selectedFiles] = [filesOf(tests), filesOf(matching)];
  const bearsOnSelection = ({ id, kind, status }: TestReport): boolean =>
    kind === "file" && isUnexpected(status) && (selectedFiles.has(id) || !testFiles.has(id));
  return tests.filter((test) => matching.has(test) || bearsOnSelection(test));
}
