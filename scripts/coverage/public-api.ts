import path from "node:path";
import ts from "typescript";
import { entryPoints } from "./workbench.ts";

export function programOf(declarations: string, moreRoots: string[] = []): ts.Program {
  const roots = [...entryPoints.map((entry) => path.join(declarations, entry, "index.d.ts")), ...moreRoots];
  const program = ts.createProgram(roots, {
    strict: true,
    types: [],
    jsx: ts.JsxEmit.ReactJSX,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  });
  // Binding sets the parents of nodes.
  program.getTypeChecker();
  return program;
}

export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** By name, such as "convex/values Infer". */
export function publicExports(program: ts.Program, declarations: string): Map<string, ts.Symbol> {
  const checker = program.getTypeChecker();
  return new Map(
    entryPoints.flatMap((entry) => {
      const source = program.getSourceFile(path.join(declarations, entry, "index.d.ts"));
      const module = source && checker.getSymbolAtLocation(source);
      const symbols = module ? checker.getExportsOfModule(module) : [];
      return symbols.map((symbol) => [`convex/${entry} ${symbol.name}`, resolveAlias(checker, symbol)] as const);
    }),
  );
}

export function forEachReference(checker: ts.TypeChecker, node: ts.Node, visit: (symbol: ts.Symbol) => void): void {
  // Importing a name does not test it.
  if (ts.isImportDeclaration(node)) return;
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol) visit(resolveAlias(checker, symbol));
  node.forEachChild((child) => forEachReference(checker, child, visit));
}

/** The top-level statements that the public exports lead to. */
export function reachableStatements(program: ts.Program, declarations: string): Set<ts.Node> {
  const checker = program.getTypeChecker();
  const statements = new Set<ts.Node>();
  const symbols = new Set(publicExports(program, declarations).values());
  for (const symbol of symbols) {
    for (const declaration of symbol.declarations ?? []) {
      if (!path.resolve(declaration.getSourceFile().fileName).startsWith(declarations)) continue;
      if (ts.isSourceFile(declaration)) {
        for (const member of checker.getExportsOfModule(symbol)) symbols.add(resolveAlias(checker, member));
        continue;
      }
      const statement = ts.findAncestor(declaration, (node) => ts.isSourceFile(node.parent));
      if (!statement || statements.has(statement)) continue;
      statements.add(statement);
      forEachReference(checker, statement, (found) => symbols.add(found));
    }
  }
  return statements;
}
