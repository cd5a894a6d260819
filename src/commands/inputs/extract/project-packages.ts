import { declaredIn, manifestIn } from "../../../engine/project/manifests.ts";
import { packageOf, type Reach } from "../../../suite/imports.ts";
import { ancestorsOf } from "../../../support/paths.ts";
import type { Dependency } from "./dependencies.ts";

interface Project {
  dir: string;
  reach: Reach;
  /** The part of `reach` that the compiler reads. */
  compiled: Reach;
  /** The tsconfig's `types`. */
  types: string[];
  dependencyOf(name: string, from: string): Dependency | undefined;
}

/** What the runtime lane brings itself. */
const testRunner = ["vitest", "vite", "@edge-runtime/vm"];

/** The packages that the project's code needs, with their current versions. The rest of its manifest is left out. */
export function projectPackages({ dir, reach, compiled, types, dependencyOf }: Project): Record<string, string> {
  const declared = Object.keys(Object.assign({}, ...ancestorsOf(dir).map((folder) => declaredIn(manifestIn(folder)))));
  const typePackages = types.flatMap((each) => packageOf(each) ?? []);
  // The optional peers of convex and convex-helpers.
  const specifiers = [...reach.packages.values()].flatMap((each) => [...each.specifiers]);
  const likelyPeers = ["zod", "hono", "react"].filter((peer) => specifiers.some((each) => each.includes(`/${peer}`)));
  const wanted = new Map<string, string>(
    [
      "convex",
      "@types/node",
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
  for (const [name, from] of wanted) {
    const dependency = dependencyOf(name, from);
    if (!dependency || "workspace" in dependency) continue;
    selectors[name] = dependency.selector;
    const peers = name === "convex" || testRunner.includes(name) ? [] : (dependency.peers ?? []);
    for (const peer of peers.filter((each) => declared.includes(each) && !wanted.has(each))) wanted.set(peer, from);
  }

  return selectors;
}
