// What a report saw of each known issue.

import { axisValue } from "../../checks/cells/axes.ts";
import { type CellReport, type KnownIssueReport, knownIssuesOfTest, type Report } from "../../model/report.ts";
import { remember, unique } from "../../support/collections.ts";
import { count } from "../../support/text.ts";
import { list, type Part } from "../document.ts";

export interface Sighting {
  issue: KnownIssueReport;
  tests: string[];
  cells: CellReport[];
  /** The cells that ran those tests, with or without the failure. */
  peers: CellReport[];
}

export const kindNames = { defect: "defect", limit: "documented limit", "mock-difference": "unlike a deployment" };

export function isDefect({ kind = "defect" }: KnownIssueReport): boolean {
  return kind === "defect";
}

/** The widest first. */
export function sightingsOf({ cells, knownIssues }: Report): Sighting[] {
  const hits = new Map<string, { cell: CellReport; id: string }[]>();
  for (const cell of cells) {
    for (const test of cell.tests.filter(({ status }) => status === "known")) {
      for (const issue of knownIssuesOfTest(test)) remember(hits, issue, () => []).push({ cell, id: test.id });
    }
  }
  const sightings = knownIssues.map((issue) => {
    const own = hits.get(issue.id) ?? [];
    const tests = new Set(own.map(({ id }) => id));
    const fixtures = new Set(own.map(({ cell }) => cell.fixture));
    const peers = cells.filter(
      (cell) => fixtures.has(cell.fixture) && cell.tests.some(({ id, status }) => status !== "skip" && tests.has(id)),
    );
    return { issue, tests: [...tests], cells: unique(own.map(({ cell }) => cell)), peers };
  });
  return sightings.sort((a, b) => b.tests.length - a.tests.length);
}

/** With the issues that no cell of the run showed. */
export function allSightingsOf(report: Report): Sighting[] {
  const unseen = (report.otherKnownIssues ?? []).map((issue) => ({ issue, tests: [], cells: [], peers: [] }));
  return [...sightingsOf(report), ...unseen];
}

/** The defects that some releases have and others lack. One that all the releases tried have says nothing of any. */
export function releaseDefects(report: Report): Sighting[] {
  return sightingsOf(report).filter(({ issue, cells, peers }) => {
    const releasesIn = (some: CellReport[]): number =>
      unique(some.map((cell) => `${axisValue(cell, "convex")} ${axisValue(cell, issue.package)}`)).length;
    if (!isDefect(issue) || cells.length === 0) return false;
    if (releasesIn(cells) < releasesIn(peers)) return true;
    const hasFix = /<|^[\d.]+(-.*)?$/.test(issue.range ?? "<");
    return hasFix || (issue.range !== "*" && issue.package === "convex");
  });
}

const maxDefects = 8;

/** `showsDefects` lists those that tell releases apart, even in a short report. */
export function knownIssueParts(report: Report, showsDefects: boolean): Part[] {
  const rows = sightingsOf(report).map(
    ({ issue: { title, kind = "defect", affects, link, workaround = "" }, tests, cells }) => [
      { text: title, link },
      { text: kindNames[kind] },
      { text: affects },
      { text: cells.length > 0 ? `${count(tests.length, "test")} in ${count(cells.length, "cell")}` : "" },
      { text: workaround },
    ],
  );
  if (rows.length === 0) return [];
  const defects = showsDefects ? releaseDefects(report).slice(0, maxDefects) : [];
  const lines = defects.map(({ issue }) => `${issue.title} (${issue.affects})`);
  const others = showsDefects ? rows.length - defects.length : 0;
  const hint = others > 0 ? `--verbose lists ${count(others, lines[0] ? "more known issue" : "known issue")}.` : "";
  const header = ["Issue", "Kind", "Affects", "Seen in", "Workaround"];
  return [
    ...list("Known defects", lines),
    { type: "table", title: count(rows.length, "known issue"), header, rows, isWide: true, isDetail: true, hint },
  ];
}
