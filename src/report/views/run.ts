// How the report of `run`, `diff` and `check` is presented.

import { policyOf, resultsOf } from "../../checks/all.ts";
import { declarationsResult } from "../../checks/declarations/result.ts";
import { isEcosystem } from "../../checks/dependents/standing.ts";
import type { Result } from "../../model/finding.ts";
import type { Report } from "../../model/report.ts";
import type { Verdict } from "../../model/verdict.ts";
import { unique } from "../../support/collections.ts";
import type { Outcome } from "../deliver.ts";
import { type Frame, list, type Part, tallyOf } from "../document.ts";
import { adviceOf, regressionParts } from "./advice.ts";
import { answerOf } from "./answer.ts";
import { changelogOf, releaseLines } from "./changelog.ts";
import { acceptParts, comparisonParts, costParts } from "./comparison.ts";
import { constructsTable, constructTableOf } from "./constructs.ts";
import { dependentsTable, ecosystemCauses, ecosystemTableOf } from "./dependents.ts";
import { explorerOf } from "./explorer.ts";
import { extentOf, leftOutOf, skipsOf } from "./extent.ts";
import { gridTable } from "./grid.ts";
import { knownIssueParts } from "./known-issues.ts";
import { narrowingHint, reviewExtent } from "./review.ts";
import { cellSuite } from "./test-suites.ts";

function appendixOf(report: Report, { outcome }: Verdict): Part[] {
  const { cells, comparison, releases = [] } = report;
  const [dependents, constructs] = [ecosystemTableOf(report), constructTableOf(cells)];
  // For a diff that passes, or one upgrade of a project, the verdict says all that a grid would.
  const isDetail = comparison?.project
    ? cells.length <= 2 * unique(cells.map(({ lane }) => lane)).length
    : comparison !== undefined && (outcome === "passed" || report.failOn !== undefined);
  return [
    ...(dependents ? [dependentsTable(dependents)] : cells.length > 0 ? [{ ...gridTable(report), isDetail }] : []),
    ...(constructs ? [constructsTable(constructs)] : []),
    ...list(
      "Releases",
      releases.map((each) => `${each.package} ${each.base} -> ${each.head}: ${tallyOf(declarationsResult(each))}`),
    ),
    ...knownIssueParts(report, outcome === "passed" && !comparison),
    ...skipsOf(report, outcome !== "incomplete"),
  ];
}

function frameOf(report: Report, results: Result[], verdict: Verdict): Frame {
  const { comparison, review, warnings, timing } = report;
  const parts = [report, ...(report.otherPackages ?? [])];
  const candidates = parts.flatMap((each) => each.comparison?.candidate ?? []);
  const [advice, candidate] = [adviceOf(report), comparison?.candidate];
  const findings = results.flatMap((result) => result.findings);
  const rules = unique(report.cells.flatMap(({ doubts = [] }) => doubts.map(({ rule }) => rule)));
  const isGate = (candidate ?? review) !== undefined && report.failOn !== undefined;
  const cells = results.find(({ checked }) => "cell" in checked);
  const { before = [], after = [] } = (comparison && cells && comparisonParts(comparison, cells, findings)) ?? {};
  const own = [...after, ...(isEcosystem(report) ? ecosystemCauses(report) : regressionParts(report)), ...advice.parts];
  return {
    answer: answerOf(report, verdict, findings),
    isAnswerLast: comparison?.project !== undefined,
    isGate,
    changelog: (candidate ?? review) && changelogOf(candidates, review, findings),
    extent: [
      ...(review ? reviewExtent(review, candidate ? undefined : timing.seconds) : []),
      ...(review && !candidate ? [] : parts.flatMap(extentOf)),
      ...(isGate ? candidates.flatMap(releaseLines) : []),
    ],
    leftOut: parts.flatMap(leftOutOf),
    advice: advice.lines,
    // Each doubt is a finding too.
    warnings: warnings.filter((warning) => !rules.some((rule) => warning.endsWith(`(${rule})`))),
    before: cells ? { [cells.check]: before } : {},
    after: { ...(cells && { [cells.check]: own }), ...(candidate && { costs: costParts(candidate) }) },
    closing: acceptParts([...candidates, review ?? {}], isGate, review ? narrowingHint(review, verdict.failing) : []),
    appendix: appendixOf(report, verdict),
    root: isEcosystem(report) ? undefined : (report.root ?? "."),
    seconds: timing.seconds,
    cellSuites: () => report.cells.map(cellSuite),
    explorer: () => explorerOf(report),
  };
}

export function runOutcome(report: Report): Outcome {
  const results = resultsOf(report);
  return { record: report, results, policy: policyOf(report), frame: (verdict) => frameOf(report, results, verdict) };
}
