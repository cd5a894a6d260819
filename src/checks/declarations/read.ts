// What a package exports, and every declaration that its exports lead to.
import { isBuiltin } from "node:module";
import ts from "typescript";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import { remember } from "../../support/collections.ts";
import { referencesIn } from "./normal-form.ts";
import { packageOf, resolveAlias, type Side, shownPath } from "./side.ts";
import { createTermReader, type Term } from "./terms.ts";

export interface Export {
  specifier: string;
  /** More than one name inside a namespace. "export=" stands for the module itself. */
  path: string[];
  symbol: ts.Symbol;
  isValue: boolean;
  isType: boolean;
}

export interface Augmentation {
  name: string;
  term: Term;
  /** Its statements, and the members of its interfaces, each by itself. */
  leaves: Term[];
  node: ts.Node;
}

export interface Opened {
  side: Side;
  name: string;
  program: ts.Program;
  /** The entry points that have declarations. */
  specifiers: string[];
}

export interface Surface extends Opened {
  checker: ts.TypeChecker;
  /** Its files with a syntax error. */
  malformed: string[];
  /** Its imports that find nothing, whose types are then `any`. */
  dangling: { file: string; specifier: string }[];
  exports: Export[];
  /** Each declaration that the exports lead to. */
  definitions: Map<ts.Symbol, Term>;
  /** What its files add to the globals and to other modules. */
  augmentations: Augmentation[];
}

const entriesFile = "entry-points";

/** Parses, and checks nothing yet. `extra` are more files, by name. */
export function openPackage(side: Side, name: string, offered: string[], extra: Record<string, string> = {}): Opened {
  const specifiers = offered.filter((each) => side.entry(each).state === "typed");
  const imports = specifiers.map((each, index) => `import * as entry${index} from ${JSON.stringify(each)};`);
  const files = Object.entries({ [entriesFile]: imports.join("\n"), ...extra });
  const program = side.compile(Object.fromEntries(files.map(([file, text]) => [side.fileOf(file), text])));
  return { side, name, program, specifiers };
}

/** Each package in the program, as NAME@VERSION, with its files. */
export function packagesIn({ program }: Opened): Map<string, ts.SourceFile[]> {
  const labels = new Map<string, string>();
  return Map.groupBy(program.getSourceFiles(), (file) => {
    const home = packageOf(program, file);
    return home ? remember(labels, home.dir, () => `${home.name}@${packageAt(home.dir)?.version}`) : "";
  });
}

const isDeclared = (file: ts.SourceFile): boolean => !/\.[cm]?jsx?$/.test(file.fileName);

export const ownFilesOf = ({ program, name }: Opened): ts.SourceFile[] =>
  program.getSourceFiles().filter((file) => isDeclared(file) && packageOf(program, file)?.name === name);

/** With those that an ambient module declares. An import for its effects alone brings no types. */
export const danglingImportsOf = (opened: Opened): ts.StringLiteralLike[] =>
  ownFilesOf(opened).flatMap((file) =>
    (Object(file).imports as ts.StringLiteralLike[]).filter(
      (each) =>
        each.pos >= 0 &&
        !isBuiltin(each.text) &&
        !(ts.isImportDeclaration(each.parent) && !each.parent.importClause) &&
        !opened.side.finds(each, file),
    ),
  );

/** The statements that an augmentation adds. */
export const statementsOf = (node: ts.Node): readonly ts.Node[] =>
  ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body) ? node.body.statements : [node];

export function exportsOf(checker: ts.TypeChecker, module: ts.Symbol, specifier: string): Export[] {
  function within(container: ts.Symbol, above: string[], enclosing: ts.Symbol[]): Export[] {
    const assigned = above.length === 0 ? container.exports?.get(ts.InternalSymbolName.ExportEquals) : undefined;
    const named = checker.getExportsOfModule(container).filter(({ flags }) => !(flags & ts.SymbolFlags.ClassMember));
    return [...(assigned ? [assigned] : []), ...named].flatMap((each) => {
      const symbol = resolveAlias(checker, each);
      // A re-export of something that is gone exports nothing.
      if (checker.isUnknownSymbol(symbol) || enclosing.includes(symbol)) return [];
      const isTypeOnly = (checker as unknown as CheckerInternals).getTypeOnlyAliasDeclaration(each) !== undefined;
      const own = {
        specifier,
        path: [...above, each.name],
        symbol,
        isValue: Boolean(symbol.flags & ts.SymbolFlags.Value) && !isTypeOnly,
        isType: Boolean(symbol.flags & ts.SymbolFlags.Type),
      };
      const isNamespace = symbol.flags & ts.SymbolFlags.Module && each !== assigned;
      return [own, ...(isNamespace ? within(symbol, own.path, [...enclosing, symbol]) : [])];
    });
  }
  return within(module, [], [module]);
}

/** By entry point. A constant enum leaves nothing at run time. */
export function valuesOf({ specifiers, exports }: Surface): Record<string, string[]> {
  const values = Map.groupBy(
    exports.filter(
      ({ isValue, path, symbol }) => isValue && path.length === 1 && !(symbol.flags & ts.SymbolFlags.ConstEnum),
    ),
    ({ specifier }) => specifier,
  );
  return Object.fromEntries(specifiers.map((each) => [each, (values.get(each) ?? []).flatMap(({ path }) => path)]));
}

interface CheckerInternals {
  getTypeOnlyAliasDeclaration(symbol: ts.Symbol): ts.Node | undefined;
}

export function moduleSpecifiersIn(file: ts.SourceFile): ts.StringLiteral[] {
  return file.statements.flatMap((statement) => {
    const { moduleSpecifier } = statement as Partial<ts.ImportDeclaration>;
    return moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier : [];
  });
}

/** `shared` are the packages that both sides have alike. Their types are known by name alone. */
export function readSurface(opened: Opened, shared: Set<string>): Surface {
  const { side, name, program } = opened;
  const checker = program.getTypeChecker();
  const isOwn = (label: string): boolean => label.startsWith(`${name}@`) || !(label === "" || shared.has(label));
  const own = new Set([...packagesIn(opened)].flatMap(([label, files]) => (isOwn(label) ? files : [])));

  const terms = createTermReader(checker, (symbol) => {
    const files = (symbol.declarations ?? []).map((each) => each.getSourceFile());
    const foreign = files.find((file) => !own.has(file));
    const qualified = foreign && checker.getFullyQualifiedName(symbol).replace(/^".*"\.?/, "");
    return foreign && [packageOf(program, foreign)?.name, qualified].filter(Boolean).join(" ");
  });

  const entries = moduleSpecifiersIn(program.getSourceFile(side.fileOf(entriesFile)) as ts.SourceFile);
  const exports = entries.flatMap((entry) => {
    const module = checker.getSymbolAtLocation(entry);
    return module ? exportsOf(checker, module, entry.text) : [];
  });

  const files = ownFilesOf(opened);
  const malformed = files.filter((file) => Object(file).parseDiagnostics.length > 0).map(shownPath);
  const dangling = danglingImportsOf(opened)
    .filter((each) => !checker.getSymbolAtLocation(each))
    .map((each) => ({ file: shownPath(each.getSourceFile()), specifier: each.text }));
  const leavesOf = (node: ts.Node): Term[] =>
    ts.isInterfaceDeclaration(node) && !node.heritageClauses
      ? node.members.map((each) => ({ kind: "leaf", label: node.name.text, parts: [terms.ofNode(each)] }))
      : [terms.ofNode(node)];
  const augmentations = files.flatMap((file) =>
    file.statements.flatMap((node): Augmentation[] => {
      const isBlock =
        ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.flags & ts.NodeFlags.GlobalAugmentation);
      if (!isBlock && ts.isExternalModule(file)) return [];
      const name = isBlock ? `declare ${node.name.getText()}` : "declare global";
      return [
        { name, term: terms.ofNode(node), leaves: (isBlock ? statementsOf(node) : [node]).flatMap(leavesOf), node },
      ];
    }),
  );

  const definitions = new Map<ts.Symbol, Term>();
  const reached = new Set([
    ...exports.map(({ symbol }) => symbol),
    ...augmentations.flatMap(({ term }) => referencesIn(term)),
  ]);
  for (const symbol of reached) {
    const term = terms.ofSymbol(symbol);
    definitions.set(symbol, term);
    for (const each of referencesIn(term)) reached.add(each);
    // `typeof import(...)` has all that the module exports.
    if (symbol.flags & ts.SymbolFlags.Module && !exports.some((each) => each.symbol === symbol)) {
      for (const {
        path: [label],
        symbol: inner,
      } of exportsOf(checker, symbol, "")) {
        term.parts.push({ kind: "exported", label, parts: [{ kind: "reference", symbol: inner, parts: [] }] });
        reached.add(inner);
      }
    }
  }
  return { ...opened, checker, malformed, dangling, exports, definitions, augmentations };
}
