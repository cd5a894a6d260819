import { UsageError } from "../../support/errors.ts";
import { codegenTest, fileOfTestId, packageTestPrefix } from "../known-issues.ts";

/** A filter is part of a test id: of its file's path, of its names, or of both. */
export function matchesFilters(filters: string[], testId: string): boolean {
  return (
    filters.length === 0 ||
    filters.some((filter) => (testId === codegenTest ? filter === testId : testId.includes(filter)))
  );
}

/** Whether a filter could match a test in these files, when the tests' names are known only after running them. */
export function mayMatchInFiles(filter: string, files: string[]): boolean {
  const start = fileOfTestId(filter);
  const isPath = /^(type-tests|runtime-tests|dialects)\/|\.tsx?$/.test(start) && !start.startsWith(packageTestPrefix);
  return !isPath || files.some((file) => file.includes(start));
}

export function noMatchError(filter: string): UsageError {
  return new UsageError(`No selected test matches "${filter}". A filter is part of a test's file path or name.`);
}
