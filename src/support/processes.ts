import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from "node:child_process";
import type { Socket } from "node:net";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../bin/lib/package-root.js";
import { RunError } from "./errors.ts";

const running = new Set<ChildProcess>();

// Prepended, so that children are gone before other exit handlers remove their folders.
process.prependListener("exit", () => {
  for (const child of running) {
    killTree(child);
    tellReaper(false, child.pid);
  }
});

let reaper: Socket | undefined;

/** No handler of ours runs after SIGKILL, so another process is told of each child and scratch folder. */
export function tellReaper(isHeld: boolean, item: number | string | undefined): void {
  if (item === undefined) return;
  if (!reaper) {
    const script = path.join(packageRoot, "bin", "lib", "reaper.js");
    const options = { cwd: packageRoot, env: {}, detached: true, windowsHide: true };
    const child = spawn(process.execPath, [script], { ...options, stdio: ["pipe", "ignore", "ignore"] });
    child.on("error", () => {}).unref();
    reaper = (child.stdin as Socket).on("error", () => {}).unref();
  }
  reaper.write(`${JSON.stringify([isHeld, item])}\n`);
}

/** Starts a process in its own group, which ends with ours. */
export function startProcess(command: string, args: string[], options: SpawnOptions): ChildProcess {
  const child = spawn(command, args, { ...options, detached: process.platform !== "win32", windowsHide: true });
  running.add(child);
  tellReaper(true, child.pid);
  child.on("exit", () => {
    // Windows has no groups, and the pid may be another's by now.
    if (process.platform !== "win32") killTree(child);
    running.delete(child);
    tellReaper(false, child.pid);
  });
  return child;
}

export function killTree(child: ChildProcess): void {
  if (child.pid === undefined || !running.has(child)) return;
  try {
    if (process.platform === "win32") spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"]);
    else process.kill(-child.pid, "SIGKILL");
  } catch {
    // The group has ended already.
  }
}

export interface Finished {
  ok: boolean;
  wasKilled: boolean;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  /** Names the process in an error. */
  name: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
  timeoutSeconds: number;
  /** Stops the process, and gives the error. */
  signal?: AbortSignal | undefined;
}

export function runProcess(command: string, args: string[], options: RunOptions): Promise<Finished> {
  const { name, cwd, env, timeoutSeconds, signal } = options;
  return new Promise((resolve, reject) => {
    const child = startProcess(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream]?.setEncoding("utf8").on("data", (text: string) => {
        output[stream] += text;
      });
    }
    const stop = (error: unknown): void => {
      reject(error);
      killTree(child);
    };
    const timer = setTimeout(
      () => stop(new RunError(`${name} was stopped after ${timeoutSeconds} s.`)),
      timeoutSeconds * 1000,
    );
    signal?.addEventListener("abort", () => stop(signal.reason));
    child.on("error", (error) => reject(new RunError(`${name} could not start: ${error.message}`)));
    child.on("close", (code) => {
      clearTimeout(timer);
      resolve({ ok: code === 0, wasKilled: code === null, ...output });
    });
  });
}

/** An environment without the user's secrets, Convex deployment or home folder. `CI` turns convex's telemetry off. */
export function scrubbedEnvironment(home: string): NodeJS.ProcessEnv {
  const { PATH = "", SystemRoot, SystemDrive, ComSpec, PATHEXT } = process.env;
  return {
    PATH: [path.dirname(process.execPath), PATH].join(path.delimiter),
    // Without these, Windows opens no socket and starts no `.cmd` file.
    ...(SystemRoot && { SystemRoot, SystemDrive, ComSpec, PATHEXT, APPDATA: home, LOCALAPPDATA: home }),
    HOME: home,
    USERPROFILE: home,
    TMPDIR: home,
    TEMP: home,
    TMP: home,
    CI: "1",
    NO_COLOR: "1",
    TZ: "UTC",
  };
}

/** The path of a module beside `importerUrl`, with the extension of the running code. */
export function siblingModule(importerUrl: string, name: string): string {
  const importer = fileURLToPath(importerUrl);
  return path.join(path.dirname(importer), name + path.extname(importer));
}

/** For NODE_OPTIONS: loads a guard from bin/lib before the program. */
export function preloadOption(guard: string): string {
  return `--require ${JSON.stringify(path.join(packageRoot, "bin", "lib", guard))}`;
}
