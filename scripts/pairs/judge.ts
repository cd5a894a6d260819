// Holds what the harness says of each pair against what stock tools do with its consumers.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { compareSurfaces } from "../../src/checks/declarations/compare.ts";
import { declarationsResult } from "../../src/checks/declarations/result.ts";
import { compareInstalls } from "../../src/checks/loading/check.ts";
import { loadingResult } from "../../src/checks/loading/result.ts";
import { withScratch } from "../../src/engine/cache.ts";
import { createInstaller } from "../../src/engine/installs/install.ts";
import { takeInventory } from "../../src/engine/installs/inventory.ts";
import { createWorkerPool } from "../../src/engine/worker-pool.ts";
import { levels } from "../../src/model/kinds.ts";
import { loadSuite, shippedMatrixFile } from "../../src/suite/suite.ts";
import { optionsSetBy } from "../../src/suite/tsconfig.ts";
import { writeTree } from "../../src/support/files.ts";
import { hashData } from "../../src/support/hash.ts";
import type { Pair } from "./draw.ts";
import { brokenAmong, type Consumer, compilerOptions, consumersOf } from "./oracle.ts";

export interface Judged {
  pair: Pair;
  /** The gravest thing that the harness says. */
  said: string;
  /** A consumer that breaks. */
  broken: Consumer | undefined;
  /** The errors whose own witness does not break under stock tools. */
  unconfirmed: string[];
}

export const isMissed = ({ said, broken }: Judged): boolean =>
  broken !== undefined && ["note", "no change"].includes(said);

export async function judgePairs(pairs: Pair[]): Promise<Judged[]> {
  const { lock, matrix } = loadSuite(shippedMatrixFile);
  const installer = createInstaller({ offline: false, onInstall: (_label, install) => install() });
  const toolDir = async (name: string, range: string): Promise<string> =>
    (await installer.ensure({ [name]: { version: lock[`${name}@${range}`] ?? range } })).dir;
  const tscOf = async (range: string): Promise<string> =>
    path.join(await toolDir("typescript", range), "node_modules/typescript/bin/tsc");
  const compilers = { latest: await tscOf("7"), withNode10: await tscOf("5.9") };
  const esbuild = await toolDir("esbuild", matrix.tools.esbuild);
  const pool = createWorkerPool({ jobs: 1, timeoutSeconds: 300, memoryMegabytes: 2048 });

  async function ask(pair: Pair, root: string) {
    const { name } = pair;
    const dirs = { base: path.join(root, "base", name), head: path.join(root, "head", name) };
    for (const side of ["base", "head"] as const) writeTree(path.join(dirs[side], "node_modules", name), pair[side]);
    const installAt = async (dir: string) => {
      const inventory = await takeInventory(path.join(dir, "node_modules"));
      return { dir, inventory, digest: hashData(inventory) };
    };
    const installs = { base: await installAt(dirs.base), head: await installAt(dirs.head) };
    const answer = compareSurfaces({ name, dirs, flagSets: { default: compilerOptions } });
    const loaded = await compareInstalls(name, installs, { ...answer, comparesScripts: false }, esbuild, { pool });
    const heading = { package: name, base: "", head: "" };
    const results = [
      declarationsResult({ ...heading, ...answer, specs: heading, companions: [] }),
      loadingResult({ ...heading, ...loaded, errors: [] }),
    ];
    const findings = results.flatMap((result) => result.findings);
    const level = levels.find((each) => findings.some((finding) => finding.level === each));
    const isError = (change: { name: string }): boolean =>
      findings.some((each) => each.level === "error" && each.subject.name === change.name);
    const bundles = (code: string, args: string[], cwd: string): boolean =>
      spawnSync(path.join(esbuild, "node_modules/.bin/esbuild"), args, { cwd, input: code }).status === 0;
    const witnesses = [
      ...answer.changes.filter(isError).map(({ name: error, witness }) => ({
        error,
        consumer: witness && {
          pair: name,
          code: witness.code,
          ending: witness.file.endsWith(".cts") ? ".cts" : ".mts",
          setting: optionsSetBy(witness.set),
        },
      })),
      ...loaded.changes.filter(isError).flatMap(({ name: error, witness }) => {
        if (witness?.tool === "esbuild")
          return bundles(witness.code, witness.args, dirs.base) && !bundles(witness.code, witness.args, dirs.head)
            ? []
            : { error, consumer: undefined };
        return {
          error,
          consumer: witness && {
            pair: name,
            code: witness.code,
            ending: witness.way === "require" ? ".cjs" : ".mjs",
            setting: witness.args,
          },
        };
      }),
    ];
    const hasGap = results.some(({ gaps }) => gaps.length > 0);
    return {
      pair,
      said: level !== "error" && hasGap ? "not checked" : (level ?? "no change"),
      witnesses,
      consumers: consumersOf(pair),
    };
  }

  return withScratch(async (root) => {
    const asked = [];
    for (const pair of pairs) asked.push(await ask(pair, root));
    const all = asked.flatMap(({ consumers, witnesses }) => [
      ...consumers,
      ...witnesses.flatMap(({ consumer }) => consumer ?? []),
    ]);
    const broken = brokenAmong(all, root, compilers);
    return asked.map(({ pair, said, consumers, witnesses }) => ({
      pair,
      said,
      broken: consumers.find((each) => broken.has(each)),
      unconfirmed: witnesses.flatMap(({ error, consumer }) => (consumer && broken.has(consumer) ? [] : error)),
    }));
  }).finally(pool.close);
}
