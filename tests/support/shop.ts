// A small project. The tests that use its manifests share their installs.

import assert from "node:assert/strict";
import path from "node:path";
import { assertExit, cliWithReport, folderWith, latestConvex, nativeTypeScript } from "./cli.ts";
import { npm } from "./exported.ts";
import { exactOptions, json, snapshot } from "./projects.ts";

export const oldConvex = "1.27.0";
export const manifest = {
  name: "shop",
  type: "module",
  dependencies: { convex: oldConvex },
  devDependencies: { typescript: nativeTypeScript, vitest: "3.2.4" },
};
const unbuilt = { ".": { types: "./dist/index.d.ts" } };
export const withoutVitest = { ...manifest, exports: unbuilt, devDependencies: { typescript: nativeTypeScript } };
export const jestManifest = json({
  ...manifest,
  scripts: { e2e: "jest --config e2e/jest.config.json", test: "NODE_OPTIONS=--experimental-vm-modules jest" },
  devDependencies: { typescript: "5.9.3", jest: "30.2.0" },
});
export const options = { ...exactOptions, exactOptionalPropertyTypes: false, lib: ["ES2023"], types: [] };
export const tsconfig = (more: object = {}, own: object = {}) =>
  json({ compilerOptions: { ...options, ...own }, ...more });
export const base = {
  "package.json": json(manifest),
  "convex/tsconfig.json": tsconfig({ exclude: ["*.test.ts"] }),
  "convex/ping.ts": "export const ping = 1;",
};
/** Without functions, and so without codegen. */
export const plain = {
  "package.json": json(withoutVitest),
  "tsconfig.json": tsconfig({ include: ["src"] }),
  "src/a.ts": "export {};",
};
export const upgrade = ["--with", `convex@${latestConvex}`];
/** That release as a tarball. A candidate has no install line, so a large project is not installed a second time. */
export function asCandidate(version: string = latestConvex): string[] {
  const folder = folderWith();
  assertExit(npm(folder, "pack", `convex@${version}`, "--silent"), 0);
  return ["--with", `convex@file:${path.join(folder, `convex-${version}.tgz`)}`];
}
export const withTwoCompilers = json({
  ...withoutVitest,
  devDependencies: { typescript: "5.9.3", "@typescript/native": `npm:typescript@${nativeTypeScript}` },
});

/** Compiles up to convex 1.40.0. */
export const breaksOnUpgrade = `import type { GenericActionCtx, GenericDataModel, GenericQueryCtx } from "convex/server";
export const runner = (ctx: GenericActionCtx<GenericDataModel>): Pick<GenericQueryCtx<GenericDataModel>, "runQuery"> => ctx;`;

/** Also checks that nothing in the folder changes. */
export async function advised(folder: string, ...args: string[]) {
  const before = snapshot(folder);
  const run = await cliWithReport(folder, ["check", ...args]);
  assert.deepEqual(snapshot(folder), before);
  const changes = run.report.comparison?.changes.map(({ kind, test }) => `${kind} ${test}`);
  return {
    ...run,
    changes,
    advice: run.report.comparison?.project?.advice,
    answer: run.stdout.trim().split("\n").at(-1),
  };
}

/** The verdict alone. */
export const check = (folder: string, ...args: string[]) => advised(folder, ...args, "--no-advice");
