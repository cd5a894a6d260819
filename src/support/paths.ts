// Each function takes the platform's rules last, so that those of Windows can be tested anywhere.
import path, { type PlatformPath } from "node:path";

/** The folder and all that enclose it, nearest first. */
export function ancestorsOf(folder: string, rules: PlatformPath = path): string[] {
  const parent = rules.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent, rules)];
}

/** On Windows, tools differ in their slashes and in the case of the drive, and a junction's target has a prefix. */
function comparable(file: string, rules: PlatformPath): string {
  return rules.sep === "/"
    ? file
    : file
        .replaceAll("/", "\\")
        .replace(/^\\\\\?\\/, "")
        .toLowerCase();
}

export function isInside(folder: string, file: string, rules: PlatformPath = path): boolean {
  const [outer, inner] = [comparable(folder, rules), comparable(file, rules)];
  return inner === outer || inner.startsWith(outer.endsWith(rules.sep) ? outer : outer + rules.sep);
}

export const isDeclaration = (file: string): boolean => /\.d\.[cm]?ts$/.test(file);

export const isRunnableCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file) && !isDeclaration(file);

/** Of a specifier, or of a path below node_modules. */
export const packageNameOf = (file: string): string => /^(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? "";

/** What an import of a file may be written as: without its ending, and without `/index`. */
export const moduleOf = (file: string): string =>
  file.replace(/(\.d)?\.([cm]?[jt]sx?|json)$/, "").replace(/\/index$/, "");
