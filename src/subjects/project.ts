// A real Convex project. Its current versions and options are the first value of every axis.
import { existsSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import type { CompilerOptions } from "../config/conditions.ts";
import { isCode } from "../config/fixtures.ts";
import { axesOf, type Matrix } from "../config/matrix.ts";
import { readJson } from "../config/read-json.ts";
import type { Suite } from "../config/suite.ts";
import { mergeOptions } from "../config/tsconfig.ts";
import { isConvexRelated } from "../plan/cells.ts";
import { manifestIn, resolutionFields } from "../projects/manifests.ts";
import { mapValues, remember, unique } from "../support/collections.ts";
import { UsageError } from "../support/errors.ts";
import { displayPath, formatJson, isDirectory, listFiles, relativePath } from "../support/files.ts";
import { ancestorsOf } from "../support/paths.ts";
import { type Dependency, findDependency } from "./dependencies.ts";
import { foreignFixture, runtimeTestName } from "./foreign-fixture.ts";
import { createImportFollower, type Reach } from "./imports.ts";
import { projectPackages } from "./project-packages.ts";
import { portableOptions, readProjectTsconfig } from "./project-tsconfig.ts";

/** The flag set of the project's own options, and the profile that adds only the newest convex to its versions. */
export const projectFlags = "project";
export const projectProfile = "project";

const convexJsonSchema = z.looseObject({
  functions: z.string().default("convex"),
  codegen: z.looseObject({ staticApi: z.boolean().optional(), staticDataModel: z.boolean().optional() }).optional(),
});

function codeIn(folder: string, skipped = ["node_modules"]): string[] {
  return listFiles(folder, skipped)
    .filter(isCode)
    .map((file) => path.join(folder, file));
}

function readFunctionsFolder(dir: string): { functionsDir: string; regenerate: boolean } {
  const file = path.join(dir, "convex.json");
  const { functions } = existsSync(file) ? readJson(file, convexJsonSchema).value : convexJsonSchema.parse({});
  const functionsDir = path.resolve(dir, functions);
  if (existsSync(file) && !isDirectory(functionsDir)) {
    throw new UsageError(`${displayPath(file)}: there is no functions folder at ${displayPath(functionsDir)}.`);
  }
  return { functionsDir, regenerate: isDirectory(functionsDir) };
}

/** Each flag set as a change to the project's options: only what it changes from `default`. */
function flagSetsOver(own: CompilerOptions, { default: base = {}, ...others }: Suite["flagSets"]): Suite["flagSets"] {
  const changed = mapValues(others, (options) => {
    const names = unique(Object.keys({ ...base, ...options })).filter(
      (name) => JSON.stringify(base[name]) !== JSON.stringify(options[name]),
    );
    return mergeOptions(own, Object.fromEntries(names.map((name) => [name, options[name] ?? null])));
  });
  return { [projectFlags]: own, ...changed };
}

function matrixAround(current: Record<string, string>, { matrix }: Suite): Matrix {
  const { convex = "", typescript = "", ...companions } = current;
  const widened = mapValues(matrix.profiles, (_axes, name) => {
    const axes = axesOf(matrix, name);
    const flags = [projectFlags, ...axes.flags.filter((each) => each !== "default")];
    return { convex: [convex, ...axes.convex], typescript: [typescript, ...axes.typescript], flags };
  });
  return {
    axes: {
      convex: [convex, "latest"],
      typescript: [typescript],
      flags: [projectFlags],
      // The agreement lane looks for upstream defects, and runs on request.
      lanes: ["types", "runtime"],
      companions: mapValues(companions, (selector) => [selector]),
    },
    profiles: { ...widened, [projectProfile]: {} },
    exclude: [],
    support: { "expect-type": matrix.support["expect-type"] ?? "1" },
    tools: matrix.tools,
  };
}

export function readProject(dir: string, suite: Suite, chosenTsconfig?: string): { suite: Suite; warnings: string[] } {
  const warnings: string[] = [];
  const { functionsDir, regenerate } = readFunctionsFolder(dir);
  const tsconfigFile = chosenTsconfig
    ? path.resolve(chosenTsconfig)
    : [functionsDir, dir].map((folder) => path.join(folder, "tsconfig.json")).find(existsSync);
  const { options, files: included } = tsconfigFile
    ? readProjectTsconfig(tsconfigFile)
    : { options: { ...suite.flagSets.default, types: undefined }, files: [] };
  const { paths, baseUrl, typeRoots = [], types = [] } = options as ReturnType<typeof readProjectTsconfig>["options"];

  const functions = codeIn(functionsDir).filter((file) => !runtimeTestName.test(file));
  const ownFunctions = functions.filter(
    (file) => !file.includes(`${path.sep}_generated${path.sep}`) && (options.allowJs || /\.[cm]?tsx?$/.test(file)),
  );
  // A tsconfig that only refers to others includes nothing.
  const roots = included.length > 0 ? included : ownFunctions;

  const dependencies = new Map<string, Dependency | undefined>();
  const dependencyOf = (name: string, from: string): Dependency | undefined =>
    remember(dependencies, name, () => findDependency(name, from));
  const workspaceOf = (name: string, from: string): string | undefined => {
    const dependency = dependencyOf(name, from);
    return dependency && "workspace" in dependency ? dependency.workspace : undefined;
  };
  const follow = createImportFollower({ paths, baseUrl, workspaceOf });
  const mentionsConvexTest = (reach: Reach): boolean => reach.packages.has("convex-test");
  const testFiles = unique([...codeIn(dir, ["node_modules", "dist", "build"]), ...codeIn(functionsDir)]).filter(
    (file) => runtimeTestName.test(file),
  );
  const tests = testFiles.filter((file) => mentionsConvexTest(follow([file])));
  if (roots.length + tests.length === 0) {
    throw new UsageError(`${displayPath(dir)} has no functions folder, and no tsconfig.json that includes a file.`);
  }

  const ambient = typeRoots.filter((folder) => !folder.includes("node_modules")).flatMap((folder) => codeIn(folder));
  const reach = follow([...roots, ...tests, ...functions, ...ambient]);
  const selectors = projectPackages({ dir, reach, compiled: follow(roots), types, dependencyOf, warnings });
  const links = Object.fromEntries(
    [...dependencies].flatMap(([name, each]) => (each && "workspace" in each ? [[name, each.workspace]] : [])),
  );
  const owners = [...reach.files].map((file) => ancestorsOf(path.dirname(file)).find((folder) => manifestIn(folder)));
  const manifestDirs = unique([dir, ...Object.values(links), ...owners]).filter((folder) => folder !== undefined);

  const { fixture, root } = foreignFixture({
    name: manifestIn(dir)?.name ?? path.basename(dir),
    projectDir: dir,
    functionsDir: regenerate ? functionsDir : null,
    files: unique([...reach.files, ...manifestDirs.map((folder) => path.join(folder, "package.json"))]),
    roots: {
      types: roots,
      runtime: tests,
      agreement: functions.filter((file) => /^schema\.[jt]s$/.test(path.relative(functionsDir, file))),
    },
    links,
    aliases: mapValues(paths ?? {}, ([target = ""]) => target),
  });
  for (const folder of manifestDirs) {
    fixture.files[relativePath(root, path.join(folder, "package.json"))] = formatJson(
      resolutionFields(manifestIn(folder) ?? {}),
    );
  }
  const companions = Object.keys(selectors).filter((name) => name !== "convex" && name !== "typescript");
  fixture.packages = Object.fromEntries(companions.map((name) => [name, "*"]));
  fixture.foreign?.yielding.push(...companions.filter(isConvexRelated));

  const flagSets = flagSetsOver(portableOptions(options, root), suite.flagSets);
  // Its ranges and "latest" mean today's releases. Only the harness's own tools keep their pins.
  const toolNames = ["expect-type", ...Object.keys(suite.matrix.tools)];
  const lock = Object.fromEntries(
    Object.entries(suite.lock).filter(([key]) => toolNames.some((name) => key.startsWith(`${name}@`))),
  );
  const matrix = matrixAround(selectors, suite);
  return { suite: { root, matrix, lock, lockFile: null, flagSets, fixtures: [fixture], knownIssues: [] }, warnings };
}
