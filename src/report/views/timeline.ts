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
  range: Bounds;
  /** Such as "needs exact; fixed in 1.27.1". */
  summary: string;
}

export interface Timeline {
  package: string;
  /** Those that ran, and those at which a range starts or ends. */
  releases: { version: string; isMeasured: boolean }[];
  bars: Bar[];
}

/** A range is any of some lists of bounds, such as `[[[">=", "1.2.0"], ["<", "1.3.0"]]]`, since the page has no semver. */
export type Bounds = [operator: string, version: string][][];

export const boundsOf = (range: string): Bounds =>
  (semver.validRange(range) ? new semver.Range(range).set : []).map((all) =>
    all.flatMap(({ operator, value, semver: bound }): Bounds[number] =>
      value ? [[operator, bound.version.replace(/-0$/, "")]] : [],
    ),
  );

/** Goes along the releases, so that ranges which meet or overlap read as one. */
function describeRange(range: string, published: string[] | undefined): string {
  const bounds = boundsOf(range).flat();
  const ends = bounds.flatMap(([, version]) => [version, semver.inc(version, "patch") ?? version]);
  const versions = published?.length ? published : sortVersions(unique(["0.0.0", ...ends]));
  const has = versions.map((version) => inRange(version, range));
  const turns = versions.flatMap((version, index) => {
    if (index === 0 || has[index] === has[index - 1]) return [];
    const isNamed = published?.length || bounds.some(([, bound]) => bound === version);
    if (!isNamed) return `${has[index] ? "after" : "last in"} ${versions[index - 1]}`;
    return `${!has[index] ? "fixed in" : has.indexOf(true) < index ? "back in" : "since"} ${version}`;
  });
  return [...turns, ...(has.at(-1) ? ["not fixed"] : [])].join(", ");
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
    const published = report.published?.[name];
    // A range may end at a version that was never published.
    const stated = group
      .flatMap(({ issue }) => boundsOf(issue.range ?? "").flat())
      .flatMap(([, version]) => (published ? (published.find((each) => semver.gte(each, version)) ?? []) : version));
    const versions = sortVersions(unique([...measured, ...stated]));
    const bars = group.map(({ issue: { id, range, flags, affects }, cells }): Bar => {
      const seen = versionsIn(cells);
      return {
        id,
        range: range ? boundsOf(range) : [],
        presence: versions.map((version) =>
          seen.includes(version) ? "measured" : range && inRange(version, range) ? "stated" : null,
        ),
        summary: [describeFlags(flags, flagSets), range ? describeRange(range, published) : affects]
          .filter(Boolean)
          .join("; "),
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
