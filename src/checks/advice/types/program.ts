// A tsconfig in the harness's own compiler, with edits that exist only in memory.
import ts from "typescript";
import { remember } from "../../../support/collections.ts";
import { parseTsconfig } from "../../project/tsconfigs.ts";

export interface Edit {
  file: string;
  start: number;
  end: number;
  text: string;
}

export const edited = (text: string, edits: Edit[]): string =>
  edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);

/** `roots` stand in place of the tsconfig's own files, apart from its declarations. */
export function editableProgram(tsconfig: string, roots?: string[]): (edits?: Edit[]) => ts.Program {
  const { options: given, fileNames } = parseTsconfig(tsconfig, []);
  const options = { ...given, noEmit: true, composite: false, incremental: false, skipLibCheck: true };
  const names = roots ? [...roots, ...fileNames.filter((file) => file.endsWith(".d.ts"))] : fileNames;
  const host = ts.createCompilerHost(options, true);
  const { getSourceFile } = host;
  const parsed = new Map<string, ts.SourceFile | undefined>();
  let oldProgram: ts.Program | undefined;
  return (edits = []) => {
    host.getSourceFile = (file, settings) => {
      const original = remember(parsed, file, () => getSourceFile(file, settings));
      const own = edits.filter((edit) => edit.file === file);
      return original && own.length > 0
        ? ts.createSourceFile(file, edited(original.text, own), settings, true)
        : original;
    };
    oldProgram = ts.createProgram({ rootNames: names, options, host, ...(oldProgram && { oldProgram }) });
    return oldProgram;
  };
}
