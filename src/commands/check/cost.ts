// Measures a project's type checking as it is, and beside an upgrade or a git ref.
import path from "node:path";
import { measureCost } from "../../checks/advice/types/measure.ts";
import type { Session } from "../../checks/cells/run.ts";
import { upgradedCopy } from "../../checks/project/install.ts";
import type { ProjectCell, ProjectSetting } from "../../checks/project/setting.ts";
import { withScratch } from "../../engine/cache.ts";
import type { CostReport } from "../../model/records/cost.ts";
import { describePins, type Pins } from "../../suite/plan/pins.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { portablePath, relativePath } from "../../support/files.ts";
import type { Input } from "../inputs/input.ts";
import { appAround } from "../review/app/find.ts";
import { inputsOf } from "../review/app/inputs.ts";
import { withBaseProject } from "../review/app/sides.ts";
import { mergeBaseTree, repositoryAt, workingTree } from "../review/git.ts";

type Costs = Record<string, number>;

async function costAt(
  ref: string,
  setting: ProjectSetting,
  session: Session,
): Promise<{ label: string; costs: Costs }> {
  const { project } = setting;
  const repository = await repositoryAt(project.main.dir);
  const [tree, head] = [await mergeBaseTree(repository, ref), await workingTree(repository)];
  const folder = relativePath(repository, project.main.dir) || ".";
  const app = await appAround(tree, folder);
  if (!app) throw new UsageError(`--against ${ref}: it has no functions in ${folder}. Name another ref.`);
  const side = { tree, app, inputs: await inputsOf(tree, app) };
  const costs = await withBaseProject(
    side,
    { repository, project, tree: head, folder },
    session,
    (own, root, prepare) =>
      withScratch(async (scratch) => {
        const copy = await own.copyTo(scratch);
        await prepare?.(copy);
        return measureCost(copy, { ...own.main, functionsDir: path.join(root, app.functions) }, setting, session);
      }),
  );
  return { label: tree.label, costs };
}

export async function measureProject(
  input: Input,
  { against, isUpgrade }: { against: string | undefined; isUpgrade: boolean },
  session: Session,
): Promise<CostReport> {
  const { setting } = input.project ?? {};
  if (!setting) throw new UsageError("--cost needs a project with a package.json. Remove it.");
  if (against !== undefined && isUpgrade)
    throw new UsageError("--cost compares with --against or with an upgrade. Give one of them.");
  const { upgrades = {} } = isUpgrade ? ((await input.prepare(input.selection)).cells.at(-1) as ProjectCell) : {};
  const problem = Object.values(upgrades).find((pin) => pin.problem)?.problem;
  if (problem) throw new RunError(problem);
  const costWith = (pins: Pins): Promise<Costs> =>
    withScratch(async (scratch) =>
      measureCost((await upgradedCopy(setting, pins, scratch, session)).copy, setting.project.main, setting, session),
    );
  const today = async () => ({ label: "the project today", costs: await costWith({}) });
  const [head, base] = await Promise.all([
    costWith(upgrades),
    against !== undefined ? costAt(against, setting, session) : Object.keys(upgrades).length > 0 ? today() : undefined,
  ]);
  const modules = Object.keys({ ...base?.costs, ...head })
    .map((file) => ({ file, head: head[file] ?? 0, ...(base && { base: base.costs[file] ?? 0 }) }))
    .sort((a, b) => b.head - a.head);
  return {
    ...{ formatVersion: 1, folder: portablePath(setting.project.main.functionsDir ?? ""), modules },
    ...(base && { sides: { base: base.label, head: describePins(upgrades) || "The working tree" } }),
  };
}
