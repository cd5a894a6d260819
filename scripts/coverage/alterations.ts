// Ways to make the expected type of an assertion wrong. An assertion that still passes does not check that part.
import type ts from "typescript";
import type { Edit } from "../../src/engine/source-edits.ts";
import type { AssertionSite } from "../../src/suite/test-files/outline.ts";
import { parse, parser } from "../../src/support/typescript-parser.ts";

const equalities = ["toBe", "toEqualTypeOf"];

/** Types that are unlike each other, so that one of them suits most constraints and differs from any original. */
const strangers = ['"altered"', "{ altered: 1 }", "never", "any"];

export interface Alteration {
  site: AssertionSite;
  /** The part of the expected type that is replaced. */
  part: string;
  /** The part is checked if any of these makes the assertion fail, without being an error itself. */
  edits: Edit[];
}

/** The whole expected type of each assertion, and every type argument within it. */
export function alterationsOf(file: string, text: string, sites: AssertionSite[]): Alteration[] {
  const { isTypeReferenceNode, isTypeNode, isTypeOperatorNode, SyntaxKind } = parser();
  const wanted = sites.filter((site) => site.expected && !site.negated);
  const alterations: Alteration[] = [];
  const alter = (site: AssertionSite, node: ts.Node, replacements: string[]): void => {
    const part = node.getText();
    const edits = replacements
      .filter((each) => each !== part)
      .map((replacement) => ({ start: node.getStart(), end: node.end, replacement }));
    alterations.push({ site, part, edits });
  };
  const visit = (node: ts.Node, within: AssertionSite | undefined): void => {
    const own = wanted.find(({ expected }) => expected?.start === node.getStart() && expected.end === node.end);
    if (own && !within && isTypeNode(node)) alter(own, node, strangers.slice(0, 1));
    // The keys of a generic do not depend on its arguments.
    if (isTypeOperatorNode(node) && node.operator === SyntaxKind.KeyOfKeyword) return;
    const site = within ?? own;
    if (site && equalities.includes(site.matcher) && isTypeReferenceNode(node)) {
      for (const argument of node.typeArguments ?? []) alter(site, argument, strangers);
    }
    node.forEachChild((child) => visit(child, site));
  };
  visit(parse(file, text), undefined);
  return alterations;
}
