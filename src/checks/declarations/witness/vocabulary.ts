// What a witness may use without spelling it out: the names that both sides let users import, and the samples.

import { existsSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { packageRoot } from "../../../../bin/lib/package-root.js";
import { type FileTree, readText } from "../../../support/files.ts";
import type { Both } from "../both.ts";
import { declaredName, exportKey } from "../changes.ts";
import { type Export, exportsOf, moduleSpecifiersIn, type Surface } from "../read.ts";
import { type Roles, rolesIn } from "../roles.ts";
import { packageOf } from "../side.ts";
import { textOf } from "./types.ts";

export type Pair = Both<ts.Type>;

/** A type that is given to a type parameter. */
export interface Sample extends Pair {
  text?: string;
}

export interface Import {
  specifier: string;
  /** Or `default`, `export=`. */
  imported: string;
  isValue: boolean;
}

export interface Vocabulary {
  surfaces: Both<Surface>;
  checkers: Both<ts.TypeChecker>;
  /** The exports of the base that the head has too, one for each declaration. */
  exports: Export[];
  symbolsOf(exported: Export): Both<ts.Symbol>;
  importable: Map<ts.Symbol, Export>;
  roles: Roles;
  samples: Sample[];
  /** What the samples refer to: an import or a statement for each name. */
  definitions: Map<string, Import | string>;
}

export const localName = ({ path: [first = ""], symbol }: Export): string =>
  /^(default|export=)$/.test(first) ? declaredName(symbol).replace(/^(default|export=)$|.*\P{IDC}.*/u, "main") : first;

/** A fixture's schema as a sample, if it needs nothing but convex. */
function dataModelSample(fixture: string, text: string): string | undefined {
  const file = ts.createSourceFile("schema.ts", text, ts.ScriptTarget.Latest, true);
  const isPlain = (each: ts.Statement): boolean =>
    ts.isVariableStatement(each) ||
    ts.isExportAssignment(each) ||
    /^import \{[^}]*\} from "convex\/(server|values)"/.test(each.getText());
  if (!file.statements.every(isPlain) || !file.statements.some(ts.isExportAssignment)) return undefined;
  const name = `${fixture.replace(/\W+(.?)/g, (_, letter) => letter.toUpperCase()).replace(/^\d/, "_$&")}Schema`;
  const code = text.replace(/^export default/m, `const ${name} =`).replace(/^export /gm, "");
  const model = "DataModelFromSchemaDefinition";
  return `import { type ${model} } from "convex/server";\n${code}\nexport type Samples = [${model}<typeof ${name}>];`;
}

/** The sample files that an install can compile, by name. `schemas` are those of the suite's fixtures. */
export function sampleFiles(installDir: string, schemas: FileTree): FileTree {
  const names = ["convex", "zod"].filter((name) => existsSync(path.join(installDir, "node_modules", name)));
  const read = (name: string): string => readText(path.join(packageRoot, "templates", "witness", `${name}.ts`));
  const models = Object.entries(names.includes("convex") ? schemas : {}).flatMap(([fixture, text], index) => {
    const sample = dataModelSample(fixture, text);
    return sample ? [[`samples-model-${index}`, sample]] : [];
  });
  return Object.fromEntries([...["general", ...names].map((name) => [`samples-${name}`, read(name)]), ...models]);
}

function definitionsIn(file: ts.SourceFile): [string, Import | string][] {
  return file.statements.flatMap((statement): [string, Import | string][] => {
    if (ts.isImportDeclaration(statement)) {
      const specifier = (statement.moduleSpecifier as ts.StringLiteral).text;
      const { elements = [] } = (statement.importClause?.namedBindings ?? {}) as Partial<ts.NamedImports>;
      return elements.map(({ name, propertyName = name, isTypeOnly }) => [
        name.text,
        { specifier, imported: propertyName.text, isValue: !isTypeOnly && !statement.importClause?.isTypeOnly },
      ]);
    }
    const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
    return [[Object(declaration).name.text ?? "", statement.getText()]];
  });
}

const fitsAny = ({ base }: Sample): boolean => Boolean(base.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never));

export function createVocabulary(surfaces: Both<Surface>, sampleNames: string[]): Vocabulary {
  const { base, head } = surfaces;
  const checkers = { base: base.checker, head: head.checker };
  const kept = new Map(head.exports.map((each) => [exportKey(each), each]));
  const exports = base.exports.flatMap((each) => {
    const other = kept.get(exportKey(each));
    return other ? { ...each, isValue: each.isValue && other.isValue, isType: each.isType && other.isType } : [];
  });

  // Users can import the package's peers and dependencies as it does.
  const imports = base.program
    .getSourceFiles()
    .filter((file) => [base.name, undefined].includes(packageOf(base.program, file)?.name))
    .flatMap(moduleSpecifiersIn)
    .filter(({ text }) => !text.startsWith(".") && !base.specifiers.includes(text));
  const foreign = [...new Map(imports.map((each) => [each.text, base.checker.getSymbolAtLocation(each)]))].flatMap(
    ([specifier, module]) => (module ? exportsOf(base.checker, module, specifier) : []),
  );
  const byLength = [exports, foreign].flatMap((some) => some.toSorted((a, b) => a.path.length - b.path.length));

  const filesOf = ({ program, side }: Surface): ts.SourceFile[] =>
    sampleNames.flatMap((name) => program.getSourceFile(side.fileOf(name)) ?? []);
  const elementsIn = (surface: Surface): ts.TypeNode[] =>
    filesOf(surface).flatMap((file) => [
      ...((file.statements.at(-1) as ts.TypeAliasDeclaration).type as ts.TupleTypeNode).elements,
    ]);
  const others = elementsIn(head);
  const samples = elementsIn(base).flatMap((node, index): Sample[] => {
    const pair = {
      base: base.checker.getTypeFromTypeNode(node),
      head: head.checker.getTypeFromTypeNode(others[index] ?? node),
    };
    // One that itself changes would be blamed on every change that it is tried with.
    const isSteady = textOf(base.checker, pair.base) === textOf(head.checker, pair.head);
    // Without strict null checks, these two fit every constraint.
    const fitsAll =
      pair.base.flags & ts.TypeFlags.Any || base.checker.isTypeAssignableTo(pair.base, base.checker.getESSymbolType());
    return isSteady && (!fitsAll || /^(any|never|symbol)$/.test(node.getText()))
      ? [{ ...pair, text: node.getText() }]
      : [];
  });
  const importable = new Map(byLength.toReversed().map((each) => [each.symbol, each]));
  return {
    surfaces,
    checkers,
    exports: exports.filter((each) => importable.get(each.symbol) === each),
    symbolsOf: (each) => ({ base: each.symbol, head: kept.get(exportKey(each))?.symbol as ts.Symbol }),
    importable,
    roles: rolesIn(base),
    // They fit any constraint, and must not be the first that do.
    samples: samples.sort((a, b) => Number(fitsAny(a)) - Number(fitsAny(b))),
    definitions: new Map(filesOf(base).toReversed().flatMap(definitionsIn)),
  };
}
