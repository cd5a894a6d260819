// The cells that a change can reach, decided before either side has run. Wherever that cannot be known, it can.

import { readFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { type Install, installKey } from "../../../engine/installs/install.ts";
import { pickFiles, textOfLane } from "../../../suite/fixtures.ts";
import type { Cell } from "../../../suite/plan/cells.ts";
import { remember } from "../../../support/collections.ts";
import { hashData } from "../../../support/hash.ts";
import { isDeclaration } from "../../../support/paths.ts";
import type { Both } from "../../declarations/both.ts";
import { generateFixture } from "../../push/fixture-codegen.ts";
import { cliOf } from "../../push/run-codegen.ts";
import type { FixtureRun, Session } from "../run.ts";
import type { Delta } from "./delta.ts";
import { type Loader, loaderOf } from "./entries.ts";
import { mentions, takesWhole } from "./mentions.ts";
import { dependsOnVersion, importsVersion, namesChangedTypes, readsFiles, withLibraries } from "./reach.ts";

/** What `_generated` may import, as the CLI's templates have it, and what a deployment calls as it loads a module. */
function usedByPush({ dir }: Install): string {
  const cli = readFileSync(cliOf(path.join(dir, "node_modules", "convex")), "utf8");
  const imports = cli.match(/\bimport\s*\{[\w\s,]*\}\s*from\s*"convex\/\w+"/g) ?? [];
  return `\nimport "convex/server"; import "convex/values"; ${imports.join(";")}; export, exportArgs, exportReturns, getRoutes`;
}

/** What some code makes of the package. */
interface Use {
  loads(files: string[]): boolean;
  runsChange: boolean;
}

export interface Reach {
  cells: Cell[];
  /** The fixtures whose codegen may run changed code. */
  pushing: Set<string>;
}

export async function reachedCells(
  name: string,
  delta: Delta,
  { base, head }: Both<FixtureRun>,
  { installer, jobs }: Session,
): Promise<Reach> {
  const code = Object.keys(delta.code);
  const hasTypes = delta.names.length > 0 || delta.hasSources;
  const changesCli = name === "convex" && code.some((file) => /^convex\/(bin\/|dist\/cli\.bundle)/.test(file));
  const onCore = pLimit(jobs);
  const loaders = new Map<string, Loader>();
  const uses = new Map<string, Use>();
  const pushes = new Map<string, string>();
  const pushing = new Set<string>();
  const generations = new Map<string, ReturnType<typeof generateFixture>>();
  const generated = (run: FixtureRun, cell: Cell): ReturnType<typeof generateFixture> =>
    remember(generations, `${cell.fixture} ${installKey(cell.set)}`, async () => {
      const install = await installer.ensure(cell.set);
      return onCore(() => generateFixture(run.fixtureOf(cell), install));
    });

  const useOf = (own: string, install: Install, isPushed: boolean): Use =>
    remember(uses, hashData([own, install.dir, isPushed]), () => {
      const pushed = isPushed ? remember(pushes, install.dir, () => usedByPush(install)) : "";
      const text = withLibraries(own + pushed, name, install, "code too");
      const loaded = remember(loaders, install.dir, () => loaderOf(name, install))(text);
      const loads = (files: string[]): boolean => files.some((file) => loaded?.has(file) ?? true);
      const { callers } = delta;
      return {
        loads,
        runsChange: loads(code) && (!loaded || !callers || takesWhole(text, name) || mentions(text, callers)),
      };
    });

  async function isReached(cell: Cell, twin: Cell): Promise<boolean> {
    const [fixture, { lane }] = [head.fixtureOf(cell), cell];
    const own = textOfLane(fixture, lane);
    const versions = { base: twin.set[name]?.version ?? "", head: cell.set[name]?.version ?? "" };
    if (dependsOnVersion(own, versions) || (delta.hasVersion && (lane !== "types" || importsVersion(name, own))))
      return true;
    if (!hasTypes && code.length === 0) return false;
    if (lane === "package" || lane === "agreement" || fixture.generate) return true;

    const install: Install = await installer.ensure(cell.set);
    const hasFunctions = fixture.functionsDir !== null;
    const ofCell = useOf(own, install, hasFunctions);
    // Codegen runs no test.
    const ofPush = hasFunctions && useOf(Object.values(pickFiles(fixture, fixture.sources)).join("\n"), install, true);
    const changesPush = ofPush && (changesCli || ofPush.runsChange);
    if (changesPush) pushing.add(cell.fixture);
    const readsTypes = lane !== "runtime" || fixture.readsDeclarations;
    if (lane === "runtime" && (ofCell.runsChange || (readsFiles(own) && code.length > 0) || (readsTypes && hasTypes)))
      return true;
    const seesTypes =
      readsTypes &&
      hasTypes &&
      (delta.names.includes("*") ||
        ofCell.loads(delta.touched.filter((file) => isDeclaration(file) || /\.tsx?$/.test(file))));
    if (!seesTypes && !changesPush) return false;

    const outcome = await generated(head, cell);
    if (seesTypes && namesChangedTypes(name, delta, cell, [own, ...Object.values(outcome.files)].join("\n"), install))
      return true;
    return changesPush && hashData(outcome) !== hashData(await generated(base, twin));
  }

  const verdicts = await Promise.all(
    head.cells.map((cell) => {
      const [twin, ...others] = twinsOf(cell, base.cells, name);
      // The cells themselves say why something cannot be installed or generated.
      return twin && others.length === 0 && twin.skip === cell.skip && !cell.problem
        ? !cell.skip && isReached(cell, twin).catch(() => true)
        : true;
    }),
  );
  return { cells: head.cells.filter((_, index) => verdicts[index]), pushing };
}

/** The cells of the other side that differ only in the compared package. */
export function twinsOf(cell: Cell, others: Cell[], name: string): Cell[] {
  const keyOf = ({ lane, fixture, flags, packages: { [name]: _compared, ...rest }, typescript }: Cell): string =>
    JSON.stringify([lane, fixture, flags, typescript, rest]);
  const key = keyOf(cell);
  return others.filter((other) => other.fixture === cell.fixture && keyOf(other) === key);
}
