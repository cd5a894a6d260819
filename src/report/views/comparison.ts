// What a comparison adds around its findings: a summary by cause, the costs, and what was or could be accepted.
import { describeCost } from "../../checks/inferred-types/result.ts";
import { type Finding, type Result, withOthers } from "../../model/finding.ts";
import type { Candidate, Comparison } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count, linesOf, truncated } from "../../support/text.ts";
import { heading, list, type Part } from "../document.ts";

const namesOf = (findings: Finding[]): string[] => unique(findings.map(({ subject }) => subject.name));

/** Such as "38 tests: a type gains `| undefined`", the widest first. */
function byCause(findings: Finding[]): string[] {
  return groupsOf(findings, ({ summary }) => summary)
    .sort((a, b) => b.length - a.length)
    .map((group) => {
      const names = namesOf(group);
      return `${count(names.length, names.some((name) => name.includes(" > ")) ? "test" : "file")}: ${truncated(group[0].summary, 200)}`;
    });
}

/** `result` is that of the cells. Some of their findings may have gone to another check's. */
export function comparisonParts(
  { base, project, candidate }: Comparison,
  result: Result,
  findings: Finding[],
): Record<"before" | "after", Part[]> {
  const { regression = [], fixed = [] } = Object.groupBy(findings.flatMap(withOthers), ({ kind }) =>
    kind === "exact-assertion" ? "regression" : kind,
  );
  const outcome =
    regression.length + fixed.length > 0
      ? `${count(namesOf(regression).length, "regression")}, ${namesOf(fixed).length} fixed`
      : project
        ? "nothing changes"
        : `no ${candidate?.accepted?.length ? "other " : ""}test changes its outcome`;
  const title =
    project?.hasUpgrade === false
      ? `There is no upgrade to compare with ${base}.`
      : `Compared with ${base}: ${outcome}${result.gaps.length > 0 ? ", in what could be checked" : ""}.`;
  const tests = fixed.map(({ subject }) => [subject.name, subject.where].filter(Boolean).join(", in "));
  return {
    before: [heading(title, byCause(regression))],
    after: [
      ...byCause(fixed).map((line): Part => ({ type: "list", title: `FIXED ${line}`, lines: [], isHeading: true })),
      ...list("Fixed tests", tests, { isDetail: true }),
    ],
  };
}

const noticeablePercent = 5;
const maxPasteLines = 40;

export function costParts({ costs, budgetPercent }: Candidate): Part[] {
  const title = `Instantiations on TypeScript ${costs[0]?.typescript}, with a budget of +${budgetPercent}%`;
  const { true: moved = [], false: steady = [] } = Object.groupBy(costs, ({ base, head }) =>
    String(Math.abs(head - base) * 100 >= base * noticeablePercent),
  );
  return [
    ...list(title, moved.map(describeCost)),
    ...list(`${title}, within ${noticeablePercent}%`, steady.map(describeCost), { isDetail: true }),
  ];
}

export function acceptParts(
  records: Pick<Candidate, "accepted" | "acceptable">[],
  isGate: boolean,
  hints: string[],
): Part[] {
  const accepted = records.flatMap((each) => each.accepted ?? []);
  const acceptable = records.flatMap((each) => each.acceptable ?? []);
  const lines = acceptable.length > 0 ? linesOf(JSON.stringify({ accepted: acceptable }, null, 2)) : [];
  return [
    ...accepted.flatMap(({ reason, items }) => list(`Accepted: ${reason}`, items)),
    ...(isGate
      ? list(
          "If this is intended",
          lines.length > 0
            ? ['Run it again with --accept FILE --update --reason "why", and commit that file.', ...hints]
            : [],
        )
      : list("If this is intended, give a reason in a file for --accept", lines, {
          limit: lines.length > maxPasteLines ? 0 : Infinity,
        })),
  ];
}
