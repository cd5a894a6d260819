import { createRequire } from "node:module";
import type TypeScript from "typescript";

let loaded: typeof TypeScript | undefined;

/** The harness's own TypeScript, which only parses. Loaded on demand, since a run of stored results needs none. */
export function parser(): typeof TypeScript {
  loaded ??= createRequire(import.meta.url)("typescript") as typeof TypeScript;
  return loaded;
}

export function parse(file: string, text: string): TypeScript.SourceFile {
  return parser().createSourceFile(file, text, parser().ScriptTarget.Latest, true);
}
