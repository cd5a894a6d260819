import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { escapePath } from "tinyglobby";
import type { Diagnostic } from "../../json-report/format.ts";
import { RunError } from "../../support/errors.ts";
import { relativePath } from "../../support/files.ts";
import { siblingModule } from "../../support/processes.ts";
import type { TestResult } from "../lane.ts";
import { serve } from "../worker.ts";
import { stableName } from "./test-names.ts";
import { inlinedPackages, viteAliases } from "./vite-settings.ts";
import type { TestCase, TestModule, VitestError, VitestNode } from "./vitest-api.ts";

export interface VitestRequest {
  toolDir: string;
  root: string;
  files: string[];
  packages: Record<string, string>;
  /** Strict tests have no globals, must call `expect`, and fail for want of a snapshot. */
  isStrict: boolean;
  /** As tsconfig's `paths`. */
  aliases: Record<string, string>;
  /** For a script that only asks whether anything fails. */
  limits?: { bail: number; testTimeout: number };
}

export interface FileOutcome {
  /** Errors outside any test: on import, in a hook, or unhandled. */
  diagnostics: Diagnostic[];
  tests: (Omit<TestResult, "id"> & { name: string })[];
}

const testTimeoutMs = 60_000;

serve(
  async ({
    toolDir,
    root,
    files,
    packages,
    isStrict,
    aliases,
    limits,
  }: VitestRequest): Promise<Record<string, FileOutcome>> => {
    const entry = createRequire(path.join(toolDir, "package.json")).resolve("vitest/node");
    const { createVitest }: VitestNode = await import(pathToFileURL(entry).href);
    const options = {
      root,
      config: false,
      watch: false,
      include: files.map((file) => escapePath(relativePath(root, file))),
      environment: "edge-runtime",
      // A plugin of vitest brings its own copy of it, and must get the one that is running.
      server: { deps: { inline: [...inlinedPackages, /node_modules\/(@(?!vitest\/)[^/]+\/vitest|vitest-[^/]+)\//] } },
      globals: !isStrict,
      setupFiles: [siblingModule(import.meta.url, "skip-by-needs")],
      provide: { packages },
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
      const { testModules, unhandledErrors } = await vitest.start();
      const outcomes = Object.fromEntries(
        testModules.map((module) => [path.resolve(module.moduleId), outcomeOf(module)]),
      );
      for (const error of unhandledErrors) {
        const file = path.resolve(error.VITEST_TEST_PATH ?? "");
        if (!outcomes[file]) throw new RunError(`vitest failed: ${error.message}`);
        outcomes[file].diagnostics.push(diagnosticOf(error, file));
      }
      return outcomes;
    } finally {
      await vitest.close();
    }
  },
);

function outcomeOf(module: TestModule): FileOutcome {
  const file = path.resolve(module.moduleId);
  const errors = [module, ...module.children.allSuites()].flatMap((suite) => suite.errors());
  return {
    diagnostics: errors.map((error) => diagnosticOf(error, file)),
    tests: [...module.children.allTests()].map((test) => ({
      name: stableName(test.fullName),
      ...resultOf(test, file),
    })),
  };
}

function resultOf(test: TestCase, file: string): Omit<TestResult, "id"> {
  const { state, errors = [], note } = test.result();
  const diagnostics = errors.map((error) => diagnosticOf(error, file, test.location));
  if (state === "passed") return { status: "pass", diagnostics: [] };
  if (state === "pending") return { status: "error", reason: "The test did not finish.", diagnostics };
  if (state === "skipped") {
    const reason = note ?? (test.options.mode === "run" ? "not run by vitest" : `marked ${test.options.mode}`);
    return { status: "skip", reason, diagnostics };
  }
  const timeout = errors.find(({ message = "" }) => /^(Test|Hook) timed out/.test(message));
  if (timeout) return { status: "error", reason: timeout.message?.split("\n")[0], diagnostics };
  return { status: "fail", diagnostics };
}

function diagnosticOf(error: VitestError, file: string, fallback?: TestCase["location"]): Diagnostic {
  const frame = error.stacks?.find((each) => path.resolve(each.file) === file) ?? fallback;
  const thrower = error.stacks?.find((each) => path.isAbsolute(each.file) && !each.file.includes("node_modules"));
  const { expected, actual } = error;
  const isComparison = typeof expected === "string" && typeof actual === "string" && expected !== actual;
  return {
    code: error.name ?? "Error",
    file,
    line: frame?.line ?? 1,
    column: frame?.column ?? 1,
    message: stripVTControlCharacters(error.message ?? String(error)),
    ...(thrower &&
      path.resolve(thrower.file) !== file && { thrownAt: `${thrower.file}:${thrower.line}:${thrower.column}` }),
    ...(isComparison && { expected, actual }),
  };
}
