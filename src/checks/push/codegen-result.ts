import path from "node:path";
import type { Diagnostic } from "../../model/report.ts";
import { codegenTest } from "../../suite/known-issues.ts";
import type { TestResult } from "../cells/lane.ts";
import type { CodegenOutcome } from "./run-codegen.ts";
import type { Violation } from "./violations.ts";

/** `project` is the folder of the project, as reports name it. */
function diagnosticOf({ file, line, column, source, rule, problem, fix }: Violation, project: string): Diagnostic {
  // That a module throws may be down to what only a deployment has. The other rules leave no doubt.
  const code = rule === "throws-at-import" ? "codegen" : "push";
  return { code, rule, file: path.posix.join(project, file), line, column, source, message: `${problem}\n${fix}` };
}

/** `folder` is that of the functions. */
export function codegenResult(
  { failure, violations = [] }: CodegenOutcome,
  project: string,
  folder: string,
): TestResult {
  const diagnostics = violations.filter(({ isWarning }) => !isWarning).map((each) => diagnosticOf(each, project));
  if (failure && !violations.some(({ stopsCodegen }) => stopsCodegen))
    diagnostics.push({ code: "codegen", file: `${folder}/_generated/`, line: 1, column: 1, message: failure });
  return { id: codegenTest, kind: "file", status: diagnostics.length > 0 ? "fail" : "pass", diagnostics };
}

export function codegenWarnings({ violations = [] }: CodegenOutcome, project: string): string[] {
  return violations
    .filter(({ isWarning }) => isWarning)
    .map(
      ({ file, line, problem, fix, rule }) => `${path.posix.join(project, file)}:${line}: ${problem} ${fix} (${rule})`,
    );
}

/** What would fail only when it is called. */
export const doubtsIn = ({ violations = [] }: CodegenOutcome, project: string): Diagnostic[] =>
  violations.filter(({ isWarning }) => isWarning).map((each) => diagnosticOf(each, project));

export const leftOutOf = ({ predatesPush }: CodegenOutcome): string[] =>
  predatesPush ? ["The push rules, which need convex 1.16 or later."] : [];
