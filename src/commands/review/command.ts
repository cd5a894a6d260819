import { existsSync, realpathSync } from "node:fs";
import type { Command } from "commander";
import { useNpmrcOf } from "../../../bin/lib/npmrc.js";
import type { Session } from "../../checks/cells/run.ts";
import { isSelector } from "../../suite/fields.ts";
import { shippedMatrixFile } from "../../suite/suite.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { isDirectory, relativePath } from "../../support/files.ts";
import { addComparisonOptions, type ComparisonOptions, runComparison, type Specs } from "../diff/command.ts";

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

async function buildSides(folder: string, against: string | undefined, session: Session): Promise<Specs> {
  const { mergeBaseTree, repositoryAt, workingTree } = await import("./git.ts");
  const { counterpartIn, packageToReview } = await import("./packages.ts");
  const { buildSide } = await import("./build.ts");
  const root = await repositoryAt(folder);
  const head = await workingTree(root);
  const located = await packageToReview(head, root, relativePath(root, folder) || ".");
  const { name } = located;
  const buildHead = async () => ({
    name,
    wanted: `file:${await buildSide(head, located, "Mend the build, and run again.", session)}`,
  });
  const release = /^npm:(.*)/s.exec(against ?? "")?.[1];
  if (release !== undefined) {
    if (!isSelector(release))
      throw new UsageError(`--against ${against}: name a version or a tag, such as npm:latest.`);
    await session.source.versions(name).catch((error) => {
      throw /E404/.test(error.message)
        ? new RunError(`${name} has not been published. Compare it with a git ref: --against main.`)
        : error;
    });
    return { base: { name, wanted: release }, head: await buildHead(), against };
  }

  const base = await mergeBaseTree(root, against);
  const before = await counterpartIn(base, located);
  if (!before)
    throw new RunError(
      `${name} is new: ${base.label} does not have it, so there is nothing to compare. If it is published, pass --against npm:latest. If not, review it from its next change on.`,
    );
  // The head first, since its build is the likelier to fail.
  const built = await buildHead();
  const tarball = await buildSide(
    base,
    before,
    "Name a base that builds with --against REF, or use --against npm:latest.",
    session,
  );
  return { base: { name, wanted: `file:${tarball}` }, head: built, against: base.label };
}

async function review(given: string, options: ReviewOptions, command: Command): Promise<void> {
  if (!existsSync(given) || !isDirectory(given))
    throw new UsageError(`There is no folder at ${given}. Name the package's folder.`);
  const folder = realpathSync.native(given);
  useNpmrcOf(folder);
  // A matrix.json in someone's package may mean anything, so only --config brings another suite.
  const own = { ...options, config: options.config ?? shippedMatrixFile };
  await runComparison([], own, command, (session) => buildSides(folder, options.against, session));
}
