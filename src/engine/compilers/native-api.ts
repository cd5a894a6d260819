import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type ts from "typescript";
import { toPosix } from "../../support/files.ts";
import { readonlyCheckFlag, type TypeReader } from "./explain/type-reader.ts";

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

interface Snapshot {
  getProjects(): NativeProject[];
  dispose(): void;
}
interface NativeProject {
  checker: ts.TypeChecker & { isReadonlySymbol?(symbol: ts.Symbol): boolean };
  program: Pick<ts.Program, "getSourceFile">;
}
interface Server {
  createSnapshot?(opening: object): Snapshot;
  updateSnapshot(opening: object): Snapshot;
  close(): void;
}
type NativeModule = TypeReader["enums"] & Pick<typeof ts, "ModifierFlags"> & { API: new (options: object) => Server };

/** Returns a function that opens a tsconfig in the compiler's API. Its reader lasts until the next is opened. */
export function nativeTypeOpener(packageDir: string): (tsconfig: string) => Promise<TypeReader | undefined> {
  const entry = resolveApi(packageDir);
  let last: { server: Server; snapshot: Snapshot } | undefined;
  return async (tsconfig) => {
    if (!entry) return undefined;
    const native: NativeModule = await import(pathToFileURL(entry).href);
    // A server parses a file once for all open snapshots. In 7.0 each would keep the projects of the one before.
    const previous = last?.server.createSnapshot ? last : undefined;
    if (!previous) last?.server.close();
    last = undefined;
    const server = previous?.server ?? new native.API({ cwd: packageDir });
    const opening = { openProjects: [toPosix(tsconfig)] };
    const snapshot = server.createSnapshot?.(opening) ?? server.updateSnapshot(opening);
    previous?.snapshot.dispose();
    last = { server, snapshot };
    return readerOf(native, snapshot.getProjects()[0] as NativeProject, tsconfig);
  };
}

function readerOf(native: NativeModule, project: NativeProject, tsconfig: string): TypeReader {
  const { compilerOptions } = JSON.parse(readFileSync(tsconfig, "utf8"));
  return {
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
}
