// Runs codegen in a copy of a project.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Copy } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import { RunError } from "../../support/errors.ts";
import { type FileTree, remove, writeTree } from "../../support/files.ts";
import { linesOf } from "../../support/text.ts";
import { type CodegenJob, type CodegenOutcome, runCodegen } from "../push/run-codegen.ts";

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

export async function generateIn(
  copy: Copy,
  member: Member,
  options: Pick<CodegenJob, "componentDir" | "variables"> = {},
): Promise<CodegenOutcome> {
  const convex = copy.find("convex", member.dir);
  if (!convex) throw new RunError(`${member.name} has no convex installed. Install the project, and run again.`);
  const job = { projectDir: copy.placeOf(member.dir), convexDir: convex.dir, ...options };
  const outcome = await runCodegen(job);
  if (outcome.failure || outcome.pushed || !member.functionsDir) return outcome;

  // Up to 1.27, codegen pushes only an app with a convex.config.ts. The rules need a push, so it is lent one.
  const [generated, config] = [
    generatedIn(copy.base),
    path.join(copy.placeOf(member.functionsDir), "convex.config.ts"),
  ];
  if (existsSync(config)) return outcome;
  writeFileSync(config, emptyApp);
  const lent = await runCodegen(job).catch((error): CodegenOutcome => {
    if (error instanceof RunError) return { failure: error.message };
    throw error;
  });
  remove(config);
  restoreGenerated(copy.base, generated);
  const { objections, failure = "this convex pushes nothing from codegen." } = lent;
  if (lent.pushed || objections?.length) return { ...lent, failure: undefined };
  return { unchecked: [`The push rules were not applied: ${linesOf(failure)[0]}`] };
}
