import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type ts from "typescript";
import { toPosix } from "../support/files.ts";
import { readonlyCheckFlag, type TypeReader } from "./explain/type-reader.ts";

export interface NativeTypes {
  reader: TypeReader;
  close(): void;
}

/** The parts of the native API that differ from the JavaScript one. */
interface NativeType {
  getTypes(): ts.Type[];
  getAliasSymbol(): ts.Symbol | undefined;
  getAliasTypeArguments(): ts.Type[];
  getTarget(): { getTypeParameters?(): unknown[] };
}
interface NativeSymbol {
  checkFlags: number;
  valueDeclaration?: { resolve(project: unknown): { modifierFlags?: number } | undefined };
}

function resolveApi(packageDir: string): string | undefined {
  const { resolve } = createRequire(path.join(packageDir, "package.json"));
  for (const entry of ["typescript/sync", "typescript/unstable/sync"]) {
    try {
      return resolve(entry);
    } catch {
      // 7.0 has only the second.
    }
  }
  return undefined;
}

export async function openNativeTypes(packageDir: string, tsconfig: string): Promise<NativeTypes | undefined> {
  const entry = resolveApi(packageDir);
  if (!entry) return undefined;
  const native = await import(pathToFileURL(entry).href);
  const api = new native.API({ cwd: path.dirname(tsconfig) });
  const opening = { openProjects: [toPosix(tsconfig)] };
  const [project] = (api.createSnapshot ? api.createSnapshot(opening) : api.updateSnapshot(opening)).getProjects();
  const { compilerOptions } = JSON.parse(readFileSync(tsconfig, "utf8"));
  const reader: TypeReader = {
    enums: native,
    checker: project.checker,
    exactOptionals: compilerOptions.exactOptionalPropertyTypes === true,
    sourceFile: (file) => project.program.getSourceFile(toPosix(file)),
    membersOf: (type) => (type as unknown as NativeType).getTypes(),
    symbolOf: (type) => type.getSymbol(),
    aliasOf(type) {
      const symbol = (type as unknown as NativeType).getAliasSymbol();
      return symbol && { symbol, args: (type as unknown as NativeType).getAliasTypeArguments() };
    },
    argumentsOf: (type) =>
      project.checker
        .getTypeArguments(type)
        .slice(0, (type as unknown as NativeType).getTarget().getTypeParameters?.().length ?? 0),
    indexValueOf: (index) => (index as unknown as { valueType: ts.Type }).valueType,
    isReadonly(symbol) {
      if (project.checker.isReadonlySymbol) return project.checker.isReadonlySymbol(symbol);
      const { checkFlags, valueDeclaration } = symbol as unknown as NativeSymbol;
      const modifiers = valueDeclaration?.resolve(project)?.modifierFlags ?? 0;
      return Boolean(checkFlags & readonlyCheckFlag || modifiers & native.ModifierFlags.Readonly);
    },
  };
  return { reader, close: () => api.close() };
}
