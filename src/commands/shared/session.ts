import path from "node:path";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { createProgress } from "../../checks/cells/progress.ts";
import type { Session } from "../../checks/cells/run.ts";
import { trustEarlierAnswers } from "../../engine/cache.ts";
import { createInstaller, type Installer } from "../../engine/installs/install.ts";
import { createPackageSource } from "../../engine/installs/registry.ts";
import { createWorkerPool } from "../../engine/worker-pool.ts";
import { exitCodes } from "../../model/verdict.ts";
import { portablePath } from "../../support/files.ts";
import type { ExecutionOptions } from "./options.ts";
import { watch } from "./watch.ts";

export function commandName(): string[] {
  const isInstalled = packageRoot.split(path.sep).includes("node_modules");
  return isInstalled
    ? ["npx", "convex-compat"]
    : ["node", portablePath(path.join(packageRoot, "bin", "convex-compat.js"))];
}

/** Under --watch, `use` is called again after every change, so it has to read its inputs itself. */
export async function withSession<T>(
  options: ExecutionOptions,
  use: (session: Session) => Promise<T>,
  { listCells = true } = {},
): Promise<T> {
  const { jobs, offline = false, isolate = false } = options;
  const progress = createProgress(process.stderr, {
    listCells,
    isBrief: listCells && !options.verbose && !options.watch,
  });
  const limits = { jobs, timeoutSeconds: options.timeout, memoryMegabytes: options.memory };
  const pool = createWorkerPool(limits);
  const newInstaller = (): Installer => createInstaller({ offline, onInstall: progress.installing });
  const newSource = (): Session["source"] => createPackageSource({ offline, fresh: !options.cache && !offline });
  const round = (): Promise<T> => {
    trustEarlierAnswers(options.cache);
    return use(session);
  };
  const session: Session = {
    jobs,
    limits,
    offline,
    isolate,
    executesNothing: options.exec === false,
    pool,
    progress,
    useStoredResults: options.cache,
    installer: newInstaller(),
    source: newSource(),
    command: commandName(),
  };
  try {
    if (!options.watch) return await round();
    return await watch(async () => {
      await round();
      // Both remember their failures, and the next round should try again.
      if (process.exitCode === exitCodes.incomplete) {
        Object.assign(session, { installer: newInstaller(), source: newSource() });
      }
    }, progress.say);
  } finally {
    progress.clear();
    pool.close();
  }
}
