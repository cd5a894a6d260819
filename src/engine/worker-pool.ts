import type { ChildProcess } from "node:child_process";
import { getCompileCacheDir } from "node:module";
import path from "node:path";
import pLimit from "p-limit";
import { RunError } from "../support/errors.ts";
import { killTree, scrubbedEnvironment, startProcess } from "../support/processes.ts";
import { indent, lastLines } from "../support/text.ts";
import { makeScratch } from "./cache.ts";
import type { WorkerReply } from "./worker.ts";

export interface WorkerPool {
  /** A worker serves one module and one scope, such as a tool, and is kept so that it reuses what it has loaded and parsed. */
  ask<Response>(module: string, scope: string, request: unknown): Promise<Response>;
  close(): void;
}

export interface WorkerLimits {
  jobs: number;
  timeoutSeconds: number;
  memoryMegabytes: number;
}

interface Worker {
  key: string;
  child: ChildProcess;
  stderr: string;
}

/** At most `jobs` requests are served at once, by at most as many processes. */
export function createWorkerPool({ jobs, timeoutSeconds, memoryMegabytes }: WorkerLimits): WorkerPool {
  let idle: Worker[] = [];
  const inTurn = pLimit(jobs);
  let home: string | undefined;
  let isClosed = false;

  function start(module: string, key: string): Worker {
    const oldest = idle.length + inTurn.activeCount > jobs ? idle.shift() : undefined;
    if (oldest) killTree(oldest.child);
    home ??= makeScratch();
    const compileCache = getCompileCacheDir();
    // Compilers allocate fast, and a larger young generation spares them most collections.
    const nodeOptions = [`--max-old-space-size=${memoryMegabytes}`, "--max-semi-space-size=64", "--expose-gc"];
    const child = startProcess(process.execPath, [...nodeOptions, module], {
      cwd: home,
      // Starting a worker is mostly compiling: our code, and a tool of several megabytes.
      env: { ...scrubbedEnvironment(home), NODE_COMPILE_CACHE: compileCache && path.dirname(compileCache) },
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    const worker = { key, child, stderr: "" };
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      worker.stderr = (worker.stderr + text).slice(-8000);
    });
    child.on("exit", () => {
      idle = idle.filter((other) => other !== worker);
    });
    return worker;
  }

  function send(worker: Worker, request: unknown): Promise<unknown> {
    const { child } = worker;
    return new Promise((resolve, reject) => {
      const finish = (reply: WorkerReply): void => {
        clearTimeout(timer);
        child.off("message", finish).off("close", onClose).off("error", onError);
        if ("response" in reply) {
          // A request can outlive a failure beside it, and its idle worker would keep this process alive.
          if (isClosed) killTree(child);
          else idle.push(worker);
          resolve(reply.response);
        } else {
          killTree(child);
          reject(new RunError(reply.error));
        }
      };
      const onError = (error: Error): void => finish({ error: `The process failed: ${error.message}` });
      const onClose = (code: number | null, signal: string | null): void =>
        finish({ error: describeCrash(worker.stderr, signal ?? `exit code ${code}`, memoryMegabytes) });
      const timer = setTimeout(
        () => finish({ error: `Stopped after ${timeoutSeconds} s. Look for an endless loop, or raise --timeout.` }),
        timeoutSeconds * 1000,
      );
      child.on("message", finish).on("close", onClose).on("error", onError);
      child.send(request as object);
    });
  }

  return {
    ask: <Response>(module: string, scope: string, request: unknown) =>
      inTurn(() => {
        const key = `${module} ${scope}`;
        const index = idle.findIndex((worker) => worker.key === key);
        const [kept] = index < 0 ? [] : idle.splice(index, 1);
        return send(kept ?? start(module, key), request) as Promise<Response>;
      }),
    close() {
      isClosed = true;
      inTurn.clearQueue();
      for (const worker of idle.splice(0)) killTree(worker.child);
    },
  };
}

function describeCrash(stderr: string, ending: string, memoryMegabytes: number): string {
  if (/out of memory/i.test(stderr)) return `Ran out of memory at ${memoryMegabytes} MB. Raise --memory.`;
  return `The process crashed (${ending}).\n${indent(lastLines(stderr, 8))}`.trim();
}
