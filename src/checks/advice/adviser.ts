// Says what in an upgrade touches a project, and what to install.

import path from "node:path";
import semver from "semver";
import { readAnswer, storeAnswer, storedOr } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { targetsOf } from "../../engine/project/upgrade.ts";
import { type Advice, type Note, noteKinds } from "../../model/records/advice.ts";
import type { KnownIssue } from "../../suite/known-issues.ts";
import { identityOf, type Pins } from "../../suite/plan/pins.ts";
import { mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import type { Judgement } from "../cells/judge.ts";
import type { Session } from "../cells/run.ts";
import { defaultTsconfigs, planCompilations } from "../project/compile.ts";
import { ownCompilerVersion } from "../project/plan.ts";
import type { ProjectCell, ProjectSetting } from "../project/run-project.ts";
import type { UpgradedCopy } from "../project/upgraded-copy.ts";
import type { AffectedCode, AffectedCodeRequest } from "./affected-code.ts";
import type { Api } from "./api.ts";
import { causeOf } from "./causes.ts";
import { installedReleases, isCompanion, newestFamily } from "./family.ts";
import { installCommands } from "./install-command.ts";
import { issueNotes, issuesAtStake } from "./known.ts";
import { findCompanions, findRelease, type Trial, type Versions } from "./remedies.ts";

const worker = siblingModule(import.meta.url, "worker");

export interface Advising {
  setting: ProjectSetting;
  issues: KnownIssue[];
  session: Session;
  /** The companions move with convex. */
  isFamily: boolean;
}

export interface Outcome {
  judgements: Judgement[];
  /** The known issue that the failures look like. */
  resembled: KnownIssue | undefined;
  /** Undefined where more than packages changed, so that no release is to blame. */
  trial: Trial | undefined;
}

export type Adviser = (outcome: Outcome) => Promise<{ advice: Advice; warnings: string[] }>;

async function affectedCodeIn(
  target: UpgradedCopy,
  { setting, session }: Advising,
  upgrades: Pins,
  issues: KnownIssue[],
): Promise<AffectedCode> {
  const { project, copy, local } = target;
  const upgraded: AffectedCodeRequest["upgraded"] = {};
  for (const name of Object.keys(upgrades)) {
    const { dir } = targetsOf(project, name)[0] ?? project.main;
    const [base, head] = [project.find(name, dir), copy.find(name, dir)];
    if (base && head)
      upgraded[name] = {
        base: { location: base.location, dir: base.dir },
        head: { location: head.location, dir: head.dir },
      };
  }
  const request: AffectedCodeRequest = {
    tsconfigs: planCompilations(target, setting.tsconfig)
      .map(({ file }) => file)
      .concat(setting.tsconfig ? [] : defaultTsconfigs(target, setting.defaultOptions).map(({ file }) => file)),
    upgraded,
    dependents: installedReleases(project).flatMap(({ name, peers }) =>
      Object.keys(peers).some((peer) => peer in upgraded) ? name : [],
    ),
    sought: mapValues(Object.groupBy(issues, (issue) => issue.package) as Record<string, KnownIssue[]>, (own) =>
      unique(own.flatMap(({ uses = [] }) => uses)),
    ),
  };
  const { notes, uses, changes } = await session.pool.ask<AffectedCode>(worker, "", request);
  const placed = <T extends { file: string }>(each: T): T => ({ ...each, file: local.path(path.resolve(each.file)) });
  return {
    notes: notes.map((note) => placed({ ...note, text: local.text(note.text) })),
    uses: uses.map(placed),
    changes,
  };
}

/** Call it before the cell runs: it has the cell's copy read while the compiler works. */
export function adviserFor(cell: ProjectCell, advising: Advising): Adviser {
  const { setting, session, isFamily } = advising;
  const { project } = setting;
  const pins = { ...cell.upgrades, ...(cell.compiler && { typescript: cell.compiler }) };
  const upgrade = mapValues(pins, ({ version }) => version);
  const present = (name: string): string | undefined =>
    name === "typescript"
      ? ownCompilerVersion(setting)
      : project.find(name, (targetsOf(project, name)[0] ?? project.main).dir)?.version;
  const versions = { base: present, head: (name: string) => upgrade[name] ?? present(name) };
  const issues = issuesAtStake(advising.issues, versions);
  const warnings: string[] = [];
  /** Advice that cannot be had costs no verdict. */
  const attempt = <T>(what: string, work: Promise<T>): Promise<T | undefined> =>
    work.catch((error) => {
      if (!(error instanceof RunError)) throw error;
      warnings.push(`Could not ${what}: ${messageOf(error)}`);
      return undefined;
    });

  const key = hashData([
    harnessDigest("checks/advice/adviser"),
    project.digest,
    project.dir,
    setting.tsconfig,
    identityOf(cell.upgrades),
    issues,
  ]);
  let affected = readAnswer<AffectedCode>(key);
  if (!affected && cell.lane === "types" && Object.keys(cell.upgrades).length + issues.length > 0)
    cell.alongside = async (target) => {
      affected = await attempt(
        "find what the upgrade touches",
        affectedCodeIn(target, advising, cell.upgrades, issues),
      );
      if (affected) storeAnswer(key, affected);
    };

  async function changesIn({
    package: name,
    newestSafe,
    firstUnsafe,
  }: NonNullable<Advice["release"]>): Promise<AffectedCode["changes"]> {
    const [base, head] = await Promise.all(
      [newestSafe, firstUnsafe].map((version) => session.installer.ensure({ [name]: { version } })),
    );
    const own = hashData([harnessDigest("checks/advice/worker"), name, base?.digest, head?.digest]);
    const api = await storedOr(own, () =>
      session.pool.ask<Api>(worker, "", { name, dirs: { base: base?.dir, head: head?.dir } }),
    );
    return { [name]: api.changes };
  }

  /** What goes with a release of the package that is searched. */
  async function upgradeAt(name: string, version: string): Promise<Versions> {
    const companions = isFamily ? await newestFamily(project, isCompanion, { [name]: version }, session.source) : {};
    return { ...companions, ...(version !== present(name) && { [name]: version }) };
  }

  async function remedies({
    judgements,
    trial,
    resembled,
  }: Outcome): Promise<Pick<Advice, "release" | "companions" | "install">> {
    const failures = judgements.flatMap((each) => each.failures);
    const afterFixing = { when: "after fixing" as const, ...installCommands(project, upgrade, false) };
    const [name = "", ...others] = isFamily && upgrade.convex ? ["convex"] : Object.keys(upgrade);
    const [from, to] = [present(name), upgrade[name]];
    if (!trial || others.length > 0 || !from || !to || !semver.lt(from, to)) return { install: afterFixing };
    // A break that the companions cause by themselves is no release of convex's.
    const alone = await upgradeAt(name, from);
    if (Object.keys(alone).length > 0 && (await trial(alone)).some(({ verdict }) => verdict === "breaks"))
      return { install: afterFixing };

    const [release, companions] = await Promise.all([
      findRelease(
        { name, from, to, suspected: resembled?.when[name]?.toString() },
        new Set(failures.map(({ id }) => id)),
        async (version) => trial(await upgradeAt(name, version)),
        session.source,
      ),
      isFamily ? undefined : findCompanions(project, upgrade, failures, trial, session.source),
    ]);
    if (companions)
      return {
        release,
        companions: Object.entries(companions).map((each) => each.join("@")),
        install: { when: "now", ...installCommands(project, { ...upgrade, ...companions }, false) },
      };
    const safe = release ? await upgradeAt(name, release.newestSafe) : {};
    return {
      release,
      install: Object.keys(safe).length > 0 ? { when: "now", ...installCommands(project, safe, true) } : afterFixing,
    };
  }

  return async (outcome) => {
    const { judgements } = outcome;
    const breaks = judgements.some(({ verdict }) => verdict === "breaks");
    const isJudged =
      breaks || (judgements.every(({ gap }) => gap?.isPlanned !== false) && judgements.some(({ gap }) => !gap));
    const isPublished = Object.values(pins).every(({ source, alias, problem }) => !source && !alias && !problem);
    const steps: Partial<Advice> | undefined =
      !isJudged || !isPublished
        ? {}
        : breaks
          ? await attempt("find a safe release", remedies(outcome))
          : { install: { when: "now" as const, ...installCommands(project, upgrade, false) } };

    const errors = judgements.flatMap(({ failures }) => failures.flatMap(({ diagnostics }) => diagnostics));
    const release = steps?.release?.package === "typescript" ? undefined : steps?.release;
    const changes = (release && (await attempt("compare the releases", changesIn(release)))) ?? affected?.changes ?? {};
    const causes = uniqueBy(
      errors.flatMap((error) => (error.code.startsWith("TS") && causeOf(error, changes)) || []),
      ({ file, line }) => `${file} ${line}`,
    );
    const isNews = ({ kind, name }: Note): boolean => kind !== "change" || !causes.some((cause) => cause.name === name);
    const notes = [...(affected?.notes ?? []), ...issueNotes(issues, versions, affected?.uses ?? [])]
      .filter(isNews)
      .sort((a, b) => noteKinds.indexOf(a.kind) - noteKinds.indexOf(b.kind));
    return { advice: { notes, causes, ...steps }, warnings };
  };
}
