// A single file or a repro folder. Its packages come from its imports.

import { existsSync } from "node:fs";
import path from "node:path";
import { testFileName } from "../../checks/project/test.ts";
import { isCode, readManifest } from "../../suite/fixtures.ts";
import { createImportFollower, type Reach } from "../../suite/imports.ts";
import type { Suite } from "../../suite/suite.ts";
import { mapValues } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory, listFiles, readText } from "../../support/files.ts";
import { isDeclaration } from "../../support/paths.ts";
import { userFixture } from "./user-fixture.ts";

/** convex-helpers names its optional peers in the paths of the modules that need them. */
function impliedPeers({ packages }: Reach): string[] {
  const specifiers = [...(packages.get("convex-helpers")?.specifiers ?? [])];
  return ["zod", "hono"].filter((peer) => specifiers.some((specifier) => specifier.includes(`/${peer}`)));
}

export function readLooseCode(target: string, suite: Suite, isInert = false): Suite {
  const isFolder = isDirectory(target);
  const folder = isFolder ? target : path.dirname(target);
  const manifest = readManifest(isFolder ? path.join(folder, "fixture.json") : "");
  const entries = isFolder
    ? listFiles(folder, ["node_modules", "_generated"])
        .filter(isCode)
        .map((file) => path.join(folder, file))
    : [target];
  if (
    isInert &&
    (manifest.generate || Object.values({ ...manifest.packages, ...manifest.pins }).some((spec) => /[:/]/.test(spec)))
  )
    throw new UsageError(
      "--no-exec: its fixture.json names a script, or a package outside the registry. Read it, and remove that.",
    );
  const script = manifest.generate && path.join(folder, manifest.generate);
  const runtime = entries.filter((file) => testFileName.test(file));
  const tsd = entries.filter((file) => file.endsWith(".tsd.ts"));

  const follow = createImportFollower({});
  // What only the runtime tests import is not compiled, as they are not.
  const testHelpers = [...follow(runtime).files].filter((file) =>
    path.relative(folder, file).startsWith("runtime-tests"),
  );
  const types = entries.filter((file) => ![...runtime, ...tsd, ...testHelpers, script].includes(file));
  if (runtime.length + tsd.length + types.filter((file) => !isDeclaration(file)).length === 0) {
    throw new UsageError(
      `${displayPath(target)} holds no source file. Start a repro with \`convex-compat repro new\`.`,
    );
  }

  const functionsDir = path.join(folder, "convex");
  const reach = follow(entries);
  const { fixture, root: sourceRoot } = userFixture({
    name: isFolder ? path.basename(folder) : path.basename(target).replace(/\..*/, ""),
    projectDir: folder,
    functionsDir: isFolder && (script || isDirectory(functionsDir)) ? functionsDir : null,
    files: [...reach.files, ...(isFolder ? [path.join(folder, "convex.json")].filter(existsSync) : [])],
    roots: {
      types,
      tsd,
      runtime,
      agreement: isFolder ? entries.filter((file) => path.relative(functionsDir, file) === "schema.ts") : [],
    },
  });

  const environments = runtime.flatMap(
    (file) => /@(?:vitest|jest)-environment\s+(jsdom|happy-dom)\b/.exec(readText(file))?.[1] ?? [],
  );
  const compiled = follow(types).packages;
  const isProvided = (name: string): boolean =>
    name === "convex" ||
    name === "node" ||
    name in suite.matrix.support ||
    (["vitest", "vite", "@edge-runtime/vm", "tsd"].includes(name) && !compiled.has(name));
  const names = [...reach.packages.keys(), ...impliedPeers(reach), ...environments].filter((name) => !isProvided(name));
  const { "convex-test": _default, ...declared } = manifest.packages;
  const packages = {
    ...Object.fromEntries(names.sort().map((name) => [name, manifest.packages[name] ?? "*"])),
    ...declared,
  };
  // Left to npm, a renderer would be the newest, and refuse the React beside it.
  const needsRenderer = ["react-dom", "@testing-library/react"].some((name) => name in packages);
  const pins = { ...(needsRenderer && { "react-dom": suite.matrix.support.react ?? "latest" }), ...manifest.pins };
  const fixtures = [
    { ...fixture, packages, pins, generate: manifest.generate, variables: manifest.variables, isInert },
  ];
  // The agreement lane looks for upstream defects, and runs on request.
  const lanes = ["types" as const, "tsd" as const, "runtime" as const];
  const profiles = mapValues(suite.matrix.profiles, (axes) => ({ ...axes, lanes }));
  const matrix = { ...suite.matrix, profiles, exclude: [] };
  return { ...suite, matrix, sourceRoot, lockFile: null, fixtures, knownIssues: [] };
}
