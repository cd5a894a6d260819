// Without a base, a package is compared with the convex that its authors develop with.
import type { CellReport, Report, TestReport } from "../../model/report.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { judge } from "../cells/judge.ts";
import { executeRun, prepareRun, type Session } from "../cells/run.ts";
import type { EcosystemSuite } from "./suite.ts";

/** `base` is the same cell on that convex. */
function judged(cell: CellReport, base: CellReport | undefined, version: string, isAuthors: IsAuthors): CellReport {
  const reason = `It cannot be compared with its own convex, ${version}. ${base?.reason ?? ""}`.trim();
  const before = base?.tests.length ? base : { ...cell, status: "error" as const, reason, tests: [] };
  const { restated, failures } = judge(before, cell, { wording: false, mayStop: true });
  const tests = restated.tests.map((test): TestReport => {
    if (test.status === "known")
      return {
        ...test,
        status: isAuthors(test) ? "fail" : "known",
        reason: `It fails on its own convex, ${version}, too.`,
        failsAtHome: true,
      };
    return test.status === "error" && isAuthors(test)
      ? (cell.tests.find(({ id }) => id === test.id) ?? test)
      : (failures.find(({ id }) => id === test.id) ?? test);
  });
  return { ...restated, tests, ...(tests.some(({ status }) => status === "fail") && { status: "fail" }) };
}

/** Whether a failure counts even if it happens there too. */
type IsAuthors = (test: TestReport) => boolean;

/** Only the cells that fail or stop are run on that convex. */
export async function judgedOnAuthorsVersion(
  report: Report,
  { suite, selection }: { suite: EcosystemSuite; selection: Selection },
  session: Session,
  isAuthors: IsAuthors = () => false,
): Promise<Report> {
  const authorsVersionOf = ({ dependent = "" }: CellReport): string => suite.authorsVersions[dependent] ?? "";
  const failing = report.cells.filter(
    (cell) => (cell.status === "fail" || cell.status === "error") && authorsVersionOf(cell),
  );
  const bases: CellReport[] = failing.filter(
    (cell) => !cell.sources?.convex && cell.packages.convex === authorsVersionOf(cell),
  );
  const twinIn = (cells: CellReport[], cell: CellReport): CellReport | undefined =>
    cells.find((other) =>
      (["fixture", "lane", "flags", "typescript"] as const).every((key) => other[key] === cell[key]),
    );

  const { typescript } = selection.overrides;
  const away = failing.filter((cell) => !twinIn(bases, cell));
  for (const cells of groupsOf(away, authorsVersionOf)) {
    const overrides = { ...(typescript && { typescript }), convex: [authorsVersionOf(cells[0])] };
    const fixtures = unique(cells.map(({ fixture }) => fixture));
    const run = await prepareRun(suite, { ...selection, fixtures, overrides, filters: [] }, session.source);
    const needed = run.cells.filter((each) =>
      cells.some((cell) => cell.fixture === each.fixture && cell.lane === each.lane),
    );
    bases.push(...(await executeRun({ ...run, cells: needed }, session, [])).cells);
  }
  return {
    ...report,
    cells: report.cells.map((cell) =>
      failing.includes(cell) ? judged(cell, twinIn(bases, cell), authorsVersionOf(cell), isAuthors) : cell,
    ),
  };
}
