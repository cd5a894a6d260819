// Published packages against convex releases, and their breaks by cause.
import { axisValue, sortVersions } from "../../checks/cells/axes.ts";
import { causeOf } from "../../checks/cells/causes.ts";
import { type Occurrence, occurrencesIn, occurrencesOf } from "../../checks/cells/occurrences.ts";
import { keepsTypes, probeOf, testerArgument } from "../../checks/dependents/probes.ts";
import { byPackageAndRelease, isEcosystem, type Standing, standingOf } from "../../checks/dependents/standing.ts";
import type { CellReport, Report, Status } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count, indent, linesOf, truncated } from "../../support/text.ts";
import { list, type Part, type Table } from "../document.ts";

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
  skipped: "skip",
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

export function dependentsTable({ releases, rows }: EcosystemTable): Table {
  const square = (entry: Entry | null): Table["rows"][number][number] =>
    entry
      ? { text: entry.standing, tone: entry.status, note: entry.status === "fail" ? entry.cause : "" }
      : { text: "" };
  return {
    type: "table",
    title: "Published packages",
    header: ["convex", ...releases],
    rows: rows.map(({ dependent, entries }) => [{ text: dependent }, ...entries.map(square)]),
  };
}

/** Every call is named, by its class and what it refuses. */
function describeTests(ids: string[]): string[] {
  const calls = ids.flatMap((id) => probeOf(id) ?? []);
  const others = ids.filter((id) => !probeOf(id));
  return [
    ...groupsOf(calls, ({ name, what }) => `${name.split(".")[0]} ${what}`).map(
      (group) =>
        `${group[0].what === keepsTypes ? "a type turns into any in" : `${group[0].what} is refused by`} ${group.map(({ name }) => name).join(", ")}`,
    ),
    ...others,
  ];
}

/** Empty if the package itself is at fault. */
function culpritOf({ cell, test }: Occurrence): string {
  if (test.failsAtHome) return "";
  const tester = probeOf(test.id)?.what === testerArgument ? ` with convex-test ${axisValue(cell, "convex-test")}` : "";
  return `convex ${axisValue(cell, "convex")}${tester}`;
}

/** The widest first. */
export function ecosystemCauses(report: Report): Part[] {
  const failing = report.comparison
    ? occurrencesIn(report, "regression")
    : occurrencesOf(report.cells).filter(({ test }) => test.status === "fail");
  const groups = groupsOf(failing, (each) => `${culpritOf(each)} ${causeOf(each.test)}`);
  return groups
    .sort((a, b) => b.length - a.length)
    .flatMap((group) => {
      const packages = groupsOf(group, ({ cell }) => cell.dependent ?? "");
      const culprit = culpritOf(group[0]);
      const what = culprit
        ? `${culprit} breaks ${count(packages.length, "package")} in one way`
        : "The package's own fault";
      const lines = packages.flatMap((own) => [
        `${own[0].cell.dependent}:`,
        ...describeTests(unique(own.map((each) => each.test.id))).map((line) => indent(line)),
      ]);
      return list(`${what}: ${truncated(causeOf(group[0].test), 200)}`, lines, { limit: 60 });
    });
}
