import type { Diagnostic, TestReport } from "../model/report.ts";
import { indent, linesOf } from "../support/text.ts";

const maxLines = 24;
const maxLineLength = 400;

export function truncated(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength)}...` : text;
}

function shortened(text: string): string {
  const lines = linesOf(text).map((line) => truncated(line, maxLineLength));
  const hidden = lines.length - maxLines;
  return (hidden > 1 ? [...lines.slice(0, maxLines), `... ${hidden} more lines in the JSON report`] : lines).join("\n");
}

/** The first link of the compiler's reasons says what failed, and the last two say why. */
function withShortChain(message: string): string {
  const [first, ...links] = linesOf(message);
  if (links.length <= 3) return message;
  const last = links.slice(-2).map((line, index) => "  ".repeat(index + 1) + line.trimStart());
  return [first, `  ... ${links.length - 2} more reasons in the HTML and JSON reports`, ...last].join("\n");
}

function labelled(label: string, text: string): string {
  return label + indent(shortened(text), " ".repeat(label.length)).trimStart();
}

/** A diagnostic as plain text: its place, its source line, and what is wrong. */
export function diagnosticText(diagnostic: Diagnostic): string {
  const { file, line, column, source, code, message, expected, actual, differences, parts, thrownAt } = diagnostic;
  if (code === "package") return shortened(message);
  if (diagnostic.rule) {
    const quote = source && line + column > 2 ? [`> ${source.trim()}`] : [];
    return [`${file}:${line}:${column} (${diagnostic.rule})`, ...quote, shortened(message)].join("\n");
  }
  if (code === "codegen") return `${file}\n${shortened(message)}`;
  const isWhole = differences?.every(({ path }) => path === "");
  // The message has the parts that differ, and large types around them would only bury those.
  const isLarge = parts !== undefined || (!isWhole && `${expected}${actual}`.length > maxLineLength);
  const hasTypes = expected !== undefined && actual !== undefined && !isLarge;
  return [
    `${file}:${line}:${column}`,
    ...(source ? [`> ${source.trim()}`] : []),
    ...(isWhole && hasTypes && expected !== actual
      ? []
      : [shortened(differences ? message : `${code}: ${code.startsWith("TS") ? withShortChain(message) : message}`)]),
    ...(thrownAt ? [`thrown at ${thrownAt}`] : []),
    ...(hasTypes ? [labelled("expected: ", expected), labelled("actual:   ", actual)] : []),
  ].join("\n");
}

const maxDiagnostics = 5;

export function diagnosticsText(diagnostics: Diagnostic[]): string {
  // Each refusal of a push needs its own fix.
  const shown = diagnostics.filter(({ rule }, index) => rule || index < maxDiagnostics).map(diagnosticText);
  const hidden = diagnostics.length - shown.length;
  return [...shown, ...(hidden > 0 ? [`... ${hidden} more errors in the JSON report`] : [])].join("\n\n");
}

export function outputText({ output }: TestReport): string {
  return output ? `console:\n${indent(shortened(output))}` : "";
}
