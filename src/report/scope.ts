// What a run checked and what it did not, to stand beside its verdict.

import type { Report } from "../model/report.ts";
import { codegenTest } from "../suite/known-issues.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { count, listed } from "../support/text.ts";
import { countedTests, tally } from "./findings.ts";

/** One line. A run without named tests has checked files. */
export function describeChecked({ cells, comparison }: Report): string {
  const idsIn = (lane: string, isFile: boolean): number =>
    unique(
      cells
        .filter((cell) => cell.lane === lane)
        .flatMap(({ tests }) =>
          tests
            .filter(
              ({ id, kind, status }) =>
                status !== "skip" && id !== codegenTest && kind === (isFile ? "file" : undefined),
            )
            .map(({ id }) => id),
        ),
    ).length;
  if (cells.length === 0 && comparison?.candidate)
    return `Only ${[comparison.candidate.surfaces?.length && "declarations", comparison.candidate.behaviours?.length && "JavaScript"].filter(Boolean).join(" and ")} compared`;
  if (!comparison?.project) {
    const tests = countedTests(cells);
    return tests.length > 0 ? tally(tests, "test") : `${count(idsIn("types", true), "file")} compiled`;
  }
  const tsconfigs = unique(cells.flatMap(({ scope }) => scope?.tsconfigs ?? []));
  const parts = [
    tsconfigs.length > 0 && `${count(idsIn("types", true), "file")} under ${listed(tsconfigs, 6)}`,
    idsIn("runtime", false) > 0 &&
      `${count(idsIn("runtime", false), "test")} in ${count(idsIn("runtime", true), "file")}`,
    idsIn("types", false) > 0 && `${count(idsIn("types", false), "call")} into the library`,
    cells.some(({ lane }) => lane === "agreement") && "documents of the schema",
  ];
  return `Checked ${parts.filter(Boolean).join("; ") || "nothing"}`;
}

export function leftOutOf({ cells, comparison }: Report): string[] {
  const { project, candidate } = comparison ?? {};
  const parts = [...cells.map(({ scope }) => scope), project, candidate, ...(candidate?.surfaces ?? [])];
  const stopped = candidate
    ? cells.filter(({ status, tests }) => status === "skip" && tests.some(({ status }) => status !== "skip"))
    : [];
  const fixtures = groupsOf(stopped, ({ reason = "" }) => reason).map(
    (group) => `${listed(unique(group.map(({ fixture }) => fixture)))}, on one side or both. ${group[0].reason}`,
  );
  return unique([...parts.flatMap((part) => part?.leftOut ?? []), ...fixtures]);
}

/** How much ran, as a sentence or two. */
export function describeExtent(report: Report): string {
  return `${report.cells.length > 0 ? `${tally(report.cells, "cell")}. ` : ""}${describeChecked(report)}.`;
}
