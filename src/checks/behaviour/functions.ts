// Finds the functions in which the JavaScript of two installs differs.

import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { editsBetween } from "../../engine/same-code.ts";
import { remember, unique } from "../../support/collections.ts";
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
  /** The offset and the line of each changed place, and of each branch that the change has or decides. */
  spots: [offset: number, line: number][];
  /** No branch comes before its last spot, so to run it is to run them all. */
  isStraight: boolean;
  /** The dependency that a bundler copied it from. */
  vendor?: string;
  /** Of its code, without comments and layout. */
  digest: string;
}

const printer = ts.createPrinter({ removeComments: true });
const isVersion = (node: ts.Node): boolean =>
  ts.isStringLiteralLike(node) && /^v?\d+\.\d+\.\d+(-[\w.]+)?$/.test(node.text);
const hasBody = (node: ts.Node): boolean => ts.isFunctionLike(node) && Object(node).body !== undefined;

function nameOf(node: ts.Node): string {
  if (!node.parent) return "(top level)";
  // An older target turns a class's field into an assignment, or into a call that names it.
  const { left, arguments: [, key] = [] } = Object(node.parent);
  if (/^__publicField/.test(Object(node.parent).expression?.text) && key?.text) return key.text;
  const named = [node, node.parent, left].find((each) => Object(each).name?.text !== undefined);
  const owner = ts.isClassLike(node.parent) ? `${node.parent.name?.text ?? "class"}.` : "";
  if (ts.isConstructorDeclaration(node)) return `${owner}constructor`;
  const outer = ts.findAncestor(node.parent, ts.isFunctionLike);
  return named
    ? owner + Object(named).name.text
    : `a callback${outer ? ` in ${nameOf(outer).replace("a callback in ", "")}` : ""}`;
}

/** Where each way out of a node starts. */
function branchesOf(node: ts.Node): (ts.Node | undefined)[] {
  if (ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isIterationStatement(node, false)) return [node.statement];
  if (ts.isCaseClause(node) || ts.isDefaultClause(node)) return [node.statements[0]];
  if (ts.isCatchClause(node)) return [node.block];
  const isLazy = ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)=?$/.test(node.operatorToken.getText());
  return isLazy ? [node.right] : [];
}

/** Not those of the functions inside, which are listed by themselves. */
function branchesIn(node: ts.Node): number[] {
  const found = branchesOf(node).flatMap((each) => each?.getStart() ?? []);
  node.forEachChild((child) => void (hasBody(child) || found.push(...branchesIn(child))));
  return found;
}

/** A changed condition has been tried only if each of its outcomes was. */
function branchesDecidedBy(node: ts.Node): number[] {
  const inner = ts.findAncestor(
    node,
    (each) => !ts.isExpression(each.parent ?? each) || ts.isConditionalExpression(each.parent),
  );
  const { parent } = inner ?? node;
  const isCondition = parent && inner === (Object(parent).condition ?? Object(parent).expression);
  return isCondition ? branchesOf(parent).flatMap((each) => each?.getStart() ?? []) : [];
}

/** esbuild, Rollup and webpack each put a comment before a module that they copy. */
function vendorsIn(text: string): (offset: number) => string | undefined {
  const marks = [...text.matchAll(/^[ \t]*(?:\/\/(?:#region)? |\/\*+\/ ")(\S+\.[cm]?[jt]s(?:x|on)?)(?:":)?$/gm)];
  return (offset) =>
    /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(marks.findLast(({ index }) => index < offset)?.[1] ?? "")?.[1];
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
    const spots = new Map<ts.Node, number[]>();
    function mark(node: ts.Node, span: [number, number], branches: number[]): void {
      const owner = ts.findAncestor(node, hasBody) ?? head;
      remember(spots, owner, () => []).push(span[0], ...branches);
      const [first, last] = spans.get(owner) ?? span;
      spans.set(owner, [Math.min(first, span[0]), Math.max(last, span[1])]);
    }
    function markFunctionsIn(node: ts.Node): void {
      if (hasBody(node)) mark(node, [node.getStart(), node.end], branchesIn(node));
      node.forEachChild(markFunctionsIn);
    }
    for (const edit of editsBetween(base, head)) {
      if (isVersion(edit.base) && isVersion(edit.head)) continue;
      const own = edit.isWhole && !hasBody(edit.head) ? branchesIn(edit.head) : [];
      mark(edit.isWhole ? edit.head.parent : edit.head, edit.span, [...own, ...branchesDecidedBy(edit.head)]);
      if (edit.isWhole) markFunctionsIn(edit.head);
    }
    const lineAt = (offset: number): number => head.getLineAndCharacterOfPosition(offset).line + 1;
    const vendorAt = vendorsIn(head.text);
    function placesIn(
      node: ts.Node,
      [first]: [number, number],
    ): Pick<ChangedFunction, "spots" | "isStraight" | "vendor"> {
      const start = node === head ? 0 : Object(node).body.getStart();
      const offsets = unique((spots.get(node) ?? []).map((offset) => Math.max(start, offset)));
      const last = offsets.reduce((a, b) => Math.max(a, b));
      const vendor = vendorAt(first);
      return {
        spots: offsets.map((offset) => [offset, lineAt(offset)]),
        isStraight: branchesIn(node).every((offset) => offset > last),
        ...(vendor && { vendor }),
      };
    }
    return [...spans]
      .map(([node, edit]) => ({
        file,
        name: nameOf(node),
        line: lineAt(node.getStart()),
        offset: node === head ? -1 : Object(node).body.getStart(),
        end: node.end,
        edit,
        ...placesIn(node, edit),
        digest: hashBytes(
          node === head ? head.text.slice(...edit) : printer.printNode(ts.EmitHint.Unspecified, node, head),
        ),
      }))
      .sort((a, b) => a.line - b.line || a.end - b.end);
  });
}
