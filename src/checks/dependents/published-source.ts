// A package's source as published, made to stand without the configuration that it does not publish.
import path from "node:path";
import { findPackage } from "../../engine/installs/installed-packages.ts";
import { createImportFollower, type Reach } from "../../suite/imports.ts";
import { readText, relativePath } from "../../support/files.ts";

export interface PublishedSource {
  /** Files are named from the package's folder. */
  follow(files: string[]): Reach;
  /** Whether a change to convex can reach the file. */
  leadsToConvex(file: string): boolean;
  textOf(file: string): string;
}

/** The glob that convex-test's docs once gave. Vite no longer reads this kind. */
const oldGlob = /(["'])([./]*\*\*\/)!\(\*\.\*\.\*\)\*\.\*s\1/g;

export function publishedSource(dir: string, installDir: string): PublishedSource {
  const sources = path.join(dir, "src");
  const follower = createImportFollower({ root: dir, paths: { "@/*": [`${sources}/*`] } });
  const follow = (files: string[]): Reach => follower(files.map((file) => path.join(dir, file)));

  function usesConvex(name: string): boolean {
    const { dependencies, peerDependencies } = findPackage(name, dir, installDir) ?? {};
    return [name, ...Object.keys({ ...dependencies, ...peerDependencies })].some((each) => each.includes("convex"));
  }
  const leadsToConvex = (file: string): boolean => [...follow([file]).packages.keys()].some(usesConvex);

  function textOf(file: string): string {
    const text = readText(path.join(dir, file));
    if (!/\.[cm]?tsx?$/.test(file)) return text;
    const up = relativePath(path.dirname(path.join(dir, file)), sources) || ".";
    const portable = text
      .replace(/(?<=(?:from|import)\s*\(?["'])@(?=\/)/g, up.startsWith(".") ? up : `./${up}`)
      .replace(oldGlob, '["$2*.*s", "!$2*.*.*s"]');
    // Its types still flow. Its own errors could only come from our compiler and options.
    if (!leadsToConvex(file) && !text.startsWith("#!")) return `// @ts-nocheck\n${portable}`;
    const lacksTypes = /import\.meta\.(glob|env)/.test(text) && !text.includes("vite/client");
    return lacksTypes ? `/// <reference types="vite/client" />\n${portable}` : portable;
  }
  return { follow, leadsToConvex, textOf };
}
