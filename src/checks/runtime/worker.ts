import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { escapePath } from "tinyglobby";
import { describeRun } from "../../../bin/lib/vitest-reporter.js";
import { findPackage } from "../../engine/installs/installed-packages.ts";
import { serve } from "../../engine/worker.ts";
import { RunError } from "../../support/errors.ts";
import { relativePath } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import { strayErrors, type VitestRun } from "./results.ts";
import { inlinedPackages, viteAliases } from "./vite-settings.ts";

export interface VitestRequest {
  toolDir: string;
  root: string;
  files: string[];
  packages: Record<string, string>;
  /** Strict tests have no globals, must call `expect`, and fail for want of a snapshot. */
  isStrict: boolean;
  /** More packages for Vite to process. A mock reaches no other. */
  inlined: string[];
  /** As tsconfig's `paths`. */
  aliases: Record<string, string>;
  /** Gets a line for each test file, and one more for each file of a package that it loaded: with that path, and the ends of the functions that ran. */
  executedFile: string;
  /** For a script that only asks whether anything fails. */
  limits?: { bail: number; testTimeout: number };
}

const testTimeoutMs = 60_000;

function pluginsIn(packages: VitestRequest["packages"], root: string): string[] {
  return Object.keys(packages).filter((name) => {
    const { dependencies, peerDependencies } = findPackage(name, root, path.parse(root).root) ?? {};
    return "vitest" in { ...dependencies, ...peerDependencies };
  });
}

serve(
  async ({
    toolDir,
    root,
    files,
    packages,
    isStrict,
    inlined,
    aliases,
    executedFile,
    limits,
  }: VitestRequest): Promise<VitestRun> => {
    const entry = createRequire(path.join(toolDir, "package.json")).resolve("vitest/node");
    const { createVitest } = await import(pathToFileURL(entry).href);
    const options = {
      root,
      config: false,
      watch: false,
      include: files.map((file) => escapePath(relativePath(root, file))),
      environment: "edge-runtime",
      // A plugin of vitest brings its own copy of it, and must get the one that is running.
      server: {
        deps: {
          inline: [
            ...inlinedPackages,
            ...inlined,
            /node_modules\/(@(?!vitest\/)[^/]+\/vitest|vitest-[^/]+)\//,
            ...pluginsIn(packages, root),
          ],
        },
      },
      globals: !isStrict,
      setupFiles: ["skip-by-needs", ...(isStrict ? ["record-executed"] : [])].map((name) =>
        siblingModule(import.meta.url, name),
      ),
      provide: { packages, executedFile },
      pool: "threads",
      maxWorkers: 1,
      reporters: [{}],
      silent: true,
      cache: false,
      allowOnly: false,
      expect: { requireAssertions: isStrict },
      update: isStrict ? "none" : "new",
      includeTaskLocation: true,
      testTimeout: testTimeoutMs,
      ...limits,
    };
    // Without these, Vite looks for configuration in the folders above the cache.
    const isolation = { envDir: false, css: { postcss: {} }, cacheDir: path.join(root, ".vite") };
    // For a DOM environment, Vite would refuse our setup file, which is outside the root.
    const viteOptions = { ...isolation, server: { fs: { strict: false } }, resolve: { alias: viteAliases(aliases) } };
    const vitest = await createVitest("test", options, viteOptions);
    try {
      await vitest.start();
      const run: VitestRun = JSON.parse(describeRun(vitest.state));
      const [stray] = strayErrors(run);
      if (stray) throw new RunError(`vitest failed: ${stray.message}`);
      return run;
    } finally {
      await vitest.close();
    }
  },
);
