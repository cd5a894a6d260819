import type { Diagnostic } from "../../model/report.ts";
import { remember } from "../../support/collections.ts";
import type { TypeReader } from "./explain/type-reader.ts";

/** Paths are absolute, with the platform's separators. */
export interface ImportGraph {
  imports: Map<string, string[]>;
  /** The files that the options bring in, such as lib.dom.d.ts. */
  implicit: string[];
}

export function addImport(graph: ImportGraph, importer: string, imported: string): void {
  remember(graph.imports, importer, () => []).push(imported);
}

export interface Program {
  importGraph(): ImportGraph;
  files(): string[];
  /** What `tsc -p` prints. `file` is empty for an error that has none. */
  diagnostics(): Diagnostic[];
  /** Undefined if this compiler offers no way to read types. It lasts until another program's are read. */
  types(): Promise<TypeReader | undefined>;
  /** The work of checking the program. It compares only within one compiler. */
  instantiations(): number;
}

export interface Compiler {
  open(tsconfig: string): Program;
}
