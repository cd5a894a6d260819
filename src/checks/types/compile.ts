// Compiles several cells in as few programs as give each the result that it would get alone.
import path from "node:path";
import type { Compiler, ImportGraph, Program } from "../../engine/compilers/compiler.ts";
import { type BlindSpot, findBlindSpots } from "../../engine/compilers/explain/blind-spots.ts";
import { explainAssertions } from "../../engine/compilers/explain/explain.ts";
import type { Diagnostic } from "../../model/report.ts";
import type { AssertionSite } from "../../suite/test-files/outline.ts";
import { groupsOf } from "../../support/collections.ts";
import { emitsDeclarations, type ProgramSetting, withProgramOf } from "./program.ts";
import { filesReadBy, globalScopeKeys, isDepthError } from "./sharing.ts";

export interface CompileUnit {
  roots: string[];
  isolate: boolean;
}

export interface CompileRequest extends ProgramSetting {
  units: CompileUnit[];
  /** By file. */
  assertions: Record<string, AssertionSite[]>;
  /** Look for assertions that pass because they cannot see a difference. */
  findBlindSpots?: boolean;
}

export interface CompileResult {
  diagnostics: Diagnostic[];
  /** False if syntax errors kept the compiler from checking types. */
  checked: boolean;
  error?: string;
  blindSpots?: BlindSpot[];
  filesRead?: string[];
}

/** A deliberate error. Its absence shows that the compiler did not check types, whatever the reason. */
const canary = 'export const canary: number = "must fail";\n';

/** A checker keeps every type that it has made, so this bounds a worker's memory however many fixtures there are. */
const maxUnitsPerProgram = 10;

export async function compileUnits(compiler: Compiler, request: CompileRequest): Promise<CompileResult[]> {
  const results = new Map<CompileUnit, CompileResult>();

  const withProgram = (
    units: CompileUnit[],
    use: (program: Program, canaryFile: string) => Promise<boolean>,
  ): Promise<boolean> =>
    withProgramOf(
      compiler,
      request,
      units.flatMap((unit) => unit.roots),
      canary,
      use,
    );

  function check(program: Program, canaryFile: string): CompileResult {
    const all = program.diagnostics();
    const diagnostics = all.filter(({ file }) => file !== canaryFile);
    const checked = all.some(({ file, code }) => file === canaryFile && code === "TS2322");
    const general = diagnostics.filter(({ file }) => file === "" || path.basename(file) === "tsconfig.json");
    if (general.length === 0 && (checked || diagnostics.length > 0)) return { diagnostics, checked };
    const error =
      general.length > 0
        ? ["The compiler refused its options.", ...general.map(({ code, message }) => `${code}: ${message}`)].join("\n")
        : "The compiler did not check types: a deliberate error went unreported. Remove options such as noCheck.";
    return { diagnostics: [], checked: false, error };
  }

  const explain = (program: Program, diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
    explainAssertions(program, diagnostics, request.assertions);

  async function compileAlone(unit: CompileUnit): Promise<void> {
    await withProgram([unit], async (program, canaryFile) => {
      const result = check(program, canaryFile);
      const blindSpots = request.findBlindSpots ? await findBlindSpots(program, request.assertions) : [];
      results.set(unit, {
        ...result,
        blindSpots,
        filesRead: program.files(),
        diagnostics: await explain(program, result.diagnostics),
      });
      return true;
    });
  }

  /** A part of some units reads from the graph of them all, since making one loads the program. */
  async function compileTogether(units: CompileUnit[], known?: ImportGraph): Promise<void> {
    let graph = known;
    let parts = units.map((unit) => [unit]);
    const done =
      units.length > 1 &&
      (await withProgram(units, async (program, canaryFile) => {
        const imports = graph ?? program.importGraph();
        graph = imports;
        const reads = new Map(units.map((unit) => [unit, filesReadBy(unit.roots, imports)]));
        const keys = globalScopeKeys([...reads.values()]);
        const compatible = groupsOf(units, (unit) => keys[units.indexOf(unit)] ?? "");
        if (compatible.length > 1) {
          parts = compatible;
          return false;
        }
        const { diagnostics, checked } = check(program, canaryFile);
        const hasReader = ({ file }: Diagnostic): boolean => [...reads.values()].some((files) => files.has(file));
        if (!checked || diagnostics.some(isDepthError) || !diagnostics.every(hasReader)) return false;
        const explained = await explain(program, diagnostics);
        for (const [unit, files] of reads) {
          results.set(unit, {
            diagnostics: explained.filter(({ file }) => files.has(file)),
            checked,
            filesRead: [...files],
          });
        }
        return true;
      }));
    if (done) return;
    for (const part of parts)
      await (part.length > 1 ? compileTogether(part, graph) : compileAlone(part[0] as CompileUnit));
  }

  // Whether a declaration can name a type depends on every module in the program.
  const mustBeAlone = (unit: CompileUnit): boolean => unit.isolate || emitsDeclarations(request.options);
  const sharing = request.units.filter((unit) => !mustBeAlone(unit));
  for (let start = 0; start < sharing.length; start += maxUnitsPerProgram) {
    await compileTogether(sharing.slice(start, start + maxUnitsPerProgram));
  }
  for (const unit of request.units.filter(mustBeAlone)) await compileAlone(unit);
  return request.units.map((unit) => results.get(unit) as CompileResult);
}
