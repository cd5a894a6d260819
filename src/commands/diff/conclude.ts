// Makes a report of what a diff observed, under some accepted entries.
import { resultsOf } from "../../checks/all.ts";
import { pinOfDifference } from "../../checks/behaviour/result.ts";
import { compareOutcomes } from "../../checks/cells/compare.ts";
import { type Clues, explainedChanges } from "../../checks/cells/explain.ts";
import { exportChangeName } from "../../checks/declarations/result.ts";
import { costChangeName, fixtureChangeName } from "../../checks/inferred-types/result.ts";
import { pinOfFailure } from "../../checks/own-tests/result.ts";
import { withOthers } from "../../model/finding.ts";
import { releaseFor } from "../../model/release.ts";
import type { Acceptance, Candidate, Comparison, Report } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import { type Acceptor, type Conclusion, createAcceptor, withOpen } from "./accept.ts";

type Observed = Report & { comparison: Comparison };

function withoutAccepted(whole: Candidate, { isOpen }: Acceptor): Candidate {
  const { typeChanges, pushChanges = [], exportChanges, costs } = whole;
  return {
    ...whole,
    typeChanges: typeChanges.filter((change) => isOpen(fixtureChangeName("type", change))),
    pushChanges: pushChanges.filter((change) => isOpen(fixtureChangeName("push", change))),
    exportChanges: exportChanges
      .map(({ entryPoint, added, removed }) => ({
        entryPoint,
        added: added.filter((name) => isOpen(exportChangeName(entryPoint, "gains", name))),
        removed: removed.filter((name) => isOpen(exportChangeName(entryPoint, "loses", name))),
      }))
      .filter(({ added, removed }) => added.length + removed.length > 0),
    surfaces: whole.surfaces?.map((surface) =>
      withOpen(surface, ({ name, base, head, summary }) =>
        isOpen(name, /^\S+ (loses|gains) /.test(name) ? undefined : { name, base, head }, summary),
      ),
    ),
    loadings: whole.loadings?.map((loading) =>
      withOpen(loading, ({ name, base = null, head, summary }) =>
        isOpen(name, head === undefined ? undefined : { name, base, head }, summary),
      ),
    ),
    ownTests: whole.ownTests && withOpen(whole.ownTests, (each) => isOpen(each.name, pinOfFailure(each))),
    behaviours: whole.behaviours?.map((behaviour) => ({
      ...behaviour,
      differences: behaviour.differences.filter(
        (each) => each.kind !== "difference" || isOpen(each.name, pinOfDifference(each), each.change),
      ),
    })),
    costs: costs.map((cost) => ({ ...cost, overBudget: cost.overBudget && isOpen(costChangeName(cost)) })),
  };
}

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
  const open = withoutAccepted(whole, acceptor);
  const { accepted, acceptable, warnings, ...rest } = acceptor.finish(reportOf(open));
  const candidate = { ...open, accepted, acceptable };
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
