import type ts from "typescript";
import { isCode } from "../suite/fixtures.ts";
import type { Span } from "../suite/test-files/outline.ts";
import { parse, parser } from "../support/typescript-parser.ts";

export interface Edit extends Span {
  replacement?: string;
}

/** Where edits overlap, the outer or earlier one wins. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = "";
  let position = 0;
  for (const { start, end, replacement = "" } of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < position) continue;
    result += text.slice(position, start) + replacement;
    position = end;
  }
  return result + text.slice(position);
}

/** Removes a member of a list, with the comments before it and the separator after it. */
export function removalOf(node: ts.Node): Edit {
  const separator = /^\s*[,;]/.exec(node.getSourceFile().text.slice(node.end, node.end + 200))?.[0] ?? "";
  return { start: node.pos, end: node.end + separator.length };
}

/** How often each name is written in a file, its declaration included. */
export function countNames(source: ts.SourceFile): Map<string, number> {
  const counts = new Map<string, number>();
  const { isIdentifier, isPropertyAccessExpression, isPropertyAssignment, isPropertySignature } = parser();
  const isKey = (node: ts.Node, { parent } = node): boolean =>
    (isPropertyAccessExpression(parent) || isPropertyAssignment(parent) || isPropertySignature(parent)) &&
    parent.name === node;
  const visit = (node: ts.Node): void => {
    if (isIdentifier(node) && !isKey(node)) counts.set(node.text, (counts.get(node.text) ?? 0) + 1);
    node.forEachChild(visit);
  };
  visit(source);
  return counts;
}

export function withoutUnusedImports(file: string, text: string): string {
  if (!isCode(file)) return text;
  const { isImportDeclaration, isNamedImports } = parser();
  const source = parse(file, text);
  const counts = countNames(source);
  const isUnused = (name: ts.Identifier): boolean => counts.get(name.text) === 1 && name.text !== "React";
  const edits = source.statements.filter(isImportDeclaration).flatMap((statement): Edit[] => {
    const { name, namedBindings } = statement.importClause ?? {};
    const specifiers = namedBindings && isNamedImports(namedBindings) ? [...namedBindings.elements] : [];
    const whole = namedBindings && !isNamedImports(namedBindings) ? namedBindings.name : undefined;
    const names = [name, whole, ...specifiers.map((each) => each.name)].filter((each) => each !== undefined);
    if (names.length > 0 && names.every(isUnused))
      return [{ start: statement.getStart(), end: statement.end + (text[statement.end] === "\n" ? 1 : 0) }];
    const used = specifiers.filter((each) => !isUnused(each.name));
    if (!namedBindings || used.length === specifiers.length) return [];
    return [
      {
        start: namedBindings.getStart(),
        end: namedBindings.end,
        replacement: `{ ${used.map((each) => each.getText()).join(", ")} }`,
      },
    ];
  });
  return applyEdits(text, edits);
}

/** Keeps the comments that instruct the compiler. */
export function withoutComments(file: string, text: string): string {
  const { getLeadingCommentRanges, getTrailingCommentRanges, isJSDoc, isJsxText } = parser();
  const ranges = new Map<number, Edit>();
  const visit = (node: ts.Node): void => {
    if (isJsxText(node) || isJSDoc(node)) return;
    for (const { pos, end } of [
      ...(getLeadingCommentRanges(text, node.pos) ?? []),
      ...(getTrailingCommentRanges(text, node.end) ?? []),
    ]) {
      if (!/@ts-|^\/\/\/|@vitest/.test(text.slice(pos, end))) ranges.set(pos, { start: pos, end });
    }
    node.getChildren().forEach(visit);
  };
  visit(parse(file, text));
  return applyEdits(text, [...ranges.values()]);
}

const lineWidth = 100;

/** Joins what now fits on one line, and drops blank lines. */
export function tidied(file: string, text: string): string {
  const { SyntaxKind: kinds } = parser();
  const joinable = [
    kinds.ObjectLiteralExpression,
    kinds.ArrayLiteralExpression,
    kinds.CallExpression,
    kinds.TypeLiteral,
    kinds.NamedImports,
    kinds.Block,
  ];
  const source = parse(file, text);
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    const own = joinable.includes(node.kind) ? node.getText() : "";
    const joined = own
      .replace(/,\s*\n\s*(?=[)\]}])/g, "\n")
      .replace(/(?<=[([])\s*\n\s*|\s*\n\s*(?=[)\].])/g, "")
      .replace(/\s*\n\s*/g, " ")
      .replace(/\{ \}/g, "{}");
    const fits = (): boolean =>
      source.getLineAndCharacterOfPosition(node.getStart()).character + joined.length <= lineWidth;
    if (own.includes("\n") && !/\/\/|`/.test(own) && fits())
      edits.push({ start: node.getStart(), end: node.end, replacement: joined });
    else node.forEachChild(visit);
  };
  visit(source);
  const lines = applyEdits(text, edits).split(/\r?\n/);
  return `${lines
    .filter((line) => line.trim() !== "")
    .map((line) => line.trimEnd())
    .join("\n")}\n`;
}

/** What can be taken out of a node while leaving valid syntax. */
export function editsWithin(node: ts.Node): Edit[] {
  const api = parser();
  if (api.isSourceFile(node) || api.isBlock(node)) {
    const counts = countNames(node.getSourceFile());
    const namesOf = (statement: ts.Statement): (ts.Node | undefined)[] =>
      api.isVariableStatement(statement)
        ? statement.declarationList.declarations.map(({ name }) => name)
        : [(statement as ts.DeclarationStatement).name];
    // Trying these would only bring an unknown name. Imports go by themselves once they are unused.
    const isNeeded = (statement: ts.Statement): boolean =>
      (api.isImportDeclaration(statement) && statement.importClause !== undefined) ||
      namesOf(statement).some((name) => name && api.isIdentifier(name) && (counts.get(name.text) ?? 0) > 1);
    return node.statements.filter((statement) => !isNeeded(statement)).map(removalOf);
  }
  if (api.isObjectLiteralExpression(node)) return node.properties.map(removalOf);
  if (api.isTypeLiteralNode(node) || api.isInterfaceDeclaration(node) || api.isClassDeclaration(node))
    return node.members.map(removalOf);
  if (api.isArrayLiteralExpression(node) || api.isObjectBindingPattern(node) || api.isNamedExports(node))
    return node.elements.map(removalOf);
  if (!api.isCallExpression(node)) return [];
  const callee = node.expression;
  // A link of a chain, such as .index(...).
  const link =
    api.isPropertyAccessExpression(callee) && api.isCallExpression(callee.expression)
      ? [{ start: callee.expression.end, end: node.end }]
      : [];
  return [...link, ...(node.arguments.length > 1 ? node.arguments.map(removalOf) : [])];
}
