import type { Copy } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import { RunError } from "../../support/errors.ts";
import { type CodegenJob, type CodegenOutcome, runCodegen } from "../push/run-codegen.ts";

/** Runs codegen in a copy of a project. */
export function generateIn(
  copy: Copy,
  { name, dir, functionsDir }: Member,
  options: Pick<CodegenJob, "componentDir" | "variables" | "timeoutSeconds">,
): Promise<CodegenOutcome> {
  const convex = copy.find("convex", dir);
  if (!convex) throw new RunError(`${name} has no convex installed. Install the project, and run again.`);
  return runCodegen({
    projectDir: copy.placeOf(dir),
    functionsDir: functionsDir && copy.placeOf(functionsDir),
    convexDir: convex.dir,
    ...options,
  });
}
