import { serve } from "../worker.ts";
import { type CompileRequest, compileUnits } from "./compile.ts";
import type { Compiler } from "./compilers/compiler.ts";
import { loadCompiler } from "./compilers/load.ts";

let compiler: Compiler | undefined;

serve(async (request: CompileRequest) => {
  compiler ??= await loadCompiler(request.compilerDir);
  return compileUnits(compiler, request);
});
