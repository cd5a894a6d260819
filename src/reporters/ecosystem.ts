// Published packages against convex releases, and their breaks by cause.
import type { CellReport, Report, Status } from "../json-report/format.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { count, indent, linesOf } from "../support/text.ts";
import { byPackageAndRelease, isEcosystem, type Standing, standingOf } from "../verdicts/ecosystem.ts";
import { axisValue, sortVersions } from "./axes.ts";
import { causeOf } from "./causes.ts";
import { truncated } from "./diagnostic-text.ts";
import { occurrencesOf, type Section } from "./findings.ts";

interface Entry {
  standing: Standing;
  /** For its colour. */
  status: Status;
  cause: string;
  cell: string;
}

const statusOf: Record<Standing, Status> = {
  works: "pass",
  broken: "fail",
  "already fails": "known",
  "outside its peer range": "skip",
  "not judged": "error",
};

export interface EcosystemTable {
  releases: string[];
  rows: { dependent: string; entries: (Entry | null)[] }[];
}

function entryOf(cells: [CellReport, ...CellReport[]]): Entry {
  const standing = standingOf(cells);
  const wanted = statusOf[standing];
  const cell = cells.find(({ status }) => status === wanted) ?? cells[0];
  const test = standing !== "works" && cell.tests.find(({ status }) => status === wanted);
  const cause = test ? causeOf(test) : standing === "works" ? "" : (linesOf(cell.reason ?? "")[0] ?? "");
  return { standing, status: wanted, cause: truncated(cause, 160), cell: cell.id };
}

export function ecosystemTableOf(report: Report): EcosystemTable | undefined {
  if (!isEcosystem(report)) return undefined;
  const groups = byPackageAndRelease(report.cells);
  const releases = sortVersions(unique(report.cells.map((cell) => axisValue(cell, "convex"))));
  const rows = groupsOf(groups, ([cell]) => cell.dependent ?? "").map((own) => ({
    dependent: own[0][0].dependent ?? "",
    entries: releases
      .map((release) => own.find(([cell]) => axisValue(cell, "convex") === release))
      .map((cells) => (cells ? entryOf(cells) : null)),
  }));
  return { releases, rows };
}

/** Every call is named, by its class and what it refuses. */
function describeTests(ids: string[], limit: number): string[] {
  const calls = ids.flatMap((id) => {
    const [, name, what] = /^calls\.test-d\.ts > (\S+) of \S+ accepts (.*)/.exec(id) ?? [];
    return name ? [{ id, name, what }] : [];
  });
  const others = ids.filter((id) => !calls.some((call) => call.id === id));
  const hidden = others.splice(limit).length;
  return [
    ...groupsOf(calls, ({ name, what }) => `${name.split(".")[0]} ${what}`).map(
      (group) => `${group[0].what} is refused by ${group.map(({ name }) => name).join(", ")}`,
    ),
    ...others,
    ...(hidden > 0 ? [`and ${hidden} more, with --verbose`] : []),
  ];
}

/** The widest first. `limit` is the most tests to name for a package. */
export function ecosystemCauses({ cells }: Report, limit: number): Section[] {
  const failing = occurrencesOf(cells).filter(({ cell, test }) => cell.dependent && test.status === "fail");
  const groups = groupsOf(failing, ({ cell, test }) => `${axisValue(cell, "convex")} ${causeOf(test)}`);
  return groups
    .sort((a, b) => b.length - a.length)
    .map((group) => {
      const packages = groupsOf(group, ({ cell }) => cell.dependent ?? "");
      const [{ cell, test }] = group;
      return {
        title: `convex ${axisValue(cell, "convex")} breaks ${count(packages.length, "package")} in one way: ${truncated(causeOf(test), 200)}`,
        lines: packages.flatMap((own) => [
          `${own[0].cell.dependent}:`,
          ...describeTests(unique(own.map((each) => each.test.id)), limit).map((line) => indent(line)),
        ]),
      };
    });
}
