import type ts from "typescript";
import type { Span } from "../../../suite/test-files/outline.ts";

/** Read access to a program's types. The native API mirrors the JavaScript one, except for the functions here. */
export interface TypeReader {
  /** The values differ between compilers. */
  enums: Pick<typeof ts, "TypeFlags" | "ObjectFlags" | "SymbolFlags" | "SignatureKind">;
  checker: ts.TypeChecker;
  exactOptionals: boolean;
  sourceFile(file: string): ts.SourceFile | undefined;
  membersOf(unionOrIntersection: ts.Type): readonly ts.Type[];
  symbolOf(type: ts.Type): ts.Symbol | undefined;
  aliasOf(type: ts.Type): { symbol: ts.Symbol; args: readonly ts.Type[] } | undefined;
  /** Without the `this` type, which the compiler keeps as one more argument. */
  argumentsOf(type: ts.TypeReference): readonly ts.Type[];
  indexValueOf(index: ts.IndexInfo): ts.Type;
  isReadonly(symbol: ts.Symbol): boolean;
}

/** Marks a readonly field of a mapped type, which has no declaration to carry the modifier. */
export const readonlyCheckFlag = 8;

export function typeAt(reader: TypeReader, file: string, span: Span): ts.Type | undefined {
  const source = reader.sourceFile(file);
  const find = (node: ts.Node): ts.Node | undefined => {
    if (node.pos > span.start || node.end < span.end) return undefined;
    return node.end === span.end && node.getStart(source) === span.start ? node : node.forEachChild(find);
  };
  const node = source?.forEachChild(find);
  return node && reader.checker.getTypeAtLocation(node);
}
