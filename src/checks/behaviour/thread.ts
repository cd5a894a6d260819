// Runs programs on one install. A thread has its own globals and modules, and can be stopped in an endless loop.
import { Session } from "node:inspector/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../support/errors.ts";
import type { Coverage, ThreadSetting } from "./threads.ts";

const { stage, modules, loader, covers } = workerData as ThreadSetting;
const inspector = new Session();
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
      throw new TypeError(
        `${specifier} does not load: ${messageOf(error).replaceAll(path.resolve(stage, "../.."), "")}`,
      );
    };
    return new Proxy({}, { get: (_target, name) => (name === "then" ? undefined : fail()) });
  }
}

const namespaces: unknown[] = [];
for (const specifier of Object.values(modules)) namespaces.push(await loaded(specifier));
const AsyncFunction = loaded.constructor as new (...parts: string[]) => (...args: unknown[]) => Promise<void>;

async function coverage(): Promise<Coverage> {
  const { result } = await inspector.post("Profiler.takePreciseCoverage");
  const scripts = result.filter(({ url }) => url.includes("node_modules"));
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
  parentPort?.postMessage(await observe(run));
});
parentPort?.postMessage(Object.values(modules).filter((each) => !failed.has(each)));
