// Compares two syntax trees without their layout, and without the comments that no tool obeys.
import ts from "typescript";

const comment = /\/\*[\s\S]*?\*\/|\/\/.*|^#!.*/g;
const directive = /^#!.*|^\/\/\/\s*<.*|@(ts-[\w-]+|jsx\w*.*|deprecated|vite-\w+)|[@#]__\w+__/gm;

/** What lies between nodes is only punctuation, keywords and comments. */
const plain = (gap: string): string =>
  gap.replace(comment, (text) => text.match(directive)?.join() ?? "").replace(/\s+/g, "");

function partsOf(node: ts.Node, text: string): { children: ts.Node[]; own: string } {
  if (ts.isToken(node)) return { children: [], own: plain(text.slice(node.pos, node.getStart())) + node.getText() };
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  const ends = [node.pos, ...children.map(({ end }) => end)];
  return {
    children,
    own: ends.map((end, index) => plain(text.slice(end, children[index]?.pos ?? node.end))).join("\0"),
  };
}

/** The smallest nodes of `base` that differ. */
export function differingNodes(base: ts.Node, head: ts.Node): ts.Node[] {
  const [before, after] = [base.getSourceFile().text, head.getSourceFile().text];
  function compare(one: ts.Node, other: ts.Node): ts.Node[] {
    if (one.kind !== other.kind) return [one];
    if (before.slice(one.pos, one.end) === after.slice(other.pos, other.end)) return [];
    const [was, is] = [partsOf(one, before), partsOf(other, after)];
    return was.own === is.own
      ? was.children.flatMap((child, index) => compare(child, is.children[index] as ts.Node))
      : [one];
  }
  return compare(base, head);
}
