// The agreement lane on a user's own schema: documents for each table, checked against Doc and round-tripped.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Generation } from "../../suite/plan/selection.ts";
import { placeOptions } from "../../suite/tsconfig.ts";
import { RunError } from "../../support/errors.ts";
import { toPosix, writeTree } from "../../support/files.ts";
import type { Batch, StagedCell, TestResult } from "../cells/lane.ts";
import { runtimeLane } from "../runtime/lane.ts";
import { gatherEvidence, type Trial } from "./evidence.ts";
import { pickSamples } from "./explore.ts";
import { assess } from "./mismatches.ts";
import { resultsOf } from "./results.ts";
import { type BuiltValidator, describeValidator, schemaOf, tablesOf, validatorCode } from "./validators.ts";

const plainValidators = { imports: [], validator: "$schema" };

/** Through vitest, since the schema is TypeScript that may use the project's path aliases. */
async function readTables(
  batch: Batch,
  staged: StagedCell,
  schemaFile: string,
): Promise<Record<string, BuiltValidator>> {
  const [reader, output] = ["read-tables.test.js", path.join(staged.dir, "tables.json")];
  writeTree(staged.dir, {
    [reader]: `import { writeFileSync } from "node:fs";
import { test } from "vitest";
import schema from ${JSON.stringify(`./${schemaFile}`)};
${describeValidator}
test("read", () => {
  const tables = Object.entries(schema.tables).map(([name, table]) => [name, ${describeValidator.name}(table.validator)]);
  writeFileSync(${JSON.stringify(output)}, JSON.stringify(Object.fromEntries(tables)));
});`,
  });
  const fixture = { ...staged.fixture, lanes: { runtime: { tests: [reader], helpers: [] } } };
  const [result] = await runtimeLane({ ...batch, cells: [{ ...staged, fixture }] });
  if (existsSync(output)) return JSON.parse(readFileSync(output, "utf8"));
  const [problem] = result?.tests.flatMap((test) => test.diagnostics) ?? [];
  throw new RunError(`${schemaFile} could not be loaded: ${problem?.message}`);
}

export async function checkProjectSchema(
  batch: Batch,
  staged: StagedCell,
  schemaFile: string,
  { seed, runs }: Generation,
): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const trials = new Map<string, Trial>();
  for (const [name, built] of Object.entries(await readTables(batch, staged, schemaFile))) {
    const schema = built.kind === "any" ? undefined : schemaOf(built);
    const staticType = `WithoutSystemFields<Doc<${JSON.stringify(name)}>>`;
    if (schema)
      trials.set(name, {
        code: validatorCode(built),
        samples: pickSamples(schema, seed, runs),
        staticType,
        tables: tablesOf(built),
      });
    else
      results.push({
        id: `${schemaFile} > ${name}`,
        status: "skip",
        reason: "no documents can be generated for its validator",
        diagnostics: [],
      });
  }

  const dataModel = path.posix.join(
    "..",
    path.basename(staged.dir),
    path.posix.dirname(schemaFile),
    "_generated/dataModel.js",
  );
  const typeImports = [
    'import type { WithoutSystemFields } from "convex/server";',
    `import type { Doc } from ${JSON.stringify(dataModel)};`,
  ];
  const options = placeOptions(staged.cell.compilerOptions ?? {}, toPosix(staged.dir));
  const evidence = await gatherEvidence({ batch, dialect: plainValidators, options, typeImports }, [
    ...trials.values(),
  ]);
  const assessed = [...trials].flatMap(([name, trial], index) =>
    evidence[index] ? { name, code: trial.code, ...assess(trial, evidence[index]) } : [],
  );
  const found = assessed.flatMap(({ name, code, mismatches }) =>
    mismatches.map((mismatch) => ({ name, code, mismatch })),
  );
  const rules = [...new Set(assessed.flatMap((each) => each.rules))];
  return [...(trials.size > 0 ? resultsOf(schemaFile, plainValidators, found, rules) : []), ...results];
}
