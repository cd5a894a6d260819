// The results of the searches through a package's releases.
import { type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { BisectReport } from "../../model/records/bisect.ts";
import type { PeerRangeReport } from "../../model/records/peer-range.ts";

export function peerRangeResult({ tried, unchecked = [] }: PeerRangeReport): Result {
  const { good = [], bad = [], skip = [] } = Object.groupBy(tried, ({ outcome }) => outcome);
  return resultOf("peer-range", {
    checked: { release: good.length + bad.length },
    findings: bad.map(
      ({ version, reason = "" }): Found => ({
        kind: "range-too-wide",
        subject: { name: `convex ${version}` },
        summary: reason,
        evidence: [{ type: "text", text: reason }],
      }),
    ),
    gaps: [
      ...skip.map(({ version, reason }) => missed(`convex ${version}`, `convex ${version}: ${reason}`)),
      ...unchecked.map((reason) => missed("the project", reason)),
    ],
  });
}

/** A release that was stepped around widens the answer, which says so, and leaves it true. */
export function bisectResult({ package: name, bad, failures, steps }: BisectReport): Result {
  const findings = failures.map(
    ({ id, diagnostics }): Found => ({
      kind: "first-bad-release",
      subject: { name: id, where: `${name}@${bad}` },
      evidence: [{ type: "diagnostics", diagnostics }],
    }),
  );
  const release = steps.filter(({ outcome }) => outcome !== "skip").length;
  return resultOf("bisect", { checked: { release }, findings, gaps: [] });
}
