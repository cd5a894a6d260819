import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseTscOutput } from "../../src/engine/compilers/tsc-output.ts";
import { createInstaller } from "../../src/engine/installs/install.ts";

export const installer = createInstaller({ offline: false, onInstall: (_label, install) => install() });

export async function compilerDir(version: string): Promise<string> {
  return path.join((await installer.ensure({ typescript: { version } })).dir, "node_modules", "typescript");
}

/** The errors that the compiler's own command prints for a project. */
export async function stockTsc(version: string, project: string) {
  const tsc = path.join(await compilerDir(version), "bin", "tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, "-p", ".", "--pretty", "false"], {
    cwd: project,
    encoding: "utf8",
  });
  return parseTscOutput(stdout, project);
}
