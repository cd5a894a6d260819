// A stage is a scratch folder inside a package set's install, with one folder for each fixture and lane.
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { formatJson, listFiles, readTree, writeTree } from "../../support/files.ts";
import { makeScratch } from "../cache.ts";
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
