// Puts a batch of schemas and values before the judges.
import { mkdtempSync } from "node:fs";
import path from "node:path";
import { printShape, type Shape } from "../../engine/compilers/explain/shape.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import type { Dialect } from "../../suite/dialects.ts";
import { unique } from "../../support/collections.ts";
import { writeTree } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import type { Batch } from "../cells/lane.ts";
import type { ShapeRequest } from "../inferred-types/inspect.ts";
import { compilerWorker } from "../types/lane.ts";
import { defaultTable, type Sample } from "./samples.ts";
import { fill } from "./schemas.ts";
import { type BuiltValidator, typeCode } from "./validators.ts";
import type { RuntimeTrial, RuntimeVerdict, TrialRequest } from "./worker.ts";

export interface Trial {
  code: string;
  samples: Sample[];
  /** The type to judge, in place of the one that the validator's code infers. */
  staticType?: string;
  /** The tables that its ids belong to. */
  tables?: string[];
}

export interface CompilerVerdict {
  flag: boolean;
  inferred: Shape;
  /** The type of the values that the built validator admits. */
  real: Shape;
  /** For each sample, whether it is assignable to the inferred type, and to the real one. */
  fits: [inferred: boolean, real: boolean][];
}

export type Evidence =
  { thrown: string } | { validator: BuiltValidator; runtime: RuntimeVerdict[]; compiler: CompilerVerdict[] };

export interface Court {
  batch: Batch;
  dialect: Pick<Dialect, "imports" | "validator" | "accepts">;
  options: CompilerOptions;
  /** Imports for the compiler only, relative to a folder directly in the stage. */
  typeImports?: string[];
}

export const convexImports = ['import { v } from "convex/values";'];

/** Large enough to spread the cost of loading the libraries' types, and small enough to bound a compiler's memory. */
const trialsPerProgram = 400;

function runtimeModule({ dialect }: Court, trials: Trial[]): string {
  const names = { schema: "schema", value: "value" };
  return [
    ...convexImports,
    ...dialect.imports,
    'export * as server from "convex/server";\nexport { convexTest } from "convex-test";\nexport { v };',
    `export const validatorOf = (schema) => ${fill(dialect.validator, names)};`,
    dialect.accepts ? `export const accepts = (schema, value) => ${fill(dialect.accepts, names)};` : "",
    "export const trials = [",
    ...trials.map(
      ({ code, samples }) =>
        `{ schema: () => ${code}, values: (ids) => [${samples.map((each) => each.code).join(", ")}] },`,
    ),
    "];",
  ].join("\n");
}

function probeOf(
  { dialect, typeImports = [] }: Court,
  cases: [Trial, BuiltValidator][],
): Pick<ShapeRequest, "prelude" | "type"> {
  const declarations = cases.flatMap(([{ code, staticType }, built], index) => [
    ...(staticType
      ? []
      : [`const s${index} = ${code};`, `const v${index} = ${fill(dialect.validator, { schema: `s${index}` })};`]),
    `type I${index} = ${staticType ?? `Infer<typeof v${index}>`};`,
    `type R${index} = ${typeCode(built)};`,
  ]);
  const rows = cases.map(
    ([{ samples }], index) =>
      `[I${index}, R${index}, \`${samples.map(({ type }) => `\${Fits<${type}, I${index}, R${index}>}`).join("")}\`]`,
  );
  const prelude = [
    ...convexImports,
    ...dialect.imports,
    ...typeImports,
    'import type { GenericId as $Id, Infer } from "convex/values";\ndeclare const ids: { [Table in string]: any };',
    // As text, since every type that is read costs a call to the compiler.
    'type Fits<Value, I, R> = [Value] extends [I] ? ([Value] extends [R] ? "11" : "10") : [Value] extends [R] ? "01" : "00";',
    ...declarations,
  ];
  return { prelude: prelude.join("\n"), type: `[${rows.join(",\n")}]` };
}

function elementsOf(shape: Shape | undefined): Shape[] {
  return shape?.kind === "tuple" ? shape.elements.map(({ type }) => type) : [];
}

async function askCompiler(court: Court, cases: [Trial, BuiltValidator][], flag: boolean): Promise<CompilerVerdict[]> {
  const { stage, toolDir, ask } = court.batch;
  const request: ShapeRequest = {
    compilerDir: path.join(toolDir, "node_modules", "typescript"),
    stage,
    options: { ...court.options, strict: true, exactOptionalPropertyTypes: flag },
    ...probeOf(court, cases),
  };
  const rows = elementsOf(await ask<ShapeRequest, Shape>(compilerWorker, request));
  return cases.map(([{ samples }], index) => {
    const [inferred, real, text] = elementsOf(rows[index]);
    const answers = text ? printShape(text).slice(1, -1) : "";
    if (!inferred || !real || answers.length !== samples.length * 2)
      throw new Error(`The compiler gave no answer on ${cases[index]?.[0].code}`);
    return {
      flag,
      inferred,
      real,
      fits: samples.map((_, position) => [answers[position * 2] === "1", answers[position * 2 + 1] === "1"]),
    };
  });
}

export async function gatherEvidence(court: Court, trials: Trial[]): Promise<Evidence[]> {
  const evidence: Evidence[] = [];
  for (let from = 0; from < trials.length; from += trialsPerProgram) {
    const some = trials.slice(from, from + trialsPerProgram);
    const folder = mkdtempSync(path.join(court.batch.stage, ".trials-"));
    writeTree(folder, { "trials.js": runtimeModule(court, some) });
    const tables = unique([defaultTable, "others", ...some.flatMap((trial) => trial.tables ?? [])]);
    // convex-test sets globals, so two of its releases must never meet in one process.
    const results = await court.batch.ask<TrialRequest, RuntimeTrial[]>(
      siblingModule(import.meta.url, "worker"),
      { file: path.join(folder, "trials.js"), tables },
      court.batch.stage,
    );
    const cases = results.flatMap((result, index): [Trial, BuiltValidator][] =>
      "thrown" in result ? [] : [[some[index] as Trial, result.validator]],
    );
    // One after the other, so that they share a worker and its parsed declarations.
    const compiled: CompilerVerdict[][] = [];
    for (const flag of cases.length > 0 ? [true, false] : []) compiled.push(await askCompiler(court, cases, flag));
    for (const result of results) {
      if ("thrown" in result) evidence.push(result);
      else
        evidence.push({
          validator: result.validator,
          runtime: result.verdicts,
          compiler: compiled.flatMap((verdicts) => verdicts.shift() ?? []),
        });
    }
  }
  return evidence;
}
