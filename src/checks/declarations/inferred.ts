// Where a type is inferred, no syntax says which declarations it leads to.
import ts from "typescript";

const isNamed = ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.Enum;
const maxTypes = 2_000;

/** The named types in a type, without those that they name in turn. */
export function symbolsNamedBy(checker: ts.TypeChecker, whole: ts.Type): ts.Symbol[] {
  const [types, found] = [new Set([whole]), new Set<ts.Symbol>()];
  const typesOf = (symbols: readonly ts.Symbol[]): ts.Type[] => symbols.map((each) => checker.getTypeOfSymbol(each));
  function partsOf(type: ts.Type): readonly ts.Type[] {
    const named = type.aliasSymbol ?? (type.symbol?.flags & isNamed ? type.symbol : undefined);
    if (named && !(type.flags & ts.TypeFlags.TypeParameter)) found.add(named);
    if (type.aliasSymbol) return type.aliasTypeArguments ?? [];
    if (type.isUnionOrIntersection()) return type.types;
    if (!(type.flags & ts.TypeFlags.Object)) return [];
    if ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference)
      return checker.getTypeArguments(type as ts.TypeReference);
    if (named) return [];
    return [
      ...typesOf(type.getProperties()),
      ...checker.getIndexInfosOfType(type).map((each) => each.type),
      ...[...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap((each) => [
        ...typesOf(each.parameters),
        each.getReturnType(),
      ]),
    ];
  }
  for (const type of types) if (types.size < maxTypes) for (const part of partsOf(type)) types.add(part);
  return [...found];
}
