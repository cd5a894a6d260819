import type { Report } from "../json-report/format.ts";
import { exitCodes } from "../support/errors.ts";
import { worstStatus } from "./cells.ts";
import { ecosystemVerdict, isEcosystem } from "./ecosystem.ts";
import { projectVerdict, type Verdict } from "./project.ts";

/** The last word on a report. A run in which nothing was checked is not a pass. */
export function verdictOf(report: Report): Verdict {
  const { cells, comparison, shard } = report;
  if (isEcosystem(report)) return ecosystemVerdict(report);
  if (comparison?.project) return projectVerdict(cells, comparison, comparison.project);
  const worst = worstStatus(cells.map((cell) => cell.status));
  const candidate = comparison?.candidate;
  const changed =
    candidate?.typeChanges.length || candidate?.exportChanges.length
      ? "types or exports"
      : candidate?.pushChanges?.length
        ? "what is pushed"
        : undefined;
  const failed = (text: string): Verdict => ({ exitCode: exitCodes.failed, text });
  const incomplete = (text: string): Verdict => ({ exitCode: exitCodes.couldNotRun, text });
  const ok = (text: string): Verdict => ({ exitCode: exitCodes.ok, text });

  if (worst === "fail") return failed(candidate ? "Failed: the candidate has regressions." : "Failed.");
  if (worst === "stale") return failed("Failed: a known issue is out of date.");
  if (candidate?.costs.some((cost) => cost.overBudget))
    return failed("Failed: type checking costs more than the budget allows.");
  if (changed && candidate?.failOnChange) return failed(`Failed: ${changed} changed.`);
  if (worst === "error") return incomplete("Incomplete: some cells could not run.");
  if (candidate?.errors.length) return incomplete("Incomplete: not everything could be compared.");
  if (worst === "skip" && shard) return ok("This shard had nothing to run. The merged report has the verdict.");
  if (worst === "skip") return incomplete("Nothing was checked: everything was skipped.");
  if (!candidate) return ok("All as expected.");
  if (candidate.accepted?.length)
    return ok(`No regressions beyond the accepted changes${changed ? `, but ${changed} changed` : ""}.`);
  return ok(changed ? `No regressions, but ${changed} changed.` : "No regressions.");
}
