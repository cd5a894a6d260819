// Names what failures have in common, so that one change in a candidate reads as one item however many tests it breaks.
import { absent } from "../../engine/compilers/explain/differences.ts";
import type { Difference, TestReport } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import { linesOf } from "../../support/text.ts";
import { rootCause } from "./same-failure.ts";

function changeOf({ expected, actual }: Difference): string {
  if (actual.startsWith(`${expected} | `)) return `a type gains \`${actual.slice(expected.length + 1)}\``;
  if (expected.startsWith(`${actual} | `)) return `a type loses \`${expected.slice(actual.length + 1)}\``;
  if (["any", "never", "unknown"].includes(actual)) return `a type becomes \`${actual}\``;
  if (actual === absent) return `\`${expected}\` is missing`;
  if (expected === absent) return `\`${actual}\` is added`;
  return `\`${expected}\` becomes \`${actual}\``;
}

/** A difference between types says more than the compiler's errors beside it, and a first error more than the rest. */
export function causeOf({ diagnostics, reason = "" }: TestReport): string {
  const changes = unique(diagnostics.flatMap(({ differences = [], parts = differences }) => parts.map(changeOf)));
  const [first] = diagnostics;
  if (changes.length > 0 || !first) return changes.sort().join("; ") || reason;
  // In a suite, the end of the compiler's reasons is what failures share. To a project's author, it means little.
  const { code, message, tsconfig } = first;
  const [firstLine = code] = linesOf(message);
  if (!/^TS\d/.test(code)) return rootCause(firstLine);
  return `${code}: ${tsconfig ? firstLine : rootCause(message)}`;
}
