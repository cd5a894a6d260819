// Installs two releases of a package beside the same peers, and has their declarations compared.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import semver from "semver";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { readAnswer, removeScratch, storeAnswer, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import type { Install } from "../../engine/installs/install.ts";
import { createStage } from "../../engine/installs/stage.ts";
import type { SurfaceChange, SurfaceReport } from "../../model/records/declarations.ts";
import { type CompilerOptions, inRange, isRange } from "../../suite/conditions.ts";
import { type Pin, type Pins, versionLabel } from "../../suite/plan/pins.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import { flagNamesOf, type Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { mergeOptions, optionsSetBy } from "../../suite/tsconfig.ts";
import { unique } from "../../support/collections.ts";
import { messageOf, RunError, UsageError } from "../../support/errors.ts";
import { listFiles, readText, readTree, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import { count } from "../../support/text.ts";
import type { Session } from "../cells/run.ts";
import { functionsFolderOf } from "../push/fixture-codegen.ts";
import type { CompileRequest, CompileResult } from "../types/compile.ts";
import { compilerWorker } from "../types/lane.ts";
import type { Both } from "./both.ts";
import type { SurfaceAnswer, SurfaceRequest } from "./compare.ts";

export const surfaceWorker = siblingModule(import.meta.url, "worker");

export interface Sides extends Both<Pin> {
  name: string;
}

export const specOf = (name: string, pin: Pin): string => `${name}@${pin.source?.spec ?? pin.version}`;

function assertFound(pins: Pin[]): void {
  const problem = pins.find((pin) => pin.problem)?.problem;
  if (problem) throw new RunError(problem);
}

/** One release of each peer for both sides: the user's, or else the newest that both admit, from the lock if it has one. */
export async function peersOf(
  { name, base, head }: Sides,
  { lock, matrix }: Suite,
  overrides: Selection["overrides"],
  { source }: Session,
): Promise<Pins> {
  assertFound([base, head]);
  const declared = await Promise.all(
    [head, base].map(async (pin) => {
      const manifest = pin.source
        ? (await import("../../engine/installs/candidates.ts")).manifestOfCandidate(pin.source)
        : await source.manifest(name, pin.version);
      return manifest.peerDependencies ?? {};
    }),
  );
  const peers = declared.flatMap(Object.keys);
  const types = ["node", ...peers].map((each) => `@types/${each}`).filter((each) => each in matrix.support);
  const resolver = createResolver(lock, source);
  async function choose(peer: string): Promise<Pin | undefined> {
    const [requested] = overrides[peer] ?? [];
    if (requested) return resolver.requested(peer, requested);
    const ranges = declared.flatMap((each) => each[peer] ?? []).filter(isRange);
    const newest = (versions: string[], some = ranges): string | null =>
      semver.maxSatisfying(
        versions.filter((version) => some.every((range) => inRange(version, range))),
        "*",
      );
    const locked = newest(
      Object.entries(lock).flatMap(([key, version]) => (key.startsWith(`${peer}@`) && version) || []),
    );
    // Without a peer its types are `any`, which costs witnesses and hides no change.
    const { versions } = locked ? { versions: [locked] } : await source.versions(peer).catch(() => ({ versions: [] }));
    const version = newest(versions) ?? newest(versions, ranges.slice(0, 1));
    return version ? { version } : undefined;
  }
  // Hooks cannot be run without a renderer.
  const renderer = peers.includes("react") && "react-dom" in matrix.support ? ["react-dom"] : [];
  const names = unique([...peers, ...types, ...renderer, ...Object.keys(overrides)]).filter(
    (each) => each !== name && each !== "typescript",
  );
  const chosen = await Promise.all(names.sort().map(async (peer) => [peer, await choose(peer)] as const));
  return Object.fromEntries(chosen.flatMap(([peer, pin]) => (pin ? [[peer, pin]] : [])));
}

export async function installSides(
  sides: Sides,
  suite: Suite,
  overrides: Selection["overrides"],
  session: Session,
): Promise<Both<Install> & { peers: Pins }> {
  const peers = await peersOf(sides, suite, overrides, session);
  assertFound(Object.values(peers));
  const install = (pin: Pin): Promise<Install> => session.installer.ensure({ ...peers, [sides.name]: pin });
  // A candidate can start from the base's packages.
  if (sides.head.source) await install(sides.base);
  const [base, head] = await Promise.all([install(sides.base), install(sides.head)]);
  return { base, head, peers };
}

const ownCompiler: string = createRequire(import.meta.url)("typescript/package.json").version;
const maxSchemas = 4;

/** The richest, since each costs time. */
export function schemasOf({ fixtures }: Suite): Record<string, string> {
  const all = fixtures.flatMap((fixture) => {
    const text = fixture.files[`${functionsFolderOf(fixture)}/schema.ts`];
    return text ? [[fixture.name, text] as const] : [];
  });
  return Object.fromEntries(all.sort(([, a], [, b]) => b.length - a.length).slice(0, maxSchemas));
}

function stateOfSearch(name: string, progressFile: string): string {
  if (!existsSync(progressFile)) return `Reading the declarations of ${name}`;
  const { changes }: SurfaceAnswer = JSON.parse(readFileSync(progressFile, "utf8"));
  const shown = changes.filter(({ witness }) => witness).length;
  return `Searching ${count(changes.length, "change")} of ${name} for code that breaks: ${shown} so far`;
}

async function answerTo(request: SurfaceRequest, installs: Both<Install>, session: Session): Promise<SurfaceAnswer> {
  const folder = path.join(packageRoot, "templates", "witness");
  const code = [harnessDigest("checks/declarations/worker"), readTree(folder, listFiles(folder))];
  const key = hashData([code, { ...request, dirs: [installs.base.digest, installs.head.digest] }]);
  const stored = readAnswer<SurfaceAnswer>(key);
  if (stored) return stored;
  // Well before the worker would be stopped, so that what was found is not lost.
  const seconds = session.limits.timeoutSeconds / 2;
  return withScratch(async (scratch) => {
    const progressFile = path.join(scratch, "progress.json");
    const stopped = (answer: SurfaceAnswer, why: string): SurfaceAnswer => {
      const open = count(answer.changes.filter(({ state }) => state === "unproven").length, "change");
      return { ...answer, errors: [...answer.errors, `The search for witnesses ended with ${open} unproven. ${why}`] };
    };
    try {
      const asked = { ...request, seconds, progressFile };
      const { wasCut, ...answer } = await session.progress.during(
        () => stateOfSearch(request.name, progressFile),
        () => session.pool.ask<SurfaceAnswer>(surfaceWorker, "", asked),
      );
      if (wasCut) return stopped(answer, `It was stopped after ${seconds} s. Raise --timeout.`);
      storeAnswer(key, answer);
      return answer;
    } catch (error) {
      if (!existsSync(progressFile)) throw error;
      const { wasCut: _, ...answer } = JSON.parse(readText(progressFile));
      return stopped(answer, messageOf(error));
    }
  });
}

/** Witnesses are found with the harness's own compiler. One that none of the user's compilers confirms is no proof. */
async function confirmedBy(
  compilers: Pin[],
  change: SurfaceChange,
  installs: Both<Install>,
  flagSets: SurfaceRequest["flagSets"],
  session: Session,
): Promise<SurfaceChange> {
  const { witness, hits: _hits, ...rest } = change;
  if (!witness) return change;
  const options = mergeOptions(flagSets[witness.flags], optionsSetBy(witness.set));
  for (const compiler of compilers) {
    assertFound([compiler]);
    const { dir: toolDir } = await session.installer.ensure({ typescript: compiler });
    const errorsOn = async (install: Install): Promise<CompileResult["diagnostics"]> => {
      const stage = createStage(install);
      writeTree(stage, { [witness.file]: witness.code });
      const units = [{ roots: [path.join(stage, witness.file)], isolate: true }];
      const request: CompileRequest = {
        compilerDir: path.join(toolDir, "node_modules", "typescript"),
        stage,
        options,
        units,
        assertions: {},
      };
      const [result] = await session.pool
        .ask<CompileResult[]>(compilerWorker, toolDir, request)
        .finally(() => removeScratch(stage));
      if (!result || result.error) throw new RunError(result?.error ?? "The compiler gave no result.");
      return result.diagnostics;
    };
    const [before, after] = await Promise.all([errorsOn(installs.base), errorsOn(installs.head)]);
    if (before.length === 0 && after.length > 0)
      return { ...change, witness: { ...witness, typescript: compiler.version } };
  }
  return { ...rest, state: "unproven" };
}

/** Unless `isJudged`, only the names that are exported are compared. */
export async function compareSurface(
  sides: Sides,
  suite: Suite,
  selection: Selection,
  session: Session,
  isJudged = true,
): Promise<{ surface: SurfaceReport } & Pick<SurfaceAnswer, "exportChanges" | "files" | "values">> {
  const { name, base, head } = sides;
  const optionsOf = (flags: string): [string, CompilerOptions] => [
    flags,
    mergeOptions(suite.flagSets[flags], selection.compilerOptions),
  ];
  const flagSets = Object.fromEntries(isJudged ? flagNamesOf(suite, selection).map(optionsOf) : []);
  const heading = {
    package: name,
    base: versionLabel(base),
    head: versionLabel(head),
    specs: { base: specOf(name, base), head: specOf(name, head) },
  };
  try {
    const installs = await installSides(sides, suite, selection.overrides, session);
    const request = {
      name,
      dirs: { base: installs.base.dir, head: installs.head.dir },
      flagSets,
      schemas: schemasOf(suite),
      compilers: suite.matrix.axes.typescript.flatMap(
        (each) => semver.valid(each) ?? suite.lock[`typescript@${each}`] ?? [],
      ),
    };
    const { exportChanges, files, values, ...answer } = await answerTo(request, installs, session);
    const resolver = createResolver(suite.lock, session.source);
    const compilers = await Promise.all(
      (selection.overrides.typescript ?? []).map((each) => resolver.requested("typescript", each)),
    );
    const changes = await Promise.all(
      answer.changes.map((change) => {
        const { typescript: version = ownCompiler } = change.witness ?? {};
        const wanted = compilers.length > 0 || version === ownCompiler ? compilers : [{ version }];
        return wanted.length > 0 ? confirmedBy(wanted, change, installs, flagSets, session) : change;
      }),
    );
    const companions = Object.entries(installs.peers).map(([peer, pin]) => specOf(peer, pin));
    const set = Object.entries(selection.compilerOptions).map(
      ([option, value]) => `${option}=${JSON.stringify(value)}`,
    );
    for (const { witness } of changes) witness?.set.unshift(...set);
    return { surface: { ...heading, companions, ...answer, changes }, exportChanges, files, values };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const none = { import: {}, require: {} };
    const nothing = { companions: [], declarations: 0, changes: [], unnameable: [], leftOut: [] };
    return {
      surface: { ...heading, ...nothing, errors: [messageOf(error)] },
      exportChanges: [],
      files: [],
      values: { base: none, head: none },
    };
  }
}
