// What a package exports, and every declaration that its exports lead to.
import path from "node:path";
import ts from "typescript";
import { entryPointsOf } from "../../engine/installs/entry-points.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import { remember } from "../../support/collections.ts";
import { referencesIn } from "./normal-form.ts";
import { packageOf, resolveAlias, type Side } from "./side.ts";
import { createTermReader, type Term } from "./terms.ts";

export interface Export {
  specifier: string;
  /** More than one name inside a namespace. "export=" stands for the module itself. */
  path: string[];
  symbol: ts.Symbol;
  isValue: boolean;
  isType: boolean;
}

export interface Opened {
  side: Side;
  name: string;
  program: ts.Program;
  specifiers: string[];
}

export interface Surface extends Opened {
  checker: ts.TypeChecker;
  /** The entry points that have declarations. */
  typed: string[];
  /** Those that are JavaScript without any. */
  untyped: string[];
  unresolved: string[];
  /** What keeps the surface from being read whole. */
  problems: string[];
  exports: Export[];
  /** Each declaration that the exports lead to. */
  definitions: Map<ts.Symbol, Term>;
  /** What its files add to the globals and to other modules. */
  augmentations: { name: string; term: Term; node: ts.Node }[];
}

const isCodeTarget = (target: string): boolean => /\.[cm]?[jt]sx?$|\*$/.test(target);
const entriesFile = "entry-points";

/** Parses, and checks nothing yet. `extra` are more files, by name. */
export function openPackage(side: Side, name: string, extra: Record<string, string> = {}): Opened {
  const installed = packageAt(path.join(side.dir, "node_modules", name));
  const entries = installed ? entryPointsOf(installed, isCodeTarget, true) : [];
  // A bare star also matches a package's declarations, maps and documents.
  const specifiers = entries
    .map(({ specifier }) => specifier)
    .filter((each) => each === name || !/\.(d\.[cm]?ts|map|json|md|css|txt)$|\/(LICEN[SC]E|README)$/.test(each));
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
  const { side, name, program, specifiers } = opened;
  const checker = program.getTypeChecker();
  const isOwn = (label: string): boolean => label.startsWith(`${name}@`) || !(label === "" || shared.has(label));
  const own = new Set([...packagesIn(opened)].flatMap(([label, files]) => (isOwn(label) ? files : [])));
  const isDeclared = (file: ts.SourceFile): boolean => !/\.[cm]?jsx?$/.test(file.fileName);

  const terms = createTermReader(checker, (symbol) => {
    const files = (symbol.declarations ?? []).map((each) => each.getSourceFile());
    const foreign = files.find((file) => !own.has(file));
    const qualified = foreign && checker.getFullyQualifiedName(symbol).replace(/^".*"\.?/, "");
    return foreign && [packageOf(program, foreign)?.name, qualified].filter(Boolean).join(" ");
  });

  const entries = moduleSpecifiersIn(program.getSourceFile(side.fileOf(entriesFile)) as ts.SourceFile);
  const [typed, untyped, unresolved, exports]: [string[], string[], string[], Export[]] = [[], [], [], []];
  specifiers.forEach((specifier, index) => {
    const entry = entries[index] as ts.StringLiteral;
    const [mode, options] = [
      program.getModeForUsageLocation(entry.getSourceFile(), entry),
      program.getCompilerOptions(),
    ];
    const from = side.fileOf(entriesFile);
    const { resolvedModule } = ts.resolveModuleName(specifier, from, options, ts.sys, undefined, undefined, mode);
    const module = checker.getSymbolAtLocation(entry);
    if (!resolvedModule) unresolved.push(specifier);
    else if (!/\.[cm]?tsx?$/.test(resolvedModule.extension)) untyped.push(specifier);
    else typed.push(specifier);
    if (module && typed.includes(specifier)) exports.push(...exportsOf(checker, module, specifier));
  });

  const problems = unresolved.map((specifier) => `The entry point ${specifier} does not resolve.`);
  const augmentations: Surface["augmentations"] = [];
  for (const file of [...own].filter((each) => isDeclared(each) && packageOf(program, each)?.name === name)) {
    const shown = file.fileName.slice(file.fileName.lastIndexOf("node_modules/") + "node_modules/".length);
    if (Object(file).parseDiagnostics.length > 0) problems.push(`${shown} has a syntax error.`);
    for (const each of moduleSpecifiersIn(file)) {
      const isBare = ts.isImportDeclaration(each.parent) && !each.parent.importClause;
      if (/^\.{1,2}(\/|$)/.test(each.text) && !isBare && !checker.getSymbolAtLocation(each))
        problems.push(`${shown} imports ${each.text}, which does not resolve.`);
    }
    for (const node of file.statements) {
      const isAugmentation =
        ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.flags & ts.NodeFlags.GlobalAugmentation);
      if (isAugmentation)
        augmentations.push({ name: `declare ${node.name.getText()}`, term: terms.ofNode(node), node });
      else if (!ts.isExternalModule(file))
        augmentations.push({ name: "declare global", term: terms.ofNode(node), node });
    }
  }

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
  return { ...opened, checker, typed, untyped, unresolved, problems, exports, definitions, augmentations };
}
