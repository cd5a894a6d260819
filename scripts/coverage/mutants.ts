// Derives mutants mechanically from a file.
import ts from "typescript";

export interface Mutant {
  /** Such as "server/query.d.ts OrderedQuery.first drop-null 1". It survives edits elsewhere in the file. */
  id: string;
  file: string;
  line: number;
  start: number;
  end: number;
  replacement: string;
  node: ts.Node;
}

export type Edit = [operator: string, start: number, end: number, replacement: string];

export type Operator = (node: ts.Node) => Edit[];

export const replace = (operator: string, node: ts.Node, text: string): Edit => [
  operator,
  node.getStart(),
  node.end,
  text,
];

export function nameOf(node: ts.Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return "constructor";
  const position = (node.parent as ts.TypeReferenceNode).typeArguments?.indexOf(node as ts.TypeNode) ?? -1;
  if (position >= 0) return `<${position + 1}>`;
  if (ts.isPropertyAccessExpression(node)) return undefined;
  const { name } = node as ts.NamedDeclaration;
  return name && !ts.isObjectBindingPattern(name) && !ts.isArrayBindingPattern(name) && !ts.isTypeReferenceNode(node)
    ? name.getText()
    : undefined;
}

function isHidden(node: ts.Node): boolean {
  const hiding = [ts.SyntaxKind.PrivateKeyword, ts.SyntaxKind.ProtectedKeyword];
  return ts.canHaveModifiers(node) && (ts.getModifiers(node) ?? []).some(({ kind }) => hiding.includes(kind));
}

export function mutantsOf(source: ts.SourceFile, file: string, operators: Operator[]): Mutant[] {
  const mutants: Mutant[] = [];
  const counts = new Map<string, number>();
  function visit(node: ts.Node, names: string[]): void {
    if (isHidden(node)) return;
    const own = [...names, nameOf(node) ?? []].flat();
    for (const [operator, start, end, replacement] of operators.flatMap((derive) => derive(node))) {
      const stem = `${file} ${own.join(".")} ${operator}`;
      counts.set(stem, (counts.get(stem) ?? 0) + 1);
      const line = source.getLineAndCharacterOfPosition(start).line + 1;
      mutants.push({ id: `${stem} ${counts.get(stem)}`, file, line, start, end, replacement, node });
    }
    node.forEachChild((child) => visit(child, own));
  }
  for (const statement of source.statements) visit(statement, []);
  return mutants;
}
