// How each published package stands on each convex. Only a change counts against a release.
import type { CellReport, Report } from "../../model/report.ts";
import { groupsOf } from "../../support/collections.ts";

export const standings = [
  "works",
  "broken",
  "already fails",
  "outside its peer range",
  "skipped",
  "not judged",
] as const;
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
  return cells.some(({ reason }) => reason?.startsWith("needs convex ")) ? "outside its peer range" : "skipped";
}

export function byPackageAndRelease(cells: CellReport[]): [CellReport, ...CellReport[]][] {
  return groupsOf(
    cells,
    ({ dependent, packages, sources }) => `${dependent} ${packages.convex} ${sources?.convex?.digest}`,
  );
}
