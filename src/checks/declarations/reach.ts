// Finds the tests that reach a declaration: they name it, or name something whose declaration leads to it.
import ts from "typescript";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { contains, type OutlinedTest } from "../../suite/test-files/outline.ts";
import { remember } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { openSide, packageOf, resolveAlias } from "./side.ts";
import { memberName } from "./terms.ts";

export interface ReachRequest {
  name: string;
  dir: string;
  options: CompilerOptions;
  /** By the path of their file. */
  tests: Record<string, OutlinedTest[]>;
  /** The folder of each fixture, which has its tests and its code. */
  fixtures: string[];
  /** Such as `GenericQueryCtx.runQuery`. */
  paths: string[];
}

/** For each path, the ids of tests with the number of steps between. */
export type Reach = Record<string, [id: string, steps: number][]>;

/** Added to the steps of a test that reaches a declaration only through its fixture's code. */
export const throughFixture = 100;

const isMember = (node: ts.Node): node is ts.Declaration => ts.isTypeElement(node) || ts.isClassElement(node);

/** The declaration around a node, and then its member if there is one. */
export function pathsAround(node: ts.Node): string[] {
  const chain: ts.Node[] = [];
  for (let each = node; each.parent && !ts.isModuleBlock(each); each = each.parent) chain.unshift(each);
  const owner = chain.find((each) => Object(each).name && !isMember(each));
  const name: string | undefined = Object(owner).name?.text;
  const member = chain.find(isMember);
  const isOwn =
    member &&
    [member.parent, member.parent.parent, member.parent.parent.parent].includes(owner as ts.Node) &&
    !ts.isFunctionDeclaration(owner as ts.Node);
  return name === undefined ? [] : isOwn ? [name, `${name}.${memberName(member).replace(/^static /, "")}`] : [name];
}

export function forEachName(node: ts.Node, visit: (name: ts.Identifier) => void): void {
  if (ts.isIdentifier(node)) visit(node);
  else if (!ts.isImportDeclaration(node)) node.forEachChild((child) => forEachName(child, visit));
}

export interface Graph {
  /** The package's declarations that a name stands for. */
  declarationsOf(identifier: ts.Identifier): ts.Declaration[];
  /** Their paths. */
  named(identifier: ts.Identifier): string[];
  /** The paths whose declarations lead to this one, with the number of steps. */
  leadingTo(path: string): Map<string, number>;
}

/** How the declarations of one package use each other. */
export function graphOf(program: ts.Program, name: string): Graph {
  const checker = program.getTypeChecker();
  const isOwn = (node: ts.Node): boolean => packageOf(program, node.getSourceFile())?.name === name;
  function declarationsOf(identifier: ts.Identifier): ts.Declaration[] {
    const { parent } = identifier;
    // In `{ db }` and `{ handler: ... }`, the name is also a member of the type that is taken apart or built.
    const holder = (): ts.Type | undefined =>
      ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === identifier
        ? checker.getTypeAtLocation(parent.parent)
        : ts.isObjectLiteralExpression(parent.parent) && Object(parent).name === identifier
          ? checker.getContextualType(parent.parent)?.getNonNullableType()
          : undefined;
    const symbol = holder()?.getProperty(identifier.text) ?? checker.getSymbolAtLocation(identifier);
    return ((symbol && resolveAlias(checker, symbol).declarations) || []).filter(isOwn);
  }
  const named = (identifier: ts.Identifier): string[] =>
    declarationsOf(identifier).flatMap((each) => pathsAround(each).slice(-1));

  function readUsers(): Map<string, Set<string>> {
    const users = new Map<string, Set<string>>();
    const link = (used: string, user: string): unknown => remember(users, used, () => new Set()).add(user);
    for (const file of program.getSourceFiles().filter(isOwn)) {
      forEachName(file, (identifier) => {
        const [owner, user = owner] = pathsAround(identifier);
        if (!owner || !user) return;
        for (const used of named(identifier)) link(used, user);
        // To name a type is to use its data, but none of its methods.
        const { type } = identifier.parent as ts.PropertySignature;
        if (
          ts.isPropertySignature(identifier.parent) &&
          type &&
          !ts.isFunctionTypeNode(type) &&
          !ts.isVariableDeclaration(identifier.parent.parent.parent)
        )
          link(user, owner);
      });
    }
    return users;
  }

  let users: Map<string, Set<string>> | undefined;
  function leadingTo(path: string): Map<string, number> {
    users ??= readUsers();
    const steps = new Map([[path, 0]]);
    for (const [used, count] of steps) for (const user of users.get(used) ?? []) remember(steps, user, () => count + 1);
    return steps;
  }
  return { declarationsOf, named, leadingTo };
}

export const lastNameOf = (path: string): string => path.replace(/.*\./, "");

export function findReach({ name, dir, options, tests, fixtures, paths }: ReachRequest): Reach {
  const side = openSide(dir, options, ".mts");
  const imports = Object.keys(tests).map((file) => `/// <reference path=${JSON.stringify(toPosix(file))} />`);
  const program = side.compile({ [side.fileOf("tests")]: imports.join("\n") });
  const { named, leadingTo } = graphOf(program, name);
  const entries = paths.map((path): [string, Reach[string]] => {
    const steps = leadingTo(path);
    const words = new Set(steps.keys().map(lastNameOf));
    const found = new Map<string, number>();
    for (const [file, own] of Object.entries(tests)) {
      forEachName(program.getSourceFile(toPosix(file)) as ts.SourceFile, (identifier) => {
        const test = words.has(identifier.text) ? own.find((each) => contains(each, identifier.getStart())) : undefined;
        const counts = test ? named(identifier).flatMap((each) => steps.get(each) ?? []) : [];
        if (test && counts.length > 0) found.set(test.id, Math.min(found.get(test.id) ?? Infinity, ...counts));
      });
    }
    for (const fixture of fixtures.map((each) => `${toPosix(each)}/`)) {
      const counts: number[] = [];
      for (const file of program
        .getSourceFiles()
        .filter(({ fileName }) => fileName.startsWith(fixture) && !fileName.includes("/_generated/")))
        forEachName(file, (identifier) => {
          if (words.has(identifier.text)) counts.push(...named(identifier).flatMap((each) => steps.get(each) ?? []));
        });
      // Of two that are as near, the one that is named more often.
      const least = Math.min(...counts);
      const distance = throughFixture + least + 1 / (1 + counts.filter((each) => each === least).length);
      for (const [file, own] of counts.length > 0 ? Object.entries(tests) : [])
        for (const { id } of toPosix(file).startsWith(fixture) ? own : []) if (!found.has(id)) found.set(id, distance);
    }
    return [path, [...found]];
  });
  return Object.fromEntries(entries);
}
