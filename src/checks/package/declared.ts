import path from "node:path";
import type ts from "typescript";
import { parser } from "../../support/typescript-parser.ts";
import type { Loading } from "../loading/node.ts";

/** The values that each entry point's declarations promise. Undefined for one that has no declarations. */
export function declaredValues(specifiers: string[], way: Loading, folder: string): Map<string, string[] | undefined> {
  const api = parser();
  const options = {
    module: api.ModuleKind.NodeNext,
    moduleResolution: api.ModuleResolutionKind.NodeNext,
    noLib: true,
    types: [],
  };
  const mode = way === "import" ? api.ModuleKind.ESNext : api.ModuleKind.CommonJS;
  const files = specifiers.map((specifier) => {
    const found = api.resolveModuleName(
      specifier,
      path.join(folder, "index.ts"),
      options,
      api.sys,
      undefined,
      undefined,
      mode,
    ).resolvedModule;
    return found && /\.[cm]?tsx?$/.test(found.resolvedFileName) ? found.resolvedFileName : undefined;
  });
  const host = Object.assign(api.createCompilerHost(options), { jsDocParsingMode: api.JSDocParsingMode.ParseNone });
  const program = api.createProgram(
    files.filter((file) => file !== undefined),
    options,
    host,
  );
  const checker = program.getTypeChecker() as ts.TypeChecker & {
    getTypeOnlyAliasDeclaration(symbol: ts.Symbol): unknown;
  };

  function valuesOf(file: string): string[] {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile);
    // The type of a module has exactly what an import of it may use as a value.
    const members = module ? checker.getTypeOfSymbol(module).getProperties() : [];
    const isValue = (symbol: ts.Symbol): boolean => {
      const target = symbol.flags & api.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return (
        !checker.isUnknownSymbol(target) &&
        !(target.flags & api.SymbolFlags.ConstEnum) &&
        !checker.getTypeOnlyAliasDeclaration(symbol)
      );
    };
    return members.filter(isValue).map(({ name }) => name);
  }
  return new Map(
    specifiers.map((specifier, index) => [specifier, files[index] === undefined ? undefined : valuesOf(files[index])]),
  );
}
