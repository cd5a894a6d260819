import path from "node:path";
import { declaredIn, manifestIn } from "../projects/manifests.ts";
import { UsageError } from "../support/errors.ts";
import { displayPath } from "../support/files.ts";
import { ancestorsOf } from "../support/paths.ts";
import type { Dependency } from "./dependencies.ts";
import { packageOf, type Reach } from "./imports.ts";

interface Project {
  dir: string;
  reach: Reach;
  /** The part of `reach` that the compiler reads. */
  compiled: Reach;
  /** The tsconfig's `types`. */
  types: string[];
  dependencyOf(name: string, from: string): Dependency | undefined;
  warnings: string[];
}

const fallbackCompiler = "5.9";

/** What the runtime lane brings itself. */
const testRunner = ["vitest", "vite", "@edge-runtime/vm"];

/** The packages that the project's code needs, with their current versions. The rest of its manifest is left out. */
export function projectPackages({
  dir,
  reach,
  compiled,
  types,
  dependencyOf,
  warnings,
}: Project): Record<string, string> {
  const declared = Object.keys(Object.assign({}, ...ancestorsOf(dir).map((folder) => declaredIn(manifestIn(folder)))));
  const typePackages = types.flatMap((each) => packageOf(each) ?? []);
  // Without an install, peers are unknown. These are the optional ones of convex and convex-helpers.
  const specifiers = [...reach.packages.values()].flatMap((each) => [...each.specifiers]);
  const likelyPeers = ["zod", "hono", "react"].filter((peer) => specifiers.some((each) => each.includes(`/${peer}`)));
  const wanted = new Map<string, string>(
    [
      "convex",
      "typescript",
      ...typePackages,
      ...likelyPeers,
      ...declared.filter((name) => name.startsWith("@types/")),
    ].map((name) => [name, dir]),
  );
  for (const [name, { from }] of reach.packages) {
    if (!testRunner.includes(name) || compiled.packages.has(name)) wanted.set(name, from);
    wanted.set(`@types/${name.replace(/^@(.*)\//, "$1__")}`, from);
  }

  const selectors: Record<string, string> = {};
  const guessed: string[] = [];
  for (const [name, from] of wanted) {
    const dependency = dependencyOf(name, from);
    if (!dependency || "workspace" in dependency) continue;
    selectors[name] = dependency.selector;
    if (dependency.isGuess) guessed.push(name);
    const peers = name === "convex" || testRunner.includes(name) ? [] : (dependency.peers ?? []);
    for (const peer of peers.filter((each) => declared.includes(each) && !wanted.has(each))) wanted.set(peer, from);
  }

  const manifest = displayPath(path.join(dir, "package.json"));
  if (!selectors.convex)
    throw new UsageError(`${manifest} does not depend on convex. Name the folder of the package that does.`);
  if (!selectors.typescript) warnings.push(`${manifest} names no typescript, so the baseline is ${fallbackCompiler}.`);
  if (guessed.length > 0) {
    warnings.push(
      `No install or lockfile gives the version of ${guessed.join(", ")}. The baseline is the newest in range.`,
    );
  }
  return { typescript: fallbackCompiler, ...selectors };
}
