import { copyFileSync, existsSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";

/** The `.npmrc` that npm would read in the working directory: the nearest one beside a package.json. */
function projectNpmrc() {
  for (let folder = process.cwd(); ; folder = path.dirname(folder)) {
    const file = path.join(folder, ".npmrc");
    const isProject = folder === process.cwd() || existsSync(path.join(folder, "package.json"));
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
  if (source) {
    try {
      // A link, so that no credentials stay in the cache if we are killed.
      symlinkSync(source, target);
    } catch {
      copyFileSync(source, target);
    }
  }
  return () => rmSync(target, { force: true });
}
