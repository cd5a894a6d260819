// Where the type checking of an app's functions goes. The compiler counts each instantiation once, for whoever asks first.
import path from "node:path";
import type ts from "typescript";
import { relativePath, toPosix } from "../../../support/files.ts";
import { candidatesIn } from "./annotations.ts";
import { editableProgram } from "./program.ts";

export interface CostRequest {
  tsconfig: string;
  functionsDir: string;
}

/** By file, from the functions folder. What all share is asked for first, so that no module pays for it. */
export function costByModule({ tsconfig, functionsDir }: CostRequest): Record<string, number> {
  const program = editableProgram(tsconfig)();
  const checker = program.getTypeChecker();
  const costs: Record<string, number> = {};
  const nameOf = ({ fileName }: ts.SourceFile): string => relativePath(functionsDir, path.resolve(fileName));
  function charge(file: ts.SourceFile, work: () => unknown): void {
    const before = program.getInstantiationCount();
    work();
    costs[nameOf(file)] = (costs[nameOf(file)] ?? 0) + program.getInstantiationCount() - before;
  }
  function resolveExports(file: ts.SourceFile): void {
    const module = checker.getSymbolAtLocation(file);
    for (const symbol of module ? checker.getExportsOfModule(module) : [])
      for (const type of [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)])
        type.getProperties();
  }
  const own = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(`${toPosix(functionsDir)}/`) && !fileName.includes("/node_modules/"));
  const named = (pattern: RegExp): ts.SourceFile[] => own.filter((file) => pattern.test(nameOf(file)));
  const modules = own.filter((file) => !nameOf(file).startsWith("_generated/"));
  // A handler that takes its type from `api` would pay for every module after it.
  const leansOnApi = (file: ts.SourceFile): boolean =>
    candidatesIn(file).some(({ node }) => !node.type && /\b(api|internal)\s*\./.test(node.getText()));
  const ordered = [
    ...named(/^schema\.\w+$/),
    ...named(/^_generated\/(dataModel|server)\./),
    ...modules.toSorted((a, b) => Number(leansOnApi(a)) - Number(leansOnApi(b))),
    ...named(/^_generated\/api\./),
  ];
  for (const file of ordered) charge(file, () => resolveExports(file));
  for (const file of modules) charge(file, () => program.getSemanticDiagnostics(file));
  return costs;
}
