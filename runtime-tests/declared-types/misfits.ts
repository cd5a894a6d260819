// Holds a value against the type that the compiler gives its expression. Nobody writes that type down, so nobody can copy a mistake.
import ts from "@tsd/typescript";
import { expect } from "vitest";

const { TypeFlags, SymbolFlags, ModifierFlags } = ts;
const primitives = [
  [TypeFlags.StringLike, "string"],
  [TypeFlags.NumberLike, "number"],
  [TypeFlags.BigIntLike, "bigint"],
  [TypeFlags.BooleanLike, "boolean"],
  [TypeFlags.ESSymbolLike, "symbol"],
  [TypeFlags.VoidLike, "undefined"],
] as const;
/** These stand for their instances, whose members belong to the host. */
const builtIns = ["Date", "ArrayBuffer", "Promise", "Blob", "Map", "Set", "Error", "Response"];

let program: ts.Program | undefined;

function declaredTypeOf(label: string): [ts.TypeChecker, ts.Type] {
  const file = String(expect.getState().testPath);
  const options = { strict: true, types: [], target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Preserve };
  program ??= ts.createProgram([file], options);
  const find = (node: ts.Node): ts.Expression | undefined =>
    ts.isCallExpression(node) &&
    node.arguments[0]?.getText() === JSON.stringify(label) &&
    node.expression.getText() === "misfits"
      ? node.arguments[1]
      : node.forEachChild(find);
  const checker = program.getTypeChecker();
  const expression = find(program.getSourceFile(file) as ts.Node);
  if (!expression) throw new Error(`No call of misfits has the label "${label}".`);
  return [checker, checker.getTypeAtLocation(expression)];
}

/** Each place in `value` that its declared type does not admit. The label must be a literal, and unique in its file. */
export function misfits(label: string, value: unknown): string[] {
  const [checker, declared] = declaredTypeOf(label);
  const open: unknown[] = [];

  function inObject(type: ts.Type, own: any, path: string): string[] {
    const fields = checker.getPropertiesOfType(type).filter(({ name, flags, valueDeclaration }) => {
      const modifiers = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
      const isHidden = modifiers & ModifierFlags.NonPublicAccessibilityModifier || /^(__[@#]|#)/.test(name);
      return !isHidden && !(flags & SymbolFlags.Prototype);
    });
    const indexed = type.getStringIndexType();
    return [
      ...fields.flatMap((field) => within(checker.getTypeOfSymbol(field), own[field.name], `${path}.${field.name}`)),
      ...Object.keys(indexed ? own : {})
        .filter((name) => !type.getProperty(name))
        .flatMap((name) => within(indexed as ts.Type, own[name], `${path}.${name}`)),
    ];
  }

  function within(type: ts.Type, own: any, path: string): string[] {
    const unless = (fits: boolean): string[] =>
      fits ? [] : [`${path} is ${own === null ? "null" : typeof own}, not ${checker.typeToString(type)}`];
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown) || open.includes(own)) return [];
    if (type.isUnion()) {
      const members = type.types.map((member) => within(member, own, path));
      const nearest = members.find((found) => !found[0]?.startsWith(`${path} is`));
      return members.some((found) => found.length === 0) ? [] : (nearest ?? unless(false));
    }
    if (type.flags & (TypeFlags.Null | TypeFlags.Never)) return unless(own === null && !(type.flags & TypeFlags.Never));
    if (type.isStringLiteral() || type.isNumberLiteral()) return unless(own === type.value);
    if (type.flags & TypeFlags.BooleanLiteral) return unless(own === (checker.typeToString(type) === "true"));
    // A brand exists only for the compiler.
    const parts = type.isIntersection() ? type.types : [type];
    const [, primitive] = primitives.find(([flag]) => parts.some(({ flags }) => flags & flag)) ?? [];
    if (primitive) return unless(typeof own === primitive);
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0)
      return unless(typeof own === "function");
    if (Object(own) !== own) return unless(false);
    const name = type.getSymbol()?.name ?? "";
    if (builtIns.includes(name)) return unless(Object.prototype.toString.call(own) === `[object ${name}]`);
    if (checker.isArrayType(type) && !Array.isArray(own)) return unless(false);
    open.push(own);
    const items = () => checker.getTypeArguments(type as ts.TypeReference);
    const found = checker.isTupleType(type)
      ? items().flatMap((item, index) => within(item, own[index], `${path}[${index}]`))
      : checker.isArrayType(type)
        ? own.flatMap((item: unknown) => within(items()[0] as ts.Type, item, `${path}[]`))
        : inObject(type, own, path);
    open.pop();
    return found;
  }

  return declared.flags & TypeFlags.Any ? [`${label} has no declared type`] : within(declared, value, label);
}
