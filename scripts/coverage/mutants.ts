// Derives mutants mechanically from a file.
import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { hashBytes } from "../../src/support/hash.ts";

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

/** In an order that only the seed and the ids decide. */
export function drawn(mutants: Mutant[], seed: number): Mutant[] {
  const lots = new Map(mutants.map((mutant) => [mutant, hashBytes(`${seed} ${mutant.id}`)]));
  return mutants.toSorted((a, b) => (String(lots.get(a)) < String(lots.get(b)) ? -1 : 1));
}

export function describeMutant({ id, file, line, start, end, replacement }: Mutant, root: string): string {
  const brief = (text: string): string =>
    text
      .replace(/\/\*[\s\S]*?\*\//g, "")
      .replace(/\s+/g, " ")
      .slice(0, 60) || "(nothing)";
  const before = readFileSync(path.join(root, file), "utf8").slice(start, end);
  return `${id} (line ${line}): ${brief(before)} -> ${brief(replacement)}`;
}
