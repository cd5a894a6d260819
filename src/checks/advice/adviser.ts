// Says what in an upgrade touches a project, and what to install.

import path from "node:path";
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
import type { Session } from "../cells/run.ts";
import { defaultTsconfigs, planCompilations } from "../project/compile.ts";
import { ownCompilerVersion } from "../project/plan.ts";
import type { ProjectCell, ProjectSetting } from "../project/setting.ts";
import type { UpgradedCopy } from "../project/upgraded-copy.ts";
import type { AffectedCode, AffectedCodeRequest } from "./affected-code.ts";
import type { Api } from "./api.ts";
import { causeOf } from "./causes.ts";
import { installedReleases } from "./family.ts";
import { issueNotes, issuesAtStake } from "./known.ts";
import { findRemedy, isObstructed, type Remedy, type Trial, type Tried } from "./remedies.ts";

const worker = siblingModule(import.meta.url, "worker");

export interface Advising {
  setting: ProjectSetting;
  issues: KnownIssue[];
  session: Session;
  /** The companions move with convex. */
  isFamily: boolean;
}

export interface Outcome extends Tried {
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

  async function stepsAfter({ trial, resembled, ...tried }: Outcome): Promise<Remedy> {
    const { judgements, installation } = tried;
    const lineFor = (when: "now" | "after fixing"): Remedy =>
      installation?.line ? { install: { when, ...installation.line } } : {};
    const isJudged = judgements.every(({ gap }) => gap?.isPlanned !== false) && judgements.some(({ gap }) => !gap);
    if (!isObstructed(tried)) return isJudged ? lineFor("now") : {};
    const obstacle = {
      ...tried,
      project,
      upgrade,
      present,
      isFamily,
      suspected: resembled?.when ?? {},
      source: session.source,
    };
    const remedy = trial && cell.installs && (await attempt("find a safe release", findRemedy({ ...obstacle, trial })));
    return { ...lineFor("after fixing"), ...remedy };
  }

  return async (outcome) => {
    const { judgements } = outcome;
    const steps = await stepsAfter(outcome);
    const errors = judgements.flatMap(({ failures }) => failures.flatMap(({ diagnostics }) => diagnostics));
    const release = steps.release?.package === "typescript" || errors.length === 0 ? undefined : steps.release;
    const changes = (release && (await attempt("compare the releases", changesIn(release)))) ?? affected?.changes ?? {};
    const causes = uniqueBy(
      errors.flatMap((error) => (error.code.startsWith("TS") && causeOf(error, changes)) || []),
      ({ file, line }) => `${file} ${line}`,
    );
    const isNews = ({ kind, name }: Note): boolean => kind !== "change" || !causes.some((cause) => cause.name === name);
    const notes = [...(affected?.notes ?? []), ...issueNotes(issues, versions, affected?.uses ?? [])]
      .filter(isNews)
      .sort((a, b) => noteKinds.indexOf(a.kind) - noteKinds.indexOf(b.kind));
    return {
      advice: {
        notes,
        causes,
        ...steps,
        ...(outcome.installation?.engines[0] && { engines: outcome.installation.engines }),
      },
      warnings,
    };
  };
}
