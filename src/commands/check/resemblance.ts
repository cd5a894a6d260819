// The known issues that the failures of someone's code look like.
import { describeKnownIssue, resembledIssue } from "../../checks/cells/known-issues.ts";
import type { CellReport, KnownIssueReport } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import type { Input } from "../inputs/input.ts";

/** `working` is a cell without the failures, which tells more issues apart. */
export function issuesResembled(
  cells: CellReport[],
  { knownIssues = [], suite }: Input,
  working?: CellReport,
): KnownIssueReport[] {
  const found = cells.flatMap((cell) =>
    cell.tests.flatMap((test) =>
      test.status === "pass"
        ? []
        : ((working && resembledIssue(test, working, cell, knownIssues)) ??
          resembledIssue(test, undefined, cell, knownIssues) ??
          []),
    ),
  );
  return unique(found).map((issue) => describeKnownIssue(issue, suite.flagSets));
}
