// Compares the JavaScript of two installs function by function, without comments and formatting.
import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { hashBytes } from "../../support/hash.ts";

export interface ChangedFunction {
  /** Below node_modules. */
  file: string;
  name: string;
  line: number;
  /** An offset at which V8 counts it as running. */
  offset: number;
  end: number;
  /** The first and the last offset at which it differs from the base's function of that name. */
  edit: [number, number];
}

interface Digested extends Omit<ChangedFunction, "edit"> {
  digest: string;
  /** Each node as it is entered, and a bracket as it is left. */
  tokens: string[];
  nodes: ts.Node[];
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

const parsed = (root: string, file: string): ts.SourceFile =>
  ts.createSourceFile(
    file,
    readFileSync(path.join(root, file), "utf8"),
    ts.ScriptTarget.Latest,
    true,
    ts.ScriptKind.JS,
  );

/**
 * Each function with a digest of its own code. The functions inside it count only by being there.
 * A statement that `other` has word for word is not looked into, which is nearly all of a bundle.
 */
function functionsIn(file: string, source: ts.SourceFile, other: ts.SourceFile | undefined): Digested[] {
  const shared = new Set(other?.statements.map((each) => each.getText()));
  const found: Digested[] = [];

  function record(whole: ts.Node, name: string, body: ts.Node): void {
    const tokens: string[] = [];
    const nodes: ts.Node[] = [];
    function note(token: string, node: ts.Node): void {
      tokens.push(token);
      nodes.push(node);
    }
    function visit(node: ts.Node): void {
      const { text, operator, body: inner } = node as ts.Node & { text?: string; operator?: number; body?: ts.Node };
      if (node.parent === source && shared.has(node.getText())) note(node.getText(), node);
      else if (node !== whole && ts.isFunctionLike(node) && inner) {
        note(nameOf(node), node);
        record(node, nameOf(node), inner);
      } else if (ts.isParenthesizedExpression(node)) visit(node.expression);
      else {
        const own = ts.isSourceFile(node) || (text && isVersion(text)) ? "" : text;
        note(`${node.kind} ${own} ${operator} ${node.flags & ts.NodeFlags.BlockScoped} (`, node);
        node.forEachChild(visit);
        note(")", node);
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
      digest: hashBytes(`${name} ${tokens.join(" ")}`),
      tokens,
      nodes,
    });
  }
  record(source, topLevel, source);
  return found;
}

function editOf({ tokens, nodes, offset, end }: Digested, old: Digested | undefined): ChangedFunction["edit"] {
  if (!old) return [offset, end];
  const shift = old.tokens.length - tokens.length;
  const offsetOf = (index: number): number | undefined =>
    tokens[index] === ")" ? Number(nodes[index]?.end) - 1 : nodes[index]?.getStart();
  const first = offsetOf(tokens.findIndex((token, index) => token !== old.tokens[index])) ?? offset;
  const last = offsetOf(tokens.findLastIndex((token, index) => token !== old.tokens[index + shift])) ?? first;
  return [first, Math.max(first, last)];
}

/** The head's functions that the base lacks in the same file. `files` are below both folders, or else new. */
export function changedFunctions(
  roots: { base: string; head: string },
  files: { file: string; isNew: boolean }[],
): ChangedFunction[] {
  return files.flatMap(({ file, isNew }) => {
    const [was, is] = [isNew ? undefined : parsed(roots.base, file), parsed(roots.head, file)];
    const old = Map.groupBy(was ? functionsIn(file, was, is) : [], ({ digest }) => digest);
    const changed = functionsIn(file, is, was).filter(({ digest }) => old.get(digest)?.shift() === undefined);
    const replaced = Map.groupBy([...old.values()].flat(), ({ name }) => name);
    return changed
      .map((each) => {
        const { digest: _digest, tokens: _tokens, nodes: _nodes, ...place } = each;
        return { ...place, edit: editOf(each, replaced.get(each.name)?.shift()) };
      })
      .sort((a, b) => a.line - b.line);
  });
}
