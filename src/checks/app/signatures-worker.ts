// Reads the types that `api` and `internal` give an app's functions. Most have no validator for their result.
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { serve } from "../../engine/worker.ts";
import { RunError } from "../../support/errors.ts";
import { parser } from "../../support/typescript-parser.ts";
import { parseTsconfig } from "../project/tsconfigs.ts";
import type { Field, Validator } from "../push/push.ts";
import type { Signature } from "./sides.ts";
import { anything, recordOf, unionOf } from "./values/values.ts";

export interface SignaturesRequest {
  functionsDir: string;
  /** Where the request's own file may be written. */
  scratch: string;
  /** Each as "module:export", with the object that holds it. */
  functions: [name: string, root: "api" | "internal"][];
}

/** What lies deeper, or past so many parts of one function, counts as `any` on both sides. */
const [maxDepth, maxParts] = [10, 5000];

function describer(checker: ts.TypeChecker): (type: ts.Type) => Validator {
  const { TypeFlags: is, SymbolFlags } = parser();
  const around: ts.Type[] = [];
  let parts = 0;
  const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);
  const isAbsent = ({ flags }: ts.Type): boolean => (flags & (is.Undefined | is.Void)) !== 0;
  const oneOf = (members: Validator[]): Validator => (members.length === 1 && members[0]) || unionOf(...members);

  function fieldOf(symbol: ts.Symbol): Field {
    const members = membersOf(checker.getTypeOfSymbol(symbol));
    return {
      fieldType: oneOf(members.filter((each) => !isAbsent(each)).map(describe)),
      optional: (symbol.flags & SymbolFlags.Optional) !== 0 || members.some(isAbsent),
    };
  }

  function objectOf(type: ts.Type): Validator {
    if (type.symbol?.name === "ArrayBuffer") return { type: "bytes" };
    if (checker.isArrayLikeType(type)) {
      const item = type.getNumberIndexType();
      return { type: "array", value: item ? describe(item) : anything };
    }
    if (type.getCallSignatures().length > 0) return anything;
    const [index] = checker.getIndexInfosOfType(type);
    const fields = checker.getPropertiesOfType(type).filter(({ flags }) => !(flags & SymbolFlags.Method));
    if (index && fields.length === 0) return recordOf(describe(index.type));
    return { type: "object", value: Object.fromEntries(fields.map((symbol) => [symbol.name, fieldOf(symbol)])) };
  }

  function describe(type: ts.Type): Validator {
    if (type.isUnion()) return unionOf(...type.types.map(describe));
    if (type.flags & is.Never) return unionOf();
    // convex sends `undefined` as null.
    if (isAbsent(type) || type.flags & is.Null) return { type: "null" };
    if (type.isStringLiteral() || type.isNumberLiteral()) return { type: "literal", value: type.value };
    if (type.flags & is.BooleanLiteral) return { type: "literal", value: checker.typeToString(type) === "true" };
    const flags = type.isIntersection() ? type.types.reduce((all, each) => all | each.flags, 0) : type.flags;
    if (flags & is.StringLike) {
      const brand = type.getProperty("__tableName");
      const table = brand && checker.getTypeOfSymbol(brand);
      return table?.isStringLiteral() ? { type: "id", tableName: table.value } : { type: "string" };
    }
    if (flags & is.NumberLike) return { type: "number" };
    if (flags & is.BigIntLike) return { type: "bigint" };
    if (around.length === 0) parts = 0;
    if (!(flags & is.Object) || around.includes(type) || around.length >= maxDepth || ++parts > maxParts)
      return anything;
    around.push(type);
    const described = objectOf(type);
    around.pop();
    return described;
  }
  return describe;
}

function signaturesOf({ functionsDir, scratch, functions }: SignaturesRequest): Record<string, Signature> {
  const { createProgram, isTypeAliasDeclaration, ModuleKind, ModuleResolutionKind, ScriptTarget } = parser();
  const tsconfig = [functionsDir, path.dirname(functionsDir)]
    .map((dir) => path.join(dir, "tsconfig.json"))
    .find(existsSync);
  const own = tsconfig ? parseTsconfig(tsconfig, []) : undefined;
  const file = path.join(scratch, "signatures.ts");
  const aliases = functions.flatMap(([name, root], index) => {
    const reference = `(typeof ${root})${name
      .split(/[/:]/)
      .map((part) => `[${JSON.stringify(part)}]`)
      .join("")}`;
    return [`type A${index} = ${reference}["_args"];`, `type R${index} = ${reference}["_returnType"];`];
  });
  const generated = JSON.stringify(path.join(functionsDir, "_generated", "api"));
  writeFileSync(file, [`import type { api, internal } from ${generated};`, ...aliases].join("\n"));
  const ambient = own?.fileNames.filter((each) => each.endsWith(".d.ts") && !each.includes("/.")) ?? [];
  const program = createProgram([file, ...ambient], {
    target: ScriptTarget.ESNext,
    ...own?.options,
    // Whatever the project's options, null and undefined must show.
    ...{ strictNullChecks: true, allowJs: true, noEmit: true, skipLibCheck: true, types: [] },
    ...{ module: ModuleKind.ESNext, moduleResolution: ModuleResolutionKind.Bundler },
  });
  const checker = program.getTypeChecker();
  const [first, ...statements] = program.getSourceFile(file)?.statements ?? [];
  if (!checker.getSymbolAtLocation((first as ts.ImportDeclaration).moduleSpecifier))
    throw new RunError("Codegen wrote no types for `api`.");
  const describe = describer(checker);
  const types = statements
    .filter(isTypeAliasDeclaration)
    .map(({ type }) => describe(checker.getTypeFromTypeNode(type)));
  return Object.fromEntries(
    functions.map(([name], index) => [
      name,
      { args: types[2 * index] ?? anything, returns: types[2 * index + 1] ?? anything },
    ]),
  );
}

serve(signaturesOf);
