// Runs the ordinary `convex codegen`. Each release takes the path that its users got: up to 1.27, it asks a deployment
// only where there is a convex.config.ts.
import { existsSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { withScratch } from "../../engine/cache.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { withoutFolders } from "../../support/local-paths.ts";
import { type Finished, runProcess } from "../../support/processes.ts";
import { indent, linesOf } from "../../support/text.ts";
import { offlineEnvironment } from "./offline.ts";
import { type Pushed, pushedTree } from "./push.ts";
import type { Objection } from "./violations.ts";

export interface CodegenJob {
  /** Written to, so never a user's own folder. */
  projectDir: string;
  /** The installed convex. */
  convexDir: string;
  componentDir?: string | undefined;
  /** The deployment's environment variables. */
  variables?: Record<string, string> | undefined;
}

export interface CodegenOutcome {
  /** Why nothing was generated. */
  failure?: string | undefined;
  /** What a deployment would refuse. Where the modules load, code is generated all the same. */
  objections?: Objection[];
  /** What the rules could not judge. */
  unchecked?: string[];
  /** Absent where the release generates without a push. */
  pushed?: Pushed;
  /** The variables that were given a placeholder. */
  invented?: string[];
}

export const codegenTimeoutSeconds = 180;

/** Failures of the machine, which say nothing about convex. */
const machineFault =
  /ENOSPC|ENOMEM|EMFILE|out of memory|without a network|installed esbuild for another platform|could not be found, and is needed by esbuild/;

/** The CLI's complaint, without its progress, stack and the paths of this run. */
function complaintOf({ stdout, stderr }: Finished, { projectDir, convexDir }: CodegenJob): string {
  const lines = linesOf(
    withoutFolders(stripVTControlCharacters(stdout + stderr), [projectDir, path.resolve(convexDir, "../..")]),
  )
    .filter((line) => line.trim() !== "" && !/^\s+at |^(- )?[A-Z][\w ]+\.\.\.$/.test(line))
    .map((line) => line.replace(/^✖ /, "").trimEnd());
  return lines.slice(0, 20).join("\n") || "convex codegen failed without a message.";
}

/** Throws a RunError where the failure is ours or the machine's. */
export function runCodegen(job: CodegenJob): Promise<CodegenOutcome> {
  const { projectDir, convexDir, componentDir, variables = {} } = job;
  const cli = ["cjs", "js", "mjs"]
    .map((ending) => path.join(convexDir, "dist", `cli.bundle.${ending}`))
    .find(existsSync);
  if (!cli) throw new RunError("This convex has no dist/cli.bundle.cjs. Build the package before you pass it.");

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
        timeoutSeconds: codegenTimeoutSeconds,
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

    const { analysis, objections = [], error } = server.outcome;
    const stop = objections.find(({ stopsCodegen }) => stopsCodegen);
    if (stop) return { failure: stop.problem, objections };
    if (error) throw new RunError(messageOf(error));
    if (finished.ok && !analysis) return {};
    if (finished.ok && analysis) {
      const { evaluated, invented, unchecked } = analysis;
      return { pushed: pushedTree(evaluated), invented, objections, unchecked };
    }
    const failure = complaintOf(finished, job);
    // The CLI checks our answer with zod, so a complaint of zod after a push is about us.
    const dislikesAnswer =
      analysis !== undefined && objections.length === 0 && /ZodError|"code": "invalid_/.test(failure);
    if (finished.wasKilled || dislikesAnswer || machineFault.test(failure)) {
      throw new RunError(`convex codegen could not run:\n${indent(failure)}`);
    }
    return { failure, objections };
  });
}
