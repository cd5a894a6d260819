// Loads entry points in a plain Node process.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { binOf, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import { remove, writeTree } from "../../support/files.ts";
import { runProcess } from "../../support/processes.ts";
import { lastLines } from "../../support/text.ts";
import { offlineEnvironment } from "../push/offline.ts";

export type Loading = "import" | "require";
export type Loaded = { names: string[]; globals: string[] } | { error: string };

const timeoutSeconds = 120;

const script = `import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
const [way, output, ...specifiers] = process.argv.slice(2);
const load = way === "import" ? (specifier) => import(specifier) : createRequire(import.meta.url);
const results = {};
const globalsNow = () => new Map(Object.getOwnPropertyNames(globalThis).map((name) => [name, globalThis[name]]));
// Reading some of Node's globals defines others.
globalsNow();
for (const specifier of specifiers) {
  try {
    const before = globalsNow();
    const entries = Object.entries(await load(specifier));
    const after = globalsNow();
    const globals = [...new Set([...before.keys(), ...after.keys()])].filter((name) => !Object.is(before.get(name), after.get(name)));
    results[specifier] = { names: entries.flatMap(([name, value]) => (value === undefined ? [] : name)), globals };
  } catch (error) {
    results[specifier] = { error: String(error).split("\\nRequire stack")[0] };
  }
}
writeFileSync(output, JSON.stringify(results));
process.exit();
`;

/** `folder` is one from which the packages can be imported. */
export async function loadEntryPoints(
  specifiers: string[],
  way: Loading,
  folder: string,
  nodeOptions: string[],
): Promise<Record<string, Loaded>> {
  if (specifiers.length === 0) return {};
  writeTree(folder, { "load.mjs": script });
  const output = path.join(folder, `${way}.json`);
  remove(output);
  const args = [...nodeOptions, "load.mjs", way, output, ...specifiers];
  const { ok, stderr } = await runProcess(process.execPath, args, {
    name: "Node",
    cwd: folder,
    env: offlineEnvironment(folder),
    timeoutSeconds,
  });
  if (ok && existsSync(output)) return JSON.parse(readFileSync(output, "utf8"));
  if (specifiers.length === 1)
    return { [String(specifiers)]: { error: `Node ended: ${lastLines(stderr, 6) || "it exits on import."}` } };
  // One of them ended the process.
  const results: Record<string, Loaded> = {};
  for (const specifier of specifiers)
    Object.assign(results, await loadEntryPoints([specifier], way, folder, nodeOptions));
  return results;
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
