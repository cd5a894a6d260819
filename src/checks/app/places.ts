// Finds the line that defines a table, a field or a function.
import path from "node:path";
import type ts from "typescript";
import type { Place } from "../../model/records/app.ts";
import { remember } from "../../support/collections.ts";
import { linesOf } from "../../support/text.ts";
import { parse, parser } from "../../support/typescript-parser.ts";
import type { Mount } from "./sides.ts";

const endings = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"];

export function fileOfModule(texts: Map<string, string>, module: string): string | undefined {
  const stem = module.replace(/\.[cm]?[jt]sx?$/, "");
  return [stem, `${stem}/index`]
    .flatMap((each) => endings.map((end) => `${each}.${end}`))
    .find((each) => texts.has(each));
}

export function placeAt(file: string, text: string, position: number): Place {
  const before = linesOf(text.slice(0, position));
  return { file, line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
}

const parsed = new WeakMap<Map<string, string>, Map<string, ts.SourceFile>>();

export const sourceOf = (texts: Map<string, string>, file: string): ts.SourceFile =>
  remember(
    remember(parsed, texts, () => new Map()),
    file,
    () => parse(file, texts.get(file) ?? ""),
  );

/** What a name stands for at the top of a file, through relative imports. */
function definitionOf(texts: Map<string, string>, source: ts.SourceFile, name: string): ts.Node | undefined {
  const { isVariableStatement, isImportDeclaration, isStringLiteral } = parser();
  const declaredIn = ({ statements }: ts.SourceFile): ts.Node | undefined =>
    statements
      .flatMap((each) => (isVariableStatement(each) ? [...each.declarationList.declarations] : []))
      .find((each) => each.name.getText() === name);
  const imported = source.statements.filter(isImportDeclaration).find(({ importClause }) =>
    importClause
      ?.getText()
      .split(/[^\w$]+/)
      .includes(name),
  )?.moduleSpecifier;
  const file =
    imported && isStringLiteral(imported) && fileOfModule(texts, path.posix.join(source.fileName, "..", imported.text));
  return declaredIn(file ? sourceOf(texts, file) : source);
}

/** The outermost property or variable of that name, or else the first such text. */
function nodeNamed(texts: Map<string, string>, start: ts.Node, name: string): ts.Node | undefined {
  const { isIdentifier, isStringLiteralLike, isPropertyAssignment, isImportDeclaration } = parser();
  const { isShorthandPropertyAssignment, isVariableDeclaration, isPropertyAccessExpression } = parser();
  const pending = new Set([start]);
  let mention: ts.Node | undefined;
  for (const node of pending) {
    const isNamed = isPropertyAssignment(node) || isShorthandPropertyAssignment(node) || isVariableDeclaration(node);
    if (node !== start && isNamed && Object(node.name).text === name) return node;
    if (isStringLiteralLike(node) && node.text === name) mention ??= node;
    // What is below another property is not the next step of this path.
    if (isImportDeclaration(node) || (node !== start && isPropertyAssignment(node))) continue;
    const definition = isIdentifier(node) && definitionOf(texts, node.getSourceFile(), node.text);
    const value: ts.Node | undefined = Object(definition).initializer;
    if (value) pending.add(value);
    if (isPropertyAccessExpression(node)) pending.add(node.expression);
    else if (isPropertyAssignment(node)) pending.add(node.initializer);
    else node.forEachChild((child) => void pending.add(child));
  }
  return mention;
}

/** As far as the names lead. For a component that is a package, the line of the app that mounts it. */
export function placeIn(mount: Mount, module: string, names: string[]): Place | undefined {
  const { texts, folder, appFolder, source } = mount;
  const file = fileOfModule(texts, folder ? `${folder}/${module}` : `${appFolder}/convex.config.ts`);
  if (!file) return undefined;
  const text = texts.get(file) ?? "";
  if (!folder) {
    const [name = ""] = /(?<=node_modules\/)(?!.*node_modules\/)(@[^/]+\/)?[^/]+/.exec(source) ?? [];
    return placeAt(file, text, Math.max(0, text.indexOf(name)));
  }
  const whole = sourceOf(texts, file);
  let node: ts.Node = (module === "schema" && whole.statements.find(parser().isExportAssignment)) || whole;
  for (const name of names) {
    const next = nodeNamed(texts, node, name);
    if (!next) break;
    node = next;
  }
  const home = node.getSourceFile();
  return placeAt(home.fileName, home.text, node === whole ? 0 : node.getStart());
}
