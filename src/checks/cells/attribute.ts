// Gives every diagnostic of a compiled cell to its test or, failing that, to its file.
import path from "node:path";
import { cachePath } from "../../engine/cache.ts";
import { createLocalizer, type Localizer } from "../../engine/localize.ts";
import type { Diagnostic } from "../../model/report.ts";
import { unmetNeeds } from "../../suite/conditions.ts";
import { isCodeOf } from "../../suite/test-files/error-codes.ts";
import { contains, type ExpectedError, lineStarts, positionAt } from "../../suite/test-files/outline.ts";
import { remember, uniqueBy } from "../../support/collections.ts";
import type { StagedCell, TestResult } from "./lane.ts";

/** The test files of the cell's lane that its versions and options allow it to compile. */
export function activeTestFiles({ cell, fixture }: StagedCell): string[] {
  const tests = fixture.lanes[cell.lane]?.tests ?? [];
  return tests.filter((file) => !unmetNeeds(fixture.outlines[file]?.needs ?? [], cell));
}

export function localizerOf({ dir, fixture }: StagedCell): Localizer {
  return createLocalizer(dir, [path.dirname(dir), cachePath("installs")], fixture.files);
}

/** `checked` is false where a syntax error kept the compiler from checking types. */
export function attribute(staged: StagedCell, found: Diagnostic[], files: string[], checked: boolean): TestResult[] {
  const { cell, fixture } = staged;
  const localize = localizerOf(staged).diagnostic;
  const results = new Map<string, TestResult>();
  const fileResult = (id: string): TestResult =>
    remember(results, id, () => ({ id, kind: "file", status: "pass", diagnostics: [] }));

  const active = new Set(files);
  for (const file of new Set([...files, ...(fixture.lanes[cell.lane]?.tests ?? [])])) {
    const outline = fixture.outlines[file];
    if (!outline) continue;
    if (active.has(file)) fileResult(file);
    for (const { id, needs } of outline.tests) {
      const reason = unmetNeeds([...outline.needs, ...needs], cell);
      results.set(id, { id, status: reason ? "skip" : "pass", ...(reason && { reason }), diagnostics: [] });
    }
  }

  const starts = new Map<string, number[]>();
  let diagnostics = found.map(localize);
  for (const file of checked ? files : []) {
    const unmet = (expected: ExpectedError, message: string): Diagnostic => {
      const position = positionAt(fixture.files[file] ?? "", expected.offset);
      const at = expected.line > 0 ? { line: expected.line, column: position.column } : position;
      return localize({ code: "expected-error", file: path.join(staged.dir, file), ...at, message });
    };
    for (const expected of fixture.outlines[file]?.expectedErrors ?? []) {
      diagnostics = applyExpectedError(diagnostics, file, expected, unmet);
    }
  }

  const sorted = diagnostics.sort(
    (a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column,
  );
  for (const diagnostic of uniqueBy(sorted, (each) => JSON.stringify(each))) {
    const outline = fixture.outlines[diagnostic.file];
    const fileStarts = remember(starts, diagnostic.file, () => lineStarts(fixture.files[diagnostic.file] ?? ""));
    const offset = (fileStarts[diagnostic.line - 1] ?? 0) + diagnostic.column - 1;
    const test = outline?.tests.find((each) => contains(each, offset));
    const scope = test ?? outline?.groups.findLast((each) => contains(each, offset));
    // Code that this cell skips may use what it lacks. A syntax error stops every test, so it always counts.
    if (checked && scope && unmetNeeds(scope.needs, cell)) continue;
    const result = (test && results.get(test.id)) || fileResult(diagnostic.file);
    result.status = "fail";
    delete result.reason;
    result.diagnostics.push(diagnostic);
  }

  const unchecked = { status: "skip", reason: "not checked, because of a syntax error in the cell" } as const;
  return [...results.values()].map((test) => (checked || test.status !== "pass" ? test : { ...test, ...unchecked }));
}

/** Every error on the line has to be the expected one, so a typo beside the real error still fails. */
function applyExpectedError(
  diagnostics: Diagnostic[],
  file: string,
  expected: ExpectedError,
  unmet: (expected: ExpectedError, message: string) => Diagnostic,
): Diagnostic[] {
  const { codes, texts, line } = expected;
  const isOnLine = (diagnostic: Diagnostic): boolean => diagnostic.file === file && diagnostic.line === line;
  const isExpected = (diagnostic: Diagnostic): boolean =>
    isOnLine(diagnostic) &&
    (codes.length === 0 || codes.some((code) => isCodeOf(code, diagnostic.code))) &&
    (texts.length === 0 || texts.some((text) => diagnostic.message.includes(text)));
  const others = diagnostics.filter((diagnostic) => !isExpected(diagnostic));
  if (others.length < diagnostics.length) return others;
  const wanted = [codes.join(" or "), texts.map((text) => `"${text}"`).join(" or ")].filter(Boolean).join(" with ");
  const outcome = others.some(isOnLine) ? "it fails in another way" : "it compiles";
  return [...others, unmet(expected, `Expected this line to fail with ${wanted}, but ${outcome}.`)];
}
