import { type InspectRequest, inspect } from "../inspect/inspect.ts";
import { serve } from "../worker.ts";
import { type CompileRequest, compileUnits } from "./compile.ts";
import type { Compiler } from "./compilers/compiler.ts";
import { loadCompiler } from "./compilers/load.ts";

let compiler: Compiler | undefined;

serve(async (request: CompileRequest | InspectRequest) => {
  compiler ??= await loadCompiler(request.compilerDir);
  return "units" in request ? compileUnits(compiler, request) : inspect(compiler, request);
});
