import { type Evidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { AppChange, AppReport } from "../../model/records/app.ts";
import type { ExactChange } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import { count, listed } from "../../support/text.ts";

export const pinOfChange = ({ name, summary }: AppChange): ExactChange => ({ name, base: null, head: summary });

function rowsText({ refused, read, ids }: NonNullable<AppChange["rows"]>): string {
  const examples = ids.length > 0 ? `, such as ${ids.map((id) => `\`${id}\``).join(", ")}` : "";
  return `The snapshot has ${count(refused, "such row")} in ${read}${examples}.`;
}

export function findingOf(change: AppChange): Found {
  const {
    name,
    kind,
    level,
    subject,
    summary,
    place,
    witness,
    callers = [],
    rows,
    diagnostics,
    advice,
    cause,
  } = change;
  const uses = listed(unique(callers.map(({ file, line }) => `${file}:${line}`)), 3);
  const facts = [
    witness && `The base takes \`${witness}\`.`,
    rows && rowsText(rows),
    uses && `The base uses it at ${uses}.`,
  ];
  const evidence: Evidence[] = [
    ...(place ? [{ type: "place" as const, ...place, ...(!diagnostics && { text: `${summary}.` }) }] : []),
    ...(diagnostics ? [{ type: "diagnostics" as const, diagnostics }] : []),
    ...[!place && !diagnostics && `${summary}.`, ...facts].flatMap((text) =>
      text ? [{ type: "text" as const, text }] : [],
    ),
  ];
  return {
    ...{ kind, level, subject: { name: subject }, symptom: name, accept: name, advice, evidence },
    summary:
      rows?.refused === 0 ? `${summary}, and none of the snapshot's ${count(rows.read, "row")} is refused` : summary,
    cause: cause && `${kind} ${cause}`,
  };
}

export function appResult({ folder, isUntouched, checked, changes, accepted, gaps }: AppReport): Result {
  return resultOf("app", {
    title: isUntouched ? undefined : `The app in ${folder}`,
    ...{ checked, accepted, findings: changes.map(findingOf) },
    gaps: gaps.map((gap) => missed(folder, gap)),
  });
}
