// Types cannot see a type argument that no member uses, unless they name its generic. The compiler's API can.
import type ts from "typescript";
import type { Difference } from "../../../model/report.ts";
import { findDifferences } from "./differences.ts";
import { readShape } from "./read-shape.ts";
import { printShape } from "./shape.ts";
import type { TypeReader } from "./type-reader.ts";

/** Ends the walk of a type that expands for ever. */
const maxPairs = 400;

const idOf = (thing: object): number => (thing as { id: number }).id;

/** Where two types that are otherwise equal give different arguments to one class, interface or alias of an object. */
export function findHiddenDifferences(reader: TypeReader, rootExpected: ts.Type, rootActual: ts.Type): Difference[] {
  const { checker, enums } = reader;
  const { TypeFlags, ObjectFlags, SymbolFlags } = enums;
  const seen = new Set<string>();

  function genericOf(type: ts.Type): { symbol: ts.Symbol; args: readonly ts.Type[] } | undefined {
    const { objectFlags = 0 } = type as ts.ObjectType;
    const symbol = reader.symbolOf(type);
    if (type.flags & TypeFlags.Object && objectFlags & ObjectFlags.Reference) {
      return symbol && { symbol, args: reader.argumentsOf(type as ts.TypeReference) };
    }
    // Different arguments can make one mapped type, as those of Pick do, and so one union or intersection.
    const alias = reader.aliasOf(type);
    const isLiteral = type.flags & TypeFlags.Object && !(objectFlags & ObjectFlags.Mapped);
    return alias && (isLiteral || alias.symbol.name.startsWith("Registered")) ? alias : undefined;
  }

  function partsOf(type: ts.Type, path: string): [path: string, ts.Type][] {
    if (type.flags & TypeFlags.Union) {
      const members = reader
        .membersOf(type)
        .filter((member) => member.flags & (TypeFlags.Object | TypeFlags.Intersection));
      const keyOf = (member: ts.Type): string =>
        members.length > 1 ? `{${printShape(readShape(reader, member)).replace(/<.*/, "")}}` : "";
      const keys = members.map(keyOf);
      return members.flatMap((member, index) =>
        keys.indexOf(keys[index] ?? "") === keys.lastIndexOf(keys[index] ?? "") ? [[path + keys[index], member]] : [],
      );
    }
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return [];
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const isTuple = checker.isTupleType(type);
      return checker
        .getTypeArguments(type as ts.TypeReference)
        .map((item, index) => [`${path}[${isTuple ? index : ""}]`, item]);
    }
    const fields = checker.getPropertiesOfType(type).filter((field) => !(field.flags & SymbolFlags.Method));
    const [signature] = checker.getSignaturesOfType(type, enums.SignatureKind.Call);
    const result = signature && checker.getReturnTypeOfSignature(signature);
    return [
      ...fields.map((field): [string, ts.Type] => [`${path}.${field.name}`, checker.getTypeOfSymbol(field)]),
      ...checker
        .getIndexInfosOfType(type)
        .map((index): [string, ts.Type] => [`${path}[key]`, reader.indexValueOf(index)]),
      ...(result ? [[`${path}()`, result] as [string, ts.Type]] : []),
    ];
  }

  function compare(expected: ts.Type, actual: ts.Type, path: string): Difference[] {
    const pair = `${idOf(expected)} ${idOf(actual)}`;
    if (idOf(expected) === idOf(actual) || seen.has(pair) || seen.size > maxPairs) return [];
    seen.add(pair);
    const [wanted, found] = checker.isArrayType(expected) ? [] : [genericOf(expected), genericOf(actual)];
    if (
      wanted &&
      found &&
      (wanted.symbol === found.symbol || (idOf(wanted.symbol) ?? 0) === (idOf(found.symbol) ?? 1))
    ) {
      return wanted.args.flatMap((arg, index) => {
        const other = found.args[index] ?? arg;
        const inner = `${path}<${wanted.symbol.name}${wanted.args.length > 1 ? ` ${index + 1}` : ""}>`;
        if (idOf(arg) === idOf(other)) return [];
        const visible = findDifferences(readShape(reader, arg), readShape(reader, other), inner);
        // Functions print with the names of their parameters, which make no difference.
        const real = visible.filter((each) => !(each.expected.includes("=>") && each.actual.includes("=>")));
        return real.length > 0 ? real : compare(arg, other, inner);
      });
    }
    const others = new Map(partsOf(actual, path));
    return partsOf(expected, path).flatMap(([inner, part]) => compare(part, others.get(inner) ?? part, inner));
  }

  return compare(rootExpected, rootActual, "");
}
