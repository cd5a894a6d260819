// What the HTML report needs to let a reader explore a run: its cells, its releases and its known issues.
import type { Mark } from "../../../templates/html/square.js";
import { axisValue, describeAffected, sortVersions } from "../../checks/cells/axes.ts";
import { declarationsResult } from "../../checks/declarations/result.ts";
import type { SurfaceReport } from "../../model/records/declarations.ts";
import type { KnownIssueReport, Report, Status, TestReport } from "../../model/report.ts";
import { verdictOf } from "../../model/verdict.ts";
import { mapValues, remember, unique } from "../../support/collections.ts";
import { shellCommand } from "../../support/text.ts";
import { documentOf, type Part, type Tone, tallyOf } from "../document.ts";
import { type ConstructTable, constructTableOf } from "./constructs.ts";
import { type EcosystemTable, ecosystemTableOf } from "./dependents.ts";
import { companionAxes, markerOf } from "./grid.ts";
import { allSightingsOf, kindNames } from "./known-issues.ts";
import { type Bounds, boundsOf, flagSetsIn, type Timeline, timelinesOf } from "./timeline.ts";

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

export type PageCondition = Record<string, boolean | Bounds>;

function pageConditionsOf({
  package: name,
  range = "*",
  conditions = [{ [name]: range }],
}: KnownIssueReport): PageCondition[] {
  return conditions.map((each) =>
    mapValues(each, (wanted) => (typeof wanted === "string" ? boundsOf(wanted) : wanted)),
  );
}

/** Most cells have the same tests with the same outcomes, so each is stored once. */
export interface Explorer {
  convexes: string[];
  compilers: string[];
  cells: PageCell[];
  testLists: number[][];
  tests: TestReport[];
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
  releases: { release: string; tally: string; tone: Tone; label: string; breaks: string[]; parts: Part[] }[];
  /** By package, the oldest first. */
  published: Record<string, string[]>;
  isReview: boolean;
  isComparison: boolean;
}

function indexer<T>(items: T[]): (item: T) => number {
  const positions = new Map<string, number>();
  return (item) => remember(positions, JSON.stringify(item), () => items.push(item) - 1);
}

function knownIssuesOf(report: Report): Explorer["knownIssues"] {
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

function releaseOf(surface: SurfaceReport): Explorer["releases"][number] {
  const result = declarationsResult(surface);
  const verdict = verdictOf([result]);
  const breaks = verdict.failing.map(({ subject }) => subject.name);
  const isOpen = verdict.gaps.length > 0 || result.findings.some(({ level }) => level !== "note");
  const [tone, label]: [Tone, string] = breaks[0]
    ? ["fail", "breaking"]
    : isOpen
      ? ["known", "unproven"]
      : ["pass", "compatible"];
  const parts = documentOf([result], verdict, { answer: "" }).body;
  return { release: `${surface.package} ${surface.head}`, tally: tallyOf(result), tone, label, breaks, parts };
}

export function explorerOf(report: Report): Explorer {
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
  return {
    convexes: sortVersions(unique(cells.map((cell) => cell.convex))),
    compilers: sortVersions(unique(cells.map((cell) => cell.typescript))),
    cells,
    testLists,
    tests,
    constructs: constructTableOf(report.cells),
    knownIssues: knownIssuesOf(report),
    ecosystem: ecosystemTableOf(report),
    timelines: report.comparison ? [] : timelinesOf(report),
    flagSets: flagSetsIn(report),
    releases: (report.releases ?? []).map(releaseOf),
    published: report.published ?? {},
    isReview: report.failOn !== undefined && (report.comparison?.candidate ?? report.review) !== undefined,
    isComparison: report.comparison !== undefined,
  };
}
