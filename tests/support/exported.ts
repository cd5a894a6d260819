// What someone does with an exported repro: stock npm, and nothing of ours.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { npmCli, npmNode } from "../../bin/lib/npm.js";
import { listFiles, readTree } from "../../src/support/files.ts";
import { assertExit, latestConvex, nativeTypeScript } from "./cli.ts";

export const fast = ["--with", `typescript@${nativeTypeScript}`];
export const onLatest = [...fast, "--with", `convex@${latestConvex}`, "--flags", "exact"];

export function npm(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(npmNode(), [npmCli(), ...args], {
    cwd,
    encoding: "utf8",
    // Its scripts need a Node that the packages admit.
    env: {
      ...process.env,
      NO_COLOR: "1",
      PATH: [path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
    },
  });
  return { code: status, stdout, stderr };
}

export function installAndTest(cwd: string, ...packages: string[]) {
  assertExit(npm(cwd, "install", "--ignore-scripts", "--prefer-offline", ...packages), 0);
  return npm(cwd, "test");
}

export const contentOf = (folder: string) => readTree(folder, listFiles(folder));
