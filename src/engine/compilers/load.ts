import { readFileSync } from "node:fs";
import path from "node:path";
import type { Compiler } from "./compiler.ts";
import { javascriptCompiler } from "./javascript.ts";
import { nativeCompiler } from "./native.ts";

export async function loadCompiler(packageDir: string): Promise<Compiler> {
  const { version } = JSON.parse(readFileSync(path.join(packageDir, "package.json"), "utf8"));
  return Number.parseInt(version, 10) >= 7 ? nativeCompiler(packageDir) : javascriptCompiler(packageDir);
}
