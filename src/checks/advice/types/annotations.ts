// The functions whose return type could be written out, and what to write.
import path from "node:path";
import ts from "typescript";
import { unique } from "../../../support/collections.ts";
import { relativePath } from "../../../support/files.ts";
import type { Edit } from "./program.ts";

type Callable = ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration | ts.MethodDeclaration;

export interface Candidate {
  node: Callable;
  /** What the top of its file declares around it. */
  statement: ts.Statement;
  name: string;
  isHandler: boolean;
}

const isCallable = (node: ts.Node | undefined): node is Callable =>
  node !== undefined &&
  (ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isMethodDeclaration(node));

/** Handlers, and the helpers at the top of a file. */
export function candidatesIn(file: ts.SourceFile): Candidate[] {
  return file.statements.flatMap((statement): Candidate[] => {
    const [declaration] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    const value = ts.isExportAssignment(statement) ? statement.expression : (declaration?.initializer ?? statement);
    const name = declaration?.name.getText() ?? Object(statement).name?.text ?? "default";
    if (isCallable(value)) return value.body ? [{ node: value, statement, name, isHandler: false }] : [];
    const [given] = ts.isCallExpression(value) ? value.arguments : [];
    const handler =
      given &&
      ts.isObjectLiteralExpression(given) &&
      given.properties.find((each) => each.name?.getText() === "handler");
    const node = handler ? (ts.isPropertyAssignment(handler) ? handler.initializer : handler) : given;
    return isCallable(node) ? [{ node, statement, name, isHandler: true }] : [];
  });
}

const isAsync = (node: Callable): boolean =>
  node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword) ?? false;

export const looseType = ({ node }: Candidate): string => (isAsync(node) ? "Promise<any>" : "any");

export function annotation({ node }: Candidate, type: string): Edit {
  const { fileName: file, text } = node.getSourceFile();
  if (node.type) return { file, start: node.type.getStart(), end: node.type.end, text: type };
  const closing = node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.CloseParenToken);
  const { pos, end } = node.parameters;
  return closing
    ? { file, start: closing.end, end: closing.end, text: `: ${type}` }
    : { file, start: pos, end, text: ` (${text.slice(pos, end).trim()}): ${type}` };
}

/** No one would paste a longer one. */
const maxTypeLength = 240;

/** What its `return` statements give, in a program in which the cycle is broken. */
export function returnedType(program: ts.Program, { node: original, name }: Candidate): string | undefined {
  const file = program.getSourceFile(original.getSourceFile().fileName);
  const node = file && candidatesIn(file).find((each) => each.name === name)?.node;
  if (!node?.body) return undefined;
  const checker = program.getTypeChecker();
  const returned: (ts.Expression | undefined)[] = [];
  const visit = (each: ts.Node): void => {
    if (ts.isReturnStatement(each)) returned.push(each.expression);
    else if (!ts.isFunctionLike(each)) each.forEachChild(visit);
  };
  if (ts.isBlock(node.body)) visit(node.body);
  else returned.push(node.body);
  const types = returned.map((each) => (each ? checker.getTypeAtLocation(each) : checker.getVoidType()));
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
  const texts = types.map((type) =>
    checker.typeToString(
      checker.getWidenedType(checker.getBaseTypeOfLiteralType(checker.getAwaitedType(type) ?? type)),
      undefined,
      flags,
    ),
  );
  // Once a call has returned an id, the compiler has forgotten its name.
  const union =
    unique(texts)
      .join(" | ")
      .replace(/string & \{ __tableName: ("\w+"); \}/g, "Id<$1>") || "void";
  const isPromised = isAsync(node) || types.some((type) => checker.getAwaitedType(type) !== type);
  return union.length > maxTypeLength ? undefined : isPromised ? `Promise<${union}>` : union;
}

/** Undefined unless the type names `Id`, and the file has none. */
export function importOfId(file: ts.SourceFile, type: string, functionsDir: string): Edit | undefined {
  const isImported = file.statements.some((each) => ts.isImportDeclaration(each) && /\bId\b/.test(each.getText()));
  if (isImported || !/\bId</.test(type)) return undefined;
  const from = relativePath(path.dirname(file.fileName), path.join(functionsDir, "_generated", "dataModel"));
  const start = file.statements.find(ts.isImportDeclaration)?.getStart() ?? 0;
  return {
    file: file.fileName,
    start,
    end: start,
    text: `import type { Id } from "${from.replace(/^(?!\.)/, "./")}"; `,
  };
}
