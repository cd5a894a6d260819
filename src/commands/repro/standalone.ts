// One cell as an ordinary npm project.
import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { inlinedPackages, viteAliases } from "../../checks/runtime/vite-settings.ts";
import { emitsDeclarations, outputOptions } from "../../checks/types/program.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { dataOfLane, type Fixture, filesOfLane, isCode } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { registrySpec } from "../../suite/plan/pins.ts";
import { placeOptions } from "../../suite/tsconfig.ts";
import { mapValues } from "../../support/collections.ts";
import { type FileTree, formatJson, readTree } from "../../support/files.ts";
import { sortKeys } from "../../support/hash.ts";
import { redactFiles } from "./secrets.ts";

export interface Standalone {
  files: Record<string, string | Uint8Array>;
  /** The code as it was written out, without `_generated`. */
  sources: FileTree;
  warnings: string[];
}

const assertionsFolder = "assertions";

/** Replaces imports of convex-compat with a copy of the few files that they need. */
function withOwnAssertions(files: FileTree): FileTree {
  const needed = new Set<string>();
  const rewritten = mapValues(files, (text, file) =>
    text.replace(/(["'])convex-compat\/(assert|needs)\1/g, (_match, quote, entry) => {
      for (const name of entry === "assert"
        ? ["index.d.ts", "exact.d.ts", "hidden-arguments.d.ts", "needs.d.ts"]
        : ["needs.d.ts", "needs.js"])
        needed.add(name);
      const target = path.posix.relative(
        path.posix.dirname(file),
        `${assertionsFolder}/${entry === "assert" ? "index" : "needs"}.js`,
      );
      return `${quote}${target.startsWith("../") ? "" : "./"}${target}${quote}`;
    }),
  );
  const copies = Object.entries(readTree(path.join(packageRoot, "assert"), [...needed]));
  return { ...rewritten, ...Object.fromEntries(copies.map(([name, text]) => [`${assertionsFolder}/${name}`, text])) };
}

export function standaloneOptions(options: CompilerOptions): CompilerOptions {
  const kept = Object.entries(placeOptions(options, ".")).filter(([name]) => !outputOptions.includes(name));
  const output = emitsDeclarations(options)
    ? { declaration: true, emitDeclarationOnly: true, rootDir: ".", outDir: "out" }
    : { noEmit: true };
  return { ...Object.fromEntries(kept), ...output };
}

function vitestConfig(fixture: Fixture, tests: string[], testNames: string | undefined): string {
  const test = {
    include: tests,
    environment: "edge-runtime",
    globals: true,
    testNamePattern: testNames,
    server: { deps: { inline: inlinedPackages } },
  };
  const aliases = viteAliases(fixture.aliases ?? {}).map(
    ({ find, replacement }) => `{ find: ${find}, replacement: process.cwd() + ${JSON.stringify(`/${replacement}`)} }`,
  );
  const resolve = aliases.length > 0 ? `  resolve: { alias: [${aliases.join(", ")}] },\n` : "";
  return `export default {\n${resolve}  test: ${JSON.stringify(test, null, 2).replaceAll("\n", "\n  ")},\n};\n`;
}

function laneFiles(
  cell: Cell,
  fixture: Fixture,
  roots: string[],
  testNames: string | undefined,
): { command: string; files: FileTree } {
  const compilerOptions = standaloneOptions(cell.compilerOptions ?? {});
  if (cell.lane === "types")
    return { command: "tsc -p .", files: { "tsconfig.json": formatJson({ compilerOptions, files: roots }) } };
  if (cell.lane === "runtime")
    return { command: "vitest run", files: { "vitest.config.mjs": vitestConfig(fixture, roots, testNames) } };
  const tsconfig = {
    compilerOptions: { ...compilerOptions, module: "NodeNext", target: "ES2022", lib: ["ES2023", "dom"] },
  };
  const runner = [
    'import tsd from "tsd";',
    `const found = await (tsd.default ?? tsd)({ cwd: process.cwd(), testFiles: ${JSON.stringify(roots)} });`,
    'for (const { fileName, line, message } of found) console.error(fileName + ":" + line + ": " + message);',
    "process.exitCode = found.length > 0 ? 1 : 0;\n",
  ];
  return {
    command: "node run-tsd.mjs",
    files: { "tsconfig.json": formatJson(tsconfig), "index.d.ts": "export {};\n", "run-tsd.mjs": runner.join("\n") },
  };
}

function nodeCheck(node: string): string {
  return `if (process.versions.node.localeCompare("${node}", "en", { numeric: true }) < 0) {
  console.error("This repro needs Node ${node} or later, and this is Node " + process.versions.node + ".");
  process.exit(2);
}
`;
}

/** `reader` is who will run it: the harness's `check` provides our assertions, and stock tools need a copy. */
export function standaloneProject(
  cell: Cell,
  fixture: Fixture,
  generated: FileTree,
  reader: "check" | "stock tools",
  { testNames, command, node }: { node?: string; testNames?: string | undefined; command?: string } = {},
): Standalone {
  const own = filesOfLane(fixture, cell.lane);
  delete own[path.posix.join(fixture.projectDir, "fixture.json")];
  const { files: sources, changed } = redactFiles(own);
  const { tests = [], helpers = [] } = fixture.lanes[cell.lane] ?? {};
  const isRoot = (file: string): boolean =>
    Object.hasOwn(sources, file) && isCode(file) && !file.endsWith(`/${fixture.generate}`);
  const roots = (
    cell.lane === "types" && fixture.compilesSources ? [...fixture.sources, ...helpers, ...tests] : tests
  ).filter(isRoot);
  const lane = laneFiles(cell, fixture, roots, testNames);

  const pins = { ...cell.set, ...cell.tool };
  const tarballOf = (name: string): string => `vendor/${name.replace(/\W+/g, "-")}.tgz`;
  const tarballs = Object.entries(pins).flatMap(([name, { source }]) =>
    source ? [[tarballOf(name), readFileSync(source.tarball)]] : [],
  );
  const code = [...Object.values(sources), JSON.stringify(cell.compilerOptions)].join("\n");
  const mentions = {
    "@types/node": /"node"|["']node:|\bprocess\b/,
    "@types/react": /react["'/]/,
    react: /react["'/]/,
    "fast-check": /fast-check/,
    "expect-type": /expect-type|convex-compat\/assert/,
  };
  // Every package set has these, and few repros need them.
  const used = Object.entries(pins).filter(([name]) => mentions[name as keyof typeof mentions]?.test(code) ?? true);
  const dependencies = sortKeys({
    ...mapValues(Object.fromEntries(used), (pin, name) => (pin.source ? `file:${tarballOf(name)}` : registrySpec(pin))),
    ...mapValues(fixture.links ?? {}, (folder) => `file:${folder}`),
  });
  // A compiler runs on an older Node in spite of what the packages ask for. vitest crashes.
  const guardsNode = node !== undefined && cell.lane === "runtime";
  const manifest = {
    ...JSON.parse(sources["package.json"] ?? '{ "type": "module" }'),
    private: true,
    ...(node && { engines: { node: `>=${node}` } }),
    scripts: { ...(guardsNode && { pretest: "node check-node.cjs" }), test: command ?? lane.command },
    devDependencies: dependencies,
    // These versions hold even where a peer range refuses them.
    overrides: Object.fromEntries(used.map(([name]) => [name, `$${name}`])),
  };
  const functions = fixture.functionsDir && path.posix.join(fixture.projectDir, fixture.functionsDir);
  const settings = parse(sources[path.posix.join(fixture.projectDir, "convex.json")] ?? "{}");
  const withGenerated = { ...sources, ...generated };
  return {
    sources,
    warnings: changed.map(
      (file) => `${file} looked like it held a credential, which was left out. Read it before you share it.`,
    ),
    files: {
      ...(reader === "check" ? withGenerated : withOwnAssertions(withGenerated)),
      ...dataOfLane(fixture, cell.lane),
      ...lane.files,
      ...(guardsNode && { "check-node.cjs": nodeCheck(node) }),
      ...Object.fromEntries(tarballs),
      ...(functions && functions !== "convex" && { "convex.json": formatJson({ ...settings, functions }) }),
      "package.json": formatJson(manifest),
    },
  };
}
