// Finds the functions that changed between two releases, and runs old against new on programs that load them.
import path from "node:path";
import pLimit from "p-limit";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { makeScratch, removeScratch } from "../../engine/cache.ts";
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
import { uniqueBy } from "../../support/collections.ts";
import { messageOf, UsageError } from "../../support/errors.ts";
import { listFiles, readTree, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import { storedResult, storeResult } from "../cells/stored-results.ts";
import type { Both } from "../declarations/changes.ts";
import { installSides, peersOf, type Sides, specOf } from "../declarations/check.ts";
import type { Defect } from "./differences.ts";
import type { ChangedFunction } from "./functions.ts";
import type { Found } from "./search.ts";
import type { BehaviourRequest } from "./worker.ts";

const worker = siblingModule(import.meta.url, "worker");
type Findings = Pick<BehaviourReport, "programs" | "changedFunctions" | "unexecuted" | "differences" | "errors">;
const nothing: Findings = { programs: 0, changedFunctions: 0, unexecuted: [], differences: [], errors: [] };

export function programHelpers(): Record<string, string> {
  const folder = path.join(packageRoot, "templates", "behaviour");
  return readTree(folder, listFiles(folder));
}

/** Code that users load, or that the package runs for them. Its own tests are neither. */
const isShipped = (file: string): boolean => /\.[cm]?js$/.test(file) && !/\.(test|spec)\.|\/node_modules\//.test(file);

async function search(
  name: string,
  installs: Both<Install>,
  { seed, runs }: Selection["generation"],
  defects: Defect[],
  code: unknown,
  session: Session,
): Promise<Findings> {
  const ask = <T>(request: BehaviourRequest): Promise<T> => session.pool.ask<T>(worker, "", request);
  const { base, head } = installs;
  const modulesOf = ({ dir }: Install): string => path.join(dir, "node_modules");
  const files = Object.keys(head.inventory)
    .filter(
      (file) =>
        file.startsWith(`${name}/`) && isShipped(file) && base.inventory[file]?.[2] !== head.inventory[file]?.[2],
    )
    .map((file) => ({ file, isNew: !base.inventory[file] }));
  const changed =
    files.length > 0
      ? await ask<ChangedFunction[]>({ compare: [{ base: modulesOf(base), head: modulesOf(head) }, files] })
      : [];
  // These change what is loaded, and no function shows it.
  const [before, after] = [base, head].map((install) => {
    const { dependencies, exports, main, type } = Object(packageAt(path.join(modulesOf(install), name)));
    return hashData([dependencies, exports, main, type]);
  });
  const isAimed =
    before === after &&
    Object.keys(base.inventory).every(
      (file) => head.inventory[file] || !file.startsWith(`${name}/`) || !isShipped(file),
    );
  if (isAimed && changed.length === 0) return nothing;

  const [baseStage = "", headStage = ""] = [base, head].map(({ dir }) => {
    const stage = makeScratch(runsFolder(dir));
    writeTree(stage, {
      ...programHelpers(),
      "package.json": '{ "type": "module" }',
      "load.js": "export const load = (specifier) => import(specifier);",
    });
    return stage;
  });
  const { areas } = await import("./areas.ts");
  const hasTwoBuilds = JSON.stringify(Object(packageAt(path.join(modulesOf(base), name))).exports ?? "").includes(
    '"require"',
  );
  const loaders = ["import" as const, ...(hasTwoBuilds ? ["require" as const] : [])];
  const stages = { base: baseStage, head: headStage };
  const found: Found[] = [];
  // Well before the worker would be stopped, so that what was found is not lost.
  const seconds = session.limits.timeoutSeconds / 2;
  const requests = loaders.flatMap((loader) =>
    areas.flatMap((each, area) =>
      each.package === name
        ? { area, search: { stages, loader, seed, runs, changed, defects, isAimed, seconds, bails: session.bails } }
        : [],
    ),
  );
  const isDecided = (): boolean =>
    session.bails === true && found.some(({ differences }) => differences.some(({ kind }) => kind === "difference"));
  const errors = new Set<string>();
  await pLimit(session.jobs).map(requests, async ({ area, search }, index) => {
    if (isDecided()) return;
    const key = hashData([code, base.codeDigest, area, search.loader, seed]);
    const baseline = (session.useStoredResults && storedResult<string[]>(key)) || [];
    try {
      const answer = await ask<Found>({ area, search: { ...search, baseline } });
      found[index] = answer;
      if (answer.baseline) storeResult(key, answer.baseline);
      if (answer.wasCut) errors.add(`The generated programs were stopped after ${seconds} s. Raise --timeout.`);
    } catch (error) {
      // What the other areas find still counts.
      errors.add(`${areas[area]?.name}: ${messageOf(error)}`);
    }
  });
  Object.values(stages).forEach(removeScratch);
  const executed = new Set(found.flatMap((each) => each.executed));
  const loaded = new Set(found.flatMap((each) => each.loaded));
  return {
    programs: found.reduce((sum, each) => sum + each.programs, 0),
    changedFunctions: changed.length,
    unexecuted: changed
      .filter((_, index) => !executed.has(index))
      // Library code first, or a command line's bundle buries it.
      .sort((a, b) => Number(loaded.has(b.file)) - Number(loaded.has(a.file)))
      .map(({ offset: _offset, edit: _edit, ...each }) => each),
    differences: uniqueBy(
      found.flatMap((each) => each.differences),
      ({ name, kind }) => name + kind,
    ),
    errors: [...errors],
  };
}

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
  return { ...found, differences: uniqueBy(differences, ({ name, kind }) => name + kind) };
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
  return { ...found, unexecuted: found.unexecuted.filter(({ file, end }) => !executed.has(`${file} ${end}`)) };
}

export async function compareBehaviour(
  sides: Sides,
  suite: Suite,
  { overrides, generation }: Selection,
  session: Session,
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
    const code = [harnessDigest("checks/behaviour/check"), programHelpers(), process.versions.node];
    const defects = suite.knownIssues.flatMap(({ id, differences, ...issue }) =>
      differences && has(issue, name, sides.base.version) ? { id, differences } : [],
    );
    const key = hashData([
      code,
      name,
      installs.base.codeDigest,
      installs.head.codeDigest,
      generation,
      defects,
      session.bails,
    ]);
    const stored = session.useStoredResults ? storedResult<Findings>(key) : undefined;
    const findings = stored ?? (await search(name, installs, generation, defects, code, session));
    // A program may hang because the machine is busy.
    const mayVary = findings.errors.length > 0 || /never (ends|settles)/.test(JSON.stringify(findings.differences));
    if (!stored && !mayVary) storeResult(key, findings);
    const specs = Object.entries({ [name]: sides.head, ...installs.peers }).map(([each, pin]) => specOf(each, pin));
    return { ...heading, specs, ...findings };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { ...heading, specs: [], ...nothing, errors: [messageOf(error)] };
  }
}
