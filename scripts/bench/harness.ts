import { availableParallelism } from "node:os";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { Report } from "../../src/model/report.ts";
import { loadSuite, type Suite, shippedMatrixFile } from "../../src/suite/suite.ts";
import { RunError } from "../../src/support/errors.ts";
import { type Finished, runProcess } from "../../src/support/processes.ts";

export const suite: Suite = loadSuite(shippedMatrixFile);
export const jobs = availableParallelism();
export const launcher = path.join(packageRoot, "bin", "convex-compat.js");

export function runNode(args: string[], cwd: string): Promise<Finished> {
  return runProcess(process.execPath, args, { name: args[0] ?? "node", cwd, env: process.env, timeoutSeconds: 3600 });
}

/** Runs the real command line. */
export async function reportOf(args: string[], cwd: string = packageRoot): Promise<Report> {
  const { stdout, stderr } = await runNode([launcher, ...args, "--report", "json"], cwd);
  if (stdout === "") throw new RunError(stderr);
  return JSON.parse(stdout);
}

/** A cell that could not run would make a time meaningless. */
export async function runHarness(args: string[], cwd?: string): Promise<Report> {
  const report = await reportOf(args, cwd);
  const broken = report.cells.find((cell) => cell.status === "error");
  if (broken) throw new RunError(`${broken.id}: ${broken.reason}`);
  return report;
}
