// Replaces the compiler's message for a failed assertion with the two types and where they differ.
import { readFileSync } from "node:fs";
import type ts from "typescript";
import type { Diagnostic, Difference } from "../../../model/report.ts";
import { type AssertionSite, contains, lineStarts, positionAt } from "../../../suite/test-files/outline.ts";
import { remember } from "../../../support/collections.ts";
import { hashData } from "../../../support/hash.ts";
import type { Program } from "../compiler.ts";
import { absent, describeDifference, findDifferences } from "./differences.ts";
import { findHiddenDifferences } from "./hidden-arguments.ts";
import { readShape } from "./read-shape.ts";
import { prettyShape, printShape, type Shape } from "./shape.ts";
import { type TypeReader, typeAt } from "./type-reader.ts";

/** How a failed matcher shows: a constraint, an argument, a call, an argument count or `this` (two codes). */
const assertionCodes = ["TS2344", "TS2345", "TS2349", "TS2554", "TS2684", "TS2739"];

/** The compiler's own message is the clearer one for these. */
const selfExplaining = ["toBeCallableWith", "toBeConstructibleWith", "toHaveProperty"];

const equalityMatchers = ["toBe", "toEqualTypeOf"];

type Explanation = Required<Pick<Diagnostic, "expected" | "actual" | "differences">> & Pick<Diagnostic, "parts">;

export async function explainAssertions(
  program: Program,
  diagnostics: Diagnostic[],
  assertions: Record<string, AssertionSite[]>,
): Promise<Diagnostic[]> {
  const starts = new Map<string, number[]>();
  const siteOf = ({ code, file, line, column, message }: Diagnostic): AssertionSite | undefined => {
    // Where the expected type is that of a value, the error is somewhere inside the value.
    const isInValue = message.includes("type 'Mismatch'");
    if (!(isInValue || assertionCodes.includes(code)) || !assertions[file]) return undefined;
    const lineStart = remember(starts, file, () => lineStarts(readFileSync(file, "utf8")))[line - 1] ?? 0;
    const offset = lineStart + column - 1;
    return assertions[file].find(
      (site) =>
        !selfExplaining.includes(site.matcher) &&
        (isInValue ? contains(site, offset) : [site.start, site.matcherStart, site.expected?.start].includes(offset)),
    );
  };

  const explained: Diagnostic[] = [];
  const failed = new Set<AssertionSite | undefined>();
  for (const diagnostic of diagnostics) {
    const site = siteOf(diagnostic);
    failed.add(site);
    // The verdict stands without an explanation, so a change in the compiler's API must not fail the cell.
    const explanation = await (site && program.types())
      ?.then((reader) => reader && explainSite(reader, diagnostic.file, site as AssertionSite))
      .catch(() => undefined);
    const message = (explanation?.parts ?? explanation?.differences)?.map(describeDifference).join("\n");
    explained.push(message ? { ...diagnostic, ...explanation, message } : diagnostic);
  }
  for (const [file, sites] of Object.entries(assertions)) {
    for (const site of sites.filter((each) => each.mayHideArguments && !failed.has(each))) {
      explained.push(...secondLook(await program.types(), file, site));
    }
  }
  return explained;
}

/** Fails an exact assertion that the compiler passed, if the types differ in an argument that it ignores. */
function secondLook(reader: TypeReader | undefined, file: string, site: AssertionSite): Diagnostic[] {
  const actual = reader && actualTypeOf(reader, file, site);
  const expected = reader && site.expected && typeAt(reader, file, site.expected);
  const differences = reader && actual && expected ? findHiddenDifferences(reader, expected, actual) : [];
  if (differences.length === 0) return [];
  const message = differences.map(describeDifference).join("\n");
  return [{ code: "type-argument", file, ...positionAt(readFileSync(file, "utf8"), site.start), message, differences }];
}

export function actualTypeOf(reader: TypeReader, file: string, site: AssertionSite): ts.Type | undefined {
  const receiver = typeAt(reader, file, site.receiver);
  return receiver && reader.checker.getTypeArguments(receiver as ts.TypeReference)[0];
}

function explainSite(reader: TypeReader, file: string, site: AssertionSite): Explanation | undefined {
  const actualType = actualTypeOf(reader, file, site);
  if (!actualType) return undefined;
  const actual = readShape(reader, actualType);
  const expectedType = site.expected && typeAt(reader, file, site.expected);
  const expected = expectedType && readShape(reader, expectedType, site.widens);
  const isEquality = equalityMatchers.includes(site.matcher);

  const phrase = (print: (shape: Shape) => string): string => {
    const kind = expected ? print(expected) : site.matcher.replace(/^toBe/, "").toLowerCase() || "unknown";
    const wanted = expected && !isEquality ? `a type that extends ${kind}` : kind;
    return site.negated ? `anything but ${wanted}` : wanted;
  };
  const visible = expected && !site.negated ? findDifferences(expected, actual) : [];
  const found =
    visible.length === 0 && expectedType && site.matcher === "toBe"
      ? findHiddenDifferences(reader, expectedType, actualType)
      : visible;
  // A subtype may have more fields.
  const relevant = found.filter((each) => isEquality || (each.path !== "" && each.expected !== absent));
  const whole: Difference = { path: "", expected: phrase(printShape), actual: printShape(actual) };
  if (whole.expected === whole.actual) whole.actual += " (a different type that prints the same)";
  const parts = expected && isEquality && visible.length > 0 ? findDifferences(expected, actual, "", true) : visible;
  return {
    ...(hashData(parts) !== hashData(visible) && { parts }),
    expected: phrase(prettyShape),
    actual: prettyShape(actual),
    differences: relevant.length > 0 ? relevant : [whole],
  };
}
