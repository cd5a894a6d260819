// The CLI blames the file that imports one of Node's modules. The fault is in the module without "use node" that leads there.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { globSync } from "tinyglobby";
import { relativePath } from "../../support/files.ts";
import { runProcess, siblingModule } from "../../support/processes.ts";
import { linesOf } from "../../support/text.ts";
import type { ImportGraph } from "./node-imports-worker.ts";
import { offlineEnvironment } from "./offline.ts";
import type { Violation } from "./violations.ts";

const usesNode = (text: string): boolean => /^(\s|\/\/.*|\/\*[\s\S]*?\*\/)*["']use node["']/.test(text);

/** The shortest, ending in the built-in module. */
function chainFrom(entry: string, graph: ImportGraph, refused: Set<string>): string[] | undefined {
  const chains = new Map([[entry, [entry]]]);
  for (const [file, chain] of chains)
    for (const { path: next } of graph[file] ?? []) {
      if (refused.has(next)) return [...chain, next];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  return undefined;
}

/** Empty unless built-in modules are all that the CLI's `complaint` could not resolve. */
export async function nodeImportsBehind(
  complaint: string,
  job: { projectDir: string; functionsDir: string | undefined; convexDir: string },
  home: string,
): Promise<Violation[]> {
  const { projectDir, functionsDir, convexDir } = job;
  const refused = new Set(complaint.match(/(?<=Could not resolve ")[^"]+/g));
  if (!functionsDir || refused.size === 0 || ![...refused].every(isBuiltin)) return [];
  const textOf = (file: string): string => readFileSync(path.join(projectDir, file), "utf8");
  const entries = globSync("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", {
    cwd: functionsDir,
    ignore: ["**/{_generated,node_modules}/**"],
  })
    .filter((file) => path.posix.basename(file).split(".").length === 2)
    .map((file) => relativePath(projectDir, path.join(functionsDir, file)))
    .filter((file) => !usesNode(textOf(file)));
  const worker = siblingModule(import.meta.url, "node-imports-worker");
  const options = { name: "esbuild", cwd: projectDir, env: offlineEnvironment(home), timeoutSeconds: 120 };
  const { ok, stdout } = await runProcess(process.execPath, [worker, convexDir, ...entries], options);
  const graph: ImportGraph = ok ? JSON.parse(stdout) : {};
  return entries.sort().flatMap((file): Violation[] => {
    const chain = chainFrom(file, graph, refused);
    // A module that imports another such module is mended with it.
    if (!chain || chain.slice(1).some((each) => entries.includes(each))) return [];
    const specifier = graph[file]?.find((each) => each.path === chain[1])?.original ?? chain[1];
    const lines = linesOf(textOf(file));
    const index = Math.max(
      0,
      lines.findIndex((line) => [`"${specifier}"`, `'${specifier}'`].some((text) => line.includes(text))),
    );
    const shown = chain.map((each) => each.replace(/^.*node_modules\//, ""));
    return [
      {
        ...{ rule: "node-built-in", module: file, file, line: index + 1, column: 1, source: lines[index] ?? "" },
        problem: `It lacks "use node", and its imports lead to a module of Node: ${shown.join(" -> ")}.`,
        fix: 'Move the code that needs that import to a file that says "use node", and call it there as an action.',
        ...{ stopsCodegen: true, isWarning: false },
      },
    ];
  });
}
