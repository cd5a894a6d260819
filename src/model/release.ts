// The version that a set of findings calls for.
import semver from "semver";
import type { Finding } from "./finding.ts";
import { kinds } from "./kinds.ts";

export const bumps = ["none", "patch", "minor", "major"] as const;

/** Below 1.0.0 the first number that is not 0 marks a break, as npm's caret ranges take it. */
export function releaseFor(
  findings: Finding[],
  base: string,
  head: string,
): { bump: (typeof bumps)[number]; least: string; isTooLow: boolean } {
  const weightOf = ({ kind, level }: Finding): number =>
    level === "error"
      ? kind === "over-budget"
        ? 1
        : 3
      : level === "warning" || kinds[kind].changelog === "Added"
        ? 2
        : kinds[kind].changelog
          ? 1
          : 0;
  const weight = findings.reduce((most, each) => Math.max(most, weightOf(each)), 0);
  const [from, to] = [base, head].map((version) => semver.coerce(version) ?? new semver.SemVer("0.0.0")) as [
    semver.SemVer,
    semver.SemVer,
  ];
  const zeros = from.major > 0 ? 0 : from.minor > 0 ? 1 : 2;
  const bump = bumps[weight && Math.max(1, weight - zeros)] ?? "none";
  const least = bump === "none" ? from.version : (semver.inc(from.version, bump) ?? "");
  return { bump, least, isTooLow: semver.lt(to, least) };
}
