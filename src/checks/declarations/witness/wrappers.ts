// Generic code of the user's own. Its type parameter is no type yet, so two ways to compute one thing stay apart.
import ts from "typescript";
import { applyEdits, type Edit } from "../../../engine/source-edits.ts";
import type { Change } from "../changes.ts";
import { resolveAlias } from "../side.ts";
import { block, type Candidate } from "./search.ts";
import { typeParametersOf } from "./types.ts";
import type { Vocabulary } from "./vocabulary.ts";
import { createWriter, type Writer } from "./writer.ts";

/** As the base has it, in names that users can import. Undefined if they cannot write it. */
function respelled(whole: ts.Node, { checkers, importable }: Vocabulary, writer: Writer): string | undefined {
  const edits: Edit[] = [];
  function isWritable(node: ts.Node): boolean {
    if (!ts.isTypeReferenceNode(node)) return !node.forEachChild((child) => !isWritable(child));
    const found = checkers.base.getSymbolAtLocation(node.typeName);
    const symbol = found && resolveAlias(checkers.base, found);
    const exported = symbol && importable.get(symbol);
    const isLocal = symbol?.declarations?.some(
      (each) => ts.isTypeParameterDeclaration(each) || !ts.isExternalModule(each.getSourceFile()),
    );
    const own =
      !exported && !isLocal && !node.typeArguments ? writer.type(checkers.base.getTypeFromTypeNode(node)) : undefined;
    const replacement = exported ? writer.name(exported) : own;
    if (replacement)
      edits.push({ start: node.getStart() - whole.getStart(), end: node.typeName.end - whole.getStart(), replacement });
    return Boolean(replacement ?? isLocal) && (node.typeArguments ?? []).every(isWritable);
  }
  return isWritable(whole) ? applyEdits(whole.getText(), edits) : undefined;
}

/** Nobody copies a whole computation. */
const isComputation = (node: ts.Node): boolean =>
  ts.isConditionalTypeNode(node) || ts.isMappedTypeNode(node) || Boolean(node.forEachChild(isComputation));

/** A function that hands its own type parameters on, and states the result as the base did. */
export function wrapperCandidates(vocabulary: Vocabulary, { owner, member, nodes }: Change): Candidate[] {
  const exported = owner && vocabulary.exports.find(({ symbol }) => symbol === owner.base);
  if (!exported || (member && typeParametersOf(vocabulary.checkers.base, exported.symbol).length > 0)) return [];
  return nodes.base.flatMap((node): Candidate[] => {
    if (!(ts.isTypeAliasDeclaration(node) || ts.isFunctionLike(node)) || !node.typeParameters || !node.type) return [];
    const writer = createWriter(vocabulary);
    const write = (each: ts.Node): string | undefined => respelled(each, vocabulary, writer);
    const [name, result, generics] = [writer.name(exported), write(node.type), node.typeParameters.map(write)];
    if (!name || !result || generics.includes(undefined) || isComputation(node.type)) return [];
    const given = `<${node.typeParameters.map((each) => each.name.text).join(", ")}>`;
    const parameters = ts.isFunctionLike(node) ? node.parameters : [];
    const names = parameters.map(
      ({ dotDotDotToken, name }, at) =>
        (dotDotDotToken ? "..." : "") + (ts.isIdentifier(name) ? name.text : `options${at}`),
    );
    const annotated = parameters.map(
      ({ type, questionToken }, at) => `${names[at]}${questionToken ? "?" : ""}: ${(type && write(type)) ?? "any"}`,
    );
    const callee = member ? `${writer.declare("own", name)}.${member}` : name;
    const [list, value] = ts.isFunctionLike(node)
      ? [annotated.join(", "), `${callee}${given}(${names.join(", ")})`]
      : [`value: ${name}${given}`, "value"];
    const code = writer.file(
      `export function mine<${generics.join(", ")}>(${list}): ${result} ${block(`return ${value};`)}`,
    );
    return [{ code, hits: "reads", unusual: "generic wrapper", cost: code.length }];
  });
}
