// What a type comes to once it is computed, whatever the aliases that it was written with.
import ts from "typescript";
import { propertiesOf, textOf } from "./types.ts";

const maxParts = 300;

/** Classes and interfaces stay names, except the type itself. What lies deeper than `depth` is as the compiler prints it. */
export function fingerprintOf(checker: ts.TypeChecker, whole: ts.Type, depth = 4): string {
  let parts = 0;
  function print(type: ts.Type, left: number): string {
    const inner = (each: ts.Type): string => print(each, left - 1);
    if (left < 0 || parts++ > maxParts) return textOf(checker, type);
    if (type.isUnionOrIntersection())
      return `(${type.types
        .map((each) => print(each, left))
        .sort()
        .join(type.isUnion() ? "|" : "&")})`;
    if (!(type.flags & ts.TypeFlags.Object)) return textOf(checker, type, true);
    const { objectFlags, target } = type as ts.TypeReference;
    const isList = checker.isArrayType(type) || checker.isTupleType(type);
    if (isList || (objectFlags & (ts.ObjectFlags.Reference | ts.ObjectFlags.ClassOrInterface) && type !== whole)) {
      const { elementFlags, readonly } = (target ?? {}) as Partial<ts.TupleType>;
      const args = target ? checker.getTypeArguments(type as ts.TypeReference) : [];
      return `${type.symbol?.name ?? [readonly, elementFlags]}<${args.slice(0, target?.typeParameters?.length).map(inner)}>`;
    }
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()].map((each) =>
      each.typeParameters
        ? checker.signatureToString(each)
        : `(${each.parameters.map((one) => inner(checker.getTypeOfSymbol(one)))})=>${inner(each.getReturnType())}`,
    );
    const members = [...propertiesOf(checker, type).values()].map(
      ({ key, symbol, isOptional, isReadonly }) =>
        `${isReadonly ? "readonly " : ""}${key}${isOptional ? "?" : ""}:${inner(checker.getTypeOfSymbol(symbol))}`,
    );
    const indexes = checker.getIndexInfosOfType(type).map((each) => `[${inner(each.keyType)}]:${inner(each.type)}`);
    return `{${[...signatures, ...members.sort(), ...indexes]}}`;
  }
  return print(whole, depth);
}
