// The ways in which a declaration is mutated.
import ts from "typescript";
import { type Edit, nameOf, type Operator, replace } from "./mutants.ts";

function dropNullish(node: ts.Node): Edit[] {
  if (!ts.isUnionTypeNode(node)) return [];
  return node.types
    .filter((member) => ["null", "undefined"].includes(member.getText()))
    .map((member) => {
      const rest = node.types.filter((other) => other !== member).map((other) => other.getText());
      return replace(`drop-${member.getText()}`, node, rest.join(" | "));
    });
}

/** The type of a property, parameter, result, constant or alias. */
function declaredType(node: ts.Node): ts.TypeNode | undefined {
  const isTyped =
    ts.isFunctionLike(node) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isTypeAliasDeclaration(node);
  const isIndexKey = ts.isParameter(node) && ts.isIndexSignatureDeclaration(node.parent);
  return isTyped && !isIndexKey ? node.type : undefined;
}

function widen(node: ts.Node): Edit[] {
  const type = declaredType(node);
  const isText = (each: ts.Node): boolean => ts.isLiteralTypeNode(each) && ts.isStringLiteral(each.literal);
  const isId = ts.isTypeReferenceNode(node) && /^(Generic)?Id$/.test(node.typeName.getText());
  return [
    ...(type && type.kind !== ts.SyntaxKind.AnyKeyword ? [replace("widen-any", type, "any")] : []),
    ...(type && (ts.isUnionTypeNode(type) ? type.types.every(isText) : isText(type))
      ? [replace("widen-string", type, "string")]
      : []),
    ...(isId ? [replace("widen-string", node, "string")] : []),
  ];
}

function flipOptionality(node: ts.Node): Edit[] {
  if (ts.isMappedTypeNode(node) && node.questionToken) return [replace("make-required", node.questionToken, "")];
  if (!ts.isPropertySignature(node) && !ts.isPropertyDeclaration(node) && !ts.isParameter(node)) return [];
  if (ts.isParameter(node)) {
    const { parameters } = node.parent;
    const index = parameters.indexOf(node);
    // No required parameter may follow an optional one.
    const keepsOrder = node.questionToken
      ? !parameters[index - 1]?.questionToken
      : parameters.slice(index + 1).every((later) => later.questionToken ?? later.dotDotDotToken);
    if (!keepsOrder || node.dotDotDotToken || ts.isIndexSignatureDeclaration(node.parent)) return [];
    if (node.name.getText() === "this") return [];
  }
  return [
    node.questionToken
      ? replace("make-required", node.questionToken, "")
      : ["make-optional", node.name.end, node.name.end, "?"],
  ];
}

function loosenConstraint(node: ts.Node): Edit[] {
  const isConstrained = ts.isTypeParameterDeclaration(node) && node.constraint && !ts.isMappedTypeNode(node.parent);
  return isConstrained && node.constraint ? [replace("loosen", node.constraint, "unknown")] : [];
}

function swapBranches(node: ts.Node): Edit[] {
  if (!ts.isConditionalTypeNode(node)) return [];
  return [["swap", node.trueType.getStart(), node.end, `(${node.falseType.getText()}) : (${node.trueType.getText()})`]];
}

function removeOverload(node: ts.Node): Edit[] {
  if (!ts.isFunctionDeclaration(node) && !ts.isMethodSignature(node) && !ts.isMethodDeclaration(node)) return [];
  const isSibling = (other: ts.Node): boolean =>
    other !== node && other.kind === node.kind && nameOf(other) === nameOf(node);
  return node.parent.forEachChild(isSibling) ? [replace("remove-overload", node, "")] : [];
}

export const declarationOperators: Operator[] = [
  dropNullish,
  widen,
  flipOptionality,
  loosenConstraint,
  swapBranches,
  removeOverload,
];
