// The ways to make a repro smaller, from the coarsest to the finest.
import type ts from "typescript";
import {
  applyEdits,
  type Edit,
  editsWithin,
  tidied,
  withoutComments,
  withoutUnusedImports,
} from "../../engine/source-edits.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { isCode } from "../../suite/fixtures.ts";
import { mapValues } from "../../support/collections.ts";
import type { FileTree } from "../../support/files.ts";
import { parse } from "../../support/typescript-parser.ts";

export interface Draft {
  files: FileTree;
  options: CompilerOptions;
}

/** Lists what could go, and how to take some of it away. */
export type Reduction = (draft: Draft) => { size: number; without(from: number, to: number): Draft };

function reduction<Part>(
  partsOf: (draft: Draft) => Part[],
  without: (draft: Draft, parts: Part[]) => Draft,
): Reduction {
  return (draft) => {
    const parts = partsOf(draft);
    return { size: parts.length, without: (from, to) => without(draft, parts.slice(from, to)) };
  };
}

function omit<T>(record: Record<string, T>, keys: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
}

/** `kept` are the files in which the failure shows. */
export function removeFiles(kept: string[]): Reduction {
  return reduction(
    ({ files }) => Object.keys(files).filter((file) => !kept.includes(file) && !file.endsWith("package.json")),
    (draft, parts) => ({ ...draft, files: omit(draft.files, parts) }),
  );
}

export const removeOptions: Reduction = reduction(
  // Without skipLibCheck the failure would remain, and every later step would be several times slower.
  ({ options }) => Object.keys(options).filter((name) => name !== "skipLibCheck"),
  (draft, parts) => ({ ...draft, options: omit(draft.options, parts) }),
);

function rewrite(change: (file: string, text: string) => string): Reduction {
  const changed = (file: string, text: string): string => (isCode(file) ? change(file, text) : text);
  return reduction(
    ({ files }) => Object.keys(files).filter((file) => changed(file, files[file] ?? "") !== files[file]),
    (draft, parts) => ({
      ...draft,
      files: mapValues(draft.files, (text, file) => (parts.includes(file) ? changed(file, text) : text)),
    }),
  );
}

export const removeComments = rewrite((file, text) => withoutUnusedImports(file, withoutComments(file, text)));
export const tidy = rewrite(tidied);

const editsByLevel = new Map<string, Edit[][]>();

function levelsOf(file: string, text: string): Edit[][] {
  const known = editsByLevel.get(file + text);
  if (known || !isCode(file)) return known ?? [];
  const levels: Edit[][] = [];
  const visit = (node: ts.Node, level: number): void => {
    const edits = editsWithin(node);
    if (edits.length > 0) levels[level] = [...(levels[level] ?? []), ...edits];
    node.forEachChild((child) => visit(child, edits.length > 0 || node === child.getSourceFile() ? level + 1 : level));
  };
  visit(parse(file, text), 0);
  editsByLevel.set(file + text, levels);
  return levels;
}

export function depthOf({ files }: Draft): number {
  return Math.max(0, ...Object.entries(files).map(([file, text]) => levelsOf(file, text).length));
}

/** Level 0 has the declarations, level 1 what they hold (such as tables), level 2 what those hold, and so on. */
export function removeSyntax(level: number): Reduction {
  return reduction(
    ({ files }) =>
      Object.entries(files).flatMap(([file, text]) =>
        (levelsOf(file, text)[level] ?? []).map((edit) => ({ file, edit })),
      ),
    (draft, parts) => {
      const files = mapValues(draft.files, (text, file) => {
        const edits = parts.filter((part) => part.file === file).map(({ edit }) => edit);
        return edits.length > 0 ? withoutUnusedImports(file, applyEdits(text, edits)) : text;
      });
      return { ...draft, files };
    },
  );
}
