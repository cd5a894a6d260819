// One side of a comparison: the harness's own compiler on an install, with files that exist only in memory.
import path from "node:path";
import ts from "typescript";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { remember } from "../../support/collections.ts";
import { type FileTree, toPosix } from "../../support/files.ts";

export interface Side {
  /** The install. */
  dir: string;
  /** The path of a file in memory. Its ending decides whether it imports or requires. */
  fileOf(name: string): string;
  /** `edits` stand in for files on disk, and are not roots. */
  compile(files: FileTree, edits?: FileTree): ts.Program;
}

/** Both sides and every program share the standard library, which is most of what there is to parse. */
const parsed = new Map<string, ts.SourceFile | undefined>();

export function forgetParsedFiles(): void {
  for (const key of parsed.keys()) if (!/\/lib\/lib\.[\w.]+\.d\.ts$/.test(key)) parsed.delete(key);
}

export function openSide(dir: string, json: CompilerOptions, ending: ".mts" | ".cts"): Side {
  const folder = toPosix(dir);
  const options: ts.CompilerOptions = {
    ...ts.convertCompilerOptionsFromJson(json, folder).options,
    typeRoots: [path.posix.join(folder, "node_modules/@types")],
    noEmit: true,
  };
  const disk = ts.createCompilerHost(options);
  disk.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  const resolutions = ts.createModuleResolutionCache(folder, disk.getCanonicalFileName, options);

  function compile(files: FileTree, edits: FileTree = {}): ts.Program {
    const host: ts.CompilerHost = {
      ...disk,
      getCurrentDirectory: () => folder,
      getModuleResolutionCache: () => resolutions,
      resolveModuleNameLiterals: (literals, from, _reference, _options, source) =>
        literals.map((literal) => {
          const mode = ts.getModeForUsageLocation(source, literal, options);
          return ts.resolveModuleName(literal.text, from, options, disk, resolutions, undefined, mode);
        }),
      getSourceFile(name, settings) {
        const text = files[name] ?? edits[name];
        if (text !== undefined) return ts.createSourceFile(name, text, settings);
        const format = typeof settings === "object" && !name.includes("/lib/lib.") ? settings.impliedNodeFormat : "";
        return remember(parsed, `${options.target} ${format} ${name}`, () => disk.getSourceFile(name, settings));
      },
    };
    return ts.createProgram(Object.keys(files), options, host);
  }

  return { dir: folder, fileOf: (name) => `${folder}/${name}${ending}`, compile };
}

/** The package that a file belongs to. Undefined for the standard library and for files in memory. */
export function packageOf(program: ts.Program, file: ts.SourceFile): { name: string; dir: string } | undefined {
  const [dir, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.fileName) ?? [];
  return dir && name && !program.isSourceFileDefaultLibrary(file) ? { name, dir } : undefined;
}

export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}
