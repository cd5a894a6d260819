// Everything in a report that needs attention, for the formats that list it flat.
import type { Diagnostic, Report } from "../model/report.ts";
import { count } from "../support/text.ts";
import { behavioursOf, differenceText } from "./behaviour.ts";
import { describeCost } from "./candidate.ts";
import { type Changes, changesOf, otherFindingsOf } from "./changes.ts";
import { diagnosticsText, outputText } from "./diagnostic-text.ts";
import { cellErrorsOf, type Finding, rerunCommand } from "./findings.ts";

export interface Problem {
  label: string;
  title: string;
  where: string;
  /** Plain text. */
  detail: string;
  rerun?: string;
  /** The id of a cell that has it in full. */
  cell?: string | undefined;
  places?: Diagnostic[];
}

function fromFinding({ test, cells, where, rerun }: Finding, label: string): Problem {
  const advice = test.status === "stale" ? `Narrow or remove known-issues/${test.knownIssue}.json.` : "";
  const detail = [test.reason, advice, diagnosticsText(test.diagnostics), outputText(test)]
    .filter(Boolean)
    .join("\n\n");
  return {
    label,
    title: test.id,
    where: `${where} (${count(cells.length, "cell")})`,
    detail,
    rerun,
    cell: cells[0]?.id,
    places: test.diagnostics,
  };
}

export function behaviourProblems(report: Report): Problem[] {
  return behavioursOf(report).flatMap(({ package: name, head, differences }) =>
    differences
      .filter(({ kind }) => kind === "difference")
      .map((each) => ({ label: "differs", title: each.name, where: `${name} ${head}`, detail: differenceText(each) })),
  );
}

export function problemsOf(
  report: Report,
  changes: Changes | undefined = report.comparison && changesOf(report),
): Problem[] {
  const { costs = [], budgetPercent, errors = [] } = report.comparison?.candidate ?? {};
  const regressions = changes?.regressions.flatMap(({ findings }) => findings) ?? [];
  return [
    ...regressions.map((finding) => fromFinding(finding, "regression")),
    ...behaviourProblems(report),
    ...otherFindingsOf(report).map((finding) => fromFinding(finding, finding.test.status)),
    ...cellErrorsOf(report.cells).map(({ reason, cells }) => ({
      label: "error",
      title: cells[0].id,
      where: count(cells.length, "cell"),
      detail: reason,
      rerun: rerunCommand(report.command, cells[0]),
    })),
    ...costs
      .filter((cost) => cost.overBudget)
      .map((cost) => ({
        label: "over budget",
        title: `Type instantiations of ${cost.fixture}`,
        where: `typescript = ${cost.typescript}`,
        detail: `${describeCost(cost)}. The budget is +${budgetPercent}%.`,
      })),
    ...errors.map((detail) => ({
      label: "error",
      title: "The comparison is incomplete",
      where: "the inspection of types",
      detail,
    })),
  ];
}
