import { unique } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { assertKnown } from "../../support/suggest.ts";
import type { CompilerOptions } from "../conditions.ts";
import type { LaneName } from "../fields.ts";
import type { Fixture } from "../fixtures.ts";
import { type Axes, axesOf } from "../matrix.ts";
import { type Suite, vocabularyOf } from "../suite.ts";

/** How the agreement lane samples. */
export interface Generation {
  seed: number;
  runs: number;
}

/** The part of the matrix that the user asked for. An empty list selects everything in the profile. */
export interface Selection {
  profile: string;
  /** From `--with`: what follows the `@`, by package. */
  overrides: Record<string, string[]>;
  flags: string[];
  lanes: LaneName[];
  fixtures: string[];
  filters: string[];
  compilerOptions: CompilerOptions;
  /** For the agreement lane. */
  generation: Generation;
  /** The convex of a comparison's other side, which automatic companions should admit too. */
  otherConvex?: string | undefined;
}

export const defaultGeneration: Generation = { seed: 1, runs: 150 };

export function selectProfile(profile: string): Selection {
  return {
    profile,
    overrides: {},
    flags: [],
    lanes: [],
    fixtures: [],
    filters: [],
    compilerOptions: {},
    generation: defaultGeneration,
  };
}

export interface Scope {
  axes: Axes;
  /** Each selected fixture with its selected lanes. */
  fixtures: { fixture: Fixture; lanes: LaneName[] }[];
}

export function flagNamesOf(suite: Suite, selection: Selection): string[] {
  const known = Object.keys(suite.flagSets);
  assertKnown("profile", [selection.profile], Object.keys(suite.matrix.profiles), "--profile");
  assertKnown("flag set", selection.flags, known, "--flags");
  const wanted = selection.flags.length > 0 ? selection.flags : axesOf(suite.matrix, selection.profile).flags;
  const flags = unique(wanted.flatMap((name) => (name === "*" ? known : name)));
  if (flags.length === 0) throw new UsageError("The suite has no flag sets. Add a tsconfig to tsconfigs/.");
  return flags;
}

export function scopeOf(suite: Suite, selection: Selection): Scope {
  const [names, flags] = [vocabularyOf(suite), flagNamesOf(suite, selection)];
  assertKnown("fixture", selection.fixtures, names.fixture, "--fixture");
  assertKnown("package", Object.keys(selection.overrides), ["typescript", ...names.packages], "--with");

  const axes = axesOf(suite.matrix, selection.profile);
  const wantedLanes: LaneName[] = selection.lanes.length > 0 ? selection.lanes : axes.lanes;
  const isSelected = ({ name, profiles }: Fixture): boolean =>
    selection.fixtures.length > 0 ? selection.fixtures.includes(name) : (profiles?.includes(selection.profile) ?? true);
  const fixtures = suite.fixtures.filter(isSelected).map((fixture) => {
    const lanes = Object.keys(fixture.lanes) as LaneName[];
    return { fixture, lanes: lanes.filter((lane) => wantedLanes.includes(lane)) };
  });
  const runnable = fixtures.filter(({ lanes }) => lanes.length > 0);
  if (runnable.length === 0) {
    throw new UsageError("No selected fixture has tests in the selected lanes. Change --profile, --fixture or --lane.");
  }
  return { axes: { ...axes, flags }, fixtures: runnable };
}
