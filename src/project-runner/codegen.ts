// Runs codegen in a copy of a project.
import { readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { type CodegenJob, type CodegenOutcome, runCodegen } from "../codegen/run-codegen.ts";
import { RunError } from "../support/errors.ts";
import type { FileTree } from "../support/files.ts";
import type { Copy } from "./installed.ts";
import type { Member } from "./layout.ts";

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

export function generateIn(
  copy: Copy,
  member: Member,
  options: Pick<CodegenJob, "componentDir" | "variables"> = {},
): Promise<CodegenOutcome> {
  const convex = copy.find("convex", member.dir);
  if (!convex) throw new RunError(`${member.name} has no convex installed. Install the project, and run again.`);
  return runCodegen({ projectDir: copy.placeOf(member.dir), convexDir: convex.dir, ...options });
}
