// What `check` learns from installing an upgrade as its user would.
import { readFileSync } from "node:fs";
import path from "node:path";
import { installCommands } from "../../checks/advice/install-command.ts";
import { compareDocuments } from "../../checks/app/documents.ts";
import { mountsOf } from "../../checks/app/sides.ts";
import type { CellResult } from "../../checks/cells/lane.ts";
import type { ProjectCell } from "../../checks/project/setting.ts";
import type { InstallLine } from "../../engine/project/install-line.ts";
import type { Project } from "../../engine/project/installed.ts";
import type { AppChange } from "../../model/records/app.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { mapValues } from "../../support/collections.ts";
import { portablePath, relativePath } from "../../support/files.ts";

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

/** Where the schema of a component that is a package refuses what its earlier release could store. */
export function narrowedSchemas(
  base: CellResult | undefined,
  head: CellResult | undefined,
  project: Project,
): { schemas: AppChange[]; gaps: string[] } {
  const compared = Object.entries(head?.pushes ?? {}).flatMap(([folder, pushed]) => {
    const before = base?.pushes?.[folder];
    const configs = project.sources.files.filter((file) => /convex\.config\.[jt]s$/.test(file));
    const texts = new Map(configs.map((file) => [relativePath(project.dir, file), readFileSync(file, "utf8")]));
    const side = { pushed, folder, texts, signatures: {} };
    const mounts = mountsOf(side).filter((mount) => !mount.folder);
    const { tables = [], gaps = [] } = before ? compareDocuments({ ...side, pushed: before }, side) : {};
    const changes = tables
      .filter(({ mount }) => mounts.some(({ name }) => name === mount))
      .flatMap(({ mount, changes }) => changes.map(({ change }) => ({ ...change, cause: mount })));
    return { gaps, changes: changes.filter(({ kind }) => kind === "schema-narrowed") };
  });
  const schemas = compared
    .flatMap(({ changes }) => changes)
    .map(({ place, advice, ...change }) => ({
      ...{ ...change, name: `app documents: ${change.subject}` },
      place: place && { ...place, file: portablePath(path.resolve(project.dir, place.file)) },
      advice: `${advice} To count the rows, upgrade on a branch and run \`review --data SNAPSHOT.zip\`.`,
    }));
  return { schemas, gaps: compared.flatMap(({ gaps }) => gaps) };
}
