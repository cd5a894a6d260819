import { existsSync, realpathSync } from "node:fs";
import type { Command } from "commander";
import { useNpmrcOf } from "../../../bin/lib/npmrc.js";
import type { Session } from "../../checks/cells/run.ts";
import { shippedMatrixFile } from "../../suite/suite.ts";
import { UsageError } from "../../support/errors.ts";
import { isDirectory, relativePath } from "../../support/files.ts";
import type { Judge } from "../diff/accept.ts";
import { addComparisonOptions, type ComparePackage, type ComparisonOptions, runComparison } from "../diff/command.ts";
import { envOption, variablesOf } from "../shared/options.ts";
import type { Tree } from "./git.ts";
import type { Located } from "./packages.ts";

interface ReviewOptions extends ComparisonOptions {
  against?: string;
  data?: string;
  env?: string[];
}

export function addReviewCommand(program: Command): void {
  const command = program
    .command("review")
    .description("show what the working tree breaks for an app's or a package's users, and fail on errors")
    .argument("[path]", "the folder of the app, the package or the monorepo", ".")
    .option(
      "--against <ref>",
      "a git ref, taken at its merge base, or npm:VERSION (default: the remote's default branch)",
    )
    .option("--data <snapshot.zip>", "count the rows of `npx convex export` that the new schema refuses")
    .addOption(envOption());
  addComparisonOptions(command, "error").action(review);
}

async function observe(
  folder: string,
  options: ReviewOptions,
  session: Session,
  compare: ComparePackage,
): Promise<Judge[]> {
  const { against, data, lane = [], failOn, profile } = options;
  const variables = variablesOf(options.env);
  const { mergeBaseTree, repositoryAt, workingTree } = await import("./git.ts");
  const { packagesIn, packageToReview } = await import("./packages.ts");
  const { appsToReview, packagesBeside } = await import("./subjects.ts");
  const { appsBelow } = await import("./app/find.ts");
  const repository = await repositoryAt(folder);
  const [head, within] = [await workingTree(repository), relativePath(repository, folder) || "."];
  let found: ReturnType<typeof mergeBaseTree> | undefined;
  const baseTree = (): ReturnType<typeof mergeBaseTree> => (found ??= mergeBaseTree(repository, against));
  const ofPackage = async (located: Located, base: Tree | string): Promise<Judge> =>
    compare(await (await import("./package-sides.ts")).buildSides(located, base, head, lane, session));

  const release = /^npm:(.*)/s.exec(against ?? "")?.[1];
  const apps = await appsToReview(head, within);
  const forPackages = release !== undefined ? `--against ${against}` : lane.length > 0 && "--lane";
  if (forPackages && apps.length > 0 && (await packagesIn(head, within)).length === 0)
    throw new UsageError(`${forPackages} is for a package. An app is compared whole, with a git ref such as main.`);
  // An app that the change deletes is reported. A base that cannot be found is the package's error to give.
  const hadApp = (): Promise<boolean> =>
    baseTree().then(
      async (base) => (await appsBelow(base, within)).length > 0,
      () => false,
    );
  if (forPackages || (apps.length === 0 && !(await hadApp()))) {
    if (data !== undefined)
      throw new UsageError(
        `--data is for an app: ${forPackages ? `drop ${forPackages}` : "name the folder that holds convex/"}.`,
      );
    const located = await packageToReview(head, repository, within);
    if (apps.length > 0)
      session.progress.say(`Only ${located.name} is reviewed, since ${forPackages} is for a package.`);
    return [await ofPackage(located, release ?? (await baseTree()))];
  }

  const checkout = { repository, within, head, base: await baseTree() };
  const { packages, leftOut } = await packagesBeside(apps, checkout);
  const { observeApps } = await import("./app/observe.ts");
  const ofApps = await observeApps(checkout, apps, { data, variables, failOn, profile, leftOut }, session);
  const judges: Judge[] = [];
  for (const located of packages) judges.push(await ofPackage(located, checkout.base));
  return [...judges, ofApps];
}

async function review(given: string, options: ReviewOptions, command: Command): Promise<void> {
  if (!existsSync(given) || !isDirectory(given))
    throw new UsageError(`There is no folder at ${given}. Name the folder of an app or a package.`);
  const folder = realpathSync.native(given);
  useNpmrcOf(folder);
  // A matrix.json in someone's package may mean anything, so only --config brings another suite.
  const own = { ...options, config: options.config ?? shippedMatrixFile };
  await runComparison([], own, command, (session, compare) => observe(folder, options, session, compare));
}
