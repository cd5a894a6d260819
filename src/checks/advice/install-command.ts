// The command by which a project's own package manager makes an upgrade.

import semver from "semver";
import type { InstallLine } from "../../engine/project/install-line.ts";
import type { Project } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import { declaredIn } from "../../engine/project/manifests.ts";
import { targetsOf } from "../../engine/project/upgrade.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { groupsOf, mapValues, unique } from "../../support/collections.ts";
import { relativePath } from "../../support/files.ts";
import type { ProjectCell } from "../project/setting.ts";

/** To be run in the folder that the user named. */
function commandsFor(
  { manager: { name, version }, dir, members }: Project,
  targets: Member[],
  specs: string[],
  isExact: boolean,
  isForDevelopment: boolean,
): string[][] {
  const exact = isExact ? [name === "npm" || name === "pnpm" ? "--save-exact" : "--exact"] : [];
  const add = [name === "npm" ? "install" : "add", ...(isForDevelopment ? ["-D"] : []), ...exact, ...specs];
  const others = targets.filter((member) => member.dir !== dir);
  const isRoot = members.length > 1 && members[0]?.dir === dir;
  const rootFlags = !isRoot ? [] : name === "pnpm" ? ["-w"] : name === "yarn" && version.startsWith("1") ? ["-W"] : [];
  const here = others.length < targets.length ? [[name, ...add, ...rootFlags]] : [];
  const folders = others.map((member) => `./${relativePath(dir, member.dir)}`);
  if (others.length === 0) return here;
  if (name === "npm" || name === "pnpm")
    return [...here, [name, ...add, ...folders.flatMap((folder) => [name === "npm" ? "-w" : "--filter", folder])]];
  return [
    ...here,
    ...folders.map((folder) => (name === "yarn" ? [name, "--cwd", folder, ...add] : [name, ...add, "--cwd", folder])),
  ];
}

/** `holds` keeps a later install from going further. A version that the project pins stays pinned. */
export function installCommands(
  project: Project,
  versions: Record<string, string>,
  holds: boolean,
  compiler?: "beside",
): InstallLine {
  const wanted = Object.entries(versions).map(([name, version]) => {
    const declared = (member: Member): string => declaredIn(member.manifest)[name] ?? "";
    const all = targetsOf(project, name);
    const isBeside = compiler === "beside" && name === "typescript";
    const targets = all.filter((member) => isBeside || !declared(member).startsWith("catalog:"));
    const isExact = holds || targets.some((member) => semver.valid(declared(member)));
    const spec = `${isBeside ? "@typescript/native@npm:" : ""}${name}@${version}`;
    return { spec, isBeside, targets, isExact, isInCatalog: targets.length < all.length };
  });
  const direct = wanted.filter(({ targets }) => targets.length > 0);
  const commands = groupsOf(direct, ({ targets, isBeside }) => `${isBeside} ${targets.map(({ dir }) => dir)}`).flatMap(
    (group) =>
      commandsFor(
        project,
        group[0].targets,
        group.map(({ spec }) => spec),
        group.some(({ isExact }) => isExact),
        group[0].isBeside,
      ),
  );
  const catalog = unique(wanted.filter(({ isInCatalog }) => isInCatalog).map(({ spec }) => spec));
  return {
    commands: commands.length > 0 ? commands : [[project.manager.name, "install"]],
    ...(catalog.length > 0 && { catalog }),
  };
}

/** Has the cells of one upgrade run on what its line installs. A build that is not published has no line. */
export function installFor(
  cells: Cell[],
  { upgrades, compiler }: ProjectCell,
  project: Project,
  given?: InstallLine,
): void {
  const pins = { ...upgrades, ...(compiler && { typescript: compiler }) };
  if (Object.values(pins).some(({ source, alias, problem }) => source ?? alias ?? problem)) return;
  const line =
    given ??
    installCommands(
      project,
      mapValues(pins, ({ version }) => version),
      false,
    );
  for (const cell of cells) if ("upgrades" in cell) Object.assign(cell, { installs: { line, pins } });
}
