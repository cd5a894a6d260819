import path from "node:path";
import { packageRoot } from "../../bin/lib/dependencies.js";
import { createWorkerPool } from "../lanes/worker-pool.ts";
import type { Session } from "../pipeline.ts";
import { createProgress } from "../reporters/progress.ts";
import { displayPath } from "../support/files.ts";
import { createInstaller } from "../workspace/install.ts";
import { createPackageSource } from "../workspace/registry.ts";
import type { ExecutionOptions } from "./options.ts";

export function commandName(): string[] {
  const isInstalled = packageRoot.split(path.sep).includes("node_modules");
  return isInstalled
    ? ["npx", "convex-compat"]
    : ["node", displayPath(path.join(packageRoot, "bin", "convex-compat.js"))];
}

export async function withSession<T>(
  options: ExecutionOptions,
  use: (session: Session) => Promise<T>,
  { listCells = true } = {},
): Promise<T> {
  const { jobs, offline = false, isolate = false } = options;
  const progress = createProgress(process.stderr, listCells);
  const pool = createWorkerPool({ jobs, timeoutSeconds: options.timeout, memoryMegabytes: options.memory });
  try {
    return await use({
      jobs,
      isolate,
      pool,
      progress,
      useStoredResults: options.cache,
      installer: createInstaller({ offline, onInstall: progress.installing }),
      source: createPackageSource({ offline }),
      command: commandName(),
    });
  } finally {
    progress.clear();
    pool.close();
  }
}
