import type { ConstructRow } from "../../model/report.ts";
import { defaultGeneration } from "../../suite/plan/selection.ts";
import type { Batch, CellResult, StagedCell, TestResult } from "../cells/lane.ts";
import { constructTable } from "./construct-table.ts";
import { explore } from "./explore.ts";
import { checkProjectSchema } from "./project.ts";
import { resultsOf } from "./results.ts";

async function runCell(batch: Batch, staged: StagedCell): Promise<CellResult> {
  const { cell, fixture } = staged;
  const generation = cell.generation ?? defaultGeneration;
  const [schemaFile] = fixture.lanes.agreement?.tests ?? [];
  if (!fixture.dialects && schemaFile)
    return { tests: await checkProjectSchema(batch, staged, schemaFile, generation) };

  const tests: TestResult[] = [];
  const constructs: ConstructRow[] = [];
  // Another sample may well miss a known issue, so only the default one can show it to be stale.
  const isDefault = generation.seed === defaultGeneration.seed && generation.runs === defaultGeneration.runs;
  for (const dialect of fixture.dialects ?? []) {
    const court = { batch, dialect, options: cell.compilerOptions ?? {} };
    const { mismatches, rules } = await explore(court, dialect, generation);
    if (isDefault) tests.push({ id: dialect.file, kind: "file", status: "pass", diagnostics: [] });
    tests.push(
      ...resultsOf(
        dialect.file,
        dialect,
        mismatches.map((each) => ({ ...each, name: each.code })),
        rules,
      ),
    );
    constructs.push(...(await constructTable(court, dialect)));
  }
  return { tests, constructs };
}

export async function agreementLane(batch: Batch): Promise<CellResult[]> {
  const results: CellResult[] = [];
  for (const staged of batch.cells) results.push(await runCell(batch, staged));
  return results;
}
