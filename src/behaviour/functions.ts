// Compares the JavaScript of two installs function by function, without comments and formatting.
import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { hashBytes } from "../support/hash.ts";

export interface ChangedFunction {
  /** Below node_modules. */
  file: string;
  name: string;
  line: number;
  /** An offset at which V8 counts it as running. */
  offset: number;
  end: number;
}

const topLevel = "(top level)";
const isVersion = (text: string): boolean => /^v?\d+\.\d+\.\d+(-[\w.]+)?$/.test(text);

function nameOf(node: ts.Node): string {
  const named = [node, ...(node.parent ? [node.parent] : [])].find((each) => Object(each).name?.text !== undefined);
  const owner = ts.isClassLike(node.parent) ? `${node.parent.name?.text ?? "class"}.` : "";
  if (ts.isConstructorDeclaration(node)) return `${owner}constructor`;
  const outer = ts.findAncestor(node.parent, ts.isFunctionLike);
  return named
    ? owner + Object(named).name.text
    : `a callback${outer ? ` in ${nameOf(outer).replace("a callback in ", "")}` : ""}`;
}

/** Each function with a digest of its own code. The functions inside it count only by being there. */
function functionsIn(root: string, file: string): (ChangedFunction & { digest: string })[] {
  const source = ts.createSourceFile(
    file,
    readFileSync(path.join(root, file), "utf8"),
    ts.ScriptTarget.Latest,
    true,
    ts.ScriptKind.JS,
  );
  const found: ReturnType<typeof functionsIn> = [];

  function record(whole: ts.Node, name: string, body: ts.Node): void {
    const parts: unknown[] = [];
    function visit(node: ts.Node): void {
      const { text, operator, body: inner } = node as ts.Node & { text?: string; operator?: number; body?: ts.Node };
      if (node !== whole && ts.isFunctionLike(node) && inner) {
        parts.push(nameOf(node));
        record(node, nameOf(node), inner);
      } else if (ts.isParenthesizedExpression(node)) visit(node.expression);
      else {
        const own = ts.isSourceFile(node) || (text && isVersion(text)) ? "" : text;
        parts.push(node.kind, own, operator, node.flags & ts.NodeFlags.BlockScoped, "(");
        node.forEachChild(visit);
        parts.push(")");
      }
    }
    visit(whole);
    const line = source.getLineAndCharacterOfPosition(whole.getStart()).line + 1;
    found.push({
      file,
      name,
      line,
      offset: name === topLevel ? -1 : body.getStart(),
      end: whole.end,
      digest: hashBytes(`${name} ${parts.join(" ")}`),
    });
  }
  record(source, topLevel, source);
  return found;
}

/** The head's functions that the base lacks in the same file. `files` are below both folders, or else new. */
export function changedFunctions(
  roots: { base: string; head: string },
  files: { file: string; isNew: boolean }[],
): ChangedFunction[] {
  return files.flatMap(({ file, isNew }) => {
    const old = isNew ? new Map() : Map.groupBy(functionsIn(roots.base, file), ({ digest }) => digest);
    return functionsIn(roots.head, file)
      .filter(({ digest }) => old.get(digest)?.pop() === undefined)
      .map(({ digest: _digest, ...changed }) => changed)
      .sort((a, b) => a.line - b.line);
  });
}
