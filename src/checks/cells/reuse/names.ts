// The names through which code can reach a changed declaration. Declarations are told apart by name alone, which
// finds too many and never too few.

import ts from "typescript";
import { editsBetween } from "../../../engine/same-code.ts";
import { remember } from "../../../support/collections.ts";
import { packageNameOf } from "../../../support/paths.ts";

/** Stands for what needs no name to take effect, such as a global or a re-export of a whole module. */
export const everyName = "*";

interface Entry {
  name: string;
  /** `everyName` for a module as a whole. */
  mentions: string[];
  /** An import or export is its text, since it shares a node with others. */
  form: ts.Node | string;
}

function mentionsIn(root: ts.Node): string[] {
  const found: string[] = [];
  function visit(node: ts.Node): void {
    if (
      ts.isIdentifier(node) &&
      (Object(node.parent).name !== node ||
        ts.isPropertyAccessExpression(node.parent) ||
        ts.isExportSpecifier(node.parent))
    )
      found.push(node.text);
    if ((ts.isImportTypeNode(node) && !node.qualifier) || ts.isExternalModuleReference(node)) found.push(everyName);
    node.forEachChild(visit);
  }
  visit(root);
  return found;
}

function entriesOfLink(link: ts.ImportDeclaration | ts.ExportDeclaration): Entry[] {
  const clause = ts.isImportDeclaration(link) ? link.importClause : undefined;
  const list = ts.isImportDeclaration(link) ? clause?.namedBindings : link.exportClause;
  const from = link.moduleSpecifier?.getText() ?? "";
  // Another package's declarations are the same on both sides.
  const isOwn =
    !from || /^.(\.|#)/.test(from) || from.slice(1).startsWith(packageNameOf(link.getSourceFile().fileName));
  const start = `${link.kind} ${Object(clause ?? link).isTypeOnly} ${from}`;
  const entry = (name: string, mentioned: string, text = ""): Entry => ({
    name,
    mentions: isOwn ? [mentioned] : [],
    form: `${start} ${text}`,
  });
  return [
    // Which files are loaded decides which globals there are.
    ...(from ? [{ name: everyName, mentions: [], form: list || clause ? from : `${start} whole` }] : []),
    ...(clause?.name ? [entry(clause.name.text, "default")] : []),
    ...(!list
      ? []
      : "elements" in list
        ? list.elements.map((each) => entry(each.name.text, (each.propertyName ?? each.name).text, each.getText()))
        : [entry(list.name.text, everyName, "*")]),
  ];
}

function entriesOf(file: ts.SourceFile): Entry[] {
  const { referencedFiles, typeReferenceDirectives, libReferenceDirectives } = file;
  const references = [referencedFiles, typeReferenceDirectives, libReferenceDirectives]
    .flat()
    .map(({ fileName }) => fileName);
  const isModule = ts.isExternalModule(file);
  // Without an export list, a declaration file exports all that it declares.
  const hasList = file.statements.some((each) => ts.isExportDeclaration(each) || ts.isExportAssignment(each));
  const entries = file.statements.flatMap((statement): Entry[] => {
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return entriesOfLink(statement);
    const named: ts.Node[] = ts.isVariableStatement(statement)
      ? [...statement.declarationList.declarations]
      : [statement];
    const isGlobal = !isModule || Boolean(statement.flags & ts.NodeFlags.GlobalAugmentation);
    const isDefault = ts.isExportAssignment(statement)
      ? !statement.isExportEquals
      : Boolean(ts.getCombinedModifierFlags(statement as ts.DeclarationStatement) & ts.ModifierFlags.Default);
    const names = named
      .map((each) => Object(each).name)
      .map((name) => (name && ts.isIdentifier(name) && !isGlobal ? name.text : isDefault ? "default" : everyName));
    const mentions = mentionsIn(statement);
    return [...names, ...(isDefault ? ["default"] : [])].map((name) => ({ name, mentions, form: statement }));
  });
  return [
    { name: everyName, mentions: [], form: `${references} ${hasList} ${file.text.includes("@ts-nocheck")}` },
    ...entries,
  ];
}

const isSame = (one: Entry["form"], other: Entry["form"] | undefined): boolean =>
  typeof one === "string" || typeof other !== "object" ? one === other : editsBetween(one, other).length === 0;

export function changedNames(base: ts.SourceFile, head: ts.SourceFile): string[] {
  const [before, after] = [base, head].map((file) => Map.groupBy(entriesOf(file), ({ name }) => name));
  return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].filter((name) => {
    const [was = [], is = []] = [before?.get(name), after?.get(name)];
    return was.length !== is.length || was.some(({ form }, index) => !isSame(form, is[index]?.form));
  });
}

/** The `changed` names, and all in these files whose declarations lead to one. */
export function namesLeadingTo(changed: string[], files: ts.SourceFile[]): string[] {
  const users = new Map<string, string[]>();
  for (const { name, mentions } of files.flatMap(entriesOf))
    for (const used of mentions) remember(users, used, () => []).push(name);
  const reached = new Set([...changed, ...(users.get(everyName) ?? [])]);
  for (const name of reached) for (const user of users.get(name) ?? []) reached.add(user);
  return [...reached].sort();
}
