// TypeScript 7 and later. Verdicts come from the command line, which is stable. The API only explains them.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { RunError } from "../../support/errors.ts";
import { indent, linesOf } from "../../support/text.ts";
import { addImport, type Compiler, type ImportGraph, type Program } from "./compiler.ts";
import { nativeTypeOpener } from "./native-api.ts";
import { parseListedFiles, parseTscOutput } from "./tsc-output.ts";

/** How to start any compiler: a native one's executable where the usual layout has it, since its launcher costs a Node start. */
export function commandOf(packageDir: string): [string, ...string[]] {
  const manifest = path.join(packageDir, "package.json");
  const { bin = {}, optionalDependencies = {} } = JSON.parse(readFileSync(manifest, "utf8"));
  const platform = `@typescript/typescript-${process.platform}-${process.arch}`;
  try {
    if (!optionalDependencies[platform]) throw new Error("It is written in JavaScript.");
    const home = path.dirname(createRequire(manifest).resolve(`${platform}/package.json`));
    return [path.join(home, "lib", process.platform === "win32" ? "tsc.exe" : "tsc")];
  } catch {
    const script = bin.tsc ?? Object.values(bin)[0];
    if (!script) throw new RunError("The compiler's package has no command. Name a built package of TypeScript.");
    return [process.execPath, path.join(packageDir, script)];
  }
}

export function nativeCompiler(packageDir: string): Compiler {
  const [command, ...prefix] = commandOf(packageDir);
  const openTypes = nativeTypeOpener(packageDir);

  return {
    open(tsconfig: string): Program {
      const cwd = path.dirname(tsconfig);
      const tsc = (...args: string[]): string => {
        // One thread: the harness already fills the cores, and several checkers would repeat each other's work.
        const all = [...prefix, "-p", tsconfig, "--pretty", "false", "--singleThreaded", ...args];
        const { status, signal, stdout, stderr, error } = spawnSync(command, all, {
          cwd,
          encoding: "utf8",
          maxBuffer: 2 ** 29,
        });
        if (!error && status !== null && status <= 2 && stderr.trim() === "") return stdout;
        const ending = error?.message ?? signal ?? `exit code ${status}`;
        const firstLines = linesOf(stderr ?? "").slice(0, 4);
        throw new RunError(`The compiler crashed (${ending}).\n${indent(firstLines.join("\n"))}`.trim());
      };
      let types: ReturnType<Program["types"]> | undefined;
      let output: string | undefined;
      const checked = (): string => {
        output ??= tsc("--listFiles", "--extendedDiagnostics");
        return output;
      };
      return {
        files: () => parseListedFiles(checked()),
        importGraph: () => parseExplainedFiles(tsc("--listFilesOnly", "--explainFiles"), cwd),
        diagnostics: () => parseTscOutput(checked(), cwd),
        types() {
          types ??= openTypes(tsconfig);
          return types;
        },
        instantiations: () => Number(/^Instantiations:\s+(\d+)/m.exec(checked())?.[1] ?? 0),
      };
    },
  };
}

function parseExplainedFiles(output: string, cwd: string): ImportGraph {
  const graph: ImportGraph = { imports: new Map(), implicit: [] };
  let file = "";
  for (const line of linesOf(output)) {
    const importer = / from file '(.+?)'(?: with packageId .*| to import .*)?$/.exec(line)?.[1];
    if (/^\S/.test(line)) file = path.resolve(cwd, line);
    else if (importer) addImport(graph, path.resolve(cwd, importer), file);
    else if (/^\s+(Library|Default library|Entry point)/.test(line)) graph.implicit.push(file);
  }
  return graph;
}
