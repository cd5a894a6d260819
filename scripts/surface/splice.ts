// An edit to a file of declarations.
import type ts from "typescript";

export interface Splice {
  start: number;
  end: number;
  text: string;
}

export interface Context {
  checker: ts.TypeChecker;
  /** Whether an entry point exports the declaration. */
  isExported(node: ts.Node): boolean;
}

export type Kind = (node: ts.Node, context: Context) => Splice[] | false | undefined;

export const replace = (node: ts.Node, text: string): Splice => ({ start: node.getStart(), end: node.end, text });
export const insert = (at: number, text: string): Splice => ({ start: at, end: at, text });
