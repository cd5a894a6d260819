// A project's code in the harness's own compiler, which is asked about a few names and checks nothing else.
import ts from "typescript";
import { remember } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { isFrameworkFile } from "../project/tools/checkers.ts";
import { parseTsconfig } from "../project/tsconfigs.ts";

export interface ProjectProgram {
  program: ts.Program;
  /** The tsconfig's options, some of which the program overrides. */
  given: ts.CompilerOptions;
  /** The project's own files, without generated ones. */
  own: ts.SourceFile[];
}

/** A component's scripts stand in for it, under its name and this ending. */
const scriptEnding = ".script.ts";

export const originalName = (file: ts.SourceFile): string =>
  file.fileName.replace(/(?<=\.(vue|svelte|astro))\.script\.ts$/, "");

/** The rest of the file becomes empty lines. */
function scriptsOf(text: string): string {
  const parts = text.split(/(?:<script\b[^>]*>|^\s*---(?=\r?\n))(.*?)(?:<\/script>|(?<=\n)---)/s);
  return parts.map((part, index) => (index % 2 === 1 ? part : part.replace(/[^\n]+/g, ""))).join("");
}

/**
 * Returns a function that opens a tsconfig with those of its files that match `wanted`. `redirects` serve the files
 * below one folder from another, which is how the copy is seen with its old packages.
 */
export function programOpener(
  wanted: RegExp,
  redirects: [string, string][] = [],
): (tsconfig: string) => ProjectProgram {
  const parsed = new Map<string, ts.SourceFile | undefined>();
  const folders = redirects.map((pair) => pair.map((folder) => `${toPosix(folder)}/`) as [string, string]);
  function placeOf(file: string): string {
    const [from, to] = folders.find(([folder]) => `${file}/`.startsWith(folder)) ?? ["", ""];
    return to + file.slice(from.length);
  }

  return (tsconfig) => {
    const { options: given, fileNames } = parseTsconfig(tsconfig, [".vue", ".svelte", ".astro"]);
    const options = { ...given, skipLibCheck: false, noEmit: true, composite: false };
    const host = ts.createCompilerHost(options);
    const { getSourceFile } = host;
    const scripts = new Map<string, string>();
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    host.fileExists = (file) => ts.sys.fileExists(placeOf(file));
    host.directoryExists = (folder) => ts.sys.directoryExists(placeOf(folder));
    host.readFile = (file) => scripts.get(file) ?? ts.sys.readFile(placeOf(file));
    host.getSourceFile = (file, settings) =>
      remember(parsed, `${options.target} ${Object(settings).impliedNodeFormat} ${file}`, () =>
        getSourceFile(file, settings),
      );

    const roots = fileNames.flatMap((file) => {
      const text = ts.sys.readFile(file) ?? "";
      if (!wanted.test(text) && !file.endsWith(".d.ts")) return [];
      if (!isFrameworkFile(file)) return file;
      scripts.set(file + scriptEnding, scriptsOf(text));
      return file + scriptEnding;
    });
    const program = ts.createProgram(roots, options, host);
    const own = program
      .getSourceFiles()
      .filter(
        (file) => !/\/(node_modules|_generated)\//.test(file.fileName) && !program.isSourceFileDefaultLibrary(file),
      );
    return { program, given, own: own.sort((a, b) => a.fileName.localeCompare(b.fileName)) };
  };
}
