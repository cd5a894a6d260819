// Runs programs on one install. A thread has its own globals and modules, and can be stopped in an endless loop.
import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { Session } from "node:inspector/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parentPort, threadId, workerData } from "node:worker_threads";
import { mapValues } from "../../support/collections.ts";
import { messageOf } from "../../support/errors.ts";
import { listFiles, remove } from "../../support/files.ts";
import { withoutFolders } from "../../support/local-paths.ts";
import type { Coverage, Step, ThreadSetting } from "./threads.ts";

const { stage, modules, loader, covers } = workerData as ThreadSetting;
const inspector = new Session();
const spawnedFolder = path.join(stage, `coverage-${threadId}`);
if (covers === "blocks") process.env.CONVEX_COMPAT_COVERAGE = spawnedFolder;
if (covers) {
  inspector.connect();
  await inspector.post("Profiler.enable");
  // Without counts, V8 reports each function only the first time that it is asked.
  await inspector.post("Profiler.startPreciseCoverage", { callCount: true, detailed: covers === "blocks" });
}

// What a program leaves running may fail long after it was observed.
for (const event of ["unhandledRejection", "uncaughtException"]) process.on(event, () => {});

const inStage = (file: string): string => pathToFileURL(path.join(stage, file)).href;
const { load } = await import(inStage("load.js"));
const { observe } = await import(inStage("observe.js"));

const failed = new Set<string>();

async function loaded(specifier: string): Promise<unknown> {
  try {
    return loader === "require" && !specifier.startsWith(".")
      ? createRequire(inStage("load.js"))(specifier)
      : await load(specifier);
  } catch (error) {
    failed.add(specifier);
    const fail = (): never => {
      throw new TypeError(`${specifier} does not load: ${messageOf(error)}`);
    };
    return new Proxy({}, { get: (_target, name) => (name === "then" ? undefined : fail()) });
  }
}

const namespaces: unknown[] = [];
for (const specifier of Object.values(modules)) namespaces.push(await loaded(specifier));
const AsyncFunction = loaded.constructor as new (...parts: string[]) => (...args: unknown[]) => Promise<void>;

const install = path.resolve(stage, "../..");
/** The two sides run in different folders, which is no difference of theirs. */
const portable = (text: string): string =>
  text.includes(path.basename(install)) || text.includes(path.basename(stage))
    ? withoutFolders(text, [stage, install]).replaceAll(path.basename(stage), "").replaceAll(path.basename(install), "")
    : text;

/** What the processes that programs started have left. */
function spawnedCoverage(): Profiler.ScriptCoverage[] {
  const files = listFiles(spawnedFolder).map((name) => path.join(spawnedFolder, name));
  const scripts = files.flatMap((file) => JSON.parse(readFileSync(file, "utf8")).result);
  files.forEach(remove);
  return scripts;
}

async function coverage(): Promise<Coverage> {
  const { result } = await inspector.post("Profiler.takePreciseCoverage");
  const scripts = [...result, ...spawnedCoverage()].filter(({ url }) => url.includes("node_modules"));
  return scripts.map(({ url, functions }) => ({
    file: url.startsWith("file:") ? fileURLToPath(url) : url,
    functions: functions.flatMap(({ ranges }) => ranges.slice(0, 1)),
    blocks: functions.flatMap(({ ranges }) => ranges),
  }));
}

parentPort?.on("message", async (program: string | null) => {
  if (program === null) return parentPort?.postMessage(await coverage());
  const body = `"use strict";\nconst { see, clock, opaque } = tools;\n${program}`;
  function run(tools: { see(label: string, work: unknown): unknown }): Promise<void> {
    const see: typeof tools.see = (label, work) => {
      parentPort?.postMessage({ begins: label });
      return tools.see(label, work);
    };
    return new AsyncFunction("tools", ...Object.keys(modules), body)({ ...tools, see }, ...namespaces);
  }
  parentPort?.postMessage((await observe(run)).map((step: Step) => mapValues({ ...step }, portable)));
});
parentPort?.postMessage(Object.values(modules).filter((each) => !failed.has(each)));
