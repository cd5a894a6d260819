import { mkdtempSync } from "node:fs";
import path from "node:path";
import type { Diagnostic } from "../../model/report.ts";
import { formatJson, writeTree } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import { activeTestFiles, attribute } from "../cells/attribute.ts";
import type { Batch, CellResult } from "../cells/lane.ts";
import type { TsdRequest } from "./worker.ts";

/** tsd recognises its assertions through their declarations, and says nothing if it finds none. */
const canary = 'import { expectType } from "tsd";\ndeclare const narrow: "a";\nexpectType<string>(narrow);\n';

export async function tsdLane({ cells, stage, toolDir, ask }: Batch): Promise<CellResult[]> {
  const tsdDir = path.join(toolDir, "node_modules", "tsd");
  const results: CellResult[] = [];
  for (const staged of cells) {
    const files = activeTestFiles(staged);
    const cwd = mkdtempSync(path.join(stage, ".tsd-"));
    const compilerOptions = {
      module: "NodeNext",
      target: "ES2022",
      lib: ["ES2023", "dom"],
      types: [],
      ...staged.cell.compilerOptions,
      // tsd turns skipLibCheck off, and would check TypeScript's own declarations in every cell.
      skipDefaultLibCheck: true,
      paths: { tsd: [path.join(tsdDir, "dist", "index.d.ts")] },
    };
    writeTree(cwd, {
      "package.json": formatJson({ type: "module" }),
      "tsconfig.json": formatJson({ compilerOptions }),
      "index.d.ts": "export {};\n",
      "canary.ts": canary,
    });
    const canaryFile = path.join(cwd, "canary.ts");
    const request: TsdRequest = {
      tsdDir,
      cwd,
      files: [canaryFile, ...files.map((file) => path.join(staged.dir, file))],
    };
    const found = await ask<TsdRequest, Diagnostic[]>(siblingModule(import.meta.url, "worker"), request);
    const diagnostics = found.filter(({ file }) => file !== canaryFile);
    results.push(
      found.some(({ file, line }) => file === canaryFile && line === 3)
        ? { tests: attribute(staged, diagnostics, files, true) }
        : { tests: [], error: "tsd did not check its assertions: a deliberate failure went unreported." },
    );
  }
  return results;
}
