// Each package's releases along one axis, and the defects that they have.
import semver from "semver";
import { sortVersions } from "../../checks/cells/axes.ts";
import type { CellReport, Report } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { allSightingsOf, isDefect } from "./known-issues.ts";

export interface Bar {
  /** The known issue. */
  id: string;
  /** For each release: whether a test showed the defect there, or only its range says so. */
  presence: ("measured" | "stated" | null)[];
  /** Such as "needs exact; fixed in 1.27.1". */
  summary: string;
}

export interface Timeline {
  package: string;
  /** Those that ran, and those at which a range starts or ends. */
  releases: { version: string; isMeasured: boolean }[];
  bars: Bar[];
}

function boundsOf(range: string): { operator: string; version: string }[] {
  const comparators = semver.validRange(range) ? new semver.Range(range).set.flat() : [];
  return comparators.flatMap(({ operator, value, semver: bound }) =>
    value ? [{ operator, version: bound.version.replace(/-0$/, "") }] : [],
  );
}

function describeRange(range: string): string {
  const words: Record<string, string> = {
    ">=": "since",
    ">": "after",
    "<": "fixed in",
    "<=": "last in",
    "": "only in",
  };
  const bounds = boundsOf(range);
  const parts = bounds.map(({ operator, version }) => `${words[operator]} ${version}`);
  return [...parts, ...(bounds.every(({ operator }) => operator.startsWith(">")) ? ["not fixed"] : [])].join(", ");
}

function describeFlags(flags: string[] | undefined, all: string[]): string {
  if (!flags?.length) return "";
  const others = all.filter((name) => !flags.includes(name));
  return flags.length <= 3
    ? `needs ${flags.join(" or ")}`
    : others.length > 0
      ? `not under ${others.join(" or ")}`
      : "";
}

export function flagSetsIn({ cells, knownIssues, otherKnownIssues = [] }: Report): string[] {
  return unique([...cells, ...knownIssues, ...otherKnownIssues].flatMap(({ flags }) => flags ?? [])).sort();
}

/** convex first, and in each package the widest defect. */
export function timelinesOf(report: Report): Timeline[] {
  const defects = allSightingsOf(report).filter(({ issue }) => isDefect(issue));
  const flagSets = flagSetsIn(report);
  const timelines = groupsOf(defects, ({ issue }) => issue.package).map((group): Timeline => {
    const name = group[0].issue.package;
    const versionsIn = (cells: CellReport[]): string[] =>
      unique(
        cells.flatMap(({ packages, sources, status }) =>
          status === "skip" || sources?.[name] ? [] : (packages[name] ?? []),
        ),
      );
    const measured = versionsIn(report.cells);
    const stated = group.flatMap(({ issue }) => boundsOf(issue.range ?? "").map(({ version }) => version));
    const versions = sortVersions(unique([...measured, ...stated]));
    const bars = group.map(({ issue: { id, range, flags, affects }, cells }): Bar => {
      const seen = versionsIn(cells);
      return {
        id,
        presence: versions.map((version) =>
          seen.includes(version) ? "measured" : range && inRange(version, range) ? "stated" : null,
        ),
        summary: [describeFlags(flags, flagSets), range ? describeRange(range) : affects].filter(Boolean).join("; "),
      };
    });
    return {
      package: name,
      releases: versions.map((version) => ({ version, isMeasured: measured.includes(version) })),
      bars,
    };
  });
  return timelines
    .filter(({ releases }) => releases.length > 0)
    .sort((a, b) => Number(b.package === "convex") - Number(a.package === "convex"));
}
