// Makes a report of what a diff observed, under some accepted entries.
import { resultsOf } from "../../checks/all.ts";
import { compareOutcomes } from "../../checks/cells/compare.ts";
import { type Clues, explainedChanges } from "../../checks/cells/explain.ts";
import { withOthers } from "../../model/finding.ts";
import { releaseFor } from "../../model/release.ts";
import type { Acceptance, Candidate, Comparison, Report } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import { type Accepted, createAcceptor } from "./accept.ts";

export type Conclusion = Pick<Accepted, "needed" | "wanted"> & { report: Report };

type Observed = Report & { comparison: Comparison };

function judged(observed: Observed, whole: Candidate, clues: Clues, entries: Acceptance[]): Conclusion {
  const acceptor = createAcceptor(entries);
  const { cells, changes } = compareOutcomes(
    observed.comparison.baseCells,
    observed.cells,
    whole.package,
    acceptor.reasonFor,
  );
  const compared = { ...observed, cells, comparison: { ...observed.comparison, changes } };
  const explained = explainedChanges(compared, clues);
  const reportOf = (candidate: Candidate): Report => ({
    ...compared,
    comparison: { ...compared.comparison, changes: explained, candidate },
  });
  const { candidate, warnings, ...rest } = acceptor.finish(whole, reportOf);
  return { ...rest, report: { ...reportOf(candidate), warnings: unique([...observed.warnings, ...warnings]).sort() } };
}

/** `observed` has the head's cells as they ran. */
export function conclude(observed: Observed, whole: Candidate, clues: Clues, entries: Acceptance[]): Conclusion {
  const conclusion = judged(observed, whole, clues, entries);
  // An accepted break is still a break to the package's users.
  const unaccepted = entries.length > 0 ? judged(observed, whole, clues, []) : conclusion;
  const findings = resultsOf(unaccepted.report).flatMap((result) => result.findings);
  const errors = new Set(
    findings
      .filter(({ level }) => level === "error")
      .flatMap(withOthers)
      .map(({ accept, subject }) => accept ?? subject.name),
  );
  const candidate = conclusion.report.comparison?.candidate as Candidate;
  for (const each of candidate.accepted ?? []) each.isBreaking = each.items.some((item) => errors.has(item));
  const { bump, least, isTooLow } = releaseFor(findings, whole.base, whole.head);
  const declared = whole.head.replace(/\+.*/, "");
  candidate.release = isTooLow ? { bump, version: least, declared } : { bump, version: declared };
  return conclusion;
}
