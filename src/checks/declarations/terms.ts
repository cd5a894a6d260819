// Declarations as trees that leave out what cannot matter: comments, layout, and the names of parameters.
import ts from "typescript";
import { groupsOf } from "../../support/collections.ts";
import { symbolsNamedBy } from "./inferred.ts";
import { resolveAlias } from "./side.ts";

export interface Term {
  kind: string;
  label?: string | undefined;
  flags?: string[];
  parts: Term[];
  /** What a `reference` or a `variable` names. A reference to another package has a label instead. */
  symbol?: ts.Symbol | undefined;
  /** The type parameters that it brings into scope. */
  binds?: (ts.Symbol | undefined)[];
  /** Where an `object`, or a part of a `member`, is written. */
  node?: ts.Node;
}

const leaf = (kind: string, label?: string): Term => ({ kind, label, parts: [] });
const literal = (text: string): Term => leaf("literal", text);
const none = leaf("none");
const telling = ["readonly", "abstract", "protected", "static", "const", "in", "out"];

function flagsOf(node: ts.Node): string[] {
  const modifiers = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
  const { questionToken, initializer, dotDotDotToken } = node as ts.ParameterDeclaration;
  return [
    ...modifiers.map(({ kind }) => ts.tokenToString(kind) ?? "").filter((each) => telling.includes(each)),
    ...(questionToken || (initializer && ts.isParameter(node)) ? ["optional"] : []),
    ...(dotDotDotToken ? ["rest"] : []),
  ].sort();
}

export function isPrivate(node: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(node);
  const isHidden = name !== undefined && ts.isPrivateIdentifier(name);
  return isHidden || Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
}

export function memberName(node: ts.Declaration): string {
  if (ts.isCallSignatureDeclaration(node)) return "()";
  if (ts.isConstructSignatureDeclaration(node) || ts.isConstructorDeclaration(node)) return "constructor";
  if (ts.isIndexSignatureDeclaration(node)) return `[${node.parameters[0]?.type?.getText()}]`;
  const name = ts.getNameOfDeclaration(node);
  const text = name && "text" in name ? name.text : (name?.getText() ?? "");
  return flagsOf(node).includes("static") ? `static ${text}` : text;
}

export interface TermReader {
  /** A `member` with one part for each of the symbol's declarations. */
  ofSymbol(symbol: ts.Symbol): Term;
  ofNode(node: ts.Node): Term;
}

/** `foreignName` names a symbol that is the same on both sides. */
export function createTermReader(
  checker: ts.TypeChecker,
  foreignName: (symbol: ts.Symbol) => string | undefined,
): TermReader {
  const symbolOf = (node: ts.TypeParameterDeclaration): ts.Symbol | undefined => checker.getSymbolAtLocation(node.name);
  const optional = (node: ts.Node | undefined): Term => (node ? read(node) : none);

  function reference(name: ts.Node, args: readonly ts.Node[] = [], flags: string[] = []): Term {
    const found = checker.getSymbolAtLocation(name);
    const symbol = found && resolveAlias(checker, found);
    const [declaration] = symbol?.declarations ?? [];
    const parts = args.map(read);
    if (!symbol || !declaration) return { kind: "reference", label: `missing ${name.getText()}`, flags, parts };
    if (ts.isTypeParameterDeclaration(declaration)) return { kind: "variable", symbol, parts };
    if (ts.isParameter(declaration)) return leaf("argument", `${declaration.parent.parameters.indexOf(declaration)}`);
    const label = foreignName(symbol);
    // A newer compiler or peer spells out arguments that an older one left to their defaults.
    const generics = label === undefined ? [] : ((declaration as ts.InterfaceDeclaration).typeParameters ?? []);
    while (parts.length > 0 && generics[parts.length - 1]?.default?.getText() === args[parts.length - 1]?.getText())
      parts.pop();
    if (label === "Array") return { kind: "array", parts };
    if (label === "ReadonlyArray") return { kind: "array", flags: ["readonly"], parts };
    // `typeof v.string` leads to v.
    if (symbol.flags & (ts.SymbolFlags.ClassMember | ts.SymbolFlags.EnumMember) && ts.isQualifiedName(name))
      return { kind: "property", label: name.right.text, parts: [reference(name.left, args, flags)] };
    return { kind: "reference", flags, parts, ...(label === undefined ? { symbol } : { label }) };
  }

  /** What the compiler infers where source has no annotation, or a constant has only a value. */
  function typeOf(node: ts.Declaration & { type?: ts.TypeNode | undefined }): Term {
    if (node.type) return read(node.type);
    if (ts.isConstructorDeclaration(node)) return none;
    const signature = ts.isFunctionLike(node) ? checker.getSignatureFromDeclaration(node) : undefined;
    const type = signature?.getReturnType() ?? checker.getTypeAtLocation(node);
    const text = checker.typeToString(
      type,
      undefined,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias,
    );
    const parts = symbolsNamedBy(checker, type)
      .filter((symbol) => foreignName(symbol) === undefined)
      .map((symbol) => ({ kind: "reference", symbol, parts: [] }));
    const [only] = parts;
    if (only?.symbol.name === checker.typeToString(type)) return only;
    return only ? { kind: "inferred", label: text, parts } : literal(text);
  }

  function generic(kind: string, node: ts.Node & { typeParameters?: ts.NodeArray<ts.Node> }, parts: Term[]): Term {
    const parameters = (node.typeParameters ?? []) as readonly ts.TypeParameterDeclaration[];
    const generics = { kind: "generics", parts: parameters.map(read) };
    return { kind, flags: flagsOf(node), binds: parameters.map(symbolOf), parts: [generics, ...parts], node };
  }

  function signature(kind: string, node: ts.SignatureDeclaration): Term {
    const parameters = node.parameters.map((each): Term => {
      const flags = [...flagsOf(each), ...(each.name.getText() === "this" ? ["this"] : [])];
      return { kind: "parameter", flags, parts: [typeOf(each)], node: each };
    });
    return generic(kind, node, [{ kind: "parameters", parts: parameters }, typeOf(node)]);
  }

  function memberPart(node: ts.Declaration): Term {
    if (ts.isFunctionLike(node) && !ts.isAccessor(node) && !ts.isIndexSignatureDeclaration(node))
      return signature("method", node);
    const flags = [...flagsOf(node), ...(ts.isAccessor(node) ? [ts.isGetAccessor(node) ? "get" : "set"] : [])];
    const typed = (ts.isSetAccessor(node) && node.parameters[0]) || node;
    return { kind: "field", flags, parts: [typeOf(typed)], node };
  }

  function object(node: ts.Node, all: readonly ts.Declaration[]): Term {
    const visible = all.filter((each) => !isPrivate(each) && !ts.isClassStaticBlockDeclaration(each));
    const parts = groupsOf(visible, memberName).map(
      (group): Term => ({ kind: "member", label: memberName(group[0]), parts: group.map(memberPart) }),
    );
    return { kind: "object", parts, node };
  }

  function withParents(kind: string, node: ts.InterfaceDeclaration | ts.ClassDeclaration): Term {
    const parents = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types ?? [];
    const body = { kind: "extension", parts: [...parents.map(read), object(node, node.members)] };
    const hidden = (node.members as readonly ts.Declaration[]).filter(isPrivate);
    const whole = generic(kind, node, [body]);
    const secrets = hidden.map((each) => (ts.isConstructorDeclaration(each) ? "private constructor" : "nominal"));
    return { ...whole, flags: [...(whole.flags ?? []), ...new Set(secrets.sort())] };
  }

  function declaration(node: ts.Declaration): Term[] {
    if (ts.isInterfaceDeclaration(node)) return [withParents("interface", node)];
    if (ts.isClassDeclaration(node)) return [withParents("class", node)];
    if (ts.isTypeAliasDeclaration(node)) return [generic("alias", node, [read(node.type)])];
    if (ts.isFunctionDeclaration(node)) return [signature("method", node)];
    if (ts.isEnumDeclaration(node)) {
      const members = node.members.map((each) => literal(`${memberName(each)} = ${checker.getConstantValue(each)}`));
      return [generic("enum", node, [{ kind: "union", parts: members }])];
    }
    // What a namespace holds is exported under names of its own.
    if (ts.isModuleDeclaration(node) || ts.isSourceFile(node)) return [];
    const type = typeOf(ts.isExportAssignment(node) ? (node.expression as never) : node);
    // Every release changes it, and nobody's code depends on its type.
    const isVersion = /version/i.test(memberName(node)) && /^"v?\d+\.\d+\.\d+[^"]*"$/.test(type.label ?? "");
    const term = generic("constant", node, [isVersion ? literal("a version") : type]);
    // Nobody can assign to what a module exports.
    const isAssignable =
      ts.isVariableDeclaration(node) &&
      ts.isModuleBlock(node.parent.parent.parent) &&
      !(ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const);
    return [isAssignable ? { ...term, flags: ["assignable"] } : term];
  }

  function inferredIn(node: ts.Node): (ts.Symbol | undefined)[] {
    const found = ts.isInferTypeNode(node) ? [symbolOf(node.typeParameter)] : [];
    node.forEachChild((child) => void found.push(...inferredIn(child)));
    return found;
  }

  function read(node: ts.Node): Term {
    if (ts.isParenthesizedTypeNode(node)) return read(node.type);
    if (ts.isTypeReferenceNode(node)) return reference(node.typeName, node.typeArguments);
    if (ts.isExpressionWithTypeArguments(node)) return reference(node.expression, node.typeArguments);
    if (ts.isTypeQueryNode(node)) return reference(node.exprName, node.typeArguments, ["typeof"]);
    if (ts.isImportTypeNode(node))
      return reference(node.qualifier ?? node, node.typeArguments, node.isTypeOf ? ["typeof"] : []);
    if (ts.isTypeLiteralNode(node)) return object(node, node.members);
    if (ts.isFunctionTypeNode(node)) return signature("function", node);
    if (ts.isConstructorTypeNode(node)) return signature("constructor", node);
    if (ts.isUnionTypeNode(node)) return { kind: "union", parts: node.types.map(read) };
    if (ts.isIntersectionTypeNode(node)) return { kind: "intersection", parts: node.types.map(read) };
    if (ts.isArrayTypeNode(node)) return { kind: "array", parts: [read(node.elementType)] };
    if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
      return { ...read(node.type), flags: ["readonly"] };
    if (ts.isTupleTypeNode(node)) return { kind: "tuple", parts: node.elements.map(element) };
    if (ts.isLiteralTypeNode(node))
      return literal(ts.isStringLiteralLike(node.literal) ? JSON.stringify(node.literal.text) : node.getText());
    if (ts.isTypeParameterDeclaration(node))
      return { kind: "generic", flags: flagsOf(node), parts: [node.constraint, node.default].map(optional), node };
    if (ts.isTypePredicateNode(node)) {
      const subject = ts.isIdentifier(node.parameterName) ? reference(node.parameterName) : leaf("this");
      return { kind: node.assertsModifier ? "assertion" : "guard", parts: [subject, optional(node.type)] };
    }
    if (ts.isInferTypeNode(node))
      return { kind: "infer", parts: [reference(node.typeParameter.name), optional(node.typeParameter.constraint)] };

    const parts: Term[] = [];
    node.forEachChild((child) => void parts.push(read(child)));
    const label = ts.isTypeOperatorNode(node) ? ts.tokenToString(node.operator) : (node as ts.LiteralLikeNode).text;
    const term = { kind: ts.tokenToString(node.kind) ?? ts.SyntaxKind[node.kind], label, parts };
    // Over a bare type parameter these two distribute, and over the argument written in its place they do not.
    const flagsOver = (subject: Term | undefined): string[] => (subject?.kind === "variable" ? ["distributes"] : []);
    if (ts.isConditionalTypeNode(node))
      return { ...term, binds: inferredIn(node.extendsType), flags: flagsOver(parts[0]) };
    if (!ts.isMappedTypeNode(node)) return term;
    const keys = optional(node.typeParameter.constraint);
    return { ...term, binds: [symbolOf(node.typeParameter)], flags: flagsOver(keys.parts[0] ?? keys) };
  }

  function element(node: ts.TypeNode): Term {
    const isWrapped = ts.isNamedTupleMember(node) || ts.isOptionalTypeNode(node) || ts.isRestTypeNode(node);
    const flags = ts.isOptionalTypeNode(node) ? ["optional"] : ts.isRestTypeNode(node) ? ["rest"] : flagsOf(node);
    return { kind: "element", flags, parts: [read(isWrapped ? node.type : node)] };
  }

  return {
    ofNode: read,
    ofSymbol: (symbol) => ({ kind: "member", parts: (symbol.declarations ?? []).flatMap(declaration) }),
  };
}
