// A linter's finding is a test of its own, so that an old one hides no new one in its file.
import type { Diagnostic } from "../../../model/report.ts";

export function lintFindingId({ file, code, line, column }: Diagnostic): string {
  return `${file} > eslint ${code} at ${line}:${column}`;
}

export function isLintFinding(id: string): boolean {
  return / > eslint \S+ at \d+:\d+$/.test(id);
}
