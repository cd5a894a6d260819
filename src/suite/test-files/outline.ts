import type { Condition } from "../conditions.ts";

/** Offsets into a file's text. */
export interface Span {
  start: number;
  end: number;
}

export interface OutlinedTest extends Span {
  id: string;
  /** Its own needs, and those of the `describe` blocks around it. */
  needs: Condition[];
}

/** One chain from `expectTypeOf` or `expectExact` to its matcher. */
export interface AssertionSite extends Span {
  matcher: string;
  matcherStart: number;
  negated: boolean;
  branded: boolean;
  /** The expression whose type has the actual type as its first argument. */
  receiver: Span;
  expected?: Span;
  /** The expected type is that of an object written in place, whose literals the matcher widens. */
  widens?: boolean;
  /** An exact assertion that names a generic which is neither convex's nor the language's. */
  mayHideArguments?: boolean;
}

export interface ExpectedError {
  /** Of the directive. */
  offset: number;
  /** The line that must fail, from 1. */
  line: number;
  /** Any one of them. Empty for any code. */
  codes: string[];
  /** Any one of them. Empty for any text. */
  texts: string[];
}

/** What a file declares, read without type-checking it. */
export interface Outline {
  needs: Condition[];
  tests: OutlinedTest[];
  /** The `describe` blocks, since code between their tests shares their needs. */
  groups: OutlinedTest[];
  assertions: AssertionSite[];
  expectedErrors: ExpectedError[];
  /** Ways in which the file could pass without checking anything. */
  problems: Problem[];
}

export interface Problem {
  offset: number;
  message: string;
  /** Set where this is almost surely a mistake, and so worth a warning even outside the suite. */
  isMistake?: boolean;
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}

export function lineStarts(text: string): number[] {
  return [0, ...[...text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)].map((match) => match.index + match[0].length)];
}

export function positionAt(text: string, offset: number): { line: number; column: number } {
  const starts = lineStarts(text);
  const index = starts.findLastIndex((start) => start <= offset);
  return { line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
}
