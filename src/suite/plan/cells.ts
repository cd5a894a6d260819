import { mapValues } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { type CellFacts, type CompilerOptions, holds, inRange } from "../conditions.ts";
import type { LaneName } from "../fields.ts";
import type { Fixture } from "../fixtures.ts";
import type { Suite } from "../suite.ts";
import { mergeOptions } from "../tsconfig.ts";
import { describePins, type Pins } from "./pins.ts";
import type { Generation, Scope, Selection } from "./selection.ts";
import type { PackageSet, Versions } from "./versions.ts";

export interface Cell extends CellFacts {
  id: string;
  lane: LaneName;
  /** The packages that tell this cell from others: convex, its companions, the compiler and any `--with`. */
  axes: Pins;
  /** All that is installed beside the fixture. */
  set: Pins;
  /** What runs the lane. */
  tool: Pins;
  dependent?: string;
  generation?: Generation;
  skip?: string;
  /** Why the cell cannot run. */
  problem?: string;
}

export function usesNativeCompiler({ typescript }: Cell): boolean {
  return inRange(typescript, ">=7.0.0-0");
}

/** The options of the lanes that have no flags axis. */
function fixedOptions({ flagSets }: Suite, lane: LaneName): CompilerOptions | undefined {
  // tsd is a second opinion on the optional-field contract, so it runs with that flag on.
  if (lane === "tsd") return { strict: true, exactOptionalPropertyTypes: true };
  // The agreement lane tries both values of the flag on top of the first flag set.
  return lane === "agreement" ? { ...Object.values(flagSets)[0], exactOptionalPropertyTypes: true } : undefined;
}

export const testEnvironments = ["jsdom", "happy-dom"];

const maxCells = 100_000;

export function isConvexRelated(name: string): boolean {
  return /convex|zod|confect|^effect$/.test(name);
}

export function planCells(suite: Suite, scope: Scope, selection: Selection, versions: Versions): Cell[] {
  // A fixture leaves out the flag sets that its libraries do not support. Naming both it and one of them overrules that.
  const flagSetsOf = ({ name, flags }: Fixture): string[] => {
    const forced = selection.fixtures.includes(name) ? selection.flags : [];
    return scope.axes.flags.filter((each) => forced.includes(each) || (flags?.includes(each) ?? true));
  };
  const rows = scope.fixtures.flatMap(({ fixture, lanes }) =>
    lanes.map((lane) => ({
      fixture,
      lane,
      sets: versions.sets[fixture.name] ?? [],
      tools: versions.tools[lane] ?? [],
      flagSets: lane === "types" ? flagSetsOf(fixture) : [null],
    })),
  );
  const total = rows.reduce((sum, row) => sum + row.sets.length * row.tools.length * row.flagSets.length, 0);
  if (total > maxCells) {
    throw new UsageError(`The selection has ${total} cells, over the limit of ${maxCells}. Shorten an axis.`);
  }

  function makeCell(fixture: Fixture, lane: LaneName, set: PackageSet, laneTool: Pins, flags: string | null): Cell {
    // vitest looks for a test's environment beside itself.
    const environments = Object.entries(set.pins).filter(
      ([name]) => lane === "runtime" && testEnvironments.includes(name),
    );
    const tool = { ...laneTool, ...Object.fromEntries(environments) };
    const own = Object.keys({ ...fixture.packages, ...fixture.pins }).filter(
      (name) => !fixture.hasManyPackages || isConvexRelated(name),
    );
    const named = ["convex", "typescript", ...own, ...Object.keys(selection.overrides)];
    const all = { ...set.pins, ...tool };
    const axes = Object.fromEntries(Object.entries(all).filter(([name]) => named.includes(name)));
    const facts: CellFacts = {
      lane,
      fixture: fixture.name,
      flags,
      typescript: tool.typescript?.version ?? null,
      packages: mapValues(all, (pin) => pin.version),
      compilerOptions:
        flags === null ? fixedOptions(suite, lane) : mergeOptions(suite.flagSets[flags], selection.compilerOptions),
    };
    const skip = set.skip ?? suite.matrix.exclude.find(({ when }) => holds(when, facts))?.reason;
    const problem = fixture.problem ?? Object.values(all).find((pin) => pin.problem)?.problem;
    const id = [lane, fixture.name, describePins(axes), ...(flags === null ? [] : [flags])].join(" ");
    return {
      ...facts,
      id,
      lane,
      axes,
      set: set.pins,
      tool,
      ...(fixture.dependent && { dependent: fixture.dependent }),
      ...(lane === "agreement" && { generation: selection.generation }),
      ...(skip ? { skip } : problem && { problem }),
    };
  }

  return rows.flatMap(({ fixture, lane, sets, tools, flagSets }) =>
    sets.flatMap((set) => tools.flatMap((tool) => flagSets.map((flags) => makeCell(fixture, lane, set, tool, flags)))),
  );
}
