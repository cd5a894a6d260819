import { existsSync, readFileSync } from "node:fs";
import type { LimitFunction } from "p-limit";
import type { Diagnostic } from "../json-report/format.ts";
import type { Runner } from "../lanes/run-cells.ts";
import { remember } from "../support/collections.ts";
import { relativePath } from "../support/files.ts";
import { escapeRegExp, linesOf } from "../support/text.ts";
import type { Copy, Project } from "./installed.ts";
import type { Member } from "./layout.ts";

/** A copy of a project with some packages changed, ready for its tools. */
export interface Variant {
  project: Project;
  copy: Copy;
  /** The members to check. */
  members: Member[];
  /** An empty folder beside the copy. */
  home: string;
  runner: Runner;
  onCore: LimitFunction;
}

/** A path in the copy as reports name it: from the folder that the user gave, or from `node_modules`. */
export function reportedName({ project, copy }: Variant, file: string): string {
  const relative = relativePath(copy.placeOf(project.dir), file);
  const library = relative.lastIndexOf("node_modules/");
  return library < 0 ? relative : relative.slice(library);
}

/** Removes the copy's place from a text, and the versions that pnpm's folders have in their names. */
export function portableText({ project, copy }: Variant, text: string): string {
  const folders = [copy.placeOf(project.dir), copy.base].map((folder) => `(file://)?${escapeRegExp(folder)}[\\\\/]`);
  return text
    .replace(new RegExp(folders.join("|"), "g"), "")
    .replace(/(\.\.\/)+(?=node_modules\/)|node_modules\/\.(pnpm|bun)\/[^/]+\//g, "")
    .replace(/(?<=import\(")(\/|[A-Z]:)[^"]*?(?=\.\.\.)/g, "");
}

export function createLocalizer(variant: Variant): (diagnostic: Diagnostic) => Diagnostic {
  const files = new Map<string, string[]>();
  return (diagnostic) => {
    const lines = remember(files, diagnostic.file, () =>
      existsSync(diagnostic.file) ? linesOf(readFileSync(diagnostic.file, "utf8")) : [],
    );
    const source = (lines[diagnostic.line - 1] ?? "").trimEnd().slice(0, 300);
    return {
      ...diagnostic,
      file: reportedName(variant, diagnostic.file),
      message: portableText(variant, diagnostic.message),
      source,
      ...(diagnostic.thrownAt && { thrownAt: reportedName(variant, diagnostic.thrownAt) }),
    };
  };
}
