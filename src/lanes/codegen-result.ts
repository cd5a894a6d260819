import type { CodegenOutcome } from "../codegen/run-codegen.ts";
import { codegenTest } from "../config/known-issues.ts";
import type { TestResult } from "./lane.ts";

/** `folder` is that of the functions, as reports name it. */
export function codegenResult({ failure }: CodegenOutcome, folder: string): TestResult {
  const diagnostics = failure
    ? [{ code: "codegen", file: `${folder}/_generated/`, line: 1, column: 1, message: failure }]
    : [];
  return { id: codegenTest, kind: "file", status: failure ? "fail" : "pass", diagnostics };
}
