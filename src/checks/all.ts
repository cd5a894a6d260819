// Turns what a run recorded into results. It reads nothing else, so a stored report of any release is judged as a new one.

import { type Result, resultOf } from "../model/finding.ts";
import type { Kind } from "../model/kinds.ts";
import type { Report } from "../model/report.ts";
import type { Policy } from "../model/verdict.ts";
import { appResult } from "./app/result.ts";
import { behaviourResult } from "./behaviour/result.ts";
import { cellsResults } from "./cells/result.ts";
import { declarationsResult, exportsResults } from "./declarations/result.ts";
import { dependentUsesResults } from "./dependents/result.ts";
import { costsResults, inferredTypesResults } from "./inferred-types/result.ts";
import { loadingResult } from "./loading/result.ts";
import { byCause } from "./one-cause.ts";
import { ownTestsResults } from "./own-tests/result.ts";
import { upgradeResults } from "./project/result.ts";
import { pushesResults } from "./push/result.ts";

function acceptedResults({ comparison, review }: Report): Result[] {
  const findings = [...(comparison?.candidate?.accepted ?? []), ...(review?.accepted ?? [])].flatMap(
    ({ reason, items }) => items.map((name) => ({ kind: "accepted" as const, subject: { name }, summary: reason })),
  );
  return findings.length > 0 ? [resultOf("accept", { checked: { change: findings.length }, findings, gaps: [] })] : [];
}

/** In the order of the report. A check that the run did not ask for, or that does not apply, gives no result. */
const checks: ((report: Report) => Result[] | undefined)[] = [
  ({ review }) => review?.apps.map(appResult),
  ({ comparison }) => comparison?.candidate?.surfaces?.map(declarationsResult),
  ({ comparison }) =>
    comparison?.candidate?.loadings?.map((each) => loadingResult(each, comparison.candidate?.surfaces)),
  ({ comparison }) => comparison?.candidate?.behaviours?.map(behaviourResult),
  ({ comparison }) => ownTestsResults(comparison?.candidate?.ownTests),
  cellsResults,
  upgradeResults,
  inferredTypesResults,
  pushesResults,
  exportsResults,
  costsResults,
  dependentUsesResults,
  acceptedResults,
  // What past releases broke is shown, and is no fault of this run. Failing to compare them is.
  ({ releases }) => releases?.map((each) => ({ ...declarationsResult(each), check: "releases", findings: [] })),
];

export const resultsOf = (report: Report): Result[] => {
  const results = checks.flatMap((check) => check(report) ?? []);
  return [
    ...(report.comparison?.candidate ? byCause(results) : results),
    ...(report.otherPackages ?? []).flatMap(resultsOf),
  ];
};

/** The options that a report records, as a policy. */
export function policyOf({ comparison, shard, failOn }: Report): Policy {
  const { candidate } = comparison ?? {};
  const ofChange: Kind[] = ["api-unproven", "file-unread", "export-changed", "type-changed", "push-changed"];
  // Without a level, `diff` fails on every break and every difference.
  const ofAny: Kind[] = [
    "api-unusual-break",
    "behaviour-untyped",
    "behaviour-extended",
    "exact-assertion",
    "regression",
  ];
  return {
    failOn,
    alsoFailOn: [...(candidate && !failOn ? ofAny : []), ...(candidate?.failOnChange ? [...ofChange, ...ofAny] : [])],
    isShard: shard !== undefined,
  };
}
