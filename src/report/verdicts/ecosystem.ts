// How each published package stands on each convex. Only a change counts against a release.
import type { CellReport, Report } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { exitCodes } from "../../support/errors.ts";
import { count, listed } from "../../support/text.ts";
import type { Verdict } from "./project.ts";

export const standings = ["works", "broken", "already fails", "outside its peer range", "not judged"] as const;
export type Standing = (typeof standings)[number];

export function isEcosystem({ cells }: Pick<Report, "cells">): boolean {
  return cells.some((cell) => cell.dependent);
}

/** `cells` are those of one package on one convex. */
export function standingOf(cells: CellReport[]): Standing {
  const has = (wanted: string): boolean => cells.some(({ status }) => status === wanted);
  if (has("fail")) return "broken";
  if (has("error")) return "not judged";
  if (has("known")) return "already fails";
  if (has("pass")) return "works";
  return cells.some(({ reason }) => reason?.startsWith("needs convex ")) ? "outside its peer range" : "not judged";
}

export function byPackageAndRelease(cells: CellReport[]): [CellReport, ...CellReport[]][] {
  return groupsOf(
    cells,
    ({ dependent, packages, sources }) => `${dependent} ${packages.convex} ${sources?.convex?.digest}`,
  );
}

export function ecosystemVerdict({ cells, shard }: Report): Verdict {
  const groups = byPackageAndRelease(cells).map((group) => ({ cell: group[0], standing: standingOf(group) }));
  const having = (wanted: Standing): CellReport[] =>
    groups.flatMap(({ cell, standing }) => (standing === wanted ? cell : []));
  const broken = unique(having("broken").map(({ dependent = "" }) => dependent));
  const tally = standings
    .flatMap((each) => (having(each).length > 0 ? `${each}: ${having(each).length}` : []))
    .join(", ");
  if (broken.length > 0) {
    const releases = unique(having("broken").map(({ packages }) => packages.convex ?? ""));
    return {
      exitCode: exitCodes.failed,
      text: `Failed: on convex ${listed(releases)}, ${count(broken.length, "package")} ${broken.length > 1 ? "are" : "is"} broken (${tally}).`,
    };
  }
  const stopped = unique(cells.filter(({ stopsAnew }) => stopsAnew).map(({ dependent = "" }) => dependent));
  if (stopped.length > 0)
    return {
      exitCode: exitCodes.couldNotRun,
      text: `Incomplete: ${listed(stopped)} ran on the base, and could not be checked on this convex (${tally}).`,
    };
  if (having("works").length + having("already fails").length === 0 && !shard) {
    return { exitCode: exitCodes.couldNotRun, text: `Nothing could be judged (${tally}).` };
  }
  return { exitCode: exitCodes.ok, text: `No package breaks (${tally}).` };
}
