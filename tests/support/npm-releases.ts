import path from "node:path";
import { createPackageSource } from "../../src/engine/installs/registry.ts";
import { installer } from "./stock-tsc.ts";

export const npmMajors = [10, 11, 12];

/** The environment in which the harness runs the newest npm of that major release. */
export async function withNpm(major: number) {
  const { versions } = await createPackageSource({ offline: false }).versions("npm");
  const version = versions.findLast((each) => each.startsWith(`${major}.`) && !each.includes("-"));
  const { dir } = await installer.ensure({ npm: { version } });
  return {
    npm_execpath: path.join(dir, "node_modules/npm/bin/npm-cli.js"),
    CONVEX_COMPAT_NPM_NODE: process.execPath,
  };
}
