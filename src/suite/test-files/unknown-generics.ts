import type ts from "typescript";
import { remember } from "../../support/collections.ts";
import { parser } from "../../support/typescript-parser.ts";

/**
 * Reading types through the compiler's API is slow, so it is kept for assertions that may need it: those that lead,
 * through the file's own declarations, to a generic of the file or of a package other than convex.
 */
export function namesUnknownGeneric(assertion: ts.Node): boolean {
  const api = parser();
  const declarations = remember(declarationsByFile, assertion.getSourceFile(), () =>
    declarationsIn(assertion.getSourceFile()),
  );
  const pending = new Set([assertion]);
  const visit = (node: ts.Node): boolean | undefined => {
    const isApplied = (api.isTypeReferenceNode(node) || api.isNewExpression(node)) && node.typeArguments !== undefined;
    const name = api.isTypeReferenceNode(node)
      ? node.typeName
      : api.isTypeQueryNode(node)
        ? node.exprName
        : api.isNewExpression(node)
          ? node.expression
          : undefined;
    for (const declaration of declarations.get(name?.getText().split(".")[0] ?? "") ?? []) {
      if (api.isImportDeclaration(declaration)) {
        if (isApplied && !/^.convex\/|\/_generated\//.test(declaration.moduleSpecifier.getText())) return true;
      } else if (isApplied && hasUnusedParameter(declaration)) return true;
      else pending.add(declaration);
    }
    return node.forEachChild(visit);
  };
  for (const node of pending) if (visit(node)) return true;
  return false;
}

/** An alias shows in its own text whether it uses a parameter. A class or an interface is taken not to. */
function hasUnusedParameter(declaration: ts.Node): boolean {
  return (
    !parser().isTypeAliasDeclaration(declaration) ||
    (declaration.typeParameters ?? []).some(({ name }) => !declaration.type.getText().split(/\W+/).includes(name.text))
  );
}

const declarationsByFile = new WeakMap<ts.SourceFile, Map<string, ts.Node[]>>();

function declarationsIn(source: ts.SourceFile): Map<string, ts.Node[]> {
  const api = parser();
  const declarations = new Map<string, ts.Node[]>();
  const visit = (node: ts.Node): void => {
    const isImport = api.isImportSpecifier(node) || api.isNamespaceImport(node) || api.isImportClause(node);
    const isOwn =
      api.isTypeAliasDeclaration(node) ||
      api.isInterfaceDeclaration(node) ||
      api.isClassDeclaration(node) ||
      api.isVariableDeclaration(node);
    if ((isImport || isOwn) && node.name) {
      remember(declarations, node.name.getText(), () => []).push(
        api.findAncestor(node, api.isImportDeclaration) ?? node,
      );
    }
    node.forEachChild(visit);
  };
  visit(source);
  return declarations;
}
