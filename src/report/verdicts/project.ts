// The answer to "does my project survive this upgrade?"

import { gapIn } from "../../checks/cells/judge.ts";
import type { CellReport, Comparison } from "../../model/report.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { unique } from "../../support/collections.ts";
import { exitCodes } from "../../support/errors.ts";
import { count, listed } from "../../support/text.ts";

export interface Verdict {
  exitCode: number;
  text: string;
}

export const unaffected = "Members that this does not affect";

const filesOf = (ids: string[]): string[] => unique(ids.map(fileOfTestId));

export function projectVerdict(
  cells: CellReport[],
  { baseCells, changes }: Comparison,
  { hasUpgrade, regressionsOnly, leftOut }: NonNullable<Comparison["project"]>,
): Verdict {
  const broken = filesOf(changes.filter(({ kind }) => kind === "regression").map(({ test }) => test));
  if (broken.length > 0)
    return {
      exitCode: exitCodes.failed,
      text: `The upgrade breaks ${count(broken.length, "file")}: ${listed(broken)}.`,
    };

  const failing = filesOf(
    cells.flatMap(({ tests }) => tests.filter((test) => test.diagnostics.length > 0).map(({ id }) => id)),
  );
  const hasFailure = cells.some(({ status }) => status === "fail");
  const old = `${count(failing.length, "file")} already ${failing.length === 1 ? "fails" : "fail"}: ${listed(failing)}.`;
  const unjudged = hasFailure ? exitCodes.failed : exitCodes.couldNotRun;
  const unplanned = [...cells, ...baseCells].filter((cell) => gapIn(cell)?.isPlanned === false);
  if (unplanned.some(({ scope }) => !scope?.isIncomplete))
    return { exitCode: unjudged, text: "Incomplete: some cells could not run, so the upgrade is not judged." };
  if (unplanned.length > 0)
    return {
      exitCode: unjudged,
      text: `Incomplete: nothing that could be checked breaks, but not all could be${failing.length > 0 ? `, and ${old}` : "."}`,
    };
  if (cells.every(gapIn) || (baseCells.length > 0 && baseCells.every(gapIn)))
    return { exitCode: unjudged, text: "Nothing was checked: the project has no code to compile or test." };
  const exitCode = hasFailure && !regressionsOnly ? exitCodes.failed : exitCodes.ok;
  if (!hasUpgrade)
    return {
      exitCode,
      text: `There was no upgrade to compare, since the project has these versions${failing.length > 0 ? `, and ${old}` : ". It passes."}`,
    };
  const isWhole =
    leftOut.every((line) => line.startsWith(unaffected)) && cells.every(({ scope }) => !scope?.leftOut.length);
  const nothing = `The upgrade breaks nothing${isWhole ? "" : " that was checked"}`;
  return {
    exitCode,
    text: failing.length > 0 ? `${nothing}, but ${old}` : isWhole ? "The upgrade is safe." : `${nothing}.`,
  };
}
