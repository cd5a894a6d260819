// Plain JavaScript without dependencies: this runs on Node 20, before anything is installed.
import { spawn } from "node:child_process";
import module from "node:module";
import { constants } from "node:os";
import { installDependencies } from "./dependencies.js";
import { currentNode, isNodeRecentEnough } from "./node-runtime.js";

/**
 * Prepares the machine, then calls `start`. If this Node is too old, `start` gets a function that runs a newer one.
 * @param {(runElsewhere: ((args: string[]) => void) | undefined) => void | Promise<void>} start
 */
export async function launch(start) {
  /** @type {string | undefined} */
  let node;
  try {
    installDependencies();
    if (!isNodeRecentEnough()) node = await currentNode();
  } catch (error) {
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    process.exit(3);
  }
  // A launcher that is killed cannot pass that on.
  const launcher = Number(process.env.CONVEX_COMPAT_LAUNCHER);
  if (launcher === process.ppid)
    setInterval(() => process.ppid !== launcher && process.kill(process.pid, "SIGKILL"), 500).unref();
  module.enableCompileCache?.();
  const newer = node;
  await start(newer ? (args) => runNode(newer, args, { CONVEX_COMPAT_LAUNCHER: String(process.pid) }) : undefined);
}

/**
 * Hands this process's terminal, signals and exit code over to `node`.
 * @param {string} node
 * @param {string[]} args
 */
export function runNode(node, args, env = {}) {
  const child = spawn(node, args, { stdio: "inherit", env: { ...process.env, ...env } });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", (error) => {
    console.error(`error: could not start ${node}: ${error.message}. Delete its folder to have it fetched again.`);
    process.exit(3);
  });
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}
