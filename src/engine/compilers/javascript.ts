// TypeScript 5 and 6, through their API, with parsed declaration files kept from one program to the next.

import { createRequire } from "node:module";
import path from "node:path";
import type TypeScript from "typescript";
import type { Diagnostic } from "../../model/report.ts";
import { isDeclaration } from "../../support/paths.ts";
import { addImport, type Compiler, type ImportGraph, type Program } from "./compiler.ts";
import { readonlyCheckFlag, type TypeReader } from "./explain/type-reader.ts";

type Ts = typeof TypeScript;

/** Not in the public types, but the same in every release from 5.0 to 6, the last written in JavaScript. */
interface ProgramInternals {
  getFileIncludeReasons(): Map<TypeScript.Path, { kind: number; file?: TypeScript.Path }[]>;
}
const rootFileReason = 0;
const parseJsDocForTypeErrors = 2;

/** A little more than two package sets and the standard library. */
const maxParsedFiles = 2500;

/** V8 would let the heap grow to several times what is live. Between programs little is live, so collecting is quick. */
const garbageAllowance = 250 * 2 ** 20;
let heapAfterCollection = 0;

function collectEarlierPrograms(): void {
  if (process.memoryUsage().heapUsed < heapAfterCollection + garbageAllowance) return;
  globalThis.gc?.();
  heapAfterCollection = process.memoryUsage().heapUsed;
}

export function javascriptCompiler(packageDir: string): Compiler {
  const ts: Ts = createRequire(import.meta.url)(packageDir);
  const parsed = new Map<string, TypeScript.SourceFile>();

  function hostFor(options: TypeScript.CompilerOptions, currentDirectory: string): TypeScript.CompilerHost {
    const host = ts.createCompilerHost(options);
    const read = host.getSourceFile;
    host.getCurrentDirectory = () => currentDirectory;
    host.jsDocParsingMode = parseJsDocForTypeErrors;
    host.getSourceFile = (file, settings, ...rest) => {
      // Binding other source depends on many options, and it is small enough to parse again.
      if (!isDeclaration(file)) return read(file, settings, ...rest);
      const format = typeof settings === "object" ? [settings.languageVersion, settings.impliedNodeFormat] : settings;
      const key = `${format} ${options.moduleDetection} ${file}`;
      const source = parsed.get(key) ?? read(file, settings, ...rest);
      parsed.delete(key);
      if (source) parsed.set(key, source);
      if (parsed.size > maxParsedFiles) parsed.delete(parsed.keys().next().value as string);
      return source;
    };
    return host;
  }

  return {
    open(tsconfig: string): Program {
      collectEarlierPrograms();
      const folder = path.dirname(tsconfig);
      const source = ts.readJsonConfigFile(tsconfig, ts.sys.readFile);
      const config = ts.parseJsonSourceFileConfigFileContent(source, ts.sys, folder, undefined, tsconfig);
      const program = ts.createProgram({
        rootNames: config.fileNames,
        options: config.options,
        host: hostFor(config.options, folder),
        configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(config),
      });
      return {
        importGraph: () => importGraphOf(program),
        files: () => program.getSourceFiles().map(({ fileName }) => path.resolve(fileName)),
        diagnostics: () => ts.sortAndDeduplicateDiagnostics(diagnose(program)).map((each) => convert(ts, each)),
        types: async () => typeReaderOf(ts, program),
        instantiations() {
          program.getSemanticDiagnostics();
          return program.getInstantiationCount();
        },
      };
    },
  };
}

/** The phases of `tsc`, each of which runs only if those before it found nothing. */
function diagnose(program: TypeScript.Program): TypeScript.Diagnostic[] {
  const early = [...program.getConfigFileParsingDiagnostics(), ...program.getSyntacticDiagnostics()];
  if (early.length > 0) return early;
  const general = [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()];
  if (general.length > 0) return general;
  const semantic = program.getSemanticDiagnostics();
  return [...semantic, ...(program.getCompilerOptions().noEmit ? [] : program.emit().diagnostics)];
}

function convert(ts: Ts, { file, start, code, messageText }: TypeScript.Diagnostic): Diagnostic {
  const position = file?.getLineAndCharacterOfPosition(start ?? 0);
  return {
    code: `TS${code}`,
    file: file ? path.resolve(file.fileName) : "",
    line: (position?.line ?? 0) + 1,
    column: (position?.character ?? 0) + 1,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  };
}

function importGraphOf(program: TypeScript.Program): ImportGraph {
  const graph: ImportGraph = { imports: new Map(), implicit: [] };
  const nameOf = (file: TypeScript.Path): string => path.resolve(program.getSourceFileByPath(file)?.fileName ?? file);
  for (const [file, reasons] of (program as unknown as ProgramInternals).getFileIncludeReasons()) {
    for (const reason of reasons) {
      if (reason.file) addImport(graph, nameOf(reason.file), nameOf(file));
      else if (reason.kind !== rootFileReason) graph.implicit.push(nameOf(file));
    }
  }
  return graph;
}

function typeReaderOf(ts: Ts, program: TypeScript.Program): TypeReader {
  return {
    enums: ts,
    checker: program.getTypeChecker(),
    exactOptionals: program.getCompilerOptions().exactOptionalPropertyTypes === true,
    sourceFile: (file) => program.getSourceFile(file),
    membersOf: (type) => (type as TypeScript.UnionType).types,
    symbolOf: (type) => type.symbol,
    aliasOf: ({ aliasSymbol: symbol, aliasTypeArguments: args }) => symbol && args && { symbol, args },
    argumentsOf: (type) =>
      program
        .getTypeChecker()
        .getTypeArguments(type)
        .slice(0, type.target.typeParameters?.length ?? 0),
    indexValueOf: (index) => index.type,
    isReadonly(symbol) {
      const checkFlags = (symbol as { links?: { checkFlags?: number } }).links?.checkFlags ?? 0;
      const modifiers = symbol.valueDeclaration ? ts.getCombinedModifierFlags(symbol.valueDeclaration) : 0;
      return Boolean(checkFlags & readonlyCheckFlag || modifiers & ts.ModifierFlags.Readonly);
    },
  };
}
