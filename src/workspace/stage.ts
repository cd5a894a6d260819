// A stage is a scratch folder inside a package set's install, with one folder for each fixture and lane.
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import { formatJson, listFiles, readTree, relativePath, writeTree } from "../support/files.ts";
import { escapeRegExp } from "../support/text.ts";
import { makeScratch } from "./cache.ts";
import { type Install, runsFolder } from "./install.ts";

export function createStage(install: Install): string {
  const stage = makeScratch(runsFolder(install.dir));
  writeTree(stage, { "package.json": formatJson({ type: "module" }) });
  stageAssertions(stage);
  return stage;
}

/** Makes "convex-compat/assert" importable below a folder. */
export function stageAssertions(folder: string): void {
  const assertions = path.join(packageRoot, "assert");
  const files = readTree(assertions, listFiles(assertions));
  const home = path.join(folder, "node_modules", "convex-compat");
  // They name convex's types, so a CommonJS test needs a copy that reads convex's CommonJS declarations.
  writeTree(path.join(home, "commonjs"), { ...files, "package.json": formatJson({ type: "commonjs" }) });
  writeTree(home, {
    ...files,
    "package.json": formatJson({
      name: "convex-compat",
      type: "module",
      exports: { "./assert": { require: "./commonjs/index.d.ts", default: "./index.js" }, "./needs": "./needs.js" },
      // Node10 resolution does not read `exports`.
      typesVersions: { "*": { assert: ["index.d.ts"] } },
    }),
  });
}

/** `links` are workspace packages among the files. Inside the stage, they too resolve to the convex under test. */
export function stageFixture(
  dir: string,
  files: Record<string, string | Uint8Array>,
  links: Record<string, string> = {},
): void {
  writeTree(dir, files);
  for (const [name, folder] of Object.entries(links)) {
    const link = path.join(dir, "node_modules", name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(path.join(dir, folder), link, "junction");
  }
}

/** The path by which reports name a file: as in the suite, or from `node_modules`. */
export function reportedPath(fixtureDir: string, file: string): string {
  const relative = relativePath(fixtureDir, file);
  const library = relative.indexOf("node_modules/");
  return library < 0 ? relative : relative.slice(library);
}

const separator = String.raw`[\\/]`;

/** Removes the paths of this run from a message, so that it reads the same on every machine. */
export function withoutLocalPaths(text: string, fixtureDir: string): string {
  const stage = path.dirname(fixtureDir);
  const installs = path.resolve(stage, "../../..");
  const spellings = (folder: string): string => {
    const segments = folder.split(path.sep).map(escapeRegExp);
    return `(?:file://)?${segments.join(separator)}${separator}`;
  };
  const prefixes = [spellings(fixtureDir), spellings(stage), `${spellings(installs)}\\w+${separator}`];
  // The compiler cuts long types short, sometimes in the middle of a path.
  const cutPath = /(?<=import\(")(\/|[A-Z]:)[^"]*?(?=\.\.\.)/g;
  return text
    .replace(new RegExp(prefixes.join("|"), "g"), "")
    .replace(/(\.\.\/)+(?=node_modules\/)/g, "")
    .replace(cutPath, "");
}
