// Single edits to declarations, of kinds that break some user's code and of kinds that break none.
import ts from "typescript";
import { changeFirstBranch, computedKinds } from "./computed-kinds.ts";
import { type Context, insert, type Kind, replace, type Splice } from "./splice.ts";

const isNamed = (node: ts.Node): node is ts.NamedDeclaration & { name: ts.Identifier } =>
  ts.isIdentifier(Object(node).name ?? node.getSourceFile());
const isField = (node: ts.Node): node is ts.PropertySignature => ts.isPropertySignature(node) && isNamed(node);
const isMethod = (node: ts.Node): node is ts.MethodSignature =>
  ts.isMethodSignature(node) || ts.isMethodDeclaration(node);
const isMember = (node: ts.Node): node is ts.PropertySignature =>
  isNamed(node) && (isField(node) || isMethod(node) || ts.isPropertyDeclaration(node));
const isPrimitive = (node: ts.Node | undefined): node is ts.Node =>
  /^(string|number|boolean)$/.test(node?.getText() ?? "");
const takesAll = (node: ts.Node): boolean => /^(any|unknown)$/.test(node.getText());

/** The declaration whose own member this is. */
const ownerOf = ({ parent }: ts.Node): ts.Node => (ts.isTypeLiteralNode(parent) ? parent.parent : parent);
const isOwnMember = (node: ts.Node): boolean =>
  isMember(node) && isNamed(ownerOf(node)) && !ts.isParameter(ownerOf(node)) && !isMember(ownerOf(node));
const isWritable = (node: ts.Node, { isExported }: Context): boolean =>
  isExported(node) && (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node));

function siblingsOf(node: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  node.parent.forEachChild(
    (each) =>
      void (
        each.kind === node.kind &&
        Object(each).name?.getText() === Object(node).name?.getText() &&
        found.push(each)
      ),
  );
  return found;
}

/** A function that users call, and that has one signature. A hidden interface may be one that they only implement. */
function callable(node: ts.Node, { isExported }: Context): ts.SignatureDeclaration | undefined {
  if (isMember(node) && ts.isInterfaceDeclaration(node.parent) && !isExported(node.parent)) return undefined;
  if (
    (ts.isFunctionDeclaration(node) ? isExported(node) : isMethod(node) && isOwnMember(node)) &&
    siblingsOf(node).length === 1
  )
    return node as ts.SignatureDeclaration;
  return isField(node) && isOwnMember(node) && node.type && ts.isFunctionTypeNode(node.type) ? node.type : undefined;
}

function addParameter({ parameters }: ts.SignatureDeclaration, text: string): Splice[] | false {
  const isOpen = !parameters.some((each) => each.dotDotDotToken || (each.questionToken && !text.includes("?")));
  return isOpen && [insert(parameters.end, `${parameters.length > 0 ? ", " : ""}${text}`)];
}

const bodyOf = (node: ts.Node): ts.InterfaceDeclaration | ts.TypeLiteralNode | undefined =>
  ts.isInterfaceDeclaration(node)
    ? node
    : ts.isTypeAliasDeclaration(node) && ts.isTypeLiteralNode(node.type)
      ? node.type
      : undefined;

function addMember(text: string): Kind {
  return (node, context) => {
    const body = isWritable(node, context) ? bodyOf(node) : undefined;
    return body && !body.members.some(ts.isIndexSignatureDeclaration) && [insert(body.members.pos, `\n${text};`)];
  };
}

function onCallable(edit: (signature: ts.SignatureDeclaration) => Splice[] | false | undefined): Kind {
  return (node, context) => {
    const signature = callable(node, context);
    return signature && edit(signature);
  };
}

function onTypeParameter(edit: (node: ts.TypeParameterDeclaration) => Splice[] | false | undefined): Kind {
  return (node, context) => {
    const owner = node.parent && (ts.isFunctionTypeNode(node.parent) ? node.parent.parent : node.parent);
    return ts.isTypeParameterDeclaration(node) && (context.isExported(owner) || callable(owner, context)) && edit(node);
  };
}

export const breakingKinds: Record<string, Kind> = {
  "an export is removed": (node) => {
    const elements =
      ts.isExportSpecifier(node) && /\/index\.d\.ts$/.test(node.getSourceFile().fileName)
        ? node.parent.elements
        : undefined;
    return (
      elements && [
        replace(node.parent, `{ ${elements.filter((each) => each !== node).map((each) => each.getText())} }`),
      ]
    );
  },
  "a function is renamed": (node, context) =>
    ts.isFunctionDeclaration(node) &&
    isNamed(node) &&
    callable(node, context) && [replace(node.name, `${node.name.text}V2`)],
  "a member is removed": (node) => isOwnMember(node) && siblingsOf(node).length === 1 && [replace(node, "")],
  "a nested field is renamed": (node) =>
    isField(node) && !isOwnMember(node) && [replace(node.name, `${node.name.getText()}V2`)],
  "a new required member": addMember("added: string"),
  "an optional field becomes required": (node, context) =>
    isField(node) &&
    node.questionToken &&
    (isWritable(ownerOf(node), context) ||
      (ts.isParameter(ownerOf(node)) && callable(ownerOf(node).parent, context))) && [replace(node.questionToken, "")],
  "a required field becomes optional": (node, context) =>
    isField(node) && !node.questionToken && isWritable(ownerOf(node), context) && [insert(node.name.end, "?")],
  "a field becomes readonly": (node, context) =>
    isField(node) && !node.modifiers && isWritable(ownerOf(node), context) && [insert(node.getStart(), "readonly ")],
  "a field has another type": (node) => isField(node) && isPrimitive(node.type) && [replace(node.type, "bigint")],
  "an optional field gains undefined": (node, context) =>
    isField(node) &&
    node.questionToken &&
    isPrimitive(node.type) &&
    isWritable(ownerOf(node), context) && [insert(node.type.end, " | undefined")],
  "a new required argument": onCallable((signature) => addParameter(signature, "added: string")),
  "the last argument is removed": onCallable(({ parameters }) => {
    const last = parameters.at(-1);
    return last && [{ start: parameters.at(-2)?.end ?? last.getStart(), end: parameters.end, text: "" }];
  }),
  "an optional argument becomes required": onCallable(({ parameters }) => {
    const token = parameters.find((each) => each.questionToken)?.questionToken;
    return token && [replace(token, "")];
  }),
  "an argument accepts less": onCallable(({ parameters }) => {
    const type = parameters.findLast((each) => !each.dotDotDotToken)?.type;
    return type && [replace(type, `(${takesAll(type) ? "unknown" : type.getText()}) & { checked: true }`)];
  }),
  "a result may be null": onCallable(
    ({ type }) =>
      type &&
      !takesAll(type) &&
      !/^void$|\bnull\b|\bis\b|asserts/.test(type.getText()) && [replace(type, `(${type.getText()}) | null`)],
  ),
  "a result is no longer a promise": onCallable(
    ({ type }) =>
      type?.getText().startsWith("Promise<") &&
      !/^Promise<any>$/.test(type.getText()) && [replace(type, type.getText().slice(8, -1))],
  ),
  "a union loses a member": (node) =>
    ts.isUnionTypeNode(node) &&
    ts.isTypeAliasDeclaration(node.parent) && [
      replace(
        node,
        node.types
          .slice(1)
          .map((each) => each.getText())
          .join(" | "),
      ),
    ],
  "a union gains a member": (node, context) =>
    ts.isUnionTypeNode(node) && isWritable(node.parent, context) && [insert(node.end, " | symbol")],
  "a constraint is tighter": onTypeParameter(({ constraint, name }) => [
    constraint
      ? replace(constraint, `(${takesAll(constraint) ? "unknown" : constraint.getText()}) & { checked: true }`)
      : insert(name.end, " extends { checked: true }"),
  ]),
  "a default type argument is removed": (node, context) =>
    ts.isTypeParameterDeclaration(node) &&
    node.default &&
    isWritable(node.parent, context) && [{ start: (node.constraint ?? node.name).end, end: node.end, text: "" }],
  "a new required type parameter": (node, context) => {
    const parameters = isWritable(node, context) ? (node as ts.InterfaceDeclaration).typeParameters : undefined;
    return parameters && !parameters.some((each) => each.default) && [insert(parameters.end, ", Added")];
  },
  "a method becomes a property, which changes its variance": (node, context) =>
    ts.isMethodSignature(node) &&
    node.type &&
    node.parameters.length > 0 &&
    callable(node, context) && [
      insert((node.questionToken ?? node.name).end, ": "),
      { start: node.type.pos - 1, end: node.type.pos, text: " =>" },
    ],
  "another overload wins": onCallable((signature) => {
    const { name } = signature;
    const prefix = ts.isFunctionDeclaration(signature) ? "export declare function " : "";
    const isPlain =
      name && (prefix ? /^export declare/.test(signature.getText()) : signature.getStart() === name.getStart());
    return (
      isPlain &&
      signature.type?.getText() !== "void" && [
        insert(signature.getStart(), `${prefix}${name.getText()}(...args: any[]): unknown;\n`),
      ]
    );
  }),
  "an overload is removed": (node) =>
    (ts.isFunctionDeclaration(node) || isMethod(node)) && siblingsOf(node).length > 1 && [replace(node, "")],
  "a branch of a conditional type changes": changeFirstBranch,
  ...computedKinds,
  "a class cannot be constructed": (node, context) =>
    ts.isConstructorDeclaration(node) && context.isExported(node.parent) && [insert(node.getStart(), "private ")],
};

const isTopLevel = (node: ts.Node): boolean => node.parent !== undefined && ts.isSourceFile(node.parent);

function usesOf(name: ts.Node, scope: ts.Node, checker: ts.TypeChecker): ts.Node[] {
  const [symbol, found] = [checker.getSymbolAtLocation(name), [] as ts.Node[]];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && node.text === name.getText() && checker.getSymbolAtLocation(node) === symbol)
      found.push(node);
    node.forEachChild(visit);
  };
  visit(scope);
  return found;
}

export const harmlessKinds: Record<string, Kind> = {
  "a comment": (node) => isMember(node) && [insert(node.getStart(), "/** Reworded. */\n")],
  "members in another order": (node) => {
    const members = bodyOf(node)?.members;
    const [first, last] = [members?.[0], members?.at(-1)];
    return (
      first &&
      last &&
      first !== last &&
      [first, last].every((each) => siblingsOf(each).length === 1) && [
        replace(first, last.getText()),
        replace(last, first.getText()),
      ]
    );
  },
  "a union in another order": (node) =>
    ts.isUnionTypeNode(node) && [
      replace(
        node,
        node.types
          .map((each) => each.getText())
          .reverse()
          .join(" | "),
      ),
    ],
  "a type parameter is renamed": (node, { checker }) =>
    ts.isTypeParameterDeclaration(node) &&
    !ts.isInferTypeNode(node.parent) &&
    usesOf(node.name, node.parent, checker).map((each) => replace(each, "Renamed")),
  "an argument is renamed": (node, { checker }) =>
    ts.isParameter(node) &&
    isNamed(node) &&
    node.name.text !== "this" &&
    usesOf(node.name, node.parent, checker).map((each) => replace(each, "renamed")),
  "an alias is inlined": (node, { checker }) => {
    const [alias] = (ts.isTypeReferenceNode(node) && checker.getSymbolAtLocation(node.typeName)?.declarations) || [];
    const isPlain =
      alias &&
      ts.isTypeAliasDeclaration(alias) &&
      !alias.typeParameters &&
      alias.getSourceFile() === node.getSourceFile();
    return isPlain && !ts.findAncestor(node, (each) => each === alias) && [replace(node, `(${alias.type.getText()})`)];
  },
  "a type is given a name": (node) =>
    (isField(node) || ts.isParameter(node)) &&
    isPrimitive(node.type) &&
    !ts.isIndexSignatureDeclaration(node.parent) && [
      replace(node.type, "Extracted"),
      insert(node.getSourceFile().end, `\ntype Extracted = ${node.type.getText()};\nexport {};\n`),
    ],
  "a hidden type is renamed": (node, { checker }) =>
    isTopLevel(node) &&
    (ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node)) &&
    !node.modifiers &&
    usesOf(node.name, node.parent, checker).map((each) => replace(each, "Renamed")),
  "a member moves to a parent": (node) => {
    const { parent } = node;
    if (!isMember(node) || !ts.isInterfaceDeclaration(parent) || siblingsOf(node).length > 1 || parent.heritageClauses)
      return false;
    const list = (each: (parameter: ts.TypeParameterDeclaration) => string): string =>
      parent.typeParameters ? `<${parent.typeParameters.map(each)}>` : "";
    return [
      insert(parent.members.pos - 1, ` extends Parent${list(({ name }) => name.text)} `),
      replace(node, ""),
      insert(parent.end, `\ninterface Parent${list((each) => each.getText())} { ${node.getText()} }\nexport {};\n`),
    ];
  },
  "T[] becomes Array<T>": (node) =>
    ts.isArrayTypeNode(node) &&
    !ts.isTypeOperatorNode(node.parent) && [replace(node, `Array<${node.elementType.getText()}>`)],
  "a new export": (node, context) =>
    isTopLevel(node) && context.isExported(node) && [insert(node.end, "\nexport declare function added(): void;\n")],
  "a new optional member": addMember("added?: string"),
  "a new optional argument": onCallable((signature) => addParameter(signature, "added?: string")),
  "a class gains a method": (node) => ts.isClassDeclaration(node) && [insert(node.members.pos, "\nadded(): void;")],
};
