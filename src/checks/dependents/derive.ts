// Makes a fixture of a published package: its source, its tests, an app that installs it, and calls into it.

import path from "node:path";
import { callableSpecifiers, entryPointsOf } from "../../engine/installs/entry-points.ts";
import { findPackage, type InstalledPackage, packageAt } from "../../engine/installs/installed-packages.ts";
import { serve } from "../../engine/worker.ts";
import { isRange } from "../../suite/conditions.ts";
import { publishedFolder } from "../../suite/dependents.ts";
import { blankFixture, type Fixture, isCode, readData } from "../../suite/fixtures.ts";
import { testEnvironments } from "../../suite/plan/cells.ts";
import { unique } from "../../support/collections.ts";
import { type FileTree, formatJson, listFiles, readText, relativePath } from "../../support/files.ts";
import { isDeclaration } from "../../support/paths.ts";
import { testFileName } from "../project/test.ts";
import { deriveProbes, probesFile, withoutRefused, writeProbes } from "./probes.ts";
import { publishedSource } from "./published-source.ts";

export interface DeriveRequest {
  name: string;
  /** Holds the package, and the convex whose accepted calls are the ones to guard. */
  installDir: string;
  /** The packages that every set or lane has. */
  provided: string[];
}

function appOf(installed: InstalledPackage): FileTree {
  const subpath = ["./convex.config.js", "./convex.config"].find((each) => Object(installed).exports?.[each]);
  if (!subpath) return {};
  return {
    "convex/convex.config.ts": `import component from ${JSON.stringify(installed.name + subpath.slice(1))};
import { defineApp } from "convex/server";

const app = defineApp();
app.use(component as any);
export default app;
`,
  };
}

function derive({ name, installDir, provided }: DeriveRequest): Fixture {
  const installed = packageAt(path.join(installDir, "node_modules", name)) as InstalledPackage;
  const { dir, dependencies = {}, peerDependencies = {} } = installed;
  const { devDependencies = {} }: { devDependencies?: Record<string, string> } = Object(installed);
  const all = listFiles(path.join(dir, "src")).map((file) => `src/${file}`);
  const code = all.filter((file) => /\.[cm]?tsx?$/.test(file) || testFileName.test(file));
  const tests = code.filter((file) => testFileName.test(file));
  const isForTests = (file: string): boolean => /from ["']vitest["']/.test(readText(path.join(dir, file)));
  const { follow, leadsToConvex, textOf } = publishedSource(dir, installDir);
  const matters = (file: string): boolean =>
    leadsToConvex(file) || isDeclaration(file) || /\bdeclare (global|module)\b/.test(textOf(file));
  const roots = code.filter(
    (file) => !tests.includes(file) && !file.includes("_generated/") && !isForTests(file) && matters(file),
  );
  const reach = follow(code);
  const reached = [...reach.files].map((file) => relativePath(dir, file)).filter((file) => !file.startsWith("../"));
  const modules = unique([...all.filter((file) => isCode(file) || file.endsWith(".json")), ...reached]);
  const placed = (files: string[]): string[] => files.map((file) => `${publishedFolder}/${file}`);

  const probes = withoutRefused(installDir, deriveProbes(installDir, callableSpecifiers(installed)) ?? []);
  const app = appOf(installed);
  const files: FileTree = {
    ...Object.fromEntries(modules.map((file) => [`${publishedFolder}/${file}`, textOf(file)])),
    [`${publishedFolder}/package.json`]: formatJson({ type: "module", imports: Object(installed).imports }),
    ...app,
    ...(probes.length > 0 && { [probesFile]: writeProbes(probes).text }),
  };
  const helpers = Object.keys(files).filter((file) => file.startsWith(publishedFolder));
  const compiled = [...placed(roots), ...(probes.length > 0 ? [probesFile] : [])];
  const data = Object.entries(
    readData(
      dir,
      all.filter((file) => !modules.includes(file)),
    ),
  );

  const text = Object.values(files).join("\n");
  const environments = testEnvironments.filter((each) => text.includes(`-environment ${each}`));
  const imported = [...reach.packages.keys(), ...environments, ...(text.includes("vite/client") ? ["vite"] : [])];
  const typings = imported
    .map((each) => `@types/${each.replace(/^@(.*)\//, "$1__")}`)
    .filter((each) => each in devDependencies);
  // npm nests a dependency that asks for other Node types than ours, where the copy of the source would not see it.
  const isNested = (each: string): boolean =>
    Boolean(findPackage(each, dir, installDir)?.peerDependencies?.["@types/node"]);
  // The axes bring convex and convex-test. npm brings its dependencies, unless the authors test with certain releases.
  const wanted = [...imported, ...typings].filter(
    (each) =>
      ![name, "convex", "convex-test", ...provided].includes(each) &&
      (each in devDependencies || !(each in dependencies) || isNested(each)),
  );
  const ranges = { ...dependencies, ...peerDependencies, ...devDependencies };
  const pins = Object.fromEntries(
    wanted.flatMap((each) =>
      // A plugin has to suit our vitest, and not the authors'.
      /\/vitest$|^vitest-/.test(each)
        ? [[each, "latest"]]
        : isRange(ranges[each] ?? "") || each === "vite"
          ? [[each, ranges[each] ?? "latest"]]
          : [],
    ),
  );
  return {
    ...blankFixture(name),
    packages: {
      convex: isRange(peerDependencies.convex ?? "") ? (peerDependencies.convex as string) : "*",
      ...(text.includes("convex-test") && { "convex-test": "*" }),
    },
    pins,
    entryPointsOf: [name],
    files,
    sources: Object.keys(app),
    functionsDir: Object.keys(app).length > 0 ? "convex" : null,
    lanes: {
      ...(entryPointsOf(installed).length > 0 && { package: { tests: [], helpers: [] } }),
      ...(compiled.length > 0 && { types: { tests: compiled, helpers } }),
      ...(tests.length > 0 && {
        runtime: {
          tests: placed(tests),
          helpers,
          data: Object.fromEntries(data.map(([file, bytes]) => [`${publishedFolder}/${file}`, bytes])),
        },
      }),
    },
    hasManyPackages: true,
    mayBeFlaky: true,
    onlyLoads: true,
    isReadOnly: true,
  };
}

serve(async (request: DeriveRequest) => derive(request));
