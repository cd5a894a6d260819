// Questions to one side's checker that its public API does not answer by itself.
import ts from "typescript";
import { remember } from "../../../support/collections.ts";

/** Not in the public types. The harness's compiler is pinned to 5.9, the last of its line. */
interface Internals {
  writeType(type: ts.Type, within: undefined, flags: number, writer: undefined, maxLength: number): string;
  getInstantiationCount(): number;
  createSymbol(flags: ts.SymbolFlags, name: string, checkFlags?: number): ts.Symbol & { links: object };
  getLocalTypeParametersOfClassOrInterfaceOrTypeAlias(symbol: ts.Symbol): ts.TypeParameter[] | undefined;
}
const instantiatedSymbol = 1;
const arrayMapper = 1;
const readonlyCheckFlag = 8;

export type Bindings = Map<ts.Type, ts.Type>;

export interface Parameter {
  name: string;
  type: ts.Type;
  isOptional: boolean;
}

export function instantiate(checker: ts.TypeChecker, type: ts.Type, bindings: Bindings): ts.Type {
  const mapper = { kind: arrayMapper, sources: [...bindings.keys()], targets: [...bindings.values()] };
  return mapped(checker, type, bindings.size > 0 ? mapper : undefined);
}

/** `mapper` is of the compiler's own making. */
export function mapped(checker: ts.TypeChecker, type: ts.Type, mapper: object | undefined): ts.Type {
  if (!mapper) return type;
  const { createSymbol } = checker as unknown as Internals;
  const target = createSymbol(ts.SymbolFlags.Property, "target");
  Object.assign(target.links, { type });
  const symbol = createSymbol(ts.SymbolFlags.Property, "instance", instantiatedSymbol);
  Object.assign(symbol.links, { target, mapper });
  return checker.getTypeOfSymbol(symbol);
}

/** A measure of the work done so far, which is the same on any machine. */
export const effortOf = (checker: ts.TypeChecker): number => (checker as unknown as Internals).getInstantiationCount();

export function typeParametersOf(checker: ts.TypeChecker, symbol: ts.Symbol): ts.TypeParameter[] {
  return (checker as unknown as Internals).getLocalTypeParametersOfClassOrInterfaceOrTypeAlias(symbol) ?? [];
}

/** As written. The public API gives the constraint's own constraint, in which other parameters are gone. */
export function constraintOf(checker: ts.TypeChecker, parameter: ts.TypeParameter): ts.Type | undefined {
  checker.getBaseConstraintOfType(parameter);
  const { constraint } = parameter as { constraint?: ts.Type };
  const [declaration] = parameter.symbol?.declarations ?? [];
  return declaration && ts.isTypeParameterDeclaration(declaration) && declaration.constraint ? constraint : undefined;
}

export const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);

export const isNothing = ({ flags }: ts.Type): boolean => Boolean(flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null));

export function isObject(type: ts.Type): boolean {
  return type.isIntersection() ? type.types.every(isObject) : Boolean(type.flags & ts.TypeFlags.Object);
}

export function elementsOf(checker: ts.TypeChecker, type: ts.Type, name: string): Parameter[] {
  if (checker.isArrayType(type))
    return checker
      .getTypeArguments(type as ts.TypeReference)
      .slice(0, 1)
      .map((each) => ({ name, type: each, isOptional: true }));
  if (!checker.isTupleType(type)) return [];
  const { elementFlags, labeledElementDeclarations } = (type as ts.TupleTypeReference).target;
  return elementFlags.map((flags, index) => ({
    name: labeledElementDeclarations?.[index]?.name.getText() ?? name,
    type: checker.getTypeArguments(type as ts.TypeReference)[index] as ts.Type,
    isOptional: !(flags & ts.ElementFlags.Required),
  }));
}

/** With a rest parameter spread out. */
export function parametersOf(checker: ts.TypeChecker, signature: ts.Signature, bindings: Bindings): Parameter[] {
  return signature.parameters.flatMap((symbol) => {
    const type = instantiate(checker, checker.getTypeOfSymbol(symbol), bindings);
    const declaration = symbol.valueDeclaration as ts.ParameterDeclaration | undefined;
    const name = symbol.name.startsWith("__") ? "options" : symbol.name;
    if (!declaration?.dotDotDotToken)
      return { name, type, isOptional: Boolean(declaration?.questionToken ?? declaration?.initializer) };
    return type.flags & ts.TypeFlags.Any
      ? { name, type, isOptional: true }
      : elementsOf(checker, membersOf(type).at(-1) ?? type, name);
  });
}

export function promisedIn(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  return type.symbol?.name === "Promise" ? checker.getTypeArguments(type as ts.TypeReference)[0] : undefined;
}

export interface Property {
  /** As in an object literal. */
  key: string;
  /** What follows an expression to read it. */
  access: string;
  symbol: ts.Symbol;
  isOptional: boolean;
  isReadonly: boolean;
  isMethod: boolean;
  modifiers: ts.ModifierFlags;
}

const properties = new WeakMap<ts.Type, Map<string, Property>>();

/** By key. Private ones are left out. */
export function propertiesOf(checker: ts.TypeChecker, type: ts.Type): Map<string, Property> {
  return remember(properties, type, () => {
    const all = checker.getPropertiesOfType(checker.getApparentType(type)).flatMap((symbol): [string, Property][] => {
      const modifiers = symbol.valueDeclaration ? ts.getCombinedModifierFlags(symbol.valueDeclaration) : 0;
      if (
        modifiers & ts.ModifierFlags.Private ||
        symbol.name.startsWith("#") ||
        symbol.flags & ts.SymbolFlags.Prototype
      )
        return [];
      const wellKnown = /^__@(\w+)@\d+$/.exec(symbol.name)?.[1];
      const isPlain = /^[\p{IDS}_$][\p{IDC}$]*$/u.test(symbol.name);
      const key = wellKnown ? `[Symbol.${wellKnown}]` : isPlain ? symbol.name : JSON.stringify(symbol.name);
      const isGetter = (symbol.flags & ts.SymbolFlags.Accessor) === ts.SymbolFlags.GetAccessor;
      const checkFlags = (symbol as { links?: { checkFlags?: number } }).links?.checkFlags ?? 0;
      const property = {
        key,
        access: wellKnown ? key : isPlain ? `.${key}` : `[${key}]`,
        symbol,
        modifiers,
        isOptional: Boolean(symbol.flags & ts.SymbolFlags.Optional),
        isReadonly: Boolean(isGetter || checkFlags & readonlyCheckFlag || modifiers & ts.ModifierFlags.Readonly),
        isMethod: Boolean(symbol.flags & ts.SymbolFlags.Method),
      };
      return [[key, property]];
    });
    return new Map(all);
  });
}

const texts = [new WeakMap<ts.Type, string>(), new WeakMap<ts.Type, string>()] as const;

/** A type that is computed from schemas can take seconds to print whole. */
const maxTextLength = 3_000;

/** Names stay names, except with `isOpened` that of the type's own alias. */
export function textOf(checker: ts.TypeChecker, type: ts.Type, isOpened = false): string {
  const flags = isOpened ? ts.TypeFormatFlags.InTypeAlias : ts.TypeFormatFlags.None;
  const { writeType } = checker as unknown as Internals;
  return remember(texts[isOpened ? 1 : 0], type, () => writeType(type, undefined, flags, undefined, maxTextLength));
}

export const isCutShort = (text: string): boolean => text.length >= maxTextLength;

export function hasBehaviour(checker: ts.TypeChecker, type: ts.Type): boolean {
  const parts = isObject(type) ? type.getProperties().map((each) => checker.getTypeOfSymbol(each)) : [];
  return [type, ...parts].some((each) => each.getCallSignatures().length > 0);
}
