// Errors in a package's own declarations. skipLibCheck hides them, while the types that they spoil become `any`.
import ts from "typescript";
import { exportsOf } from "../declarations/read.ts";
import { packageOf } from "../declarations/side.ts";
import type { ProjectProgram } from "./programs.ts";

export interface HiddenError {
  package: string;
  /** Below node_modules. */
  file: string;
  line: number;
  text: string;
}

export const lineOf = (file: ts.SourceFile, position: number): number =>
  file.getLineAndCharacterOfPosition(position).line + 1;

export function hiddenErrorsIn(
  { program }: ProjectProgram,
  isWanted: (name: string, file: string) => boolean,
): HiddenError[] {
  return program.getSourceFiles().flatMap((file) => {
    const name = file.isDeclarationFile ? packageOf(program, file)?.name : undefined;
    if (!name || !isWanted(name, file.fileName)) return [];
    return program.getSemanticDiagnostics(file).map(({ start = 0, code, messageText }) => ({
      package: name,
      file: file.fileName.replace(/.*node_modules\//, ""),
      line: lineOf(file, start),
      text: `TS${code}: ${typeof messageText === "string" ? messageText : messageText.messageText}`,
    }));
  });
}

const maxDepth = 2;
const maxMembers = 50;

/** For each export of a file, and each member or result within reach of one: whether it is `any`. */
export function anysIn(program: ts.Program, file: ts.SourceFile): Map<string, { isAny: boolean; line: number }> {
  const checker = program.getTypeChecker();
  const found = new Map<string, { isAny: boolean; line: number }>();
  function visit(type: ts.Type, path: string, line: number, depth: number): void {
    found.set(path, { isAny: Boolean(type.flags & ts.TypeFlags.Any), line });
    if (depth === maxDepth || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;
    const [signature] = type.getCallSignatures();
    const awaited = checker.getAwaitedType(type);
    const element = checker.isArrayType(type) && checker.getTypeArguments(type as ts.TypeReference)[0];
    if (awaited && awaited !== type) visit(awaited, path, line, depth);
    else if (element) visit(element, `${path}[]`, line, depth + 1);
    else if (signature) visit(signature.getReturnType(), `${path}()`, line, depth + 1);
    else
      for (const member of type.getProperties().slice(0, maxMembers))
        visit(checker.getTypeOfSymbol(member), `${path}.${member.name}`, line, depth + 1);
  }
  const module = checker.getSymbolAtLocation(file);
  for (const { symbol, path, isValue } of module ? exportsOf(checker, module, "") : []) {
    const place = symbol.declarations?.find((each) => each.getSourceFile() === file);
    const type = place && (isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol));
    if (type) visit(type, path.join("."), lineOf(file, place.getStart()), 0);
  }
  return found;
}
