// Evaluates an app on the base and on the head. Each result is kept by its inputs.
import { cpSync, lstatSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { type Evaluation, evaluateApp } from "../../../checks/app/evaluate.ts";
import type { Session } from "../../../checks/cells/run.ts";
import { readAnswer, storeAnswer, withScratch } from "../../../engine/cache.ts";
import { harnessDigest } from "../../../engine/harness-digest.ts";
import { type Copy, openProject, type Project } from "../../../engine/project/installed.ts";
import { readLayout } from "../../../engine/project/layout.ts";
import { isLeftOut } from "../../../engine/project/listing.ts";
import { remove } from "../../../support/files.ts";
import { hashData } from "../../../support/hash.ts";
import { isInside } from "../../../support/paths.ts";
import { linesOf } from "../../../support/text.ts";
import type { BaseTree, Tree } from "../git.ts";
import type { App } from "./find.ts";
import { decidesInstall, type Inputs } from "./inputs.ts";

export interface Located<Sources extends Tree = Tree> {
  tree: Sources;
  app: App;
  inputs: Inputs;
}

interface Head {
  repository: string;
  project: Project;
  tree: Tree;
  /** The app's. */
  folder: string;
}

const open = async (root: string, { folder }: App, session: Session): Promise<Project> =>
  openProject(readLayout(path.join(root, folder)), { ...session, onInstall: session.progress.installing });

/** The head's packages serve the base too, if its manifests and lockfile only gained lines. */
async function sharesPackages(base: Located<BaseTree>, head: Head): Promise<boolean> {
  const linesIn = async ({ tree }: { tree: Tree }, file: string): Promise<string[]> =>
    tree.files.includes(file) ? linesOf(await tree.read(file)).map((line) => line.trim().replace(/,$/, "")) : [];
  for (const file of base.tree.changed.filter(decidesInstall)) {
    const [before, after] = [await linesIn(base, file), await linesIn(head, file)];
    const left = Map.groupBy(after, (line) => line);
    const isManifest = path.posix.basename(file) === "package.json";
    // Scripts and the like come and go, and decide no install.
    const deciding = isManifest
      ? before.filter((line) => /": "([~^<>=*]|\d|\w+:|latest|next)/.test(line) && !line.startsWith('"version"'))
      : before;
    if (/\.(patch|tgz|lockb)$/.test(file) || deciding.some((line) => left.get(line)?.pop() === undefined)) return false;
  }
  return base.app.folder === head.folder;
}

/** Makes a copy of the head's project one of the base's. */
function revert(copy: Copy, project: Project, repository: string, base: BaseTree): Promise<void> {
  return withScratch(async (written) => {
    await base.writeTo(written);
    const changed = base.changed.filter((file) => {
      const own = path.join(repository, file);
      return isInside(project.sources.base, own) && !isLeftOut(path.dirname(own), path.basename(own));
    });
    const placeOf = (file: string): string => copy.placeOf(path.join(repository, file));
    for (const file of changed) remove(placeOf(file));
    for (const file of changed)
      if (lstatSync(path.join(written, file), { throwIfNoEntry: false }))
        cpSync(path.join(written, file), placeOf(file), { recursive: true, verbatimSymlinks: true });
  });
}

/** `use` gets a project, the root of its repository, and what makes a copy of it the base. */
export async function withBaseProject<T>(
  side: Located<BaseTree>,
  head: Head,
  session: Session,
  use: (project: Project, root: string, prepare?: (copy: Copy) => Promise<void>) => Promise<T>,
): Promise<T> {
  const { repository, project } = head;
  const isHeld = side.inputs.files.every(
    (file) => isInside(project.sources.base, path.join(repository, file)) || /\.json$|lock/.test(file),
  );
  if (isHeld && (await sharesPackages(side, head)))
    return use(project, repository, (copy) => revert(copy, project, repository, side.tree));
  return withScratch(async (scratch) => {
    const root = path.join(scratch, path.basename(repository));
    await side.tree.writeTo(root);
    return use(await open(root, side.app, session), root);
  });
}

export interface Evaluator {
  head(): Promise<Evaluation>;
  base(side: Located<BaseTree>, checksTypes: boolean): Promise<Evaluation>;
  /** The head's. */
  project(): Promise<Project>;
}

export function createEvaluator(
  repository: string,
  head: Located,
  variables: Record<string, string>,
  session: Session,
): Evaluator {
  const onCore = pLimit(session.jobs);
  let opened: Promise<Project> | undefined;
  const own = (): Promise<Project> => (opened ??= open(repository, head.app, session));

  async function evaluate(
    { app, inputs }: Located,
    project: Project,
    root: string,
    checksTypes: boolean,
    prepare?: (copy: Copy) => Promise<void>,
  ): Promise<Evaluation> {
    const parts = [harnessDigest("checks/app/evaluate"), process.versions.node, inputs.digest, project.packagesStamp];
    // A member may be used through what its build wrote, which git does not have.
    const key = hashData([parts, app, variables, inputs.members.length > 0 && project.digest]);
    const stored = inputs.digest ? readAnswer<Evaluation>(key) : undefined;
    if (stored && (stored.typeErrors || !checksTypes)) return stored;
    const evaluation = await withScratch(async (scratch) => {
      const copy = await project.copyTo(scratch);
      await prepare?.(copy);
      const member = { ...project.main, functionsDir: path.join(root, app.functions) };
      return evaluateApp({ project, member, copy, repository: root, scratch, variables, checksTypes }, session, onCore);
    });
    if (inputs.digest && evaluation.gaps.length === 0) storeAnswer(key, evaluation);
    return evaluation;
  }

  return {
    project: own,
    head: async () => evaluate(head, await own(), repository, true),
    base: async (side, checksTypes) =>
      withBaseProject(
        side,
        { repository, project: await own(), tree: head.tree, folder: head.app.folder },
        session,
        (project, root, prepare) => evaluate(side, project, root, checksTypes, prepare),
      ),
  };
}
