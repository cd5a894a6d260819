// Which of a package's exports and members some code uses, and in what way. Parsing and checking are our compiler's.
import ts from "typescript";

/** For a name such as `GenericQueryCtx.runQuery`. */
export type Way = "uses" | "builds" | "extends" | "instantiates";

export const lenientOptions: ts.CompilerOptions = {
  ...{ strict: true, noImplicitAny: false, useUnknownInCatchVariables: false, skipLibCheck: true, noEmit: true },
  ...{
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  },
  ...{ allowJs: true, allowImportingTsExtensions: true, jsx: ts.JsxEmit.Preserve, types: [] },
};

const parsed = new Map<string, ts.SourceFile | undefined>();

/** `texts` stand for files that are not on disk. Installed files are parsed once for all programs. */
export function programOf(files: string[], texts: Record<string, string> = {}): ts.Program {
  const host = ts.createCompilerHost(lenientOptions, true);
  const { getSourceFile } = host;
  host.getSourceFile = (file, version) => {
    const text = texts[file];
    if (text !== undefined) return ts.createSourceFile(file, text, version, true);
    if (!file.includes("/node_modules/")) return getSourceFile(file, version);
    if (!parsed.has(file)) parsed.set(file, getSourceFile(file, version));
    return parsed.get(file);
  };
  return ts.createProgram(files, lenientOptions, host);
}

/** Each as "WAY NAME". */
export function usesIn(root: ts.Node, checker: ts.TypeChecker, packageName: string): string[] {
  const found = new Set<string>();
  function note(way: Way, symbol: ts.Symbol | undefined): void {
    const own = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of own?.declarations ?? []) {
      if (!declaration.getSourceFile().fileName.includes(`/node_modules/${packageName}/`)) continue;
      const top = ts.findAncestor(
        declaration,
        (each) => ts.isVariableDeclaration(each) || (each.parent && ts.isSourceFile(each.parent)),
      );
      const owner = top && ts.getNameOfDeclaration(top as ts.Declaration)?.getText();
      if (!owner) continue;
      found.add(`${way} ${owner}`);
      if (top !== declaration && ts.getNameOfDeclaration(declaration)) found.add(`${way} ${owner}.${own?.name}`);
    }
  }
  const noteType = (way: Way, type: ts.Type | undefined): void => {
    for (const each of type?.isUnionOrIntersection() ? [type, ...type.types] : type ? [type] : [])
      note(way, each.aliasSymbol ?? each.symbol);
  };
  const symbolOf = (node: ts.Node): ts.Symbol | undefined =>
    checker.getSymbolAtLocation(ts.isPropertyAccessExpression(node) ? node.name : node);
  function visit(node: ts.Node): void {
    if (ts.isIdentifier(node) || (ts.isStringLiteral(node) && ts.isLiteralTypeNode(node.parent)))
      note("uses", symbolOf(node));
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      note("uses", checker.getTypeAtLocation(node.parent).getProperty((node.propertyName ?? node.name).getText()));
    if (ts.isObjectLiteralExpression(node) && !ts.isAsExpression(node.parent)) {
      const expected = checker.getContextualType(node);
      noteType("builds", expected);
      for (const { name } of node.properties)
        note("uses", name && expected?.getNonNullableType().getProperty(name.getText()));
    }
    if (ts.isHeritageClause(node) && ts.isClassLike(node.parent))
      for (const { expression } of node.types)
        note(node.token === ts.SyntaxKind.ExtendsKeyword ? "extends" : "builds", symbolOf(expression));
    if (ts.isCallOrNewExpression(node) && node.typeArguments) note("instantiates", symbolOf(node.expression));
    if (ts.isTypeReferenceNode(node) && node.typeArguments) note("instantiates", symbolOf(node.typeName));
    node.forEachChild(visit);
  }
  visit(root);
  return [...found];
}
