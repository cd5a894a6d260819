import { mkdtempSync } from "node:fs";
import path from "node:path";
import type { Compiler, Program } from "../../engine/compilers/compiler.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { formatJson, remove, writeTree } from "../../support/files.ts";

export interface ProgramSetting {
  compilerDir: string;
  stage: string;
  options: CompilerOptions;
}

/** Options about output and build state, which would write outside the stage or keep errors from being reported. */
export const outputOptions = [
  ...["outDir", "outFile", "declarationDir", "rootDir", "tsBuildInfoFile", "generateTrace", "generateCpuProfile"],
  ...["composite", "incremental", "noEmit", "noEmitOnError", "emitDeclarationOnly", "pretty", "listFiles"],
];

export function emitsDeclarations(options: CompilerOptions): boolean {
  return options.declaration === true || options.composite === true;
}

function tsconfigFor(options: CompilerOptions, stage: string, outDir: string, files: string[]): object {
  const install = path.resolve(stage, "../..");
  const kept = Object.fromEntries(Object.entries(options).filter(([name]) => !outputOptions.includes(name)));
  // With noEmit, one type error would hide every declaration error.
  const output = emitsDeclarations(options)
    ? { declaration: true, emitDeclarationOnly: true, rootDir: stage, outDir }
    : { noEmit: true };
  // The default would also take in every @types folder above the cache.
  const typeRoots = [...((kept.typeRoots as string[] | undefined) ?? []), path.join(install, "node_modules", "@types")];
  return { compilerOptions: { ...kept, typeRoots, ...output }, files };
}

/** Opens a program of `roots` and one more file with the given text, for the time of `use`. */
export async function withProgramOf<T>(
  compiler: Compiler,
  { stage, options }: ProgramSetting,
  roots: string[],
  extraText: string,
  use: (program: Program, extraFile: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(path.join(stage, ".program-"));
  const extraFile = path.join(folder, "extra.ts");
  const tsconfig = tsconfigFor(options, stage, path.join(folder, "out"), [...roots, extraFile]);
  writeTree(folder, { "extra.ts": extraText, "tsconfig.json": formatJson(tsconfig) });
  const program = compiler.open(path.join(folder, "tsconfig.json"));
  try {
    return await use(program, extraFile);
  } finally {
    remove(folder);
  }
}
