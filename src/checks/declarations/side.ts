// One side of a comparison: the harness's own compiler on an install, with files that exist only in memory.
import path from "node:path";
import ts from "typescript";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { remember } from "../../support/collections.ts";
import { type FileTree, toPosix } from "../../support/files.ts";
import { isDeclaration } from "../../support/paths.ts";

export interface Entry {
  /** An ES module is no use to a reader that cannot require one. */
  state: "typed" | "untyped" | "unresolved" | "ES module";
  file?: string;
}

export interface Side {
  /** The install. */
  dir: string;
  /** The path of a file in memory. Its ending decides whether it imports or requires. */
  fileOf(name: string): string;
  /** What an import of such a file finds. */
  entry(specifier: string): Entry;
  /** Whether an import in a file of a program finds declarations. */
  finds(literal: ts.StringLiteralLike, file: ts.SourceFile): boolean;
  /** `edits` stand in for files on disk, and are not roots. */
  compile(files: FileTree, edits?: FileTree): ts.Program;
}

/** Both sides and every program share the standard library, which is most of what there is to parse. */
const parsed = new Map<string, ts.SourceFile | undefined>();

export function forgetParsedFiles(): void {
  for (const key of parsed.keys()) if (!/\/lib\/lib\.[\w.]+\.d\.ts$/.test(key)) parsed.delete(key);
}

const isTyped = ({ extension }: ts.ResolvedModuleFull): boolean => /\.[cm]?tsx?$/.test(extension);

/** `edit` changes a file as it is read. */
export function openSide(
  dir: string,
  json: CompilerOptions,
  ending: ".mts" | ".cts",
  edit: (file: string, text: string) => string = (_file, text) => text,
): Side {
  const folder = toPosix(dir);
  const options: ts.CompilerOptions = {
    ...ts.convertCompilerOptionsFromJson(json, folder).options,
    typeRoots: [path.posix.join(folder, "node_modules/@types")],
    noEmit: true,
  };
  const disk = ts.createCompilerHost(options);
  disk.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  disk.readFile = (file) => {
    const text = ts.sys.readFile(file);
    return text && edit(file, text);
  };
  const resolutions = ts.createModuleResolutionCache(folder, disk.getCanonicalFileName, options);
  const fileOf = (name: string): string => `${folder}/${name}${ending}`;
  const resolve = (specifier: string, from: string, mode: ts.ResolutionMode) =>
    ts.resolveModuleName(specifier, from, options, disk, resolutions, undefined, mode);
  const resolveIn = (literal: ts.StringLiteralLike, file: ts.SourceFile) =>
    resolve(literal.text, file.fileName, ts.getModeForUsageLocation(file, literal, options));

  const entries = new Map<string, Entry>();
  function findEntry(specifier: string): Entry {
    const { CommonJS, ESNext, Node16 } = ts.ModuleKind;
    // Given a mode, Node10 reads `exports` after all.
    const isNode10 = options.moduleResolution === ts.ModuleResolutionKind.Node10;
    const mode = isNode10 ? undefined : ending === ".cts" ? CommonJS : ESNext;
    const { resolvedModule: found } = resolve(specifier, fileOf("entry"), mode);
    if (!found) return { state: "unresolved" };
    const file = found.resolvedFileName;
    // Node10 stumbles on source that lies beside its build.
    if (!isTyped(found) || (isNode10 && !isDeclaration(file))) return { state: "untyped", file };
    const isRefused =
      mode === CommonJS &&
      options.module === Node16 &&
      ts.getImpliedNodeFormatForFile(file, resolutions.getPackageJsonInfoCache(), disk, options) === ESNext;
    return { state: isRefused ? "ES module" : "typed", file };
  }

  function compile(files: FileTree, edits: FileTree = {}): ts.Program {
    const host: ts.CompilerHost = {
      ...disk,
      getCurrentDirectory: () => folder,
      getModuleResolutionCache: () => resolutions,
      resolveModuleNameLiterals: (literals, _from, _reference, _options, source) =>
        literals.map((literal) => resolveIn(literal, source)),
      getSourceFile(name, settings) {
        const text = files[name] ?? edits[name];
        if (text !== undefined) return ts.createSourceFile(name, text, settings);
        const format = typeof settings === "object" && !name.includes("/lib/lib.") ? settings.impliedNodeFormat : "";
        return remember(parsed, `${options.target} ${format} ${name}`, () => disk.getSourceFile(name, settings));
      },
    };
    return ts.createProgram(Object.keys(files), options, host);
  }

  return {
    dir: folder,
    fileOf,
    compile,
    entry: (specifier) => remember(entries, specifier, () => findEntry(specifier)),
    finds(literal, file) {
      const { resolvedModule } = resolveIn(literal, file);
      return resolvedModule !== undefined && (isTyped(resolvedModule) || resolvedModule.extension === ".json");
    },
  };
}

export const shownPath = ({ fileName }: ts.SourceFile): string => fileName.replace(/^.*\/node_modules\//, "");

export function diagnosticsIn(program: ts.Program, name: string): ts.Diagnostic[] {
  const file = program.getSourceFile(name);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
}

export const errorsIn = ({ dir }: Side, program: ts.Program, name: string): string[] =>
  diagnosticsIn(program, name).map(({ code, messageText }) =>
    `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`.replaceAll(`${dir}/node_modules/`, ""),
  );

/** The package that a file belongs to. Undefined for the standard library and for files in memory. */
export function packageOf(program: ts.Program, file: ts.SourceFile): { name: string; dir: string } | undefined {
  const [dir, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.fileName) ?? [];
  return dir && name && !program.isSourceFileDefaultLibrary(file) ? { name, dir } : undefined;
}

export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}
