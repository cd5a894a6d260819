// What a review of apps adds around its findings.
import type { Finding } from "../../model/finding.ts";
import type { Review } from "../../model/report.ts";

export function reviewExtent({ against, apps }: Review, seconds: number | undefined): string[] {
  const took = seconds === undefined ? "" : ` (${seconds.toFixed(1)} s)`;
  const untouched = apps.filter(({ isUntouched }) => isUntouched).map(({ folder }) => folder);
  return [
    untouched.length > 0
      ? `Nothing in ${untouched.join(" or ")}, nor what it imports, differs from ${against}${took}`
      : `Compared with ${against}${took}`,
  ];
}

/** A finished migration is the common reason for a narrower schema. */
export function narrowingHint({ apps }: Review, failing: Finding[]): string[] {
  if (!failing.some(({ kind }) => kind === "schema-narrowed")) return [];
  const isCounted = apps.some(({ checked }) => "row" in checked);
  return [`That goes for a finished migration too${isCounted ? "." : ". To count the rows, add --data SNAPSHOT.zip."}`];
}
