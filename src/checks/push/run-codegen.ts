// Runs the ordinary `convex codegen`. Each release takes the path that its users got.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { globSync } from "tinyglobby";
import { withScratch } from "../../engine/cache.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import { inRange } from "../../suite/conditions.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { type FileTree, remove, writeTree } from "../../support/files.ts";
import { withoutFolders } from "../../support/local-paths.ts";
import { type Finished, runProcess } from "../../support/processes.ts";
import { indent, linesOf } from "../../support/text.ts";
import { nodeImportsBehind } from "./node-imports.ts";
import { offlineEnvironment } from "./offline.ts";
import { type Pushed, pushedTree } from "./push.ts";
import type { Violation } from "./violations.ts";

export interface CodegenJob {
  /** Written to, so never a user's own folder. */
  projectDir: string;
  functionsDir: string | undefined;
  /** The installed convex. */
  convexDir: string;
  componentDir?: string | undefined;
  timeoutSeconds?: number;
  /** False if only the files are wanted, and not the verdict of the push rules. */
  needsPush?: boolean;
  /** The deployment's environment variables. */
  variables?: Record<string, string> | undefined;
}

export interface CodegenOutcome {
  /** Why nothing was generated. */
  failure?: string | undefined;
  /** What a deployment would refuse. Where the modules load, code is generated all the same. */
  violations?: Violation[];
  /** What the rules could not judge. */
  unchecked?: string[];
  /** The release is older than components, and its codegen cannot push. The rules do not apply. */
  predatesPush?: boolean;
  /** Why a release whose codegen bundles nothing could not push. */
  bundlingFailure?: string;
  pushed?: Pushed;
  /** The variables that were given a placeholder. */
  invented?: string[];
}

export const codegenTimeoutSeconds = 180;

/** Failures of the machine, which say nothing about convex. On Windows, a kill from outside is a silent exit code 1. */
const machineFault =
  /ENOSPC|ENOMEM|EMFILE|out of memory|without a network|failed without a message|installed esbuild for another platform|could not be found, and is needed by esbuild/;

/** The CLI's complaint, without its progress, stack and the paths of this run. */
function complaintOf({ stdout, stderr }: Finished, { projectDir, convexDir }: CodegenJob): string {
  const lines = linesOf(
    withoutFolders(stripVTControlCharacters(stdout + stderr), [projectDir, path.resolve(convexDir, "../..")]),
  )
    .filter((line) => line.trim() !== "" && !/^\s+at |^(- )?[A-Z][\w ]+\.\.\.$/.test(line))
    .map((line) => line.replace(/^✖ /, "").trimEnd());
  return lines.slice(0, 20).join("\n") || "convex codegen failed without a message.";
}

export function cliOf(convexDir: string): string {
  const cli = ["cjs", "js", "mjs"]
    .map((ending) => path.join(convexDir, "dist", `cli.bundle.${ending}`))
    .find(existsSync);
  if (!cli) throw new RunError("This convex has no dist/cli.bundle.cjs. Build the package before you pass it.");
  return cli;
}

function runOnce(job: CodegenJob): Promise<CodegenOutcome> {
  const { projectDir, convexDir, componentDir, variables = {} } = job;
  const cli = cliOf(convexDir);

  return withScratch(async (home) => {
    // Loaded late, since importing node:http compiles all of `fetch`.
    const { startAnalysisServer } = await import("./server.ts");
    const server = await startAnalysisServer(projectDir, home, variables);
    const run = (options: string[]): Promise<Finished> =>
      runProcess(process.execPath, [cli, "codegen", "--typecheck", "disable", ...options], {
        name: "convex codegen",
        cwd: projectDir,
        // No compile cache: it goes by path, and writing it costs three times what a hit saves.
        env: offlineEnvironment(home, server.port),
        timeoutSeconds: Math.min(codegenTimeoutSeconds, job.timeoutSeconds ?? Infinity),
      });
    let finished: Finished;
    try {
      const own = componentDir === undefined ? [] : ["--component-dir", componentDir];
      finished = await run([...own, "--url", `http://127.0.0.1:${server.port}`, "--admin-key", server.adminKey]);
      // Releases from before components never ask a deployment.
      if (finished.stderr.includes("unknown option '--url'")) finished = await run(own);
    } finally {
      server.stop();
    }

    const { analysis, violations = [], error } = server.outcome;
    const stop = violations.find(({ stopsCodegen }) => stopsCodegen);
    if (stop) return { failure: stop.problem, violations };
    if (error) throw new RunError(messageOf(error).replace(/No placeholder.*/s, "$& Give one with --env NAME=VALUE."));
    if (finished.ok && !analysis) return {};
    if (finished.ok && analysis) {
      const { evaluated, invented, unchecked } = analysis;
      return { pushed: pushedTree(evaluated), invented, violations, unchecked };
    }
    const failure = complaintOf(finished, job);
    // The CLI checks our answer with zod, so a complaint of zod after a push is about us.
    const dislikesAnswer =
      analysis !== undefined && violations.length === 0 && /ZodError|"code": "invalid_/.test(failure);
    if (finished.wasKilled || dislikesAnswer || machineFault.test(failure)) {
      throw new RunError(`convex codegen could not run:\n${indent(failure)}`);
    }
    const chains = await nodeImportsBehind(finished.stdout + finished.stderr, job, home);
    return { failure, violations: [...violations, ...chains] };
  });
}

/** The files of every `_generated` folder below `base`, those of components included. */
export function generatedIn(base: string): FileTree {
  const files = globSync("**/_generated/**", {
    cwd: base,
    dot: true,
    ignore: ["**/node_modules/**"],
    followSymbolicLinks: false,
  });
  return Object.fromEntries(files.sort().map((file) => [file, readFileSync(path.join(base, file), "utf8")]));
}

export function restoreGenerated(base: string, files: FileTree): void {
  for (const file of Object.keys(generatedIn(base))) remove(path.join(base, file));
  writeTree(base, files);
}

const emptyApp = 'import { defineApp } from "convex/server";\nexport default defineApp();\n';

/** Throws a RunError where the failure is ours or the machine's. */
export async function runCodegen(job: CodegenJob): Promise<CodegenOutcome> {
  const outcome = await runOnce(job);
  if (outcome.failure || outcome.pushed || !job.functionsDir || job.needsPush === false) return outcome;
  if (inRange(packageAt(job.convexDir)?.version ?? "", "<1.16.0-0")) return { predatesPush: true };

  // Up to 1.27, codegen pushes only an app with a convex.config.ts. The rules need a push, so it is lent one.
  const [generated, config] = [generatedIn(job.functionsDir), path.join(job.functionsDir, "convex.config.ts")];
  const isLent = !existsSync(config);
  if (isLent) writeFileSync(config, emptyApp);
  const lent = await runOnce(job).catch((error): CodegenOutcome => {
    if (error instanceof RunError) return { failure: error.message };
    throw error;
  });
  if (isLent) remove(config);
  restoreGenerated(job.functionsDir, generated);
  const { violations, failure = "this convex pushes nothing from codegen." } = lent;
  if (lent.pushed || violations?.length) return { ...lent, failure: undefined };
  return {
    ...(failure.includes("[ERROR]") && { bundlingFailure: failure }),
    unchecked: [`The push rules were not applied: ${failure.replace(/\s+/g, " ")}`],
  };
}
