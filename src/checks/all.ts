// Turns what a run recorded into results. It reads nothing else, so a stored report of any release is judged as a new one.
import { type Result, resultOf } from "../model/finding.ts";
import type { Report } from "../model/report.ts";
import type { Policy } from "../model/verdict.ts";
import { behaviourResult } from "./behaviour/result.ts";
import { cellsResults } from "./cells/result.ts";
import { declarationsResult, exportsResults } from "./declarations/result.ts";
import { costsResults, inferredTypesResults } from "./inferred-types/result.ts";
import { pushesResults } from "./push/result.ts";

function acceptedResults({ comparison }: Report): Result[] {
  const findings = (comparison?.candidate?.accepted ?? []).flatMap(({ reason, items }) =>
    items.map((name) => ({ kind: "accepted" as const, subject: { name }, summary: reason })),
  );
  return findings.length > 0 ? [resultOf("accept", { checked: { change: findings.length }, findings, gaps: [] })] : [];
}

/** In the order of the report. A check that the run did not ask for, or that does not apply, gives no result. */
const checks: ((report: Report) => Result[] | undefined)[] = [
  ({ comparison }) => comparison?.candidate?.surfaces?.map(declarationsResult),
  ({ comparison }) => comparison?.candidate?.behaviours?.map(behaviourResult),
  cellsResults,
  inferredTypesResults,
  pushesResults,
  exportsResults,
  costsResults,
  acceptedResults,
  // What past releases broke is shown, and is no fault of this run. Failing to compare them is.
  ({ releases }) => releases?.map((each) => ({ ...declarationsResult(each), check: "releases", findings: [] })),
];

export const resultsOf = (report: Report): Result[] => checks.flatMap((check) => check(report) ?? []);

/** The options that a report records, as a policy. */
export function policyOf({ comparison, shard }: Report): Policy {
  const failsOnChange = comparison?.candidate?.failOnChange;
  return {
    alsoFailOn: failsOnChange ? ["api-unproven", "export-changed", "type-changed", "push-changed"] : [],
    isShard: shard !== undefined,
  };
}
