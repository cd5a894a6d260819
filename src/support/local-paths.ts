// Takes this run's folders out of paths and messages, so that they read the same on every machine.
import path, { type PlatformPath } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { escapeRegExp } from "./text.ts";

/** The path by which reports name a file: from `root`, or from `node_modules`. */
export function reportedPath(root: string, file: string, rules: PlatformPath = path): string {
  const relative = rules.relative(root, file).replaceAll(rules.sep, "/");
  return relative.slice(Math.max(0, relative.lastIndexOf("node_modules/")));
}

/** A stack names an ES module by its URL. */
export function pathOfFrame(place: string, rules: PlatformPath = path): string {
  return place.startsWith("file:") ? fileURLToPath(place, { windows: rules.sep !== "/" }) : place;
}

/** `folders` go from the innermost to the outermost. The name of an install below one goes with it. */
export function withoutFolders(text: string, folders: string[], rules: PlatformPath = path): string {
  const windows = rules.sep !== "/";
  // JSON doubles each backslash.
  const slash = "(?:/|\\\\{1,2})";
  const spellings = folders.map((folder) => {
    const [url, plain] = [
      escapeRegExp(pathToFileURL(folder, { windows }).href),
      folder.split(rules.sep).map(escapeRegExp).join(slash),
    ];
    return `(?:${url}|(?:file:///?)?${plain})(?:${slash}([0-9a-f]{24}${slash}(?=node_modules))?|(?![\\w.-]))`;
  });
  return (
    text
      .replace(new RegExp(spellings.join("|"), windows ? "gi" : "g"), "")
      // The folders of pnpm and Bun have versions in their names. What esbuild quotes is the user's own text.
      .replace(
        /(^\s*\d+ │.*|Could not resolve "[^"]*")|(?:\.\.[\\/])+(?=node_modules[\\/])|node_modules[\\/]\.(?:pnpm|bun)[\\/][^\\/]+[\\/]/gm,
        "$1",
      )
      // The compiler cuts long types short, sometimes in the middle of a path.
      .replace(/(?<=import\(")(\/|[A-Za-z]:)[^"]*?(?=\.\.\.)/g, "")
  );
}
