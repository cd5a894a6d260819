// Takes this run's folders out of paths and messages, so that they read the same on every machine.
import path from "node:path";
import { relativePath } from "./files.ts";
import { escapeRegExp } from "./text.ts";

/** The path by which reports name a file: from `root`, or from `node_modules`. */
export function reportedPath(root: string, file: string): string {
  const relative = relativePath(root, file);
  return relative.slice(Math.max(0, relative.lastIndexOf("node_modules/")));
}

/** `folders` go from the innermost to the outermost. The name of an install below one goes with it. */
export function withoutFolders(text: string, folders: string[]): string {
  const spellings = folders.map(
    (folder) =>
      `(?:file://)?${folder.split(path.sep).map(escapeRegExp).join("[\\\\/]")}(?:[\\\\/]([0-9a-f]{24}[\\\\/](?=node_modules))?|(?![\\w.-]))`,
  );
  return (
    text
      .replace(new RegExp(spellings.join("|"), "g"), "")
      // The folders of pnpm and Bun have versions in their names.
      .replace(/(\.\.\/)+(?=node_modules\/)|node_modules\/\.(pnpm|bun)\/[^/]+\//g, "")
      // The compiler cuts long types short, sometimes in the middle of a path.
      .replace(/(?<=import\(")(\/|[A-Z]:)[^"]*?(?=\.\.\.)/g, "")
  );
}
