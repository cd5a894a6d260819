import type ts from "typescript";
import { parse, parser } from "../../support/typescript-parser.ts";
import type { Condition } from "../conditions.ts";
import { type Chain, chainStarts, openToAny, readChain, spanOf, tsdAssertion } from "./assertions.ts";
import { readDirectives } from "./directives.ts";
import { contains, type Outline, type OutlinedTest } from "./outline.ts";

/** A test file must declare tests. In other files, a call to `test` is just a call. */
export type FileRole = "test" | "source";

const unfinishedMatcher = "This asserts nothing. End it with a matcher and its parentheses.";

export function outlineFile(file: string, text: string, role: FileRole): Outline {
  const { isCallExpression, isIdentifier, isStringLiteralLike } = parser();
  const source = parse(file, text);
  const outline: Outline = { needs: [], tests: [], groups: [], assertions: [], expectedErrors: [], problems: [] };
  const refuse = (offset: number, message: string): unknown => outline.problems.push({ offset, message });
  const chains: Chain[] = [];
  const checks: number[] = [];

  function declare(call: ts.CallExpression, kind: string, parent: OutlinedTest): OutlinedTest {
    const [name, second] = call.arguments;
    if (outline.tests.includes(parent)) refuse(call.getStart(), "A test cannot hold another. Group with describe.");
    const isNamed = name !== undefined && isStringLiteralLike(name) && name.text.trim() !== "";
    if (!isNamed) refuse(call.getStart(), "Name this with a plain string: type tests are read, not run.");
    const own = call.arguments.length > 2 ? [readNeeds(second, call, refuse)] : [];
    const id = `${parent.id} > ${isNamed ? name.text : call.pos}`;
    const entry = { id, ...spanOf(call), needs: [...parent.needs, ...own] };
    if (kind !== "describe" && outline.tests.some((test) => test.id === id)) {
      refuse(entry.start, "Another test has the same name. Rename one.");
    }
    (kind === "describe" ? outline.groups : outline.tests).push(entry);
    return entry;
  }

  function visit(node: ts.Node, parent: OutlinedTest): void {
    let scope = parent;
    if (isCallExpression(node) && isIdentifier(node.expression)) {
      const callee = node.expression.text;
      if (chainStarts.includes(callee)) {
        const chain = readChain(node);
        if (chain) chains.push(chain);
        else outline.problems.push({ offset: node.getStart(), message: unfinishedMatcher, isMistake: true });
      }
      if (chainStarts.includes(callee) || tsdAssertion.test(callee)) checks.push(node.getStart());
      if (role === "test" && ["test", "it", "describe"].includes(callee)) scope = declare(node, callee, parent);
      if (role === "test" && callee === "fileNeeds") outline.needs.push(readNeeds(node.arguments[0], node, refuse));
    }
    node.forEachChild((child) => visit(child, scope));
  }

  visit(source, { id: file, ...spanOf(source), needs: [] });
  readDirectives(source, outline);
  for (const { site } of chains.filter(({ expected }) => /[<,]\s*const\s/.test(expected))) {
    refuse(site.start, "No assertion can see `const` on a type parameter. Assert on the result of a call instead.");
  }
  outline.assertions = chains.map(({ site }) => site);

  // With a syntax error, the outline is a guess and the compiler has the better message.
  if ((source as { parseDiagnostics?: unknown[] }).parseDiagnostics?.length) return { ...outline, problems: [] };
  if (role === "test" && outline.tests.length === 0) refuse(0, 'This file has no tests. Add test("name", () => {}).');
  checks.push(...outline.expectedErrors.map(({ offset }) => offset), ...outline.problems.map(({ offset }) => offset));
  for (const test of outline.tests) {
    if (!checks.some((offset) => contains(test, offset))) refuse(test.start, "This test asserts nothing.");
    for (const { site, guard } of openToAny(chains.filter((chain) => contains(test, chain.site.start)))) {
      refuse(site.start, `\`any\` satisfies ${site.matcher}. Add ${guard} on the same subject in this test.`);
    }
  }
  return outline;
}

function readNeeds(
  node: ts.Expression | undefined,
  call: ts.Node,
  refuse: (offset: number, message: string) => unknown,
): Condition {
  const { isObjectLiteralExpression, isPropertyAssignment, isStringLiteralLike, isIdentifier } = parser();
  const literalOf = (value: ts.Expression): string | boolean | undefined =>
    isStringLiteralLike(value) ? value.text : { true: true, false: false }[value.getText()];
  const properties = node && isObjectLiteralExpression(node) ? [...node.properties] : [undefined];
  const needs: Condition = {};
  for (const property of properties) {
    const isPlain = property && isPropertyAssignment(property);
    const key = isPlain && (isIdentifier(property.name) || isStringLiteralLike(property.name)) && property.name.text;
    const value = isPlain ? literalOf(property.initializer) : undefined;
    if (key && value !== undefined) needs[key] = value;
    else refuse(call.getStart(), 'Write needs as a literal, such as { convex: ">=1.31.0", strict: true }.');
  }
  return needs;
}
