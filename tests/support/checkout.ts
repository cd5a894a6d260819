// A git checkout of a small package that has a build.
import { execFileSync } from "node:child_process";
import { writeTree } from "../../src/support/files.ts";
import { folderWith } from "./cli.ts";

const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];

export const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", [...identity, ...args], { cwd, encoding: "utf8", stdio: "pipe" }).trim();

export function commit(folder: string, files: Record<string, string>) {
  writeTree(folder, files);
  git(folder, "add", "--all");
  git(folder, "commit", "--allow-empty", "--message=change");
}

/** A remote whose branch `trunk` has one commit for each tree. */
export function remoteWith(...trees: Record<string, string>[]) {
  const folder = folderWith();
  git(folder, "init", "--initial-branch=trunk");
  for (const files of trees) commit(folder, files);
  return folder;
}

export function cloneOf(remote: string, ...options: string[]) {
  const folder = folderWith();
  git(folder, "clone", "--no-local", ...options, remote, ".");
  return folder;
}

const build = `import fs from "node:fs";
fs.mkdirSync("dist", { recursive: true });
fs.writeFileSync("dist/index.d.ts", fs.readFileSync("types.txt"));
fs.writeFileSync("dist/index.js", "export {};");
fs.writeFileSync("dist/package.json", JSON.stringify({ ...JSON.parse(fs.readFileSync("package.json")), scripts: {} }));`;

/** A monorepo whose one package is published from the folder that its build fills. */
export const monorepo = (types: string) => ({
  ".gitignore": "dist\nnode_modules\n",
  "package.json": JSON.stringify({ private: true, workspaces: ["packages/*"] }),
  "packages/lib/package.json": JSON.stringify({
    ...{ name: "lib", version: "1.2.0", type: "module", main: "index.js", types: "index.d.ts" },
    scripts: { build: "node build.js" },
  }),
  "packages/lib/build.js": build,
  "packages/lib/types.txt": types,
});
