import { createHash } from "node:crypto";
import path from "node:path";
import semver from "semver";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { Mark } from "../../templates/html/square.js";
import { axisValue, describeAffected, sortVersions } from "../checks/cells/axes.ts";
import type { KnownIssueReport, Report, Status, TestReport } from "../model/report.ts";
import { mapValues, remember, unique } from "../support/collections.ts";
import { exitCodes } from "../support/errors.ts";
import { readText } from "../support/files.ts";
import { shellCommand } from "../support/text.ts";
import { adviceLines } from "./advice.ts";
import { candidateSections } from "./candidate.ts";
import { changesOf } from "./changes.ts";
import { type ConstructTable, constructTableOf } from "./constructs.ts";
import { type EcosystemTable, ecosystemTableOf } from "./ecosystem.ts";
import type { Section } from "./findings.ts";
import { companionAxes, markerOf } from "./grid.ts";
import { allSightingsOf, kindNames } from "./known-issues.ts";
import { type Problem, problemsOf } from "./problems.ts";
import { describeExtent, leftOutOf } from "./scope.ts";
import { type Changelog, changelogOf, changelogsOf } from "./surface.ts";
import { flagSetsIn, type Timeline, timelinesOf } from "./timeline.ts";
import { verdictOf } from "./verdicts/verdict.ts";

export interface PageCell {
  id: string;
  lane: string;
  fixture: string;
  /** The version of convex, and of any other package that varies by itself. */
  convex: string;
  typescript: string;
  /** The flag set, or the lane of a cell that has none. */
  grid: string;
  status: Status;
  mark: Mark;
  reason?: string | undefined;
  rerun: string;
  /** An index into `testLists`. */
  tests: number;
}

/** A range is any of some lists of bounds, such as `[[[">=", "1.2.0"], ["<", "1.3.0"]]]`, since the page has no semver. */
export type PageCondition = Record<string, boolean | [operator: string, version: string][][]>;

function pageConditionsOf({
  package: name,
  range = "*",
  conditions = [{ [name]: range }],
}: KnownIssueReport): PageCondition[] {
  const boundsOf = (wanted: string): [string, string][][] =>
    (semver.validRange(wanted) ? new semver.Range(wanted).set : []).map((all) =>
      all.flatMap(({ operator, value, semver: bound }): [string, string][] =>
        value ? [[operator, bound.version.replace(/-0$/, "")]] : [],
      ),
    );
  return conditions.map((each) =>
    mapValues(each, (wanted) => (typeof wanted === "string" ? boundsOf(wanted) : wanted)),
  );
}

/** What the page's script reads. Most cells have the same tests with the same outcomes, so each is stored once. */
export interface Page {
  verdict: string;
  isOk: boolean;
  summary: string;
  warnings: string[];
  convexes: string[];
  compilers: string[];
  cells: PageCell[];
  testLists: number[][];
  tests: TestReport[];
  problems: Problem[];
  constructs?: ConstructTable | undefined;
  knownIssues: (KnownIssueReport & {
    kindName: string;
    applies: PageCondition[];
    seen: string;
    tests: string[];
    cells: number[];
  })[];
  ecosystem?: EcosystemTable | undefined;
  timelines: Timeline[];
  flagSets: string[];
  /** Of a diff. */
  changelogs: Changelog[];
  releases: Changelog[];
  comparison?: { headline: string; causes: string[]; fixes: Section[]; sections: Section[] } | undefined;
}

function indexer<T>(items: T[]): (item: T) => number {
  const positions = new Map<string, number>();
  return (item) => remember(positions, JSON.stringify(item), () => items.push(item) - 1);
}

function knownIssuesOf(report: Report): Page["knownIssues"] {
  const positions = new Map(report.cells.map((cell, index) => [cell, index]));
  return allSightingsOf(report).map(({ issue, tests, cells, peers }) => ({
    ...issue,
    kindName: kindNames[issue.kind ?? "defect"],
    applies: pageConditionsOf(issue),
    seen: cells.length > 0 ? describeAffected(cells, peers) : "no cell of this run",
    tests,
    cells: cells.flatMap((cell) => positions.get(cell) ?? []),
  }));
}

function pageOf(report: Report): Page {
  const [tests, testLists]: [TestReport[], number[][]] = [[], []];
  const [indexOfTest, indexOfList] = [indexer(tests), indexer(testLists)];
  const [markOf, companions] = [markerOf(report), companionAxes(report.cells)];
  const cells = report.cells.map(
    (cell): PageCell => ({
      id: cell.id,
      lane: cell.lane,
      fixture: cell.fixture,
      convex: [
        axisValue(cell, "convex"),
        ...companions.flatMap((name) => (axisValue(cell, name) ? `${name} ${axisValue(cell, name)}` : [])),
      ].join(", "),
      typescript: axisValue(cell, "typescript"),
      grid: cell.flags ?? `${cell.lane} lane`,
      status: cell.status,
      mark: markOf(cell),
      reason: cell.reason,
      rerun: shellCommand([...report.command, ...cell.rerun]),
      tests: indexOfList(cell.tests.map(indexOfTest)),
    }),
  );
  const { exitCode, text } = verdictOf(report);
  const advice = adviceLines(report, Infinity);
  const changes = report.comparison && changesOf(report);
  return {
    verdict: text,
    isOk: exitCode === exitCodes.ok,
    summary: describeExtent(report),
    warnings: [...leftOutOf(report).map((line) => `Not checked: ${line}`), ...report.warnings],
    convexes: sortVersions(unique(cells.map((cell) => cell.convex))),
    compilers: sortVersions(unique(cells.map((cell) => cell.typescript))),
    cells,
    testLists,
    tests,
    problems: problemsOf(report, changes),
    constructs: constructTableOf(report.cells),
    knownIssues: knownIssuesOf(report),
    ecosystem: ecosystemTableOf(report),
    timelines: report.comparison ? [] : timelinesOf(report),
    flagSets: flagSetsIn(report),
    changelogs: changelogsOf(report),
    releases: (report.releases ?? []).map(changelogOf),
    comparison: changes && {
      headline: report.cells.length > 0 ? changes.headline : "",
      causes: changes.regressions.map(({ summary }) => summary),
      fixes: changes.fixes,
      sections: [
        ...(advice.length > 0 ? [{ title: "Advice", lines: advice }] : []),
        ...candidateSections(report, { limit: Infinity, isWhole: true }),
      ],
    },
  };
}

/** The page's scripts are modules that share one scope once their imports are gone. */
const scripts = [
  "square.js",
  "dom.js",
  "state.js",
  "matrix.js",
  "releases.js",
  "changelog.js",
  "applies.js",
  "yours.js",
  "details.js",
  "main.js",
];

export function renderHtml(report: Report): string {
  const asset = (name: string): string =>
    readText(path.join(packageRoot, "templates", "html", name)).replaceAll("\r\n", "\n");
  const script = scripts.map((name) => asset(name).replace(/^import [^;]*;\n|^export /gm, "")).join("\n");
  const style = asset("style.css");
  const allowed = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const data = JSON.stringify(pageOf(report)).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<title>Convex compatibility</title>
<style>${style}</style>
</head>
<body>
<noscript>${verdictOf(report).text.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`)} The details need JavaScript.</noscript>
<script type="application/json" id="data">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
