import type { Compiler } from "../../engine/compilers/compiler.ts";
import { loadCompiler } from "../../engine/compilers/load.ts";
import { serve } from "../../engine/worker.ts";
import { type InspectRequest, inspect, resolveShape, type ShapeRequest } from "../inferred-types/inspect.ts";
import { type CompileRequest, compileUnits } from "./compile.ts";

let compiler: Compiler | undefined;

serve(async (request: CompileRequest | InspectRequest | ShapeRequest) => {
  compiler ??= await loadCompiler(request.compilerDir);
  if ("units" in request) return compileUnits(compiler, request);
  return "prelude" in request ? resolveShape(compiler, request) : inspect(compiler, request);
});
