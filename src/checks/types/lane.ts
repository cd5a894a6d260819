import path from "node:path";
import type { BlindSpot } from "../../engine/compilers/explain/blind-spots.ts";
import { inRange, unmetNeeds } from "../../suite/conditions.ts";
import { isCode } from "../../suite/fixtures.ts";
import { isForeignFile } from "../../suite/known-issues.ts";
import { type AssertionSite, contains, positionAt } from "../../suite/test-files/outline.ts";
import { placeOptions } from "../../suite/tsconfig.ts";
import { toPosix } from "../../support/files.ts";
import { reportedPath } from "../../support/local-paths.ts";
import { siblingModule } from "../../support/processes.ts";
import { activeTestFiles, attribute, localizerOf } from "../cells/attribute.ts";
import type { Batch, CellResult, StagedCell } from "../cells/lane.ts";
import type { CompileRequest, CompileResult } from "./compile.ts";

export const compilerWorker = siblingModule(import.meta.url, "worker");

/** The files that a tsconfig for this cell alone would list. */
export function rootFiles(staged: StagedCell): string[] {
  const { cell, fixture, generated } = staged;
  if (!fixture.compilesSources) return activeTestFiles(staged);
  const script = fixture.generate && path.posix.join(fixture.projectDir, fixture.generate);
  const sources = [...fixture.sources, ...Object.keys(generated), ...(fixture.lanes[cell.lane]?.helpers ?? [])];
  const readsJavaScript = cell.compilerOptions?.allowJs === true;
  const isCompiled = (file: string): boolean =>
    isCode(file) && (readsJavaScript || /\.[cm]?tsx?$/.test(file)) && !isForeignFile(file) && file !== script;
  return [...sources.filter(isCompiled), ...activeTestFiles(staged)];
}

/** Explaining a failure takes time, so those in skipped tests are left out. */
function liveAssertions({ cell, fixture, dir }: StagedCell, files: string[]): [string, AssertionSite[]][] {
  return files.flatMap((file) => {
    const outline = fixture.outlines[file];
    if (!outline?.assertions.length) return [];
    const skipped = outline.tests.filter((test) => unmetNeeds(test.needs, cell));
    const sites = outline.assertions.filter((site) => !skipped.some((test) => contains(test, site.start)));
    return [[path.join(dir, file), sites]];
  });
}

function blindSpotWarning({ cell, fixture, dir }: StagedCell, { file, site }: BlindSpot): string[] {
  if (!site.branded && inRange(cell.typescript, ">=6.0.0-0")) return [];
  const name = reportedPath(dir, file);
  const { line, column } = positionAt(fixture.files[name] ?? "", site.start);
  const blind = site.branded ? `.branded.${site.matcher}` : `On TypeScript 5, ${site.matcher}`;
  const advice = 'Use expectExact(...).toBe<T>() from "convex-compat/assert".';
  return [`${name}:${line}:${column}: ${blind} cannot tell \`a?: T\` from \`a?: T | undefined\`. ${advice}`];
}

export async function typesLane({ cells, stage, toolDir, isolate, ask }: Batch): Promise<CellResult[]> {
  const units = cells.map((staged) => ({ staged, files: rootFiles(staged) }));
  const [first] = cells;
  const options = placeOptions(first?.cell.compilerOptions ?? {}, toPosix(first?.dir ?? ""));
  const request: CompileRequest = {
    compilerDir: path.join(toolDir, "node_modules", "typescript"),
    stage,
    options,
    findBlindSpots: first?.fixture.compilesSources === false && options.exactOptionalPropertyTypes === true,
    units: units.map(({ staged, files }) => ({
      roots: files.map((file) => path.join(staged.dir, file)),
      isolate: isolate || staged.fixture.isolate,
    })),
    assertions: Object.fromEntries(units.flatMap(({ staged, files }) => liveAssertions(staged, files))),
  };
  const results = await ask<CompileRequest, CompileResult[]>(compilerWorker, request);
  return units.map(({ staged, files }, index) => {
    const result = results[index];
    if (!result || result.error) return { tests: [], error: localizerOf(staged).text(result?.error ?? "No result.") };
    const warnings = (result.blindSpots ?? []).flatMap((spot) => blindSpotWarning(staged, spot));
    return {
      tests: attribute(staged, result.diagnostics, files, result.checked),
      filesRead: result.filesRead,
      ...(warnings.length > 0 && { warnings }),
    };
  });
}
