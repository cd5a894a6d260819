// Folds a report into what a reader needs: each failure once, however many cells have it.

import { describeAffected } from "../checks/cells/axes.ts";
import { type CellReport, type Diagnostic, type Status, statuses, type TestReport } from "../model/report.ts";
import { isForeignFile } from "../suite/known-issues.ts";
import { groupsOf, remember } from "../support/collections.ts";
import { count, linesOf, shellCommand } from "../support/text.ts";

export interface Section {
  title: string;
  lines: string[];
}

export interface Occurrence {
  cell: CellReport;
  test: TestReport;
}

export interface Finding {
  /** As it is in the first cell. */
  test: TestReport;
  cells: CellReport[];
  where: string;
  rerun: string;
}

export function occurrencesOf(cells: CellReport[]): Occurrence[] {
  return cells.flatMap((cell) => cell.tests.map((test) => ({ cell, test })));
}

/** Compilers word one error differently, so theirs count as the same by position and code. */
export function failureKey({ status, knownIssue, diagnostics }: TestReport): string {
  const keyOf = ({ file, line, code, message, differences }: Diagnostic): unknown[] =>
    code === "codegen"
      ? [linesOf(message)[0]]
      : differences || !code.startsWith("TS")
        ? [file, line, message]
        : [file, line, code];
  return JSON.stringify([status, knownIssue, diagnostics.map(keyOf)]);
}

export function rerunCommand(command: string[], cell: CellReport, test?: TestReport): string {
  const filter = test && test.kind !== "file" ? [test.id] : [];
  return shellCommand([...command, ...cell.rerun, ...filter]);
}

/** Groups the `selected` occurrences. `cells` are all that ran, from which the affected ones are told apart. */
export function groupFindings(selected: Occurrence[], cells: CellReport[], command: string[]): Finding[] {
  const ids = new Set(selected.map(({ test }) => test.id));
  const ran = Map.groupBy(
    occurrencesOf(cells).filter(({ test }) => ids.has(test.id) && test.status !== "skip"),
    ({ test }) => test.id,
  );
  const descriptions = new Map<string, string>();
  return groupsOf(selected, ({ test }) => test.id + failureKey(test)).map((group) => {
    const [{ cell, test }] = group;
    const affected = group.map((each) => each.cell);
    // A library's file or a finding has an entry only where it fails, so every cell of the lane is a peer.
    const peers =
      isForeignFile(test.id) || test.kind === "finding"
        ? cells.filter(
            (other) =>
              other.lane === cell.lane &&
              other.tests.length > 0 &&
              (test.kind !== "finding" || other.fixture === cell.fixture),
          )
        : (ran.get(test.id) ?? []).map((each) => each.cell);
    const key = JSON.stringify([affected, peers].map((some) => some.map(({ id }) => id)));
    const where = remember(descriptions, key, () => describeAffected(affected, peers));
    return { test, cells: affected, where, rerun: rerunCommand(command, cell, test) };
  });
}

/** Cells that could not run, and have no test that says why. By cause. */
export function cellErrorsOf(cells: CellReport[]): { reason: string; cells: [CellReport, ...CellReport[]] }[] {
  const broken = cells.filter(
    (cell) => cell.status === "error" && !cell.tests.some(({ status }) => status === "error"),
  );
  return groupsOf(broken, (cell) => cell.reason ?? "").map((group) => ({
    reason: group[0].reason ?? "",
    cells: group,
  }));
}

export function tally(items: { status: Status }[], noun: string): string {
  const parts = statuses.flatMap((status) => {
    const amount = items.filter((item) => item.status === status).length;
    return amount > 0 ? [`${amount} ${status}`] : [];
  });
  return `${count(items.length, noun)}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}`;
}

/** The entries that count as tests. A file's entry counts only when it has something to say. */
export function countedTests(cells: CellReport[]): TestReport[] {
  return cells.flatMap((cell) => cell.tests.filter((test) => test.kind !== "file" || test.status !== "pass"));
}
