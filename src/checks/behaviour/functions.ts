// Finds the functions in which the JavaScript of two installs differs.

import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { editsBetween } from "../../engine/same-code.ts";
import { hashBytes } from "../../support/hash.ts";
import { parse } from "../../support/typescript-parser.ts";

export interface ChangedFunction {
  /** Below node_modules. */
  file: string;
  name: string;
  line: number;
  /** An offset at which V8 counts it as running, or -1 for the top level. */
  offset: number;
  end: number;
  /** The first and the last offset at which it differs from the base's. */
  edit: [number, number];
  /** Of its code, without comments and layout. */
  digest: string;
}

const printer = ts.createPrinter({ removeComments: true });
const isVersion = (node: ts.Node): boolean =>
  ts.isStringLiteralLike(node) && /^v?\d+\.\d+\.\d+(-[\w.]+)?$/.test(node.text);
const hasBody = (node: ts.Node): boolean => ts.isFunctionLike(node) && Object(node).body !== undefined;

function nameOf(node: ts.Node): string {
  if (!node.parent) return "(top level)";
  const named = [node, node.parent].find((each) => Object(each).name?.text !== undefined);
  const owner = ts.isClassLike(node.parent) ? `${node.parent.name?.text ?? "class"}.` : "";
  if (ts.isConstructorDeclaration(node)) return `${owner}constructor`;
  const outer = ts.findAncestor(node.parent, ts.isFunctionLike);
  return named
    ? owner + Object(named).name.text
    : `a callback${outer ? ` in ${nameOf(outer).replace("a callback in ", "")}` : ""}`;
}

/** `files` are below both folders, or else new. */
export function changedFunctions(
  roots: { base: string; head: string },
  files: { file: string; isNew: boolean }[],
): ChangedFunction[] {
  return files.flatMap(({ file, isNew }) => {
    const head = parse(file, readFileSync(path.join(roots.head, file), "utf8"));
    const base = parse(file, isNew ? "" : readFileSync(path.join(roots.base, file), "utf8"));
    const spans = new Map<ts.Node, [number, number]>();
    function mark(node: ts.Node, span: [number, number]): void {
      const owner = ts.findAncestor(node, hasBody) ?? head;
      const [first, last] = spans.get(owner) ?? span;
      spans.set(owner, [Math.min(first, span[0]), Math.max(last, span[1])]);
    }
    function markFunctionsIn(node: ts.Node): void {
      if (hasBody(node)) mark(node, [node.getStart(), node.end]);
      node.forEachChild(markFunctionsIn);
    }
    for (const edit of editsBetween(base, head)) {
      if (isVersion(edit.base) && isVersion(edit.head)) continue;
      mark(edit.isWhole ? edit.head.parent : edit.head, edit.span);
      if (edit.isWhole) markFunctionsIn(edit.head);
    }
    return [...spans]
      .map(([node, edit]) => ({
        file,
        name: nameOf(node),
        line: head.getLineAndCharacterOfPosition(node.getStart()).line + 1,
        offset: node === head ? -1 : Object(node).body.getStart(),
        end: node.end,
        edit,
        digest: hashBytes(
          node === head ? head.text.slice(...edit) : printer.printNode(ts.EmitHint.Unspecified, node, head),
        ),
      }))
      .sort((a, b) => a.line - b.line || a.end - b.end);
  });
}
