import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Copy } from "../../../engine/project/installed.ts";
import type { Member } from "../../../engine/project/layout.ts";
import { RunError, UsageError } from "../../../support/errors.ts";
import { formatJson } from "../../../support/files.ts";
import { siblingModule } from "../../../support/processes.ts";
import type { Runner } from "../../cells/run-cells.ts";
import { generateIn } from "../../project/codegen.ts";
import type { ProjectSetting } from "../../project/setting.ts";
import type { CostRequest } from "./cost.ts";

/** Type instantiations by function module, with the code that this copy's convex generates. */
export async function measureCost(
  copy: Copy,
  member: Member,
  { variables, defaultOptions }: Pick<ProjectSetting, "variables" | "defaultOptions">,
  runner: Runner,
): Promise<Record<string, number>> {
  if (!member.functionsDir)
    throw new UsageError("--cost needs a functions folder. Name the folder that holds convex/.");
  const { failure } = await generateIn(copy, member, { variables });
  if (failure) throw new RunError(`The cost cannot be measured, since codegen fails. ${failure}`);
  const functionsDir = copy.placeOf(member.functionsDir);
  const tsconfig = path.join(functionsDir, "tsconfig.json");
  if (!existsSync(tsconfig)) writeFileSync(tsconfig, formatJson({ compilerOptions: defaultOptions }));
  const request: CostRequest = { tsconfig, functionsDir };
  return runner.pool.ask(siblingModule(import.meta.url, "worker"), "", request);
}
