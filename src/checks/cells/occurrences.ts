// Takes each failure once, however many cells have it.
import type { CellReport, Change, Diagnostic, Report, TestReport } from "../../model/report.ts";
import { isForeignFile } from "../../suite/known-issues.ts";
import { groupsOf, type NonEmpty, remember } from "../../support/collections.ts";
import { linesOf } from "../../support/text.ts";
import { describeAffected } from "./axes.ts";
import { newErrors } from "./same-failure.ts";

export interface Occurrence {
  cell: CellReport;
  test: TestReport;
}

export interface Recurrence {
  /** As it is in the first cell. */
  test: TestReport;
  cells: NonEmpty<CellReport>;
  where: string;
}

export function occurrencesOf(cells: CellReport[]): Occurrence[] {
  return cells.flatMap((cell) => cell.tests.map((test) => ({ cell, test })));
}

/** Compilers word one error differently, so theirs count as the same by position and code. */
function failureKey({ status, knownIssue, diagnostics }: TestReport): string {
  const keyOf = ({ file, line, code, message, differences }: Diagnostic): unknown[] =>
    code === "codegen"
      ? [linesOf(message)[0]]
      : differences || !code.startsWith("TS")
        ? [file, line, message]
        : [file, line, code];
  return JSON.stringify([status, knownIssue, diagnostics.map(keyOf)]);
}

export function occurrencesIn({ cells, comparison }: Report, kind: Change["kind"]): Occurrence[] {
  const byId = new Map(cells.map((cell) => [cell.id, cell]));
  return (comparison?.changes ?? [])
    .filter((change) => change.kind === kind)
    .flatMap((change) => {
      const cell = byId.get(change.cell);
      if (!cell) return [];
      const found = cell.tests.find(({ id }) => id === change.test);
      const before = comparison?.baseCells
        .find(({ id }) => id === change.baseCell)
        ?.tests.find(({ id }) => id === change.test);
      const common = { id: change.test, kind: (found ?? before)?.kind, diagnostics: [] };
      if (kind === "fix") return { cell, test: { ...common, status: "pass", knownIssue: change.knownIssue ?? null } };
      const reason = `It no longer runs: ${found?.reason ?? cell.reason ?? "it is gone"}.`;
      const stopped: TestReport = { ...common, status: "fail", knownIssue: null, reason };
      if (found?.status !== "fail") return { cell, test: stopped };
      // An error that the base has too must not be given as the cause.
      const diagnostics = newErrors(before, found, true);
      return { cell, test: diagnostics.length > 0 ? { ...found, diagnostics } : found };
    });
}

/** Groups the `selected` occurrences. `cells` are all that ran, from which the affected ones are told apart. */
export function recurrencesOf(selected: Occurrence[], cells: CellReport[]): Recurrence[] {
  const ids = new Set(selected.map(({ test }) => test.id));
  const ran = Map.groupBy(
    occurrencesOf(cells).filter(({ test }) => ids.has(test.id) && test.status !== "skip"),
    ({ test }) => test.id,
  );
  const descriptions = new Map<string, string>();
  return groupsOf(selected, ({ test }) => test.id + failureKey(test)).map((group) => {
    const [{ cell, test }] = group;
    const affected = group.map((each) => each.cell) as NonEmpty<CellReport>;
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
    return { test, cells: affected, where };
  });
}
