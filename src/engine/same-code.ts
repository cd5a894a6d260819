// Compares two syntax trees without their layout, and without the comments that no tool obeys.
import ts from "typescript";

export interface Edit {
  /** The smallest nodes that differ. Where the head has a node that the base lacks, `base` is the one around it. */
  base: ts.Node;
  head: ts.Node;
  /** Nothing inside `head` has a counterpart. */
  isWhole: boolean;
  /** The first and the last offset of the head at which they differ. */
  span: [number, number];
}

const comment = /\/\*[\s\S]*?\*\/|\/\/.*|^#!.*/g;
const directive = /^#!.*|^\/\/\/\s*<.*|@(ts-[\w-]+|jsx\w*.*|deprecated|vite-\w+)|[@#]__\w+__/gm;

/** What lies between nodes is only punctuation, keywords and comments. */
const plain = (gap: string): string =>
  gap.replace(comment, (text) => text.match(directive)?.join() ?? "").replace(/\s+/g, "");

function partsOf(node: ts.Node, text: string): { children: ts.Node[]; own: string } {
  if (ts.isToken(node))
    return {
      children: [],
      own: plain(text.slice(node.pos, node.getStart())) + (ts.isStringLiteral(node) ? node.text : node.getText()),
    };
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  const gaps = [node, ...children].map((each, index) =>
    plain(text.slice(index ? each.end : each.pos, children[index]?.pos ?? node.end)),
  );
  // A last semicolon or comma is layout. Parentheses end an optional chain, which only the flag shows.
  return {
    children,
    own: `${gaps.join("\0").replace(/;$|,(?=[)\]}]$)/, "")} ${node.flags & ts.NodeFlags.OptionalChain}`,
  };
}

const bare = (node: ts.Node): ts.Node => (ts.isParenthesizedExpression(node) ? bare(node.expression) : node);

function keyOf(node: ts.Node): string {
  const named = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
  return `${node.kind} ${Object(named).name?.text}`;
}

/** Nodes are paired by position. In a list that gained, lost or reordered something, by their text and then their name. */
export function editsBetween(base: ts.Node, head: ts.Node): Edit[] {
  const [before, after] = [base.getSourceFile().text, head.getSourceFile().text];
  const whole = (one: ts.Node, other: ts.Node): Edit => ({
    base: one,
    head: other,
    isWhole: true,
    span: [other.getStart(), other.end - 1],
  });
  const isSame = (one: ts.Node | undefined, other: ts.Node): boolean =>
    one !== undefined && before.slice(one.pos, one.end) === after.slice(other.pos, other.end);

  function compare(one: ts.Node, other: ts.Node): Edit[] {
    if (one.kind !== other.kind)
      return bare(one) === one && bare(other) === other ? [whole(one, other)] : compare(bare(one), bare(other));
    if (isSame(one, other)) return [];
    const [was, is] = [partsOf(one, before), partsOf(other, after)];
    const isList = "statements" in one || "members" in one || "properties" in one;
    if (was.own === is.own && (!isList || was.children.map(keyOf).join() === is.children.map(keyOf).join()))
      return was.children.flatMap((child, index) => compare(child, is.children[index] as ts.Node));

    const texts = Map.groupBy(was.children, (each) => each.getText());
    const fresh = is.children.filter((each) => !texts.get(each.getText())?.shift());
    const named = Map.groupBy(
      [...texts.values()].flat().sort((a, b) => a.pos - b.pos),
      keyOf,
    );
    const inner = fresh.flatMap((child) => {
      const old = named.get(keyOf(child))?.shift();
      return old ? compare(old, child) : whole(one, child);
    });
    const shift = was.children.length - is.children.length;
    const first = is.children.find((child, index) => !isSame(was.children[index], child))?.getStart() ?? other.end - 1;
    const last = is.children.findLast((child, index) => !isSame(was.children[index + shift], child))?.end ?? 0;
    return [{ base: one, head: other, isWhole: false, span: [first, Math.max(first, last - 1)] }, ...inner];
  }
  return compare(base, head);
}
