import path from "node:path";
import type { ExportChange } from "../json-report/format.ts";
import { manifestIn } from "../projects/manifests.ts";
import { unique } from "../support/collections.ts";
import { hashData, isRecord } from "../support/hash.ts";
import { parser } from "../support/typescript-parser.ts";
import { cachePath, readChecked, writeChecked } from "../workspace/cache.ts";
import { harnessDigest } from "../workspace/harness-digest.ts";
import type { Install } from "../workspace/install.ts";

/** The names that each entry point exports, types included. */
type Exports = Record<string, string[]>;

function entryPointsOf(name: string, installDir: string): string[] {
  const { exports } = manifestIn(path.join(installDir, "node_modules", name)) ?? {};
  const subpaths = isRecord(exports) ? Object.keys(exports).filter((key) => key.startsWith(".")) : [];
  return (subpaths.length > 0 ? subpaths : ["."])
    .filter((key) => !/\*|\.json$/.test(key))
    .map((key) => name + key.slice(1));
}

export function readExports(name: string, install: Install): Exports {
  const entry = cachePath("results", hashData([harnessDigest("diff/exports"), "exports", name, install.digest]));
  const stored = readChecked<Exports>(entry);
  if (stored) return stored;

  const ts = parser();
  const options = {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    noLib: true,
    types: [],
  };
  const files = entryPointsOf(name, install.dir).flatMap((specifier) => {
    const found = ts.resolveModuleName(specifier, path.join(install.dir, "index.ts"), options, ts.sys).resolvedModule;
    return found ? [{ specifier, file: found.resolvedFileName }] : [];
  });
  const program = ts.createProgram(
    files.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const exports: Exports = {};
  for (const { specifier, file } of files) {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    // A re-export of something that is gone exports nothing.
    const exists = (symbol: Parameters<typeof checker.getAliasedSymbol>[0]): boolean =>
      !(symbol.flags & ts.SymbolFlags.Alias) || !checker.isUnknownSymbol(checker.getAliasedSymbol(symbol));
    exports[specifier] = (module ? checker.getExportsOfModule(module) : [])
      .filter(exists)
      .map((symbol) => symbol.name)
      .sort();
  }
  writeChecked(entry, exports);
  return exports;
}

export function compareExports(base: Exports, head: Exports): ExportChange[] {
  return unique(Object.keys({ ...base, ...head })).flatMap((entryPoint) => {
    const [before, after] = [new Set(base[entryPoint]), new Set(head[entryPoint])];
    const [added, removed] = [[...after.difference(before)], [...before.difference(after)]];
    return added.length + removed.length > 0 ? { entryPoint, added, removed } : [];
  });
}
