// What a diff found beyond test outcomes, as titled lists of plain lines.
import type { Cost, PushChange, Report } from "../json-report/format.ts";
import { groupsOf } from "../support/collections.ts";
import { count } from "../support/text.ts";
import { truncated } from "./diagnostic-text.ts";
import type { Section } from "./findings.ts";
import { adviceSections } from "./scope.ts";

export function describeCost({ fixture, base, head, overBudget }: Cost): string {
  const percent = (100 * (head - base)) / base;
  return `${fixture}: ${base} -> ${head} (${percent < 0 ? "" : "+"}${percent.toFixed(1)}%)${overBudget ? " OVER BUDGET" : ""}`;
}

function changeLines(changes: (PushChange & { flags?: string[] })[], limit: number): string[] {
  const brief = (type: string): string => truncated(type, 160);
  return groupsOf(changes, ({ fixture, flags }) => `${fixture} ${flags}`).flatMap((group) => [
    `${group[0].fixture}${group[0].flags ? `, with flags ${group[0].flags.join(" or ")}` : ""}:`,
    ...group.slice(0, limit).map(({ path, base, head }) => `  ${path}: ${brief(base)} -> ${brief(head)}`),
    ...(group.length > limit ? [`  and ${group.length - limit} more in the JSON report`] : []),
  ]);
}

/** `limit` is the most changes to list for a fixture. */
export function candidateSections(report: Report, limit = 20): Section[] {
  const { comparison } = report;
  if (!comparison?.candidate) return adviceSections(report);
  const { typeChanges, exportChanges, pushChanges = [], costs, budgetPercent, errors } = comparison.candidate;
  const exportLines = exportChanges.flatMap(({ entryPoint, added, removed }) => [
    ...(removed.length > 0 ? [`${entryPoint} loses ${removed.join(", ")}`] : []),
    ...(added.length > 0 ? [`${entryPoint} gains ${added.join(", ")}`] : []),
  ]);
  const sections = [
    { title: "Could not be compared", lines: errors },
    { title: count(typeChanges.length, "type change"), lines: changeLines(typeChanges, limit) },
    { title: `${count(pushChanges.length, "change")} to what is pushed`, lines: changeLines(pushChanges, limit) },
    { title: "Exports", lines: exportLines },
    {
      title: `Instantiations on TypeScript ${costs[0]?.typescript}, with a budget of +${budgetPercent}%`,
      lines: costs.map(describeCost),
    },
  ];
  return sections.filter(({ lines }) => lines.length > 0);
}
