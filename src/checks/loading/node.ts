// Loads entry points in a plain Node process.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Consumer } from "../../engine/installs/conditions.ts";
import { binOf, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import { writeTree } from "../../support/files.ts";
import { runProcess } from "../../support/processes.ts";
import { lastLines } from "../../support/text.ts";
import { offlineEnvironment } from "../push/offline.ts";

export type Loading = "import" | "require";
export type Loaded =
  | {
      names: string[];
      /** What a CommonJS module has besides, without listing it. */
      inherited: string[];
      /** With `export=` if the module is itself one. */
      functions: string[];
      globals: string[];
      /** It is no script, or it is a command, so it was resolved and not run. */
      isOnlyFound?: true;
    }
  | { error: string };

const timeoutSeconds = 120;

/** Node adds these to what a CommonJS module exports. */
export const interopNames = ["default", "module.exports", "__esModule"];

/** Older releases of Node, and many test runners, cannot require an ES module. */
export const strictNode = ["--no-experimental-require-module"];

export const nodeOptionsFor = ({ conditions }: Consumer): string[] => [
  ...strictNode,
  ...conditions.map((each) => `--conditions=${each}`),
];

const script = `import { accessSync, appendFileSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
const { way, output, specifiers, commands } = JSON.parse(readFileSync("request.json", "utf8"));
const require = createRequire(import.meta.url);
const load = way === "import" ? (specifier) => import(specifier) : require;
const find = way === "import" ? (specifier) => fileURLToPath(import.meta.resolve(specifier)) : require.resolve;
const globalsNow = () => new Map(Object.getOwnPropertyNames(globalThis).map((name) => [name, globalThis[name]]));
const isBuiltIn = (each) => !each || each === Object.prototype || each === Function.prototype;
const namesOn = (each) => (isBuiltIn(each) ? [] : [...Object.getOwnPropertyNames(each), ...namesOn(Object.getPrototypeOf(each))]);
// Reading some of Node's globals defines others.
globalsNow();
async function outcomeOf(specifier) {
  const file = find(specifier);
  if (!/\\.[cm]?js$/.test(file) || commands.includes(file)) {
    accessSync(file);
    return { names: [], inherited: [], functions: [], globals: [], isOnlyFound: true };
  }
  const before = globalsNow();
  const module = Object(way === "import" ? await load(specifier) : load(specifier));
  const entries = Object.entries(module).filter(([, value]) => value !== undefined);
  const after = globalsNow();
  const listed = new Set([...Object.keys(module), "length", "name", "prototype", "arguments", "caller", "constructor"]);
  const unlisted = namesOn(module).filter((name) => !listed.has(name));
  return {
    names: entries.map(([name]) => name),
    inherited: unlisted,
    functions: [["export=", module], ...entries, ...unlisted.map((name) => [name, module[name]])].flatMap(([name, value]) => (typeof value === "function" ? name : [])),
    globals: [...new Set([...before.keys(), ...after.keys()])].filter((name) => !Object.is(before.get(name), after.get(name))),
  };
}
for (const specifier of specifiers) {
  const outcome = await outcomeOf(specifier).catch((error) => ({ error: String(error).split("\\nRequire stack")[0] }));
  appendFileSync(output, JSON.stringify(outcome) + "\\n");
}
process.exit();
`;

/** `folder` is one from which the packages can be imported. `commands` are the files that act when they are loaded. */
export async function loadEntryPoints(
  specifiers: string[],
  way: Loading,
  folder: string,
  nodeOptions: string[],
  commands: string[] = [],
): Promise<Record<string, Loaded>> {
  const outcomes: Loaded[] = [];
  const output = path.join(folder, `${way}.jsonl`);
  while (outcomes.length < specifiers.length) {
    const request = { way, output, commands, specifiers: specifiers.slice(outcomes.length) };
    writeTree(folder, { "load.mjs": script, "request.json": JSON.stringify(request), [path.basename(output)]: "" });
    const { stderr } = await runProcess(process.execPath, [...nodeOptions, "load.mjs"], {
      name: "Node",
      cwd: folder,
      env: offlineEnvironment(folder),
      timeoutSeconds,
    });
    const lines = readFileSync(output, "utf8").split("\n").filter(Boolean);
    outcomes.push(...lines.map((line) => JSON.parse(line)));
    // Only one that ends a process by itself is to blame.
    if (lines.length === 0) outcomes.push({ error: `Node ended: ${lastLines(stderr, 6) || "it exits on import."}` });
  }
  return Object.fromEntries(specifiers.map((each, index) => [each, outcomes[index] as Loaded]));
}

/** Why a command does not start, if it does not. */
export async function startCommand(
  installed: InstalledPackage,
  command: string,
  folder: string,
): Promise<string | undefined> {
  const file = binOf(installed, command) ?? "";
  const run = (option: string) =>
    runProcess(process.execPath, [file, option], {
      name: command,
      cwd: folder,
      env: offlineEnvironment(folder),
      timeoutSeconds,
    });
  const first = await run("--version");
  const { ok, stdout, stderr } = /unknown option/i.test(first.stderr) ? await run("--help") : first;
  if (!ok) return /^\w*Error\b.*/m.exec(stderr)?.[0] ?? lastLines(stderr, 4);
  if (!readFileSync(file, "utf8").startsWith("#!")) return "It has no #! line, so a shell cannot start it.";
  return stdout.trim() === "" ? "It prints nothing." : undefined;
}
