// Edits to conditional, mapped and template types. Each changes what some argument gives.
import ts from "typescript";
import { insert, type Kind, replace, type Splice } from "./splice.ts";

const another = (node: ts.Node): Splice => replace(node, node.getText() === "never" ? "symbol" : "never");
const orNull = (node: ts.TypeNode): Splice[] | false =>
  !/^(any|unknown|null)$/.test(node.getText()) && [replace(node, `(${node.getText()}) | null`)];

/** One that is at once indexed by its keys has no members of its own. */
const isMapped = (node: ts.Node): node is ts.MappedTypeNode & { type: ts.TypeNode } =>
  ts.isMappedTypeNode(node) && node.type !== undefined && !ts.isIndexedAccessTypeNode(node.parent);

export const changeFirstBranch: Kind = (node) =>
  ts.isConditionalTypeNode(node) && ts.isTypeAliasDeclaration(node.parent) && [another(node.trueType)];

export const computedKinds: Record<string, Kind> = {
  "computed: the first branch changes": changeFirstBranch,
  "computed: an inner branch may be null": (node) =>
    ts.isConditionalTypeNode(node) && ts.isConditionalTypeNode(node.parent) && orNull(node.trueType),
  "computed: the last branch changes": (node) =>
    ts.isConditionalTypeNode(node) && !ts.isConditionalTypeNode(node.falseType) && [another(node.falseType)],
  "computed: a condition asks for more": (node) =>
    ts.isConditionalTypeNode(node) && [replace(node.extendsType, `(${node.extendsType.getText()}) & { added: true }`)],
  "computed: a mapped member becomes optional": (node) =>
    isMapped(node) && !node.questionToken && [insert(node.getSourceFile().text.lastIndexOf(":", node.type.pos), "?")],
  "computed: a mapped member may be null": (node) => isMapped(node) && orNull(node.type),
  "computed: a template has other text": (node) => ts.isTemplateLiteralTypeNode(node) && [insert(node.end - 1, "!")],
};
