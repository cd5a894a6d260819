import type ts from "typescript";
import { type Field, leaf, printShape, type Shape, unionOf } from "./shape.ts";
import type { TypeReader } from "./type-reader.ts";

/** Past these, a type is shown by name. They end the walk of a type that expands for ever. */
const maxDepth = 60;
const maxObjects = 20_000;

const noTruncation = 1;
const elementFlags = { optional: 2, rest: 4 };

export function readShape(reader: TypeReader, root: ts.Type, widensLiterals = false): Shape {
  const { checker, enums } = reader;
  const { TypeFlags, ObjectFlags, SymbolFlags, SignatureKind } = enums;
  const idOf = (type: ts.Type): number => (type as unknown as { id: number }).id;
  const byName = (type: ts.Type): Shape => leaf(checker.typeToString(type, undefined, noTruncation));
  const isCallable = (type: ts.Type): boolean =>
    Boolean(type.flags & TypeFlags.Object) && checker.getSignaturesOfType(type, SignatureKind.Call).length > 0;
  const isPrimitive = (type: ts.Type): boolean => !(type.flags & (TypeFlags.Object | TypeFlags.NonPrimitive));
  const literalFlags = {
    string: TypeFlags.StringLiteral,
    number: TypeFlags.NumberLiteral,
    boolean: TypeFlags.BooleanLiteral,
  };
  const ancestors: number[] = [];
  const finished = new Map<number, Shape>();
  let objects = 0;
  let cuts = 0;

  function read(type: ts.Type): Shape {
    const known = finished.get(idOf(type));
    if (known) return known;
    if (ancestors.includes(idOf(type)) || ancestors.length > maxDepth || objects > maxObjects) {
      cuts++;
      return byName(type);
    }
    const cutsBefore = cuts;
    ancestors.push(idOf(type));
    const shape = readByKind(type);
    ancestors.pop();
    // A shape that was cut short depends on where it was met.
    if (cuts === cutsBefore) finished.set(idOf(type), shape);
    return shape;
  }

  function readByKind(type: ts.Type): Shape {
    const primitive = widensLiterals && Object.entries(literalFlags).find(([, flag]) => type.flags & flag)?.[0];
    if (primitive) return leaf(primitive);
    // A name that cannot be found prints as written, and behaves as any.
    if (type.flags & TypeFlags.Any) return leaf("any");
    if (type.flags & TypeFlags.Union) return unionOf(reader.membersOf(type).map(read));
    if (type.flags & TypeFlags.Intersection) return readIntersection(type);
    return type.flags & TypeFlags.Object ? readObject(type) : byName(type);
  }

  /** The compiler adds an `undefined` of its own to an optional field. Only one that was written is shown. */
  function readOptional(type: ts.Type): Shape {
    const members = type.flags & TypeFlags.Union ? reader.membersOf(type) : [type];
    const isAdded = (member: ts.Type): boolean =>
      Boolean(member.flags & TypeFlags.Undefined) &&
      !(reader.exactOptionals && idOf(member) === idOf(checker.getUndefinedType()));
    return unionOf(members.filter((member) => !isAdded(member)).map(read));
  }

  function readIntersection(type: ts.Type): Shape {
    const members = reader.membersOf(type);
    if (!members.some((member) => isPrimitive(member) || isCallable(member) || checker.isArrayType(member))) {
      return readFields(type);
    }
    const text = members.map((member) => printShape(read(member))).sort();
    const table = /^string & \{ __tableName: (.+) \}$/.exec(text.join(" & "))?.[1];
    return leaf(table ? `Id<${table}>` : text.join(" & "));
  }

  function readObject(type: ts.Type): Shape {
    const reference = type as ts.TypeReference;
    const name = reader.symbolOf(type)?.name ?? "";
    if (checker.isArrayType(type)) {
      const [element = type] = checker.getTypeArguments(reference);
      return { kind: "array", element: read(element), readonly: name === "ReadonlyArray" };
    }
    if (checker.isTupleType(type)) return readTuple(reference);
    if (isCallable(type)) return byName(type);
    // A class or interface with methods, such as Promise or a validator, is known by its name.
    const isDeclared = reference.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference);
    const hasBehaviour = (): boolean =>
      Boolean((reader.symbolOf(type)?.flags ?? 0) & SymbolFlags.Class) ||
      checker.getPropertiesOfType(type).some((property) => property.flags & SymbolFlags.Method);
    if (!isDeclared || !hasBehaviour()) return readFields(type);
    const args = reference.objectFlags & ObjectFlags.Reference ? reader.argumentsOf(reference) : [];
    return args.length === 0 ? leaf(name) : { kind: "generic", name, args: args.map(read) };
  }

  function readTuple(type: ts.TypeReference): Shape {
    const target = targetOf(type) as ts.TupleType;
    const types = checker.getTypeArguments(type);
    const elements = target.elementFlags.map((flags, index): Field => {
      const optional = Boolean(flags & elementFlags.optional);
      const element = types[index] ?? type;
      const name = flags & elementFlags.rest ? "..." : String(index);
      return { name, optional, readonly: false, type: optional ? readOptional(element) : read(element) };
    });
    return { kind: "tuple", elements, readonly: Boolean(target.readonly) };
  }

  function readFields(type: ts.Type): Shape {
    objects++;
    const named = checker.getPropertiesOfType(type).map((symbol): Field => {
      const optional = Boolean(symbol.flags & SymbolFlags.Optional);
      const value = checker.getTypeOfSymbol(symbol);
      const readonly = reader.isReadonly(symbol);
      return { name: keyText(symbol.name), optional, readonly, type: optional ? readOptional(value) : read(value) };
    });
    const indexed = checker.getIndexInfosOfType(type).map((index): Field => {
      const name = `[key: ${printShape(read(index.keyType))}]`;
      return { name, optional: false, readonly: Boolean(index.isReadonly), type: read(reader.indexValueOf(index)) };
    });
    return { kind: "object", fields: [...named, ...indexed].sort((a, b) => (a.name < b.name ? -1 : 1)) };
  }

  return read(root);
}

function targetOf(type: ts.TypeReference): ts.GenericType {
  return (type as { getTarget?(): ts.GenericType }).getTarget?.() ?? type.target;
}

function keyText(name: string): string {
  // A symbol key carries a number that changes from one program to the next.
  const symbol = /^(?:__|\uFFFD|\xFE)@(.+)@\d+$/.exec(name)?.[1];
  if (symbol) return `[${symbol}]`;
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : JSON.stringify(name);
}
