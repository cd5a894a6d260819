// Edits to JavaScript that only add something. None may fail a review.
import ts from "typescript";
import type { Operator } from "./mutants.ts";

/** What is returned, or sent as JSON. An empty object is usually a map that is about to be filled. */
const isMessage = (node: ts.Node): node is ts.ObjectLiteralExpression =>
  ts.isObjectLiteralExpression(node) &&
  node.properties.length > 0 &&
  (ts.isReturnStatement(node.parent) ||
    (ts.isCallExpression(node.parent) && /(stringify|sendMessage|Syscall)$/.test(node.parent.expression.getText())));

export const additionOperators: Operator[] = [
  (node) => (isMessage(node) ? [["add-field", node.properties.pos, node.properties.pos, ' freshField: "new",']] : []),
  (node) => (ts.isClassLike(node) ? [["add-method", node.members.pos, node.members.pos, " freshMethod() {}"]] : []),
];
