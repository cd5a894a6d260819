import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { resolveAlias } from "../../src/checks/declarations/side.ts";

/** By specifier, with the path of each one's declarations. */
function entryPointsOf(declarations: string): [string, string][] {
  const { exports } = JSON.parse(readFileSync(path.join(declarations, "../../package.json"), "utf8"));
  return Object.keys(exports)
    .map((entry): [string, string] => [path.posix.join("convex", entry), path.join(declarations, entry, "index.d.ts")])
    .filter(([, file]) => existsSync(file));
}

export function topLevelStatementOf(node: ts.Node): ts.Node {
  return ts.findAncestor(node, (each) => ts.isSourceFile(each.parent)) ?? node;
}

export function programOf(declarations: string, moreRoots: string[] = []): ts.Program {
  const roots = [...entryPointsOf(declarations).map(([, file]) => file), ...moreRoots];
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

/** By name, such as "convex/values Infer". */
export function publicExports(program: ts.Program, declarations: string): Map<string, ts.Symbol> {
  const checker = program.getTypeChecker();
  return new Map(
    entryPointsOf(declarations).flatMap(([entry, file]) => {
      const source = program.getSourceFile(file);
      const module = source && checker.getSymbolAtLocation(source);
      const symbols = module ? checker.getExportsOfModule(module) : [];
      return symbols.map((symbol) => [`${entry} ${symbol.name}`, resolveAlias(checker, symbol)] as const);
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

/** The top-level statements that these symbols lead to, among those that `isOwn`. */
export function reachableFrom(
  checker: ts.TypeChecker,
  roots: Iterable<ts.Symbol>,
  isOwn: (node: ts.Node) => boolean,
): Set<ts.Node> {
  const statements = new Set<ts.Node>();
  const symbols = new Set(roots);
  for (const symbol of symbols) {
    for (const declaration of symbol.declarations?.filter(isOwn) ?? []) {
      if (ts.isSourceFile(declaration)) {
        for (const member of checker.getExportsOfModule(symbol)) symbols.add(resolveAlias(checker, member));
        continue;
      }
      const statement = topLevelStatementOf(declaration);
      if (statements.has(statement)) continue;
      statements.add(statement);
      forEachReference(checker, statement, (found) => symbols.add(found));
    }
  }
  return statements;
}

/** Those that convex's exports lead to. */
export function reachableStatements(program: ts.Program, declarations: string): Set<ts.Node> {
  const isOwn = (node: ts.Node): boolean => path.resolve(node.getSourceFile().fileName).startsWith(declarations);
  return reachableFrom(program.getTypeChecker(), publicExports(program, declarations).values(), isOwn);
}
