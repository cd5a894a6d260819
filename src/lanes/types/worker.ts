import type { Compiler } from "../../compilers/compiler.ts";
import { loadCompiler } from "../../compilers/load.ts";
import { type InspectRequest, inspect, resolveShape, type ShapeRequest } from "../inspect/inspect.ts";
import { serve } from "../worker.ts";
import { type CompileRequest, compileUnits } from "./compile.ts";

let compiler: Compiler | undefined;

serve(async (request: CompileRequest | InspectRequest | ShapeRequest) => {
  compiler ??= await loadCompiler(request.compilerDir);
  if ("units" in request) return compileUnits(compiler, request);
  return "prelude" in request ? resolveShape(compiler, request) : inspect(compiler, request);
});
