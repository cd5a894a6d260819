// Published packages against convex releases, and their breaks by cause.

import { axisValue, sortVersions } from "../checks/cells/axes.ts";
import { keepsTypes, probeOf, testerArgument } from "../checks/dependents/probes.ts";
import type { CellReport, Report, Status, TestReport } from "../model/report.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { count, indent, linesOf } from "../support/text.ts";
import { causeOf } from "./causes.ts";
import { occurrencesIn } from "./changes.ts";
import { truncated } from "./diagnostic-text.ts";
import { occurrencesOf, type Section } from "./findings.ts";
import { byPackageAndRelease, isEcosystem, type Standing, standingOf } from "./verdicts/ecosystem.ts";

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
  const calls = ids.flatMap((id) => probeOf(id) ?? []);
  const others = ids.filter((id) => !probeOf(id));
  const hidden = others.splice(limit).length;
  return [
    ...groupsOf(calls, ({ name, what }) => `${name.split(".")[0]} ${what}`).map(
      (group) =>
        `${group[0].what === keepsTypes ? "a type turns into any in" : `${group[0].what} is refused by`} ${group.map(({ name }) => name).join(", ")}`,
    ),
    ...others,
    ...(hidden > 0 ? [`and ${hidden} more, with --verbose`] : []),
  ];
}

/** Empty if the package itself is at fault. */
function culpritOf({ cell, test }: { cell: CellReport; test: TestReport }): string {
  if (test.failsAtHome) return "";
  const tester = probeOf(test.id)?.what === testerArgument ? ` with convex-test ${axisValue(cell, "convex-test")}` : "";
  return `convex ${axisValue(cell, "convex")}${tester}`;
}

/** The widest first. `limit` is the most tests to name for a package. */
export function ecosystemCauses(report: Report, limit: number): Section[] {
  const failing = report.comparison
    ? occurrencesIn(report, "regression")
    : occurrencesOf(report.cells).filter(({ test }) => test.status === "fail");
  const groups = groupsOf(failing, (each) => `${culpritOf(each)} ${causeOf(each.test)}`);
  return groups
    .sort((a, b) => b.length - a.length)
    .map((group) => {
      const packages = groupsOf(group, ({ cell }) => cell.dependent ?? "");
      const culprit = culpritOf(group[0]);
      const what = culprit
        ? `${culprit} breaks ${count(packages.length, "package")} in one way`
        : "The package's own fault";
      return {
        title: `${what}: ${truncated(causeOf(group[0].test), 200)}`,
        lines: packages.flatMap((own) => [
          `${own[0].cell.dependent}:`,
          ...describeTests(unique(own.map((each) => each.test.id)), limit).map((line) => indent(line)),
        ]),
      };
    });
}
