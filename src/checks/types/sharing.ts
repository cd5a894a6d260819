// The ways in which fixtures in one program could affect each other.
import { readFileSync } from "node:fs";
import type { ImportGraph } from "../../engine/compilers/compiler.ts";
import type { Diagnostic } from "../../model/report.ts";
import { remember } from "../../support/collections.ts";
import { parse, parser } from "../../support/typescript-parser.ts";

/** The compiler reports these once and caches the outcome, so a second fixture would see `any` and no error. */
const depthErrorCodes = ["TS2321", "TS2589", "TS2590", "TS2799", "TS2800", "TS2859", "TS5114", "TS5115"];

export function isDepthError({ code }: Diagnostic): boolean {
  return depthErrorCodes.includes(code);
}

/** The files that a program with these roots alone would hold. */
export function filesReadBy(roots: string[], graph: ImportGraph): Set<string> {
  const files = new Set([...roots, ...graph.implicit]);
  for (const file of files) {
    for (const imported of graph.imports.get(file) ?? []) files.add(imported);
  }
  return files;
}

/** Two cells see the same globals and module augmentations exactly when their keys are equal. */
export function globalScopeKeys(filesOfCells: Set<string>[]): string[] {
  const isCommon = (file: string): boolean => filesOfCells.every((files) => files.has(file));
  return filesOfCells.map((files) =>
    [...files]
      .filter((file) => !isCommon(file) && reachesBeyondItself(file))
      .sort()
      .join("\n"),
  );
}

const verdicts = new Map<string, boolean>();

function reachesBeyondItself(file: string): boolean {
  return remember(verdicts, file, () => {
    if (file.endsWith(".json")) return false;
    const text = readFileSync(file, "utf8");
    if (/\bdeclare\s+(global|module)\b|\bexport\s+as\s+namespace\b/.test(text)) return true;
    // With no block open, a line that starts like this makes the file a module. Most files are spared the parser.
    const beforeFirstBlock = text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "").split(/[{`]/, 1)[0] ?? "";
    if (/^(export\s|import\s+(?!\w+\s*=))/m.test(beforeFirstBlock)) return false;
    return !parser().isExternalModule(parse(file, text));
  });
}
