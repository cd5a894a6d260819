import type ts from "typescript";
import type { AssertionSite, Span } from "./outline.ts";
import { parser } from "./parser.ts";

export const chainStarts = ["expectTypeOf", "expectExact"];

export const tsdAssertion = /^expect((Not)?(Type|Assignable|Deprecated)|Error|Never|DocCommentIncludes)$/;

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export interface Chain {
  site: AssertionSite;
  /** The source text that selects the actual type, without `.not`. */
  subject: string;
}

/** Follows an assertion from its first call to its last. Undefined if it does not end in a called matcher. */
export function readChain(start: ts.CallExpression): Chain | undefined {
  const { isCallExpression, isPropertyAccessExpression, isExpressionWithTypeArguments } = parser();
  const continues = (parent: ts.Node, node: ts.Node): boolean =>
    (isCallExpression(parent) || isPropertyAccessExpression(parent) || isExpressionWithTypeArguments(parent)) &&
    parent.expression === node;
  let last: ts.Node = start;
  while (continues(last.parent, last)) last = last.parent;
  if (!isCallExpression(last) || !isPropertyAccessExpression(last.expression)) return undefined;
  const { name } = last.expression;
  if (!/^to[A-Z]/.test(name.text)) return undefined;

  let receiver = last.expression.expression;
  const modifiers: string[] = [];
  while (isPropertyAccessExpression(receiver) && ["not", "branded"].includes(receiver.name.text)) {
    modifiers.push(receiver.name.text);
    receiver = receiver.expression;
  }
  const expected = last.typeArguments?.[0] ?? last.arguments[0];
  const site: AssertionSite = {
    ...spanOf(last),
    matcher: name.text,
    matcherStart: name.getStart(),
    negated: modifiers.includes("not"),
    branded: modifiers.includes("branded"),
    receiver: spanOf(receiver),
    ...(expected && { expected: spanOf(expected) }),
    ...(expected && parser().isObjectLiteralExpression(expected) && { widens: true }),
  };
  return { site, subject: receiver.getText().replace(/\s+/g, "") };
}

/** The chains that `any` would satisfy, and that no `.not.toBeAny()` on the same subject backs up. */
export function openToAny(chains: Chain[]): Chain[] {
  const guarded = chains.filter(({ site }) => site.negated && site.matcher === "toBeAny").map(({ subject }) => subject);
  return chains.filter(
    ({ site, subject }) =>
      !site.negated && ["toExtend", "toMatchTypeOf"].includes(site.matcher) && !guarded.includes(subject),
  );
}
