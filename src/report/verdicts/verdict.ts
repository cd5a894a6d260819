import { worstStatus } from "../../checks/cells/cell-report.ts";
import type { Candidate, CellReport, Report } from "../../model/report.ts";
import { exitCodes } from "../../support/errors.ts";
import { count } from "../../support/text.ts";
import { ecosystemVerdict, isEcosystem } from "./ecosystem.ts";
import { projectVerdict, type Verdict } from "./project.ts";

const failed = (text: string): Verdict => ({ exitCode: exitCodes.failed, text });
const incomplete = (text: string): Verdict => ({ exitCode: exitCodes.couldNotRun, text });
const ok = (text: string): Verdict => ({ exitCode: exitCodes.ok, text });

function candidateVerdict(cells: CellReport[], candidate: Candidate): Verdict {
  const {
    surfaces = [],
    behaviours = [],
    typeChanges,
    exportChanges,
    pushChanges = [],
    failOnChange,
    accepted = [],
  } = candidate;
  const worst = worstStatus(cells.map((cell) => cell.status));
  const having = (wanted: string): number =>
    surfaces.flatMap(({ changes }) => changes).filter(({ state }) => state === wanted).length;
  const open = having("unproven");
  const unproven = open > 0 && `${count(open, "change")} ${open === 1 ? "is" : "are"} unproven`;
  const unrun = behaviours.flatMap((each) => each.unexecuted).length;
  const unexecuted = unrun > 0 && `nothing ran ${count(unrun, "changed function")}`;
  const unchecked = [unproven, unexecuted].filter(Boolean).join(", and ");
  const ending = unchecked ? `, and ${unchecked}.` : ".";
  const differing = behaviours
    .flatMap(({ differences }) => differences)
    .filter(({ kind }) => kind === "difference").length;
  const changed =
    typeChanges.length + exportChanges.length > 0
      ? "types or exports changed"
      : pushChanges.length > 0 && "what is pushed changed";
  const breaks = [
    worst === "fail" && "regressions",
    having("breaking") > 0 && count(having("breaking"), "breaking change"),
    differing > 0 && `${count(differing, "difference")} in behaviour`,
  ].filter(Boolean);

  if (breaks.length > 0) return failed(`Failed: the candidate has ${breaks.join(" and ")}${ending}`);
  if (candidate.costs.some((cost) => cost.overBudget))
    return failed(`Failed: type checking costs more than the budget allows${ending}`);
  const doubts = [changed, unproven].filter(Boolean).join(", and ");
  if (doubts && failOnChange) return failed(`Failed: ${[changed, unchecked].filter(Boolean).join(", and ")}.`);
  if (worst === "error") return incomplete(`Incomplete: some cells could not run${ending}`);
  if ([candidate, ...surfaces, ...behaviours].some(({ errors }) => errors.length > 0))
    return incomplete(`Incomplete: not everything could be compared${ending}`);
  const hasNoCells = cells.length === 0 && surfaces.length + behaviours.length > 0;
  if (worst === "skip" && !hasNoCells) return incomplete(`Nothing was checked: everything was skipped${ending}`);
  const sought = !hasNoCells ? "regressions" : surfaces.length > 0 ? "breaking changes" : "differences in behaviour";
  const none = `No ${sought}${accepted.length > 0 ? " beyond the accepted changes" : ""}`;
  const caveat = [!hasNoCells && changed, unchecked].filter(Boolean).join(", and ");
  return ok(caveat ? `${none}, but ${caveat}.` : `${none}.`);
}

/** The last word on a report. A run in which nothing was checked is not a pass. */
export function verdictOf(report: Report): Verdict {
  const { cells, comparison, shard } = report;
  const own = comparison?.candidate && candidateVerdict(cells, comparison.candidate);
  const { surfaces = [], behaviours = [] } = comparison?.candidate ?? {};
  // The packages' own standing says more, unless convex itself was compared too and is at fault.
  if (isEcosystem(report) && !((surfaces.length > 0 || behaviours.length > 0) && own?.exitCode !== exitCodes.ok))
    return ecosystemVerdict(report);
  if (comparison?.project) return projectVerdict(cells, comparison, comparison.project);
  if (own) return own;
  const worst = worstStatus(cells.map((cell) => cell.status));
  if (worst === "fail") return failed("Failed.");
  if (worst === "stale") return failed("Failed: a known issue is out of date.");
  if (worst === "error") return incomplete("Incomplete: some cells could not run.");
  if (worst === "skip" && shard) return ok("This shard had nothing to run. The merged report has the verdict.");
  return worst === "skip" ? incomplete("Nothing was checked: everything was skipped.") : ok("All as expected.");
}
