// Finds the functions that changed between two releases, and runs old against new on programs that load them.

import path from "node:path";
import pLimit from "p-limit";
import { makeScratch, readAnswer, removeScratch, storeAnswer } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import type { BehaviourDifference, BehaviourReport } from "../../model/records/behaviour.ts";
import type { Change } from "../../model/report.ts";
import { inRange } from "../../suite/conditions.ts";
import type { KnownIssue } from "../../suite/known-issues.ts";
import { versionLabel } from "../../suite/plan/pins.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { messageOf, UsageError } from "../../support/errors.ts";
import { writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import type { Delta } from "../cells/reuse/delta.ts";
import { mentions } from "../cells/reuse/mentions.ts";
import { dependentsIn } from "../cells/reuse/reach.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import type { Both } from "../declarations/both.ts";
import { installSides, peersOf, type Sides, specOf } from "../declarations/check.ts";
import { fileChangesOf, internalNamesOf, modulesOf, newWordsOf } from "./changes.ts";
import type { Defect } from "./differences.ts";
import { extentOf, withoutExecuted } from "./extent.ts";
import type { ChangedFunction } from "./functions.ts";
import { programHelpers, programSources } from "./groups.ts";
import type { Found } from "./search.ts";
import { isStall } from "./threads.ts";
import type { BehaviourRequest } from "./worker.ts";

const worker = siblingModule(import.meta.url, "worker");
type Compared = Omit<BehaviourReport, "package" | "base" | "head" | "specs" | "seed">;
const nothing: Compared = { programs: 0, files: 0, changedFunctions: 0, unexecuted: [], differences: [], errors: [] };

interface Comparing {
  name: string;
  installs: Both<Install>;
  generation: Selection["generation"];
  defects: Defect[];
  /** The suite's folder. */
  root: string;
  /** Covers the harness and the programs. */
  code: string;
  callers: string[] | undefined;
}

/** The names that a program has to use for changed code to run, unless its helpers or their libraries do so. */
function callersOf({ callers }: Delta, name: string, root: string, install: Install): string[] | undefined {
  if (!callers) return undefined;
  const shared = [...Object.values(programHelpers(root)), ...dependentsIn(install, name, /\.[cm]?js$/).values()];
  return mentions(shared.join("\n"), callers) ? undefined : callers;
}

async function search(
  { name, installs, generation, defects, root, code, callers }: Comparing,
  session: Session,
): Promise<Compared> {
  const ask = <T>(request: BehaviourRequest): Promise<T> => session.pool.ask<T>(worker, code, request);
  const { base, head } = installs;
  const { files, scripts, data, others } = fileChangesOf(name, installs);
  const roots = { base: modulesOf(base), head: modulesOf(head) };
  const changed = scripts.length > 0 ? await ask<ChangedFunction[]>({ compare: [roots, scripts] }) : [];
  // These change what is loaded, and no function shows it.
  const isAimed = data.length + others.length === 0;
  if (isAimed && changed.length === 0) return { ...nothing, files };

  const [baseStage = "", headStage = ""] = [base, head].map(({ dir }) => {
    const stage = makeScratch(runsFolder(dir));
    writeTree(stage, {
      ...programHelpers(root),
      "package.json": '{ "type": "module" }',
      "load.js": "export const load = (specifier) => import(specifier);",
    });
    return stage;
  });
  const groups = await ask<[name: string, of: string, spawns: boolean][]>({ root });
  const hasTwoBuilds = JSON.stringify(Object(packageAt(path.join(roots.base, name))).exports ?? "").includes(
    '"require"',
  );
  const loaders = ["import" as const, ...(hasTwoBuilds ? ["require" as const] : [])];
  const stages = { base: baseStage, head: headStage };
  // Well before the worker would be stopped, so that what was found is not lost.
  const seconds = session.limits.timeoutSeconds / 2;
  const common = {
    stages,
    ...generation,
    changed,
    defects,
    newWords: newWordsOf(name, installs),
    internalNames: internalNamesOf(name, installs.base),
    isAimed,
    callers,
    seconds,
    bails: session.bails,
  };
  const requests = loaders.flatMap((loader) =>
    groups.flatMap(([, of, spawns], group) =>
      of === name && !(spawns && loader === "require") ? { group, loader } : [],
    ),
  );
  const found: Found[] = [];
  const errors: string[] = [];
  // Where the head cannot be imported, each further group would only wait for it again.
  const isDecided = (): boolean =>
    found.some(
      ({ differences, isDue }) =>
        (session.bails || !isDue) && differences.some(({ kind, nature }) => kind === "difference" && !nature),
    );
  async function run({ group, loader }: (typeof requests)[number], index: number): Promise<void> {
    if (isDecided()) return;
    const key = hashData([code, base.codeDigest, group, loader, generation.seed]);
    try {
      const answer = await ask<Found>({ root, group, search: { ...common, loader, baseline: readAnswer(key) ?? [] } });
      found[index] = answer;
      if (answer.baseline) storeAnswer(key, answer.baseline);
    } catch (error) {
      // What the other groups find still counts.
      errors.push(`${groups[group]?.[0]}: ${messageOf(error)}`);
    }
  }
  await session.progress.during(
    () => `Running old against new: ${found.filter(Boolean).length} of ${requests.length} groups of programs`,
    () => pLimit(session.jobs).map(requests, run),
  );
  Object.values(stages).forEach(removeScratch);
  const programs = found.reduce((sum, each) => sum + each.programs, 0);
  const isDead = !found.some(({ imports }) => imports) || found.some(({ isDue }) => isDue);
  if (programs === 0 && found.length > 0 && isDead)
    errors.push("No generated program works on either side. Build the package, and see that it can be imported.");
  const { unexecuted, ...ran } = extentOf(changed, found);
  return {
    programs,
    files,
    ...(requests.length === 0 && { lacksPrograms: true }),
    changedFunctions: changed.length,
    ...ran,
    unexecuted: [
      ...unexecuted,
      // Coverage does not show whether data was read.
      ...[...data, ...(programs === 0 ? others : [])].map((file) => ({ file, name: "(the file)", line: 1, end: 0 })),
    ],
    differences: uniqueBy(
      found.flatMap((each) => each.differences),
      identityOf,
    ),
    errors: unique([...errors, ...found.flatMap((each) => each.errors)]),
  };
}

/** Both loaders, and several groups, may show one difference. */
const identityOf = ({ name, kind, nature, change }: BehaviourDifference): string => [name, kind, nature, change].join();

function has(issue: Pick<KnownIssue, "package" | "when">, name: string, version: string): boolean {
  return issue.package === name && inRange(version, String(issue.when[name] ?? "*"));
}

/** A difference is a fix only if its known issue does end: by the head's version, or as the suite's tests show. */
export function withProvenFixes(
  found: BehaviourReport,
  { head }: Sides,
  suite: Suite,
  changes: Change[],
): BehaviourReport {
  const ends = (id: string | undefined): boolean =>
    changes.some(({ kind, knownIssue }) => kind === "fix" && knownIssue === id) ||
    suite.knownIssues.some((issue) => issue.id === id && !has(issue, found.package, head.version));
  const differences = found.differences.map(
    ({ knownIssue, ...each }): BehaviourDifference =>
      each.kind !== "fix" ? each : ends(knownIssue) ? { ...each, knownIssue } : { ...each, kind: "difference" },
  );
  return { ...found, differences: uniqueBy(differences, identityOf) };
}

/** Takes the functions that the head's runtime tests executed off the list. Their results are stored by now. */
export async function withSuiteCoverage(
  found: BehaviourReport,
  run: FixtureRun,
  session: Session,
): Promise<BehaviourReport> {
  if (found.unexecuted.length === 0) return found;
  const executed = new Set<string>();
  await run.execute(
    run.cells.filter(({ lane, set }) => lane === "runtime" && set[found.package]),
    { ...session, useStoredResults: true },
    (_cell, result) => {
      for (const [file, ends] of Object.entries(result.executed ?? {}))
        for (const end of ends) executed.add(`${file} ${end}`);
    },
  );
  return withoutExecuted(found, ({ file, end }) => executed.has(`${file} ${end}`));
}

export async function compareBehaviour(
  sides: Sides,
  suite: Suite,
  { overrides, generation }: Selection,
  session: Session,
  change?: Promise<Delta | undefined>,
): Promise<BehaviourReport> {
  const { name } = sides;
  const heading = {
    package: name,
    base: versionLabel(sides.base),
    head: versionLabel(sides.head),
    seed: generation.seed,
  };
  try {
    const { convex } = name === "convex-helpers" ? await peersOf(sides, suite, overrides, session) : {};
    // The database of its programs is convex-test's.
    const tester = convex && (await createResolver(suite.lock, session.source).automatic("convex-test", "*", [convex]));
    const installs = await installSides(
      sides,
      suite,
      { ...(tester && { "convex-test": [tester.version] }), ...overrides },
      session,
    );
    const code = hashData([harnessDigest("checks/behaviour/check"), programSources(suite.root), process.versions.node]);
    const defects = suite.knownIssues.flatMap(({ id, differences, ...issue }) =>
      differences && has(issue, name, sides.base.version) ? { id, differences } : [],
    );
    const delta = await change;
    const callers = delta && callersOf(delta, name, suite.root, installs.head);
    const key = hashData([
      code,
      callers,
      name,
      installs.base.codeDigest,
      installs.head.codeDigest,
      generation,
      defects,
      session.bails,
    ]);
    const stored = readAnswer<Compared>(key);
    const findings =
      stored ?? (await search({ name, installs, generation, defects, root: suite.root, code, callers }, session));
    const mayVary =
      findings.errors.length > 0 || findings.differences.some(({ base, head }) => [base, head].some(isStall));
    if (!stored && !mayVary) storeAnswer(key, findings);
    const specs = Object.entries({ [name]: sides.head, ...installs.peers }).map(([each, pin]) => specOf(each, pin));
    return { ...heading, specs, ...findings, ...(callers && !findings.lacksPrograms && { isNarrowed: true }) };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { ...heading, specs: [], ...nothing, errors: [messageOf(error)] };
  }
}
