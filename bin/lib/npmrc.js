import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

let start = process.cwd();

/**
 * Takes settings from the code being checked, and not from the working directory.
 * @param {string} folder
 */
export function useNpmrcOf(folder) {
  start = folder;
}

export const npmrcStart = () => start;

/** The `.npmrc` that npm would read there: the nearest one beside a package.json. */
export function projectNpmrc() {
  for (let folder = start; ; folder = path.dirname(folder)) {
    const file = path.join(folder, ".npmrc");
    const isProject = folder === start || existsSync(path.join(folder, "package.json"));
    if (isProject && existsSync(file)) return file;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/**
 * Makes the project's `.npmrc` apply to an npm that runs in `folder`. Returns the function that undoes it.
 * @param {string} folder
 */
export function lendNpmrc(folder) {
  const source = projectNpmrc();
  const target = path.join(folder, ".npmrc");
  // A copy, since a tool might write through a link.
  if (source) writeFileSync(target, readFileSync(source), { mode: 0o600 });
  return () => rmSync(target, { force: true });
}
