// Finds what a project can install when an upgrade breaks it. Every answer has been run.
import { readFileSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import type { Project } from "../../engine/project/installed.ts";
import type { Advice } from "../../model/records/advice.ts";
import type { Outcome } from "../../model/records/bisect.ts";
import type { TestReport } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import type { Judgement } from "../cells/judge.ts";
import { findBoundary } from "../releases/boundary.ts";
import { isCompanion, newestFamily } from "./family.ts";

export type Versions = Record<string, string>;

/** Runs the project with these packages changed, and judges each lane against the project as it is. */
export type Trial = (versions: Versions) => Promise<Judgement[]>;

const failuresOf = (judgements: Judgement[]): TestReport[] => judgements.flatMap(({ failures }) => failures);

const isSafe = (judgements: Judgement[]): boolean =>
  judgements.length > 0 && judgements.every(({ verdict, gap }) => verdict !== "breaks" && gap?.isPlanned !== false);

/** A binary search between the two. A release counts as unsafe if one of the same tests breaks on it. `suspected` is a range. */
export async function findRelease(
  { name, from, to, suspected }: { name: string; from: string; to: string; suspected: string | undefined },
  broken: Set<string>,
  trial: (version: string) => Promise<Judgement[]>,
  source: PackageSource,
): Promise<Advice["release"]> {
  const between = (await source.versions(name)).versions.filter(
    (each) => !semver.prerelease(each) && semver.gt(each, from) && semver.lt(each, to),
  );
  const versions = [from, ...semver.sort(between), to];
  async function outcomeAt(version: string): Promise<Outcome> {
    const judgements = await trial(version);
    return isSafe(judgements) ? "good" : failuresOf(judgements).some(({ id }) => broken.has(id)) ? "bad" : "skip";
  }
  const suspect = suspected ? versions.find((each) => inRange(each, suspected)) : undefined;
  const { good, bad } = await findBoundary(versions, outcomeAt, suspect);
  return {
    package: name,
    newestSafe: versions[good] ?? from,
    firstUnsafe: versions[bad] ?? to,
    skipped: versions.slice(good + 1, bad),
  };
}

/** Newer companions with which the upgrade breaks nothing: those that the failures name if that is enough, or else all. */
export async function findCompanions(
  project: Project,
  upgrade: Versions,
  failures: TestReport[],
  trial: Trial,
  source: PackageSource,
): Promise<Versions | undefined> {
  const evidence = failures
    .flatMap(({ diagnostics }) => diagnostics)
    .map(({ file, message, thrownAt }) => {
      const own = path.resolve(project.dir, file);
      return [file, message, thrownAt, project.sources.files.includes(own) && readFileSync(own, "utf8")].join();
    })
    .join();
  let tried = "{}";
  for (const movable of [(name: string): boolean => isCompanion(name) && evidence.includes(name), isCompanion]) {
    const companions = (await newestFamily(project, movable, upgrade, source)) ?? {};
    if (JSON.stringify(companions) === tried || Object.keys(companions).length === 0) continue;
    tried = JSON.stringify(companions);
    if (isSafe(await trial({ ...upgrade, ...companions }))) return companions;
  }
  return undefined;
}
