import { type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { Report } from "../../model/report.ts";
import { listed } from "../../support/text.ts";

/** Nothing where the dependents were not searched. */
export function reachOf(usedBy: string[] | undefined, start = "Used in that way"): Pick<Found, "reach"> {
  if (!usedBy) return {};
  return {
    reach: usedBy.length > 0 ? `${start} by ${listed(usedBy, 6)}.` : "No published dependent uses it in that way.",
  };
}

/** A dependent that could not be read matters to the verdict only where it might have made an error of a warning. */
export function dependentUsesResults({ comparison }: Report): Result[] {
  const { dependents, surfaces = [] } = comparison?.candidate ?? {};
  const hasWarnings = surfaces.some(({ changes }) =>
    changes.some(({ witness, breaks }) => witness?.unusual && !breaks),
  );
  if (!dependents || !hasWarnings) return [];
  const gaps = dependents.errors.map((error) => missed("dependents", `Whether a warning breaks ${error}`));
  return [resultOf("dependents' uses", { checked: { dependent: dependents.read }, findings: [], gaps })];
}
