// The ways in which JavaScript is mutated.
import ts from "typescript";
import { type Edit, type Operator, replace } from "./mutants.ts";

const swaps: Record<string, string> = {
  ...{ "===": "!==", "!==": "===", "<": "<=", "<=": "<", ">": ">=", ">=": ">" },
  ...{ "&&": "||", "||": "&&", "??": "&&" },
  ...{
    "+": "-",
    "-": "+",
    "*": "/",
    "/": "*",
    "%": "*",
    "+=": "-=",
    "-=": "+=",
    "<<": ">>",
    ">>": "<<",
    "&": "|",
    "|": "&",
  },
};

function swapOperator(node: ts.Node): Edit[] {
  const swapped = ts.isBinaryExpression(node) && swaps[node.operatorToken.getText()];
  if (!swapped) return [];
  // `??` and `&&` may not meet without parentheses.
  return [replace("swap", node, `((${node.left.getText()}) ${swapped} (${node.right.getText()}))`)];
}

function negateCondition(node: ts.Node): Edit[] {
  const condition = ts.isIfStatement(node) ? node.expression : ts.isConditionalExpression(node) && node.condition;
  if (!condition) return [];
  const isCoveredBySwap = ts.isBinaryExpression(condition) && /^[=!]==$/.test(condition.operatorToken.getText());
  return isCoveredBySwap ? [] : [replace("negate", condition, `!(${condition.getText()})`)];
}

function changeLiteral(node: ts.Node): Edit[] {
  if (node.kind === ts.SyntaxKind.TrueKeyword) return [replace("flip", node, "false")];
  if (node.kind === ts.SyntaxKind.FalseKeyword) return [replace("flip", node, "true")];
  const { parent } = node;
  const isName =
    ts.isImportDeclaration(parent) ||
    ts.isExportDeclaration(parent) ||
    ts.isExpressionStatement(parent) ||
    isFieldDeclaration(parent);
  return ts.isStringLiteral(node) && !isName ? [replace("change-text", node, JSON.stringify(`${node.text}~`))] : [];
}

/** How the build writes a class field. */
function isFieldDeclaration(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && node.expression.getText() === "__publicField" && node.arguments.length === 2;
}

/** A directive, or what is left of a check that a `switch` is exhaustive. */
function isInert(node: ts.Node): boolean {
  return ts.isStringLiteral(node) || ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
}

function removeStatement(node: ts.Node): Edit[] {
  const isEffect = ts.isExpressionStatement(node) && !isInert(node.expression) && !isFieldDeclaration(node.expression);
  return isEffect || ts.isThrowStatement(node) || ts.isReturnStatement(node) ? [replace("remove", node, ";")] : [];
}

function dropProperty(node: ts.Node): Edit[] {
  return ts.isObjectLiteralExpression(node.parent) ? [replace("drop-property", node, "...{}")] : [];
}

export const javascriptOperators: Operator[] = [
  swapOperator,
  negateCondition,
  changeLiteral,
  removeStatement,
  dropProperty,
];

/** Whether a node only words an error or a log line, or is a line of verbose logging. */
export function isWording(node: ts.Node): boolean {
  const calleeOf = (each: ts.Node): string => (ts.isCallOrNewExpression(each) ? each.expression.getText() : "");
  if (ts.isExpressionStatement(node) && /logVerbose$/i.test(calleeOf(node.expression))) return true;
  const takesNames = /^(validateArg\w*|throwUndefinedValidatorError|errorMessageForUnsupportedType|Symbol)$/;
  if (ts.isStringLiteral(node) && takesNames.test(calleeOf(node.parent))) return true;
  return Boolean(
    ts.findAncestor(node.parent, (each) => /^(Type)?Error$|logVerbose$|(logger|console)\.\w+$/i.test(calleeOf(each))),
  );
}

/** The innermost property or statement that holds a node. For an `if`, its condition. */
export function codeAround(node: ts.Node): string {
  const around = ts.findAncestor(node, (each) => ts.isObjectLiteralElement(each) || ts.isStatement(each)) ?? node;
  return (ts.isIfStatement(around) ? around.expression : around).getText().replace(/\s+/g, " ");
}
