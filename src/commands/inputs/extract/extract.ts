// Cuts one failure out of a project: the files that lead to it and the packages that they import, as a fixture that can
// be shrunk and exported. `check` never judges a project by this.
import { existsSync } from "node:fs";
import path from "node:path";
import { projectFlags } from "../../../checks/project/plan.ts";
import type { ProjectCell, ProjectSetting } from "../../../checks/project/setting.ts";
import { testFileName } from "../../../checks/project/test.ts";
import type { Copy } from "../../../engine/project/installed.ts";
import type { Member } from "../../../engine/project/layout.ts";
import { manifestIn, resolutionFields } from "../../../engine/project/manifests.ts";
import type { LaneName } from "../../../suite/fields.ts";
import { isCode } from "../../../suite/fixtures.ts";
import { createImportFollower } from "../../../suite/imports.ts";
import type { Matrix } from "../../../suite/matrix.ts";
import type { Suite } from "../../../suite/suite.ts";
import { mergeOptions } from "../../../suite/tsconfig.ts";
import { mapValues, remember, unique } from "../../../support/collections.ts";
import { formatJson, listFiles, relativePath } from "../../../support/files.ts";
import { ancestorsOf, isDeclaration, isInside } from "../../../support/paths.ts";
import { userFixture } from "../user-fixture.ts";
import { type Dependency, findDependency } from "./dependencies.ts";
import { projectPackages } from "./project-packages.ts";
import { type ProjectTsconfig, portableOptions, readProjectTsconfig } from "./project-tsconfig.ts";

/** Paths are those of the copy. */
export interface Extraction {
  lane: LaneName;
  member: Member;
  tsconfig: string | undefined;
  /** The files in which it shows. If none is the project's own, all that the tsconfig has. */
  files: string[];
  cell: Pick<ProjectCell, "typescript" | "compilerOptions">;
}

function codeIn(folder: string): string[] {
  return listFiles(folder)
    .filter(isCode)
    .map((file) => path.join(folder, file));
}

export function extract(
  { project, defaultOptions, fallbackCompiler }: ProjectSetting,
  copy: Copy,
  suite: Suite,
  wanted: Extraction,
): Suite {
  const { lane, member, cell } = wanted;
  const dir = copy.placeOf(member.dir);
  const hasTsconfig = (folder: string | undefined): boolean =>
    folder !== undefined && existsSync(path.join(folder, "tsconfig.json"));
  const ownFunctions = member.functionsDir && copy.placeOf(member.functionsDir);
  const tsconfig = wanted.tsconfig ?? path.join([ownFunctions].find(hasTsconfig) ?? dir, "tsconfig.json");
  const functions = ownFunctions ? codeIn(ownFunctions).filter((file) => !testFileName.test(file)) : [];
  const { options, files: included }: ProjectTsconfig = existsSync(tsconfig)
    ? readProjectTsconfig(tsconfig)
    : { options: defaultOptions, files: functions };
  const { paths, baseUrl, typeRoots = [], types = [] } = options;
  const failing = wanted.files.filter(
    (file) => isCode(file) && existsSync(file) && !file.includes(`${path.sep}_generated${path.sep}`),
  );
  const ambient =
    lane === "types" ? included.filter((file) => isDeclaration(file) && !isInside(ownFunctions ?? "\0", file)) : [];
  const roots = failing.length > 0 ? [...failing, ...ambient] : included;

  const dependencies = new Map<string, Dependency | undefined>();
  const dependencyOf = (name: string, from: string): Dependency | undefined =>
    remember(dependencies, name, () => findDependency(name, from, copy.base));
  const workspaceOf = (name: string, from: string): string | undefined => {
    const dependency = dependencyOf(name, from);
    return dependency && "workspace" in dependency ? dependency.workspace : undefined;
  };
  const follow = createImportFollower({ paths, baseUrl, workspaceOf });
  const ownTypes = typeRoots.filter((folder) => !folder.includes("node_modules")).flatMap(codeIn);
  const settings = [path.join(dir, "convex.json")].filter(existsSync);
  const reach = follow([...roots, ...functions, ...ownTypes, ...settings]);
  const { convex = project.find("convex", member.dir)?.version ?? "latest", ...companions } = projectPackages({
    dir,
    reach,
    compiled: follow(lane === "types" ? roots : []),
    types,
    dependencyOf,
  });
  const links = Object.fromEntries(
    [...dependencies].flatMap(([name, each]) => (each && "workspace" in each ? [[name, each.workspace]] : [])),
  );
  const owners = [...reach.files].map((file) => ancestorsOf(path.dirname(file)).find((folder) => manifestIn(folder)));
  const manifestDirs = unique([dir, ...Object.values(links), ...owners]).filter((folder) => folder !== undefined);

  const { fixture, root } = userFixture({
    name: member.name,
    projectDir: dir,
    functionsDir: ownFunctions ?? null,
    files: unique([...reach.files, ...manifestDirs.map((folder) => path.join(folder, "package.json"))]),
    roots: { [lane]: roots },
    links,
    aliases: mapValues(paths ?? {}, ([target = ""]) => target),
  });
  for (const folder of manifestDirs) {
    fixture.files[relativePath(root, path.join(folder, "package.json"))] = formatJson(
      resolutionFields(manifestIn(folder) ?? {}),
    );
  }
  fixture.packages = mapValues(companions, () => "*");

  const matrix: Matrix = {
    axes: {
      convex: [convex],
      typescript: [cell.typescript ?? fallbackCompiler.version],
      flags: [projectFlags],
      companions: mapValues(companions, (selector) => [selector]),
    },
    profiles: { quick: {} },
    exclude: [],
    support: { "expect-type": suite.matrix.support["expect-type"] ?? "1" },
    tools: suite.matrix.tools,
  };
  const flagSets = { [projectFlags]: mergeOptions(portableOptions(options, root), cell.compilerOptions) };
  return { root, matrix, lock: suite.lock, lockFile: null, flagSets, fixtures: [fixture], knownIssues: [] };
}
