import { existsSync, realpathSync } from "node:fs";
import type { Command } from "commander";
import { useNpmrcOf } from "../../../bin/lib/npmrc.js";
import type { Session } from "../../checks/cells/run.ts";
import { attempted, needsBase, runTwice } from "../../checks/own-tests/run.ts";
import { withScratch } from "../../engine/cache.ts";
import { behaviourLane, isSelector } from "../../suite/fields.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { shippedMatrixFile } from "../../suite/suite.ts";
import { mapValues } from "../../support/collections.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { isDirectory, relativePath } from "../../support/files.ts";
import { addComparisonOptions, type ComparisonOptions, runComparison, type Specs } from "../diff/command.ts";
import type { Built } from "./build.ts";
import type { Testing } from "./tests.ts";

interface ReviewOptions extends ComparisonOptions {
  against?: string;
}

export function addReviewCommand(program: Command): void {
  const command = program
    .command("review")
    .description("show what the working tree changes for a package's users, and fail on errors")
    .argument("[path]", "the package's folder", ".")
    .option(
      "--against <ref>",
      "a git ref, taken at its merge base, or npm:VERSION (default: the remote's default branch)",
    );
  addComparisonOptions(command, "error").action(review);
}

async function buildSides(folder: string, { against, lane = [] }: ReviewOptions, session: Session): Promise<Specs> {
  const { mergeBaseTree, repositoryAt, workingTree } = await import("./git.ts");
  const { counterpartIn, packageToReview } = await import("./packages.ts");
  const { buildSide } = await import("./build.ts");
  const root = await repositoryAt(folder);
  const head = await workingTree(root);
  const located = await packageToReview(head, root, relativePath(root, folder) || ".");
  const { name } = located;
  const buildHead = (testing?: Testing): Promise<Built> =>
    buildSide(head, located, "Mend the build, and run again.", session, testing);
  const specOf = ({ tarball }: Built): Spec => ({ name, wanted: `file:${tarball}` });
  const release = /^npm:(.*)/s.exec(against ?? "")?.[1];
  if (release !== undefined) {
    if (!isSelector(release))
      throw new UsageError(`--against ${against}: name a version or a tag, such as npm:latest.`);
    await session.source.versions(name).catch((error) => {
      throw /E404/.test(error.message)
        ? new RunError(`${name} has not been published. Compare it with a git ref: --against main.`)
        : error;
    });
    return { base: { name, wanted: release }, head: specOf(await buildHead()), against };
  }

  const base = await mergeBaseTree(root, against);
  const before = await counterpartIn(base, located);
  if (!before)
    throw new RunError(
      `${name} is new: ${base.label} does not have it, so there is nothing to compare. If it is published, pass --against npm:latest. If not, review it from its next change on.`,
    );
  const { testFilesIn } = await import("./tests.ts");
  const isTested = (lane.length === 0 || lane.includes(behaviourLane)) && base.key !== head.key;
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

async function review(given: string, options: ReviewOptions, command: Command): Promise<void> {
  if (!existsSync(given) || !isDirectory(given))
    throw new UsageError(`There is no folder at ${given}. Name the package's folder.`);
  const folder = realpathSync.native(given);
  useNpmrcOf(folder);
  // A matrix.json in someone's package may mean anything, so only --config brings another suite.
  const own = { ...options, config: options.config ?? shippedMatrixFile };
  await runComparison([], own, command, (session) => buildSides(folder, options, session));
}
