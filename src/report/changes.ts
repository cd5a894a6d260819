// Folds a comparison into what a reader needs.

import { isUnexpected } from "../checks/cells/cell-report.ts";
import { gapIn } from "../checks/cells/judge.ts";
import { newErrors } from "../checks/cells/same-failure.ts";
import type { Change, Report, TestReport } from "../model/report.ts";
import { count } from "../support/text.ts";
import { type Cause, causeOf, groupByCause, testCount } from "./causes.ts";
import { type Finding, groupFindings, type Occurrence, occurrencesOf, type Section } from "./findings.ts";

export interface Changes {
  headline: string;
  regressions: Cause[];
  /** One for each cause, with a line for each test. */
  fixes: Section[];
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

export function changesOf(report: Report): Changes {
  const { cells, command, comparison, knownIssues } = report;
  const regressions = groupFindings(occurrencesIn(report, "regression"), cells, command);
  const fixes = groupFindings(occurrencesIn(report, "fix"), cells, command);
  const failuresOnBase = new Map(
    occurrencesOf(comparison?.baseCells ?? []).flatMap(({ test }) =>
      test.diagnostics.length > 0 ? [[test.id, test]] : [],
    ),
  );
  const stillKnown = new Set(
    occurrencesOf(cells).flatMap(({ test }) => (test.status === "known" ? test.knownIssue : [])),
  );
  const whatWasFixed = ({ test }: Finding): string => {
    const title = knownIssues.find(({ id }) => id === test.knownIssue)?.title;
    return title
      ? `${stillKnown.has(test.knownIssue) ? "part of " : ""}the known issue is gone: ${title}`
      : `this failure is gone: ${causeOf(failuresOnBase.get(test.id) ?? test)}`;
  };
  const counts = `${count(testCount(regressions), "regression")}, ${testCount(fixes)} fixed`;
  const isComplete = [...cells, ...(comparison?.baseCells ?? [])].every((cell) => gapIn(cell)?.isPlanned !== false);
  const outcome =
    regressions.length + fixes.length > 0
      ? counts
      : comparison?.project
        ? "nothing changes"
        : `no ${comparison?.candidate?.accepted?.length ? "other " : ""}test changes its outcome`;
  const caveat = isComplete ? "" : ", among the cells that could run";
  return {
    headline:
      comparison?.project?.hasUpgrade === false
        ? `There is no upgrade to compare with ${comparison.base}.`
        : `Compared with ${comparison?.base}: ${outcome}${caveat}.`,
    regressions: groupByCause(regressions, ({ test }) => causeOf(test)),
    fixes: groupByCause(fixes, whatWasFixed).map(({ summary, findings }) => ({
      title: summary,
      lines: findings.map(({ test, where }) => `${test.id}, in ${where}`),
    })),
  };
}

/** What is not as expected, other than the regressions of a comparison. */
export function otherFindingsOf({ cells, command, comparison }: Report): Finding[] {
  const changed = new Set(comparison?.changes.map(({ cell, test }) => `${cell}\n${test}`));
  const selected = occurrencesOf(cells).filter(
    ({ cell, test }) => isUnexpected(test.status) && !changed.has(`${cell.id}\n${test.id}`),
  );
  const failedBefore = new Set(
    occurrencesOf(comparison?.baseCells ?? [])
      .filter(({ test }) => test.status === "fail")
      .map(({ test }) => test.id),
  );
  return groupFindings(selected, cells, command).map((finding) =>
    finding.test.status === "fail" && failedBefore.has(finding.test.id)
      ? { ...finding, test: { ...finding.test, reason: "It already fails this way at the baseline." } }
      : finding,
  );
}
