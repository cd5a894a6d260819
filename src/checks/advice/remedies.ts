// Finds what a project can install when an upgrade breaks it or is refused. Every answer has been installed and run.
import { readFileSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import type { InstallLine } from "../../engine/project/install-line.ts";
import type { Project } from "../../engine/project/installed.ts";
import { installedIn } from "../../engine/project/peers.ts";
import type { Advice } from "../../model/records/advice.ts";
import type { Outcome } from "../../model/records/bisect.ts";
import type { TestReport } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import { unique } from "../../support/collections.ts";
import type { Judgement } from "../cells/judge.ts";
import type { Installation } from "../cells/lane.ts";
import { findBoundary } from "../releases/boundary.ts";
import { isCompanion, newestFamily } from "./family.ts";
import { installCommands } from "./install-command.ts";

export type Versions = Record<string, string>;

export interface Tried {
  /** Of each lane, against the project as it is. */
  judgements: Judgement[];
  installation: Installation | undefined;
}

/** Runs the project with these packages changed. With a `line`, they are what that installs. */
export type Trial = (versions: Versions, line?: InstallLine) => Promise<Tried>;

export interface Obstacle extends Tried {
  project: Project;
  upgrade: Versions;
  present(name: string): string | undefined;
  /** The companions move with convex. */
  isFamily: boolean;
  /** By package, the releases of a known issue that the failures look like. */
  suspected: Record<string, unknown>;
  trial: Trial;
  source: PackageSource;
}

export type Remedy = Pick<Advice, "release" | "companions" | "keepsCompiler" | "install">;

const failuresOf = ({ judgements }: Tried): TestReport[] => judgements.flatMap(({ failures }) => failures);
const breaks = ({ judgements }: Tried): boolean => judgements.some(({ verdict }) => verdict === "breaks");
const isRefused = ({ installation }: Tried): boolean => Boolean(installation?.conflict ?? installation?.refusals[0]);
export const isObstructed = (tried: Tried): boolean => breaks(tried) || isRefused(tried);

const isSafe = (tried: Tried): boolean =>
  tried.judgements.length > 0 && !isObstructed(tried) && tried.judgements.every(({ gap }) => gap?.isPlanned !== false);

/** Undefined unless it installs, and nothing breaks on what it installs. */
async function provenLine(
  { project, trial }: Obstacle,
  versions: Versions,
  line = installCommands(project, versions, false),
): Promise<Advice["install"]> {
  const tried = await trial(versions, line);
  return isSafe(tried) && tried.installation?.line ? { when: "now", ...tried.installation.line } : undefined;
}

/** TypeScript 7 has no API for other tools, so it goes beside the compiler that they load. */
async function sideBySide(obstacle: Obstacle): Promise<Remedy | undefined> {
  const { project, upgrade, installation } = obstacle;
  const { typescript = "0.0.0", ...others } = upgrade;
  const tools = unique(
    (installation?.refusals ?? []).flatMap(({ asker, peer }) => (peer === "typescript" ? asker : [])),
  );
  if (semver.major(typescript) < 7 || tools.length === 0 || failuresOf(obstacle).some(({ kind }) => kind !== "finding"))
    return undefined;
  const line = installCommands(project, upgrade, false, "beside");
  const install = await provenLine(obstacle, others, line);
  return install && { keepsCompiler: tools, install };
}

/** A binary search. A release counts as unsafe if one of the same tests breaks on it, or a package refuses it. */
async function findRelease(
  obstacle: Obstacle,
  name: string,
  upgradeAt: (version: string) => Promise<Versions>,
): Promise<NonNullable<Advice["release"]>> {
  const { project, source, trial, suspected } = obstacle;
  const [from = "", to = ""] = [obstacle.present(name), obstacle.upgrade[name]];
  const broken = new Set(failuresOf(obstacle).map(({ id }) => id));
  const between = (await source.versions(name)).versions.filter(
    (each) => !semver.prerelease(each) && semver.gt(each, from) && semver.lt(each, to),
  );
  const versions = [from, ...semver.sort(between), to];
  const limits = installedIn(project, project.members).peerings.filter(
    (each) => each.name === name && inRange(from, each.range),
  );
  async function outcomeAt(version: string): Promise<Outcome> {
    const moved = await upgradeAt(version);
    if (limits.some(({ asker, range }) => !(asker.name in moved) && !inRange(version, range))) return "bad";
    const tried = await trial(moved);
    return isSafe(tried)
      ? "good"
      : isRefused(tried) || failuresOf(tried).some(({ id }) => broken.has(id))
        ? "bad"
        : "skip";
  }
  const ranges = [
    ...limits.map(
      ({ range }) =>
        (each: string) =>
          !inRange(each, range),
    ),
    (each: string) => inRange(each, String(suspected[name] ?? "<0.0.0-0")),
  ];
  const suspect = versions.find((each) => ranges.some((holds) => holds(each)));
  const { good, bad } = await findBoundary(versions, outcomeAt, suspect);
  return {
    package: name,
    newestSafe: versions[good] ?? from,
    firstUnsafe: versions[bad] ?? to,
    skipped: versions.slice(good + 1, bad),
  };
}

/** Newer companions with which all is well: those that the failures and refusals name if that is enough, or else all. */
async function findCompanions(obstacle: Obstacle): Promise<Remedy | undefined> {
  const { project, upgrade, source, installation } = obstacle;
  const evidence = failuresOf(obstacle)
    .flatMap(({ diagnostics }) => diagnostics)
    .map(({ file, message, thrownAt }) => {
      const own = path.resolve(project.dir, file);
      return [file, message, thrownAt, project.sources.files.includes(own) && readFileSync(own, "utf8")].join();
    })
    .concat(installation?.refusals.map(({ asker, peer }) => `${asker} ${peer}`) ?? [])
    .join();
  let tried = "{}";
  for (const movable of [(name: string): boolean => isCompanion(name) && evidence.includes(name), isCompanion]) {
    const companions = (await newestFamily(project, movable, upgrade, source)) ?? {};
    if (JSON.stringify(companions) === tried || Object.keys(companions).length === 0) continue;
    tried = JSON.stringify(companions);
    const install = await provenLine(obstacle, { ...upgrade, ...companions });
    if (install) return { install, companions: Object.entries(companions).map((each) => each.join("@")) };
  }
  return undefined;
}

export async function findRemedy(obstacle: Obstacle): Promise<Remedy> {
  const { project, upgrade, present, isFamily, trial, source } = obstacle;
  const beside = await sideBySide(obstacle);
  if (beside) return beside;
  const [name = "", ...others] = isFamily && upgrade.convex ? ["convex"] : Object.keys(upgrade);
  const [from, to] = [present(name), upgrade[name]];
  if (others.length > 0 || !from || !to || !semver.lt(from, to)) return {};
  async function upgradeAt(version: string): Promise<Versions> {
    const companions = isFamily ? await newestFamily(project, isCompanion, { [name]: version }, source) : {};
    return { ...companions, ...(version !== from && { [name]: version }) };
  }
  // A break that the companions cause by themselves is no release of convex's.
  const alone = await upgradeAt(from);
  if (Object.keys(alone).length > 0 && breaks(await trial(alone))) return {};

  const [release, companions] = await Promise.all([
    findRelease(obstacle, name, upgradeAt),
    isFamily ? undefined : findCompanions(obstacle),
  ]);
  if (companions) return { release, ...companions };
  const safe = await upgradeAt(release.newestSafe);
  if (Object.keys(safe).length === 0) return { release };
  const install = await provenLine(obstacle, safe, installCommands(project, safe, true));
  // What does not install is not called the newest that is safe.
  return install ? { release, install } : {};
}
