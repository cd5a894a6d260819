// Lets the head of a diff take over each result of the base that the change cannot reach.

import path from "node:path";
import { storedOr } from "../../../engine/cache.ts";
import { harnessDigest } from "../../../engine/harness-digest.ts";
import { type Install, installKey } from "../../../engine/installs/install.ts";
import { packageAt } from "../../../engine/installs/installed-packages.ts";
import { textOfLane } from "../../../suite/fixtures.ts";
import type { Cell } from "../../../suite/plan/cells.ts";
import { identityOf, type Pin } from "../../../suite/plan/pins.ts";
import { groupsOf, mapValues, remember, unique } from "../../../support/collections.ts";
import { hashData } from "../../../support/hash.ts";
import { isDeclaration } from "../../../support/paths.ts";
import { siblingModule } from "../../../support/processes.ts";
import type { Both } from "../../declarations/both.ts";
import type { FixtureRun, Session } from "../run.ts";
import type { Carry } from "../run-cells.ts";
import type { Delta, DeltaRequest } from "./delta.ts";
import { scriptsOf } from "./entries.ts";
import { dependsOnVersion, importsVersion, namesChangedTypes, readersOfVersion, runsChangedCode } from "./reach.ts";

export async function deltaOf(
  name: string,
  { base, head }: Both<Install>,
  session: Session,
  { findsCallers = false } = {},
): Promise<Delta> {
  const files = unique(Object.keys({ ...base.inventory, ...head.inventory })).filter((file) =>
    file.startsWith(`${name}/`),
  );
  const hashesOf = (file: string): (string | undefined)[] => [base, head].map(({ inventory }) => inventory[file]?.[2]);
  const touched = files.filter((file) => unique(hashesOf(file)).length > 1);
  const key = hashData([
    harnessDigest("checks/cells/reuse/worker"),
    harnessDigest("checks/cells/reuse/entries"),
    files.map((file) => [file, hashesOf(file)]),
    findsCallers,
  ]);
  const roots = { base: path.join(base.dir, "node_modules"), head: path.join(head.dir, "node_modules") };
  const versionIn = (root: string): string => packageAt(path.join(root, name))?.version ?? "";
  const request: DeltaRequest = {
    roots,
    versions: { base: versionIn(roots.base), head: versionIn(roots.head) },
    touched,
    lone: touched.filter((file) => hashesOf(file).includes(undefined)),
    declarations: files.filter((file) => isDeclaration(file) && head.inventory[file]),
  };
  const worker = siblingModule(import.meta.url, "worker");
  return storedOr(key, () =>
    session.pool.ask<Delta>(worker, "", { ...request, scripts: findsCallers ? scriptsOf(name, base) : undefined }),
  );
}

export const changesCode = ({ code, isOpaque }: Delta): boolean => isOpaque || Object.keys(code).length > 0;

export async function carryFrom(
  { name, base, head }: Both<Pin> & { name: string },
  delta: Delta,
  { cells, fixtureOf }: FixtureRun,
  { installer }: Session,
): Promise<Carry> {
  const texts = new Map<string, string>();
  const onBase = (cell: Cell): Cell => ({ ...cell, set: { ...cell.set, [name]: base } });
  const readers = new Map<string, string[]>();
  const needsReaders = delta.hasVersion && !delta.isOpaque;
  const runnable = needsReaders ? cells.filter(({ skip, problem, set }) => !skip && !problem && set[name]) : [];
  for (const [cell] of groupsOf(runnable, ({ set }) => installKey(set))) {
    const install = await installer.ensure(onBase(cell).set).catch(() => undefined);
    if (install) readers.set(installKey(cell.set), readersOfVersion(name, install));
  }
  return (cell, stored, generation) => {
    const [fixture, { lane }, own] = [fixtureOf(cell), cell, cell.set[name]];
    if (delta.isOpaque || !own || hashData(identityOf({ own })) !== hashData(identityOf({ own: head })))
      return undefined;
    const result = stored(onBase(cell));
    // An error inside the package has a line, which a comment may move.
    const points = (file: string): boolean => delta.touched.some((each) => file.endsWith(each));
    if (!result || result.tests.some(({ diagnostics }) => diagnostics.some(({ file }) => points(file))))
      return undefined;
    const text = remember(texts, `${lane} ${fixture.name}`, () => textOfLane(fixture, lane));
    if (dependsOnVersion(text, { base: base.version, head: head.version })) return undefined;
    const namesReader = (): boolean => readers.get(installKey(cell.set))?.some((each) => text.includes(each)) ?? true;
    if (delta.hasVersion && (lane === "package" || lane === "agreement" || importsVersion(name, text) || namesReader()))
      return undefined;

    // Other code may generate other files. Other types may be reached through them.
    const hasCode = changesCode(delta);
    const hasTypes = (lane !== "runtime" || fixture.readsDeclarations) && (delta.names.length > 0 || delta.hasSources);
    if (!hasCode && !hasTypes) return result;
    if (!generation || hashData(generation.outcome) !== result.generatedDigest) return undefined;
    const whole = [text, ...Object.values(generation.outcome.files)].join("\n");
    const isReached =
      lane === "runtime"
        ? hasTypes || runsChangedCode(name, delta, result, whole)
        : lane === "package" || lane === "agreement" || namesChangedTypes(name, delta, cell, whole, generation.install);
    if (isReached) return undefined;
    // Offsets in a file that changed are the base's.
    return {
      ...result,
      ...(result.executed && {
        executed: mapValues(result.executed, (ends, file) => (delta.touched.includes(file) ? [] : ends)),
      }),
    };
  };
}

/** The cells whose own code names most of what changed come first, since they are the likeliest to fail. */
export function likeliestFirst(run: FixtureRun, { names }: Delta): FixtureRun {
  const scores = new Map<string, number>();
  const scoreOf = (cell: Cell): number =>
    remember(scores, `${cell.lane} ${cell.fixture}`, () => {
      const text = textOfLane(run.fixtureOf(cell), cell.lane);
      return cell.lane === "types" ? new Set(text.match(/[\w$]+/g)).intersection(new Set(names)).size : 0;
    });
  return {
    ...run,
    execute: (cells, ...rest) =>
      run.execute(
        cells.toSorted((a, b) => scoreOf(b) - scoreOf(a)),
        ...rest,
      ),
  };
}
