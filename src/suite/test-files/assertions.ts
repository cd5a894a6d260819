import type ts from "typescript";
import { parser } from "../../support/typescript-parser.ts";
import type { AssertionSite, Span } from "./outline.ts";
import { namesUnknownGeneric } from "./unknown-generics.ts";

export const chainStarts = ["expectTypeOf", "expectExact"];

export const tsdAssertion = /^expect((Not)?(Type|Assignable|Deprecated)|Error|Never|DocCommentIncludes)$/;

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export interface Chain {
  site: AssertionSite;
  /** The source text that selects the actual type, without `.not`. */
  subject: string;
  /** The source text of the expected type. */
  expected: string;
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
  if (name.text === "toBe" && namesUnknownGeneric(last)) site.mayHideArguments = true;
  return { site, subject: receiver.getText().replace(/\s+/g, ""), expected: last.typeArguments?.[0]?.getText() ?? "" };
}

/** The matchers that `any` satisfies. */
const lenientMatchers = ["toExtend", "toMatchTypeOf", "toHaveProperty", "toBeCallableWith", "toBeConstructibleWith"];

/** The chains that `any` would satisfy, each with the `.not.toBeAny()` that it lacks. */
export function openToAny(chains: Chain[]): { site: AssertionSite; guard: string }[] {
  const guarded = chains.filter(({ site }) => site.negated && site.matcher === "toBeAny").map(({ subject }) => subject);
  return chains.flatMap(({ site, subject, expected }) => {
    if (site.negated || !lenientMatchers.includes(site.matcher)) return [];
    // A promise or a list of any is no any itself, and extends every other.
    const isList = /^(readonly|(Readonly)?Array<)|\[\]$/.test(expected);
    const inner = expected.startsWith("Promise<") ? [".resolves"] : isList ? [".items"] : [];
    const [lacking] = ["", ...inner].filter((step) => !guarded.includes(subject + step));
    return lacking === undefined ? [] : [{ site, guard: `${lacking}.not.toBeAny()` }];
  });
}
