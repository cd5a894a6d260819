// Where the schema of an upgraded component refuses what its earlier release could store.
import { readFileSync } from "node:fs";
import path from "node:path";
import { storedOr, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import type { Project } from "../../engine/project/installed.ts";
import type { AppChange } from "../../model/records/app.ts";
import { identityOf } from "../../suite/plan/pins.ts";
import { portablePath, relativePath, remove, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { compareDocuments } from "../app/documents.ts";
import { mountsOf } from "../app/sides.ts";
import type { CellResult } from "../cells/lane.ts";
import type { Runner } from "../cells/run-cells.ts";
import type { Pushed } from "../push/push.ts";
import { generateIn } from "./codegen.ts";
import { upgradedCopy } from "./install.ts";
import type { ProjectCell, ProjectSetting } from "./setting.ts";

interface Narrowed {
  schemas: AppChange[];
  gaps: string[];
}

function narrowedBetween(base: Pushed, pushed: Pushed, folder: string, project: Project): Narrowed {
  const configs = project.sources.files.filter((file) => /convex\.config\.[jt]s$/.test(file));
  const texts = new Map(configs.map((file) => [relativePath(project.dir, file), readFileSync(file, "utf8")]));
  const side = { pushed, folder, texts, signatures: {} };
  const ofPackages = mountsOf(side).flatMap((mount) => (mount.folder ? [] : mount.name));
  const { tables, gaps } = compareDocuments({ ...side, pushed: base }, side);
  const schemas = tables
    .filter(({ mount }) => ofPackages.includes(mount))
    .flatMap(({ mount, changes }) => changes.map(({ change }) => ({ ...change, cause: mount })))
    .filter(({ kind }) => kind === "schema-narrowed")
    .map(({ place, advice, ...change }) => ({
      ...{ ...change, name: `app documents: ${change.subject}` },
      place: place && { ...place, file: portablePath(path.resolve(project.dir, place.file)) },
      advice: `${advice} To count the rows, upgrade on a branch and run \`review --data SNAPSHOT.zip\`.`,
    }));
  return { schemas, gaps };
}

/** What an app that mounted only these packages would push, with the cell's upgrade or without. */
function pushOf(
  names: string[],
  setting: ProjectSetting,
  cell: ProjectCell | undefined,
  runner: Runner,
): Promise<Pushed | null> {
  const { project } = setting;
  const key = hashData([
    harnessDigest("checks/project/components"),
    project.digest,
    names,
    identityOf(cell?.upgrades ?? {}),
  ]);
  const config = [
    'import { defineApp } from "convex/server";\nconst app = defineApp();\nexport default app;',
    ...names.map(
      (name, index) => `import c${index} from ${JSON.stringify(`${name}/convex.config`)};\napp.use(c${index});`,
    ),
  ];
  return storedOr(key, () =>
    withScratch(async (scratch) => {
      const { copy } = await upgradedCopy(setting, cell?.upgrades ?? {}, scratch, runner, cell?.installs?.line);
      const folder = copy.placeOf(project.main.functionsDir ?? "");
      remove(folder);
      writeTree(folder, { "convex.config.ts": config.join("\n") });
      return (await generateIn(copy, project.main, {}).catch(() => undefined))?.pushed ?? null;
    }),
  );
}

/** A component that is installed and not mounted has no documents here, so its narrowings are only warnings. */
export async function narrowedSchemas(
  [base, head]: (CellResult | undefined)[],
  cell: ProjectCell,
  setting: ProjectSetting,
  runner: Runner,
): Promise<Narrowed> {
  const { project } = setting;
  const found = Object.entries(head?.pushes ?? {}).flatMap(([folder, pushed]) =>
    base?.pushes?.[folder] ? narrowedBetween(base.pushes[folder], pushed, folder, project) : [],
  );
  const mounted = JSON.stringify(head?.pushes ?? {});
  const unmounted = Object.keys(cell.upgrades).filter(
    (name) =>
      Object(project.find(name, project.main.dir)?.exports)["./convex.config"] &&
      !mounted.includes(`node_modules/${name}/`),
  );
  const canMount = unmounted.length > 0 && project.main.functionsDir && head?.pushes && !runner.executesNothing;
  const [before, after] = canMount
    ? await Promise.all([undefined, cell].map((each) => pushOf(unmounted, setting, each, runner)))
    : [];
  const advice = "This app does not mount the component. A deployment that has such rows of it refuses the push.";
  const idle = before && after ? narrowedBetween(before, after, "", project).schemas : [];
  return {
    schemas: [
      ...found.flatMap(({ schemas }) => schemas),
      ...idle.map((each) => ({ ...each, level: "warning" as const, advice })),
    ],
    gaps: found.flatMap(({ gaps }) => gaps),
  };
}
