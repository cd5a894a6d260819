// Builds both sides of a package for a review.
import type { Session } from "../../checks/cells/run.ts";
import { attempted, needsBase, runTwice } from "../../checks/own-tests/run.ts";
import { withScratch } from "../../engine/cache.ts";
import { behaviourLane, isSelector } from "../../suite/fields.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { mapValues } from "../../support/collections.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import type { Specs } from "../diff/command.ts";
import { type Built, buildSide } from "./build.ts";
import type { Tree } from "./git.ts";
import { counterpartIn, type Located } from "./packages.ts";
import { type Testing, testFilesIn } from "./tests.ts";

/** `base` is a tree, or the version of a release. */
export async function buildSides(
  located: Located,
  base: Tree | string,
  head: Tree,
  lanes: string[],
  session: Session,
): Promise<Specs> {
  const { name } = located;
  const buildHead = (testing?: Testing): Promise<Built> =>
    buildSide(head, located, "Mend the build, and run again.", session, testing);
  const specOf = ({ tarball }: Built): Spec => ({ name, wanted: `file:${tarball}` });
  if (typeof base === "string") {
    if (!isSelector(base)) throw new UsageError(`--against npm:${base}: name a version or a tag, such as npm:latest.`);
    await session.source.versions(name).catch((error) => {
      throw /E404/.test(error.message)
        ? new RunError(`${name} has not been published. Compare it with a git ref: --against main.`)
        : error;
    });
    return { base: { name, wanted: base }, head: specOf(await buildHead()), against: `npm:${base}` };
  }

  const before = await counterpartIn(base, located);
  if (!before)
    throw new RunError(
      `${name} is new: ${base.label} does not have it, so there is nothing to compare. If it is published, pass --against npm:latest. If not, review it from its next change on.`,
    );
  const isTested = (lanes.length === 0 || lanes.includes(behaviourLane)) && base.key !== head.key;
  const files = isTested ? await withScratch((scratch) => testFilesIn(base, before, scratch)) : {};
  // The head first, since its build is the likelier to fail.
  const built = await buildHead(Object.keys(files).length > 0 ? { files, repeat: runTwice } : undefined);
  const old = await buildSide(
    base,
    before,
    "Name a base that builds with --against REF, or use --against npm:latest.",
    session,
    built.tests && needsBase(built.tests) ? { files, repeat: attempted } : undefined,
  );
  const testRuns = built.tests && { head: built.tests, base: old.tests, sources: mapValues(files, String) };
  return { base: specOf(old), head: specOf(built), against: base.label, testRuns };
}
