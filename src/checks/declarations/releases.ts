// What each release in a range changed in a package's declarations.
import pLimit from "p-limit";
import semver from "semver";
import type { SurfaceReport } from "../../model/records/declarations.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import type { Suite } from "../../suite/suite.ts";
import { UsageError } from "../../support/errors.ts";
import type { Session } from "../cells/run.ts";
import { compareSurface } from "./check.ts";

/** Newest first. The oldest release of the range is only a base. */
export async function compareReleases(
  { name, wanted }: Spec,
  suite: Suite,
  selection: Selection,
  session: Session,
): Promise<SurfaceReport[]> {
  const { versions } = await session.source.versions(name);
  const releases = semver.rsort(versions.filter((version) => semver.satisfies(version, wanted)));
  if (releases.length < 2)
    throw new UsageError(
      `--releases ${name}@${wanted}: give a range of two releases or more, such as ${name}@>=1.0.0.`,
    );
  return pLimit(session.jobs).map(releases.slice(1).entries(), async ([index, version]) => {
    const sides = { name, base: { version }, head: { version: releases[index] ?? "" } };
    return (await compareSurface(sides, suite, { ...selection, overrides: {} }, session)).surface;
  });
}
