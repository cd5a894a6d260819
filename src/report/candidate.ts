// What a diff found beyond test outcomes, as titled lists of plain lines.
import type { Acceptance, Cost, PushChange, Report } from "../model/report.ts";
import { groupsOf } from "../support/collections.ts";
import { count, linesOf } from "../support/text.ts";
import { regressionSections } from "./advice.ts";
import { behaviourSections, behavioursOf } from "./behaviour.ts";
import { truncated } from "./diagnostic-text.ts";
import { ecosystemCauses } from "./ecosystem.ts";
import type { Section } from "./findings.ts";
import { isEcosystem } from "./verdicts/ecosystem.ts";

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

const noticeablePercent = 5;
const maxPasteLines = 40;

function acceptSection(entries: Acceptance[], isWhole: boolean): Section {
  const lines = linesOf(JSON.stringify({ accepted: entries }, null, 2));
  const tooLong = ["The entries are many. --verbose prints them."];
  return {
    title: "If this is intended, give a reason in a file for --accept",
    lines: entries.length === 0 ? [] : isWhole || lines.length <= maxPasteLines ? lines : tooLong,
  };
}

/** `limit` is the most changes to list for a fixture. Unless `isWhole`, a cost that hardly moved is left out. */
export function candidateSections(report: Report, { limit, isWhole }: { limit: number; isWhole: boolean }): Section[] {
  const { comparison } = report;
  if (isEcosystem(report)) return ecosystemCauses(report, limit);
  if (!comparison?.candidate) return regressionSections(report);
  const {
    typeChanges,
    exportChanges,
    pushChanges = [],
    costs,
    budgetPercent,
    errors,
    accepted = [],
    acceptable = [],
    surfaces = [],
  } = comparison.candidate;
  // The changelog has them.
  const exportLines = (surfaces.length > 0 ? [] : exportChanges).flatMap(({ entryPoint, added, removed }) => [
    ...(removed.length > 0 ? [`${entryPoint} loses ${removed.join(", ")}`] : []),
    ...(added.length > 0 ? [`${entryPoint} gains ${added.join(", ")}`] : []),
  ]);
  const sections = [
    { title: "Could not be compared", lines: [errors, ...behavioursOf(report).map((each) => each.errors)].flat() },
    ...behavioursOf(report).flatMap((behaviour) => behaviourSections(behaviour, limit)),
    { title: count(typeChanges.length, "type change"), lines: changeLines(typeChanges, limit) },
    { title: `${count(pushChanges.length, "change")} to what is pushed`, lines: changeLines(pushChanges, limit) },
    { title: "Exports", lines: exportLines },
    {
      title: `Instantiations on TypeScript ${costs[0]?.typescript}, with a budget of +${budgetPercent}%`,
      lines: costs
        .filter(
          ({ base, head, overBudget }) =>
            isWhole || overBudget || Math.abs(head - base) * 100 >= base * noticeablePercent,
        )
        .map(describeCost),
    },
    ...accepted.map(({ reason, items }) => ({ title: `Accepted: ${reason}`, lines: items })),
    acceptSection(acceptable, isWhole),
  ];
  return sections.filter(({ lines }) => lines.length > 0);
}
