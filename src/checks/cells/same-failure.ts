// When two runs count as failing in the same way.

import type { CellReport, Diagnostic, TestReport } from "../../model/report.ts";
import { canonicalCode } from "../../suite/test-files/error-codes.ts";
import { linesOf } from "../../support/text.ts";

export interface Likeness {
  /** Off when the code itself changes between the runs. */
  position: boolean;
  /** Off where the same failure may be put in other words, as by another compiler. */
  wording: boolean;
}

/** The end of the compiler's chain of reasons, without the large types whose spelling varies between releases. */
export function rootCause(message: string): string {
  const last = linesOf(message).at(-1) ?? "";
  return last.trim().replace(/'[^']*[{<(/][^']*'/g, "'...'");
}

function causesOf({ code, message, differences }: Diagnostic, { position, wording }: Likeness): string[] {
  if (differences) {
    return differences.map(({ path, expected, actual }) => `${position ? path : ""} ${expected} / ${actual}`);
  }
  // It may quote generated code, whose lines move from one release to the next.
  const said = (): string[] => linesOf(message).filter((line) => !/^[\s>]*\d*\s*[|│╵]/.test(line));
  if (code === "codegen")
    return [
      `${code} ${said()
        .join()
        .replace(/\d+:\d+/g, "")}`,
    ];
  if (code === "push") return [`${code} ${message}`];
  if (!/^TS\d/.test(code)) return [`${code} ${wording ? message : withoutValues(linesOf(message)[0] ?? "")}`];
  return [`${canonicalCode(code)} ${wording ? rootCause(message) : ""}`];
}

/** One key for each way in which a test fails. */
export function failureKeys(test: TestReport, likeness: Likeness): string[] {
  return test.diagnostics.flatMap((diagnostic) => {
    // A library's lines move from one release to the next.
    const hasStablePosition = likeness.position && !/node_modules\/|_generated\//.test(diagnostic.file);
    const place = hasStablePosition ? `${test.id}:${diagnostic.line}` : diagnostic.file;
    return causesOf(diagnostic, likeness).map((cause) => `${place} ${cause}`);
  });
}

export function failureKeysOfCell(cell: CellReport, likeness: Likeness): Set<string> {
  return new Set(cell.tests.flatMap((test) => failureKeys(test, likeness)));
}

/** The errors of `test` that `before` does not have. */
export function newErrors(before: TestReport | undefined, test: TestReport, wording: boolean): Diagnostic[] {
  const likeness = { position: true, wording };
  const earlier = before ? failureKeys(before, likeness) : [];
  // Counted, since a library file may have several errors with one key.
  const isNew = (key: string): boolean => {
    const index = earlier.indexOf(key);
    return index < 0 || earlier.splice(index, 1).length === 0;
  };
  return test.diagnostics.filter(
    (each) => failureKeys({ ...test, diagnostics: [each] }, likeness).filter(isNew).length > 0,
  );
}

/** A message or a runtime test's name may hold a time or a random value, so words with digits do not tell two apart. */
export function withoutValues(text: string): string {
  return text.replace(/[\w-]+/g, (word) => (/\d/.test(word) ? "#" : word));
}
