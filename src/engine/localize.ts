import { existsSync, readFileSync } from "node:fs";
import type { Diagnostic } from "../model/report.ts";
import { remember } from "../support/collections.ts";
import { type FileTree, isDirectory } from "../support/files.ts";
import { reportedPath, withoutFolders } from "../support/local-paths.ts";
import { linesOf } from "../support/text.ts";

export interface Localizer {
  path(file: string): string;
  text(text: string): string;
  /** Also adds the source line. */
  diagnostic(diagnostic: Diagnostic): Diagnostic;
}

const maxSourceLength = 300;

/** Makes what a tool said in `root` portable. `outer` are more folders of this run, and `originals` what was staged otherwise. */
export function createLocalizer(root: string, outer: string[], originals: FileTree = {}): Localizer {
  const files = new Map<string, string[]>();
  const path = (file: string): string => reportedPath(root, file);
  const text = (message: string): string => withoutFolders(message, [root, ...outer]);
  const read = (file: string): string =>
    originals[path(file)] ?? (existsSync(file) && !isDirectory(file) ? readFileSync(file, "utf8") : "");
  return {
    path,
    text,
    diagnostic({ file, thrownAt, ...rest }) {
      const source = (remember(files, file, () => linesOf(read(file)))[rest.line - 1] ?? "")
        .trimEnd()
        .slice(0, maxSourceLength);
      return {
        ...rest,
        file: path(file),
        message: text(rest.message),
        source,
        ...(thrownAt && { thrownAt: path(thrownAt) }),
      };
    },
  };
}
