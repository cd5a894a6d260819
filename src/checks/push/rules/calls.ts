// What a deployment accepts, and refuses when it is called. These are read from the source, so they are only warnings.
import type TypeScript from "typescript";
import { parse, parser } from "../../../support/typescript-parser.ts";
import type { Component, Rule, RuleMatch } from "./rule.ts";

/** `hint` spares the parsing of most files. */
function callsIn(
  component: Component,
  hint: RegExp,
  problem: string,
  matches: (call: TypeScript.CallExpression) => boolean,
): RuleMatch[] {
  const found: RuleMatch[] = [];
  for (const [file, text] of component.sources()) {
    if (!hint.test(text)) continue;
    const source = parse(file, text);
    const visit = (node: TypeScript.Node): void => {
      if (parser().isCallExpression(node) && matches(node)) {
        const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
        found.push({ module: "", place: { file, line: line + 1, column: character + 1 }, problem });
      }
      node.forEachChild(visit);
    };
    visit(source);
  }
  return found;
}

function isImportOutsideAction(call: TypeScript.CallExpression): boolean {
  const ts = parser();
  const isAction = (node: TypeScript.Node): boolean =>
    ts.isCallExpression(node) && /action$/i.test(node.expression.getText());
  return call.expression.kind === ts.SyntaxKind.ImportKeyword && !ts.findAncestor(call, isAction);
}

/** Not the `paginate` of convex-helpers' paginator and streams, which work anywhere. */
function paginatesDatabase({ expression }: TypeScript.CallExpression): boolean {
  const ts = parser();
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== "paginate") return false;
  const query = /(await\s+)?(ctx\s*\.\s*)?db\s*\.\s*query\b/.source;
  const [start = ""] = /^\w*/.exec(expression.getText()) ?? [];
  const around = ts.findAncestor(expression, ts.isFunctionLike)?.getText() ?? "";
  return new RegExp(`^${query}`).test(expression.getText()) || new RegExp(`\\b${start}\\s*=\\s*${query}`).test(around);
}

export const callRules: Rule[] = [
  {
    name: "dynamic-import",
    source: "isolate/src/environment/udf/phase.rs",
    fix: "Import it at the top of the file.",
    isWarning: true,
    check: (component) =>
      callsIn(
        component,
        /\bimport\s*\(/,
        "import() throws when a query or a mutation reaches it.",
        isImportOutsideAction,
      ),
  },
  {
    name: "paginate-in-component",
    source: "isolate/src/environment/udf/async_syscall.rs",
    fix: "Use the paginator of convex-helpers.",
    isWarning: true,
    check: (component) =>
      component.path === ""
        ? []
        : callsIn(component, /\.paginate\s*\(/, "paginate() throws inside a component.", paginatesDatabase),
  },
];
