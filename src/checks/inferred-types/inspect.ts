import type { Compiler, Program } from "../../engine/compilers/compiler.ts";
import { readShape } from "../../engine/compilers/explain/read-shape.ts";
import type { Field, Shape } from "../../engine/compilers/explain/shape.ts";
import { typeAt } from "../../engine/compilers/explain/type-reader.ts";
import { RunError } from "../../support/errors.ts";
import type { CellResult } from "../cells/lane.ts";
import { type ProgramSetting, withProgramOf } from "../types/program.ts";

export interface InspectRequest extends ProgramSetting {
  roots: string[];
  /** Relative to the stage. Null for a fixture without functions. */
  generatedDir: string | null;
}

const surface = "{ documents: Documents; api: Functions<typeof api>; internal: Functions<typeof internal> }";

function probeOf(generatedDir: string): string {
  const from = (file: string): string => JSON.stringify(`../${generatedDir}/${file}`);
  // `Results` makes the compiler resolve the whole api, as a client would, so that the count includes that work.
  return `import type { FunctionArgs, FunctionReference, FunctionReturnType } from "convex/server";
import type { api, internal } from ${from("api.js")};
import type { DataModel } from ${from("dataModel.js")};
type Reference = FunctionReference<any, any>;
type Documents = { [Table in keyof DataModel]: DataModel[Table]["document"] };
type Functions<A> = A extends Reference ? { $args: FunctionArgs<A>; $returns: FunctionReturnType<A> } : { [K in keyof A]: Functions<A[K]> };
type Results<A> = 0 extends 1 & A ? never : A extends Reference ? [FunctionReturnType<A>] : { [K in keyof A]: Results<A[K]> }[keyof A];
export type Resolved = Results<typeof api> | Results<typeof internal>;
export type Surface = ${surface};
`;
}

function fieldsOf(shape: Shape): Field[] {
  return shape.kind === "object" ? shape.fields : [];
}

function namedFunctions(shape: Shape, name: string): [string, Shape][] {
  if (shape.kind !== "object") return [[name, shape]];
  return shape.fields.flatMap(({ name: key, type }): [string, Shape][] => {
    const helper = { $args: "FunctionArgs", $returns: "FunctionReturnType" }[key];
    if (helper) return [[`${helper}<typeof ${name}>`, type]];
    return namedFunctions(type, key.startsWith('"') ? `${name}[${key}]` : `${name}.${key}`);
  });
}

function namedTypes(shape: Shape): [string, Shape][] {
  return fieldsOf(shape).flatMap(({ name, type }) => {
    if (name !== "documents") return namedFunctions(type, name);
    if (type.kind !== "object") return [["DataModel", type]];
    return type.fields.map((table): [string, Shape] => [
      table.name.startsWith("[") ? "Doc" : `Doc<"${table.name}">`,
      table.type,
    ]);
  });
}

async function shapeIn(program: Program, file: string, text: string, typeText: string): Promise<Shape> {
  const reader = await program.types();
  const start = text.lastIndexOf(typeText);
  const type = reader && typeAt(reader, file, { start, end: start + typeText.length });
  if (!reader || !type) throw new RunError("This compiler gives no access to types. Add --with typescript@5.9.");
  return readShape(reader, type);
}

export function inspect(compiler: Compiler, request: InspectRequest): Promise<Omit<CellResult, "tests">> {
  const probe = request.generatedDir === null ? "export {};\n" : probeOf(request.generatedDir);
  return withProgramOf(compiler, request, request.roots, probe, async (program, probeFile) => {
    // First, since reading types instantiates more of them.
    const instantiations = program.instantiations();
    const types = request.generatedDir === null ? [] : namedTypes(await shapeIn(program, probeFile, probe, surface));
    return { inspection: { types: Object.fromEntries(types), instantiations }, filesRead: program.files() };
  });
}

export interface ShapeRequest extends ProgramSetting {
  /** The imports and declarations that `type` refers to. */
  prelude: string;
  type: string;
}

export function resolveShape(compiler: Compiler, request: ShapeRequest): Promise<Shape> {
  const text = `${request.prelude}\nexport type Wanted = ${request.type};\n`;
  return withProgramOf(compiler, request, [], text, (program, file) => shapeIn(program, file, text, request.type));
}
