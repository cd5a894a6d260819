import { createHash } from "node:crypto";
import path from "node:path";
import { packageRoot } from "../../bin/lib/dependencies.js";
import {
  type KnownIssueReport,
  knownIssuesOfTest,
  type Report,
  type Status,
  type TestReport,
} from "../json-report/format.ts";
import { remember, unique } from "../support/collections.ts";
import { exitCodes } from "../support/errors.ts";
import { readText } from "../support/files.ts";
import { shellCommand } from "../support/text.ts";
import { verdictOf } from "../verdicts/verdict.ts";
import { axisValue, describeAffected, sortVersions } from "./axes.ts";
import { candidateSections } from "./candidate.ts";
import { changesOf } from "./changes.ts";
import { type ConstructTable, constructTableOf } from "./constructs.ts";
import { type Section, tally } from "./findings.ts";
import { type Problem, problemsOf } from "./problems.ts";
import { describeChecked, leftOutOf } from "./scope.ts";

export interface PageCell {
  id: string;
  lane: string;
  fixture: string;
  convex: string;
  typescript: string;
  /** The flag set, or the lane of a cell that has none. */
  grid: string;
  status: Status;
  reason?: string | undefined;
  rerun: string;
  /** An index into `testLists`. */
  tests: number;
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
  knownIssues: (KnownIssueReport & { seen: string; tests: string[]; cells: number[] })[];
  comparison?: { headline: string; causes: string[]; fixes: Section[]; sections: Section[] } | undefined;
}

function indexer<T>(items: T[]): (item: T) => number {
  const positions = new Map<string, number>();
  return (item) => remember(positions, JSON.stringify(item), () => items.push(item) - 1);
}

function knownIssuesOf({ cells, knownIssues }: Report): Page["knownIssues"] {
  const cited = cells.map((cell) => cell.tests.filter((test) => test.knownIssue));
  return knownIssues.map((issue) => {
    const hits = cited.map((tests) => tests.filter((test) => knownIssuesOfTest(test).includes(issue.id)));
    const ids = new Set(hits.flat().map(({ id }) => id));
    const affected = cells.filter((_, index) => hits[index]?.length);
    const peers = cells.filter((cell) => cell.tests.some(({ id, status }) => status !== "skip" && ids.has(id)));
    const seen = affected.length > 0 ? describeAffected(affected, peers) : "no cell";
    return { ...issue, seen, tests: [...ids], cells: hits.flatMap((tests, index) => (tests.length > 0 ? index : [])) };
  });
}

function pageOf(report: Report): Page {
  const [tests, testLists]: [TestReport[], number[][]] = [[], []];
  const [indexOfTest, indexOfList] = [indexer(tests), indexer(testLists)];
  const cells = report.cells.map(
    (cell): PageCell => ({
      id: cell.id,
      lane: cell.lane,
      fixture: cell.fixture,
      convex: axisValue(cell, "convex"),
      typescript: axisValue(cell, "typescript"),
      grid: cell.flags ?? `${cell.lane} lane`,
      status: cell.status,
      reason: cell.reason,
      rerun: shellCommand([...report.command, ...cell.rerun]),
      tests: indexOfList(cell.tests.map(indexOfTest)),
    }),
  );
  const { exitCode, text } = verdictOf(report);
  const changes = report.comparison && changesOf(report);
  return {
    verdict: text,
    isOk: exitCode === exitCodes.ok,
    summary: `${tally(report.cells, "cell")}. ${describeChecked(report)}.`,
    warnings: [...leftOutOf(report).map((line) => `Not checked: ${line}`), ...report.warnings],
    convexes: sortVersions(unique(cells.map((cell) => cell.convex))),
    compilers: sortVersions(unique(cells.map((cell) => cell.typescript))),
    cells,
    testLists,
    tests,
    problems: problemsOf(report, changes),
    constructs: constructTableOf(report.cells),
    knownIssues: knownIssuesOf(report),
    comparison: changes && {
      headline: changes.headline,
      causes: changes.regressions.map(({ summary }) => summary),
      fixes: changes.fixes,
      sections: candidateSections(report, Number.POSITIVE_INFINITY),
    },
  };
}

/** The page's scripts are modules that share one scope once their imports are gone. */
const scripts = ["dom.js", "state.js", "matrix.js", "details.js", "main.js"];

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
