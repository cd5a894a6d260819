// Writes the base's types and values as a user would, and wraps code in the imports and declarations that it needs.
import ts from "typescript";
import { groupsOf, remember, unique } from "../../../support/collections.ts";
import type { Export } from "../read.ts";
import { packageOf } from "../side.ts";
import { elementsOf, isNothing, isObject, membersOf, parametersOf, propertiesOf, textOf } from "./types.ts";
import { type Import, localName, type Vocabulary } from "./vocabulary.ts";

export interface Writer {
  /** Undefined if users cannot write it, or not briefly. With `isOpened`, its own name is not used. */
  type(type: ts.Type, isOpened?: boolean): string | undefined;
  /** A literal, or a constant that is declared for it. */
  value(type: ts.Type, hint: string): string;
  /** A literal where that is short, and else a value that fits anything. */
  filler(type: ts.Type): string;
  declare(hint: string, type: string): string;
  /** Undefined if another import has taken the name. */
  name(exported: Export): string | undefined;
  /** A name for a local variable. */
  fresh(hint: string): string;
  file(body: string): string;
}

const maxTypeLength = 600;
const maxValueLength = 90;
const maxDepth = 6;
const stub = "stub";

/** Ends the writing of a type, from any depth. */
const unwritable = Symbol();

export function createWriter({ surfaces, checkers, importable, samples, ...vocabulary }: Vocabulary): Writer {
  const { base: checker } = checkers;
  const definitions = new Map<string, Import | string>([
    ...vocabulary.definitions,
    [stub, `declare const ${stub}: any;`],
  ]);
  const constants = new Map<string, string>();
  const stems = new Map<string, string>();
  const sampleTexts = new Map(samples.map(({ base, text }) => [base, text]));

  function name(exported: Export): string | undefined {
    const {
      specifier,
      path: [imported = "", ...inner],
      isValue,
    } = exported;
    const local = inner.length > 0 && /^(default|export=)$/.test(imported) ? "main" : localName(exported);
    const taken = remember(definitions, local, () => ({ specifier, imported, isValue: isValue || inner.length > 0 }));
    return typeof taken !== "string" && taken.specifier === specifier ? [local, ...inner].join(".") : undefined;
  }

  function nameOf(symbol: ts.Symbol | undefined): string | undefined {
    const exported = symbol && importable.get(symbol);
    if (exported) return exported.isType ? name(exported) : undefined;
    const file = symbol?.declarations?.[0]?.getSourceFile();
    const isGlobal =
      symbol && file && symbol.flags & ts.SymbolFlags.Type && !Object(symbol).parent && !ts.isExternalModule(file);
    return isGlobal &&
      packageOf(surfaces.base.program, file)?.name !== surfaces.base.name &&
      !symbol.name.startsWith("__")
      ? symbol.name
      : undefined;
  }

  function write(type: ts.Type, above: ts.Type[], isOpened = false): string {
    if (above.includes(type) || above.length > maxDepth) throw unwritable;
    const inner = (each: ts.Type): string => write(each, [...above, type]);
    const grouped = (each: ts.Type): string =>
      inner(each).replace(/^(?=.*( [|&] |=>)|readonly )(?!.*[>}\]]$).*|^\(.*/s, "($&)");
    const applied = (generic: string, args: readonly ts.Type[] = []): string =>
      args.length > 0 ? `${generic}<${args.map(inner).join(", ")}>` : generic;
    const sample = isOpened ? undefined : sampleTexts.get(type);
    if (sample) return sample;
    const alias = isOpened ? undefined : nameOf(type.aliasSymbol);
    // The named type may hold itself, which its opened form may then name.
    const part = isOpened ? (each: ts.Type): string => write(each, above) : inner;
    if (alias) return applied(alias, type.aliasTypeArguments);
    if (type.flags & ts.TypeFlags.Any) return "any";
    if (type.flags & ts.TypeFlags.EnumLike) {
      const whole = nameOf(checker.getBaseTypeOfLiteralType(type).symbol);
      if (!whole) throw unwritable;
      return textOf(checker, type).replace(/^[\p{IDC}$]+/u, whole);
    }
    if (type.isUnionOrIntersection() && !(type.flags & ts.TypeFlags.Boolean)) {
      const { origin } = type as { origin?: ts.Type };
      const members = (!isOpened && origin?.isUnion() ? origin : type).types.toSorted(
        (a, b) => Number(isNothing(a)) - Number(isNothing(b)),
      );
      const texts = members.map((each) =>
        each.getCallSignatures().length > 0 || (type.isIntersection() && each.isUnion())
          ? `(${part(each)})`
          : part(each),
      );
      return unique(texts)
        .join(type.isUnion() ? " | " : " & ")
        .replace("false | true", "boolean");
    }
    if (!(type.flags & ts.TypeFlags.Object)) {
      const isAbstract =
        type.flags & (ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index | ts.TypeFlags.UniqueESSymbol);
      if (isAbstract) throw unwritable;
      return textOf(checker, type, true);
    }
    const reference = type as ts.TypeReference;
    if (checker.isArrayType(type)) {
      const [element = type] = checker.getTypeArguments(reference);
      const text =
        element.isUnionOrIntersection() && / [|&] /.test(inner(element)) ? `(${inner(element)})` : grouped(element);
      return `${type.symbol.name === "Array" ? "" : "readonly "}${text}[]`;
    }
    if (checker.isTupleType(type)) {
      const { elementFlags, readonly } = (type as ts.TupleTypeReference).target;
      const items = elementsOf(checker, type, "").map((each, index) => {
        const flags = elementFlags[index] ?? 0;
        return flags & ts.ElementFlags.Variable
          ? `...(${part(each.type)})[]`
          : each.isOptional
            ? `(${part(each.type)})?`
            : part(each.type);
      });
      return `${readonly ? "readonly " : ""}[${items.join(", ")}]`;
    }
    const isDeclared = reference.objectFlags & (ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference);
    const own = isDeclared ? nameOf(type.symbol) : undefined;
    if (own) {
      const args = reference.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(reference) : [];
      return applied(own, args.slice(0, reference.target?.typeParameters?.length ?? 0));
    }
    const [signature, ...overloads] = type.getCallSignatures();
    if (overloads.length > 0 || signature?.typeParameters || type.getConstructSignatures().length > 0) throw unwritable;
    if (type.symbol?.flags & ts.SymbolFlags.Class) throw unwritable;
    if (signature) {
      const parameters = parametersOf(checker, signature, new Map()).map(
        (each, index, all) =>
          `${each.name}${all.findIndex((other) => other.name === each.name) < index ? index : ""}${each.isOptional ? "?" : ""}: ${part(each.type)}`,
      );
      return `(${parameters.join(", ")}) => ${part(signature.getReturnType())}`;
    }
    const fields = [...propertiesOf(checker, type).values()].map(({ key, symbol, isOptional }) => {
      const value = checker.getTypeOfSymbol(symbol);
      // Unless optional properties are exact, the compiler adds an `undefined` that nobody wrote.
      const isWritten =
        surfaces.base.program.getCompilerOptions().exactOptionalPropertyTypes &&
        membersOf(value).includes(checker.getUndefinedType());
      return `${key}${isOptional ? "?" : ""}: ${isOptional && !isWritten ? part(value).replace(/ \| undefined(?=( \| null)?$)/, "") : part(value)}`;
    });
    const indexes = checker.getIndexInfosOfType(type).map((each) => `[key: ${part(each.keyType)}]: ${part(each.type)}`);
    const text = `{ ${[...fields, ...indexes].join("; ")} }`;
    if (text.length > maxTypeLength) throw unwritable;
    return text.replace("{  }", "{}");
  }

  function typeText(type: ts.Type, isOpened = false): string | undefined {
    try {
      const text = write(type, [], isOpened);
      return text.length > maxTypeLength ? undefined : text;
    } catch (error) {
      if (error === unwritable) return undefined;
      throw error;
    }
  }

  function literal(type: ts.Type, depth = 0): string | undefined {
    const { flags } = type;
    if (flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Void)) return "undefined";
    if (flags & (ts.TypeFlags.Literal | ts.TypeFlags.Null) && !(flags & ts.TypeFlags.EnumLike))
      return textOf(checker, type, true);
    if (flags & (ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean))
      return flags & ts.TypeFlags.String ? '"text"' : flags & ts.TypeFlags.Number ? "1" : "true";
    if (type.isUnion()) return literal(type.types.find((each) => !isNothing(each)) ?? checker.getNullType(), depth);
    if (!isObject(type) || depth > 2 || type.symbol?.flags & ts.SymbolFlags.Class) return undefined;
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return undefined;
    const isList = checker.isArrayLikeType(type);
    const items = isList
      ? elementsOf(checker, type, "").map((each) => ({ key: "", type: each.type }))
      : [...propertiesOf(checker, type).values()]
          .filter((each) => !each.isOptional)
          .map(({ key, symbol }) => ({ key: `${key}: `, type: checker.getTypeOfSymbol(symbol) }));
    const texts = items.slice(0, 6).map((each) => literal(each.type, depth + 1));
    if (texts.includes(undefined) || items.length > texts.length) return undefined;
    const text = texts.map((each, index) => `${items[index]?.key}${each}`).join(", ");
    return text.length > maxValueLength ? undefined : isList ? `[${text}]` : text ? `{ ${text} }` : "{}";
  }

  function fresh(hint: string): string {
    const word = hint.replace(/\P{IDC}/gu, "").replace(/^./, (first) => first.toLowerCase());
    const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, word);
    scanner.scan();
    const stem = scanner.getToken() === ts.SyntaxKind.Identifier || scanner.isIdentifier() ? word : "value";
    let found = stem;
    for (let number = 2; definitions.has(found) || /^(arguments|eval|await|let|static)$/.test(found); number++)
      found = stem + number;
    definitions.set(found, "");
    stems.set(found, stem);
    return found;
  }

  function declare(hint: string, type: string): string {
    return remember(constants, `${hint} ${type}`, () => {
      const constant = fresh(hint);
      definitions.set(constant, `declare const ${constant}: ${type};`);
      return constant;
    });
  }

  const anything = ({ flags }: ts.Type): string => (flags & ts.TypeFlags.Never ? `${stub} as never` : stub);

  function value(type: ts.Type, hint: string): string {
    const [only, ...others] = membersOf(type).filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
    const given = only && others.length === 0 ? only : type;
    const text = literal(given) ?? (given.flags & ts.TypeFlags.Any ? stub : undefined);
    const written = text ? undefined : typeText(given);
    return text ?? (written && written.length < 160 ? declare(hint, written) : anything(type));
  }

  function file(body: string): string {
    const needed = new Set<string>();
    const statements: string[] = [];
    function need(code: string): void {
      const words =
        code
          .replace(/"[^"]*"|(?<=[{;,(]\s*|const )[\p{IDC}$]+(?=\??:)|(?<=[^.]\s*\.)[\p{IDC}$]+/gu, "")
          .match(/[\p{IDC}$]+/gu) ?? [];
      for (const word of words) {
        const definition = needed.has(word) ? undefined : definitions.get(word);
        needed.add(word);
        if (typeof definition !== "string" || definition === "") continue;
        need(definition);
        statements.push(definition);
      }
    }
    need(body);
    const imports = [...needed].flatMap((local) => {
      const definition = definitions.get(local);
      return typeof definition === "object" ? { ...definition, local } : [];
    });
    const text = `${[...importLines(imports, surfaces.base.side.fileOf("").endsWith(".cts")), "", ...statements, body].join("\n")}\n`;
    // Names are numbered across a whole search, and most need no number in one file.
    const shorter = new Map<string, string>();
    for (const word of needed) {
      const stem = stems.get(word) ?? word;
      if (needed.has(stem) || /^(arguments|eval|await|let|static)$/.test(stem)) continue;
      needed.add(stem);
      shorter.set(word, stem);
    }
    return text.replace(/"[^"]*"|[\p{IDC}$]+/gu, (word) => shorter.get(word) ?? word);
  }

  const filler = (type: ts.Type): string => (isObject(type) ? undefined : literal(type)) ?? anything(type);
  return { type: typeText, value, filler, declare, name, fresh, file };
}

function importLines(imports: (Import & { local: string })[], isCommonJs: boolean): string[] {
  const isWhole = ({ imported }: Import): boolean => /^(default|export=)$/.test(imported);
  return groupsOf(imports, (each) => (isWhole(each) ? each.local : each.specifier)).map((group) => {
    const [first] = group;
    if (isCommonJs && first.imported === "export=")
      return `import ${first.local} = require(${JSON.stringify(first.specifier)});`;
    const isTypeOnly = group.every(({ isValue }) => !isValue);
    const names = group
      .toSorted((a, b) => a.local.localeCompare(b.local))
      .map(
        ({ imported, local, isValue }) =>
          `${isValue || isTypeOnly ? "" : "type "}${imported === local ? local : `${imported} as ${local}`}`,
      );
    return `import ${isTypeOnly ? "type " : ""}${isWhole(first) ? first.local : `{ ${names.join(", ")} }`} from ${JSON.stringify(first.specifier)};`;
  });
}
