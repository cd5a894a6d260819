// The names through which code can come to run a changed function. Functions are told apart by name alone, which finds
// too many.
import ts from "typescript";
import { remember } from "../../../support/collections.ts";

/** Stands for code that runs as its module loads. */
const onLoad = "*";

/** The language calls these without their name. */
const implicit = /^(toJSON|toString|valueOf|then|next|return|throw)$/;

/** Some code, and a name that has to be used for it to run. */
type Unit = [name: string, node: ts.Node];

const nameOf = (node: ts.Node | undefined): string | undefined =>
  node && (ts.isMemberName(node) || ts.isStringLiteral(node)) ? node.text : undefined;

function runsCode(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  const isActive = ts.isCallLikeExpression(node) || ts.isClassLike(node) || ts.isAwaitExpression(node);
  const assigns = ts.isBinaryExpression(node) && node.operatorToken.getText().endsWith("=");
  return isActive || assigns || Boolean(node.forEachChild(runsCode));
}

function unitsOfClass(name: string, { members, heritageClauses }: ts.ClassLikeDeclaration): Unit[] {
  const ofHeritage = (heritageClauses ?? []).map((each): Unit => [runsCode(each) ? onLoad : name, each]);
  return ofHeritage.concat(
    members.flatMap((member): Unit[] => {
      const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
      if (ts.isClassStaticBlockDeclaration(member) || (isStatic && runsCode(member))) return [[onLoad, member]];
      const own = ts.isMethodDeclaration(member) ? nameOf(member.name) : undefined;
      // A base class may be another package's, and call it.
      const names = !own ? [name] : heritageClauses || implicit.test(own) ? [own, name] : [own];
      return names.map((each) => [each, member]);
    }),
  );
}

const unitsOfValue = (name: string | undefined, value: ts.Node): Unit[] =>
  name && ts.isClassLike(value) ? unitsOfClass(name, value) : [[(!runsCode(value) && name) || onLoad, value]];

/** How compilers write exports for CommonJS. */
function unitsOfExpression(node: ts.Expression): Unit[] {
  if (ts.isBinaryExpression(node) && ts.isPropertyAccessExpression(node.left)) {
    if (node.left.expression.getText() === "exports") return unitsOfValue(node.left.name.text, node.right);
  } else if (ts.isCallExpression(node)) {
    const [callee, [owner, second, third]] = [node.expression.getText(), node.arguments];
    if (callee === "Object.defineProperty" && owner?.getText() === "exports" && third)
      return unitsOfValue(nameOf(second), third);
    if (callee === "__export" && second && ts.isObjectLiteralExpression(second))
      return second.properties.flatMap((each) => unitsOfValue(nameOf(each.name), each));
  }
  return [[onLoad, node]];
}

function unitsOf(statement: ts.Statement): Unit[] {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) {
    const clause = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : statement.exportClause;
    return clause && "elements" in clause ? clause.elements.map((each) => [each.name.text, each]) : [];
  }
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name, initializer }) =>
      initializer ? unitsOfValue(nameOf(name), initializer) : [],
    );
  if (ts.isExpressionStatement(statement)) return unitsOfExpression(statement.expression);
  const isDeclared = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  // Its importers choose the name of a default export.
  const isNamed = isDeclared && !(ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Default);
  return unitsOfValue(isNamed ? statement.name?.text : undefined, statement);
}

function wordsIn(node: ts.Node, found = new Set<string>()): Set<string> {
  if (ts.isMemberName(node) || ts.isStringLiteralLike(node)) found.add(node.text);
  node.forEachChild((child) => void wordsIn(child, found));
  return found;
}

/** `changed` are functions in `files`. Undefined if loading a module may run one. */
export function namesThatRun(changed: ts.Node[], files: ts.SourceFile[]): string[] | undefined {
  const units = files.flatMap(({ statements }) => statements.flatMap(unitsOf));
  const users = new Map<string, string[]>();
  for (const [name, node] of units) for (const word of wordsIn(node)) remember(users, word, () => []).push(name);
  const around = changed.map((inner) => units.filter(([, node]) => ts.findAncestor(inner, (each) => each === node)));
  const reached = new Set(around.flatMap((own) => (own.length > 0 ? own.map(([name]) => name) : onLoad)));
  for (const name of reached) for (const user of users.get(name) ?? []) reached.add(user);
  return reached.has(onLoad) || reached.has("default") ? undefined : [...reached].sort();
}
