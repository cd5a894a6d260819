// Git checkouts for `review` to work in.
import { cpSync, globSync, rmSync } from "node:fs";
import path from "node:path";
import type { Session } from "../../src/checks/cells/run.ts";
import { makeScratch } from "../../src/engine/cache.ts";
import { manifestIn } from "../../src/engine/project/manifests.ts";
import { type FileTree, formatJson, writeTree } from "../../src/support/files.ts";
import { runProcess } from "../../src/support/processes.ts";

export async function checkoutOf(folder: string): Promise<string> {
  writeTree(folder, { ".gitignore": "/node_modules\n" });
  const identity = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"];
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=base"]])
    await runProcess("git", [...identity, ...args], { name: "git", cwd: folder, env: process.env, timeoutSeconds: 60 });
  return folder;
}

export async function copyOfConvex(version: string, { installer }: Session): Promise<string> {
  const folder = makeScratch();
  const { dir } = await installer.ensure({ convex: { version } });
  cpSync(path.join(dir, "node_modules", "convex"), folder, { recursive: true });
  return folder;
}

/** A release of convex as a folder with nothing to build, and no tests of its own. */
export async function builtConvex(version: string, session: Session, more: FileTree = {}): Promise<string> {
  const folder = await copyOfConvex(version, session);
  for (const file of globSync("**/*.test.*", { cwd: folder })) rmSync(path.join(folder, file), { recursive: true });
  const { scripts: _scripts, devDependencies: _tools, ...manifest } = Object(manifestIn(folder));
  writeTree(folder, { "package.json": formatJson(manifest), ...more });
  return folder;
}
